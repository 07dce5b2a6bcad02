//! Stages that turn text into tokens, and tokens into vectors.

mod census;
mod count_vectorizer;
mod counts;
mod hashing;
mod idf;
mod lists;
mod ngram;
mod stop_words;
mod terms;
mod tokenizer;

pub use count_vectorizer::COUNT_VECTORIZER;
pub use hashing::{FEATURE_HASHER, HASHING_TF};
pub use idf::IDF;
pub use ngram::NGRAM;
pub use stop_words::STOP_WORDS_REMOVER;
pub use tokenizer::{REGEX_TOKENIZER, TOKENIZER};
