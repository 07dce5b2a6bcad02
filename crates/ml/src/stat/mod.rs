//! Statistics of vector columns: those of `ml/stat`, and those that feature stages are fitted from.

mod chi_square;
mod correlation;
pub(crate) mod covariance;
pub(crate) mod per_feature;
pub(crate) mod query;

use crate::stage::Declaration;

pub(crate) static STAGES: &[Declaration] = &[chi_square::CHI_SQUARE_TEST, correlation::CORRELATION];
