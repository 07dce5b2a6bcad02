//! Regressors.

mod metrics;

pub use metrics::RegressionMetrics;

use crate::stage::Declaration;

pub(crate) static STAGES: &[Declaration] = &[];
