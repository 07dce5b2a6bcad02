//! Quasi-Newton descent on standardised features, for any loss of a row's margin.

use std::ops::Range;
use std::sync::atomic::AtomicBool;

use super::{Response, Settings};
use crate::Stoppable;
use crate::design::{Chunk, Moments, sum};
use crate::solver::{Limits, Penalty, Solution, quasi_newton};

/// Spark's line search makes several passes in an iteration, and a step of ours makes about one.
pub(super) const STEPS_PER_ITERATION: usize = 4;
/// A block's rows are still in the cache when their gradient is added.
const BLOCK_ROWS: usize = 256;

/// The rows of one fit.
#[derive(Clone)]
pub struct Rows<'a> {
    pub chunks: Vec<&'a Chunk>,
    pub moments: Moments,
    /// Unbiased, and exactly 0 for a constant feature.
    pub deviations: Vec<f64>,
    pub stop: &'a AtomicBool,
}

impl<'a> Rows<'a> {
    pub fn new(chunks: Vec<&'a Chunk>, width: usize, stop: &'a AtomicBool) -> Stoppable<Self> {
        let moments = Moments::of(&chunks, width, stop)?;
        Ok(Self {
            chunks,
            deviations: moments.deviations(),
            moments,
            stop,
        })
    }

    /// These rows and the other's together.
    pub fn merged(mut self, other: &Self) -> Self {
        self.chunks.extend(&other.chunks);
        self.moments = self.moments.merged(&other.moments);
        self.deviations = self.moments.deviations();
        self
    }

    pub fn width(&self) -> usize {
        self.deviations.len()
    }

    pub fn responses(&self) -> Vec<Response> {
        self.chunks
            .iter()
            .map(|chunk| Response::of(chunk))
            .collect()
    }

    /// What turns the population's standard deviation into the unbiased one.
    pub(super) fn correction(&self) -> f64 {
        let of = |chunk: &&Chunk| -> f64 {
            (0..chunk.rows())
                .map(|row| (chunk.weight(row) / self.moments.weight).powi(2))
                .sum()
        };
        let freedom = 1.0 - self.chunks.iter().map(of).sum::<f64>();
        if freedom > 0.0 {
            freedom.sqrt().recip()
        } else {
            1.0
        }
    }
}

/// Replaces the margins of some rows by the weighted loss's derivatives. Gives that loss, and one more sum of its choice.
pub(super) type BlockLoss<'a> = dyn Fn(&Chunk, Range<usize>, &mut [f64]) -> [f64; 2] + Sync + 'a;

/// The solver's variables: coefficients of the standardised features that vary, then the intercept, which stays 0 if
/// there is none, and then any of the loss's own.
pub(super) struct Scaled<'a> {
    rows: &'a Rows<'a>,
    settings: &'a Settings,
    varying: Vec<usize>,
    /// The margin that a variable of 1 stands for.
    unit: f64,
}

impl<'a> Scaled<'a> {
    pub fn new(rows: &'a Rows<'a>, settings: &'a Settings, unit: f64) -> Self {
        let varying = (0..rows.width())
            .filter(|&j| rows.deviations[j] > 0.0)
            .collect();
        Self {
            rows,
            settings,
            varying,
            unit,
        }
    }

    fn centre(&self, j: usize) -> f64 {
        if self.settings.intercept {
            self.rows.moments.mean[j]
        } else {
            0.0
        }
    }

    /// The model without features.
    pub fn start(&self, intercept: f64, own: &[f64]) -> Vec<f64> {
        let mut point = vec![0.0; self.varying.len()];
        point.push(if self.settings.intercept {
            intercept / self.unit
        } else {
            0.0
        });
        point.extend(own);
        point
    }

    pub fn table(&self, point: &[f64]) -> Vec<f64> {
        let (mut table, mut intercept) = (
            vec![0.0; self.rows.width()],
            self.unit * point[self.varying.len()],
        );
        for (&j, value) in self.varying.iter().zip(point) {
            table[j] = self.unit * value / self.rows.deviations[j];
            intercept -= self.centre(j) * table[j];
        }
        table.push(intercept);
        table
    }

    /// These strengths on the coefficients, for a point of `size` variables.
    pub fn penalty(&self, l1: f64, l2: f64, size: usize) -> Penalty {
        let unit = |at: usize| match self.varying.get(at) {
            None => 0.0,
            Some(_) if self.settings.standardize => 1.0,
            Some(&j) => 1.0 / self.rows.deviations[j],
        };
        Penalty {
            l1: (0..size).map(|at| l1 * unit(at)).collect(),
            l2: (0..size).map(|at| l2 * unit(at).powi(2)).collect(),
        }
    }

    /// One pass: the means of the loss's two sums, and the gradient of the first along all but the loss's own variables.
    pub fn evaluate(
        &self,
        point: &[f64],
        gradient: &mut [f64],
        loss: &BlockLoss,
    ) -> Stoppable<[f64; 2]> {
        let (table, width, weight) = (
            self.table(point),
            self.rows.width(),
            self.rows.moments.weight,
        );
        let sums = sum(
            &self.rows.chunks,
            width + 3,
            self.rows.stop,
            |sums, chunk| {
                let (slopes, totals) = sums.split_at_mut(width + 1);
                let mut margins = [0.0; BLOCK_ROWS];
                for first in (0..chunk.rows()).step_by(BLOCK_ROWS) {
                    let block = first..chunk.rows().min(first + BLOCK_ROWS);
                    let margins = &mut margins[..block.len()];
                    chunk.multiply(block.clone(), &table, 1, margins);
                    crate::simd::add_scaled(totals, 1.0, &loss(chunk, block.clone(), margins));
                    chunk.accumulate(block, margins, 1, slopes);
                }
            },
        )?;
        let scale = self.unit / weight;
        for (&j, slope) in self.varying.iter().zip(&mut *gradient) {
            *slope = scale * (sums[j] - self.centre(j) * sums[width]) / self.rows.deviations[j];
        }
        gradient[self.varying.len()] = if self.settings.intercept {
            scale * sums[width]
        } else {
            0.0
        };
        Ok([sums[width + 1] / weight, sums[width + 2] / weight])
    }

    /// Minimises within the settings' limits. The solution's point is still in the solver's variables.
    pub fn minimize(
        &self,
        loss: &mut crate::solver::Loss,
        start: Vec<f64>,
        penalty: &Penalty,
    ) -> Stoppable<Solution> {
        let limits = Limits {
            iterations: self.settings.iterations * STEPS_PER_ITERATION,
            tolerance: self.settings.tolerance,
            bounds: None,
        };
        let solution = quasi_newton(loss, start, penalty, &limits)?;
        Ok(Solution {
            history: by_iteration(&solution.history, self.settings.iterations),
            ..solution
        })
    }
}

/// The first and the last objective of some steps, and evenly spaced ones between, for at most so many iterations.
pub(super) fn by_iteration(steps: &[f64], iterations: usize) -> Vec<f64> {
    let last = steps.len() - 1;
    let kept = last.min(iterations);
    (0..=kept)
        .map(|at| steps[at * last / kept.max(1)])
        .collect()
}
