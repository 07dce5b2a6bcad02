//! Classifiers.

pub mod classifier;
mod logistic_regression;
mod summary;

use crate::stage::Declaration;

pub(crate) static STAGES: &[Declaration] = &[
    logistic_regression::LOGISTIC_REGRESSION,
    summary::CLASSIFICATION_SUMMARY,
];
