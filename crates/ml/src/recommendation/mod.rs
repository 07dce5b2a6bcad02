//! Recommendation.

mod als;
mod side;

use crate::stage::Declaration;

pub(crate) static STAGES: &[Declaration] = &[als::ALS];
