//! The Hessian of the binomial loss, which nearby models can share.

use super::Rows;
use crate::Stoppable;
use crate::design::{Chunk, Gram};
use crate::simd::{dot, exp_of_negative, vectorized};

/// Keeps the intercept's step finite when every row is predicted with certainty.
const LEAST_WEIGHT: f64 = 1e-12;

pub struct Curvature {
    /// Centred if there is an intercept, which makes the intercept's step independent of the others.
    pub gram: Gram,
    pub has_intercept: bool,
    /// The model that it was computed at.
    pub point: Vec<f64>,
}

impl Curvature {
    pub fn at(rows: &Rows, point: &[f64], has_intercept: bool) -> Stoppable<Self> {
        let weigh = |chunk: &Chunk, weights: &mut [f64]| {
            chunk.multiply(0..chunk.rows(), point, 1, weights);
            vectorized(
                #[inline(always)]
                || {
                    for weight in weights.iter_mut() {
                        let tail = exp_of_negative(-weight.abs());
                        *weight = tail / ((1.0 + tail) * (1.0 + tail) * rows.moments.weight);
                    }
                },
            );
            weights
                .iter_mut()
                .zip(chunk.weights().unwrap_or_default())
                .for_each(|(weight, own)| *weight *= own);
        };
        let near_centre = has_intercept.then_some(&rows.moments.mean[..]);
        let mut gram = Gram::of(&rows.chunks(), rows.width, near_centre, rows.stop, &weigh)?;
        gram.weight = gram.weight.max(LEAST_WEIGHT);
        Ok(Self {
            gram,
            has_intercept,
            point: point.to_vec(),
        })
    }

    /// The root mean square of the difference between another model's margins and this one's. A row's curvature
    /// changes by a smaller share than its margin does.
    pub fn distance(&self, point: &[f64]) -> f64 {
        let gap: Vec<f64> = point.iter().zip(&self.point).map(|(a, b)| a - b).collect();
        let (coefficients, intercept) = (&gap[..gap.len() - 1], gap[gap.len() - 1]);
        let lines = self
            .gram
            .matrix
            .chunks_exact(coefficients.len().max(1))
            .zip(coefficients);
        let spread: f64 = lines
            .filter(|(_, gap)| **gap != 0.0)
            .map(|(line, gap)| gap * dot(line, coefficients))
            .sum();
        (spread.max(0.0) / self.gram.weight
            + (intercept + dot(&self.gram.centre, coefficients)).powi(2))
        .sqrt()
    }
}
