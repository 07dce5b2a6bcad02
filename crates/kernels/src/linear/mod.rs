//! Models with one margin a row: least squares, Huber, survival times and support vectors.
//!
//! A solution's point is a table for [`crate::design::Chunk::multiply`], in the features' own units.

pub mod hinge;
pub mod least_squares;
mod normal;
mod scaled;
pub mod with_scale;

pub use normal::{Normal, Response};
pub use scaled::Rows;

/// What the fits have in common.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub l1: f64,
    pub l2: f64,
    /// If false, the penalty is on the coefficients in the features' own units.
    pub standardize: bool,
    pub intercept: bool,
    pub iterations: usize,
    pub tolerance: f64,
}
