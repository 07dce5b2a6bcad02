//! Regressors.

mod glm;
mod inference;
mod isotonic;
pub(crate) mod linear;
mod linear_regression;
mod metrics;
mod survival;

pub use metrics::RegressionMetrics;

use crate::stage::Declaration;

pub(crate) static STAGES: &[Declaration] = &[
    glm::GENERALIZED_LINEAR_REGRESSION,
    isotonic::ISOTONIC_REGRESSION,
    linear_regression::LINEAR_REGRESSION,
    survival::AFT_SURVIVAL_REGRESSION,
];
