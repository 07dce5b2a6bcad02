//! Measures of a model's predictions.

mod curve;
mod sort;

pub use curve::{Curve, CurvePoint, Scored};
