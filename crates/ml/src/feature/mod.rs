//! Stages that prepare features.

mod one_hot_encoder;
mod string_indexer;
mod vector_assembler;

use crate::stage::Declaration;

pub(crate) static STAGES: &[Declaration] = &[
    one_hot_encoder::ONE_HOT_ENCODER,
    one_hot_encoder::UNFITTED_ONE_HOT_ENCODER,
    string_indexer::INDEX_TO_STRING,
    string_indexer::STRING_INDEXER,
    vector_assembler::VECTOR_ASSEMBLER,
];
