//! Evaluators.

mod binary;
mod confusion;

pub use binary::read_curve;
pub use confusion::Confusion;

use crate::stage::Declaration;

pub(crate) static STAGES: &[Declaration] = &[binary::BINARY_CLASSIFICATION_EVALUATOR];
