//! Classifiers.

pub mod classifier;
mod linear_svc;
mod logistic_regression;
mod naive_bayes;
mod one_vs_rest;
mod perceptron;
mod summary;
mod wald;

use crate::stage::Declaration;

pub(crate) static STAGES: &[Declaration] = &[
    linear_svc::LINEAR_SVC,
    logistic_regression::LOGISTIC_REGRESSION,
    naive_bayes::NAIVE_BAYES,
    one_vs_rest::ONE_VS_REST,
    one_vs_rest::ONE_VS_REST_STEP,
    perceptron::MULTILAYER_PERCEPTRON_CLASSIFIER,
    summary::CLASSIFICATION_SUMMARY,
];
