//! Stages that prepare features.

mod binning;
mod imputer;
mod one_hot_encoder;
mod scaling;
mod sql_transformer;
mod string_indexer;
mod text;
mod vector;
mod vector_assembler;

use crate::stage::Declaration;

pub(crate) static STAGES: &[Declaration] = &[
    binning::BINARIZER,
    binning::BUCKETIZER,
    binning::QUANTILE_DISCRETIZER,
    imputer::IMPUTER,
    one_hot_encoder::ONE_HOT_ENCODER,
    one_hot_encoder::UNFITTED_ONE_HOT_ENCODER,
    scaling::MAX_ABS_SCALER,
    scaling::MIN_MAX_SCALER,
    scaling::NORMALIZER,
    scaling::ROBUST_SCALER,
    scaling::STANDARD_SCALER,
    sql_transformer::SQL_TRANSFORMER,
    string_indexer::INDEX_TO_STRING,
    string_indexer::STRING_INDEXER,
    text::COUNT_VECTORIZER,
    text::FEATURE_HASHER,
    text::HASHING_TF,
    text::IDF,
    text::NGRAM,
    text::REGEX_TOKENIZER,
    text::STOP_WORDS_REMOVER,
    text::TOKENIZER,
    vector::ELEMENTWISE_PRODUCT,
    vector::INTERACTION,
    vector::PCA,
    vector::POLYNOMIAL_EXPANSION,
    vector::VECTOR_INDEXER,
    vector::VECTOR_SLICER,
    vector_assembler::VECTOR_ASSEMBLER,
];
