//! Minimisers for smooth losses with an elastic-net penalty.

mod quadratic;
mod quasi_newton;

pub use quadratic::Quadratic;
pub use quasi_newton::{Limits, Loss, quasi_newton};

/// `Σ l1ⱼ·|xⱼ| + ½·l2ⱼ·xⱼ²`.
#[derive(Clone, Debug)]
pub struct Penalty {
    pub l1: Vec<f64>,
    pub l2: Vec<f64>,
}

impl Penalty {
    /// Any variables past the penalty's length are free of it.
    pub fn at(&self, point: &[f64]) -> f64 {
        point
            .iter()
            .zip(&self.l1)
            .zip(&self.l2)
            .map(|((x, l1), l2)| l1 * x.abs() + 0.5 * l2 * x * x)
            .sum()
    }
}

/// Where a solver ended.
#[derive(Clone, Debug)]
pub struct Solution {
    pub point: Vec<f64>,
    /// The objective at the start and after each iteration.
    pub history: Vec<f64>,
    pub converged: bool,
}

/// Moves a value towards zero by `amount`, and no further.
fn shrink(value: f64, amount: f64) -> f64 {
    if value.abs() > amount {
        value - amount.copysign(value)
    } else {
        0.0
    }
}
