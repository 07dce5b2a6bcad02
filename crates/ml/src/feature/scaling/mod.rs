//! Stages that rescale the features of a vector.

mod extremes;
mod normalizer;
mod robust;
mod scaler;
mod standard;

pub use extremes::{MAX_ABS_SCALER, MIN_MAX_SCALER};
pub use normalizer::NORMALIZER;
pub use robust::ROBUST_SCALER;
pub use standard::STANDARD_SCALER;
