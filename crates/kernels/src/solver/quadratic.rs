//! The minimum of a quadratic with an elastic-net penalty: a proximal Newton step, or a whole linear regression.
//!
//! Coordinate descent finds which variables are not zero, but crawls when features are correlated. So it alternates
//! with an exact solve on those variables.

use std::sync::atomic::AtomicBool;

use tindra_linalg::Cholesky;

use super::{Penalty, shrink};
use crate::simd::{add_scaled, vectorized};
use crate::{Stoppable, check};

/// Added to the diagonal, in units of each variable's variance. Among equally good solutions, as with collinear
/// features, it picks the one nearest the start in standardised units.
const DAMPING: f64 = 1e-11;
const SWEEPS_PER_ROUND: usize = 8;
const MOST_ROUNDS: usize = 100;

/// `gradient·d + ½·dᵀ·hessian·d + penalty(start + d)`.
pub struct Quadratic<'a> {
    /// Square, symmetric and positive semi-definite.
    pub hessian: &'a [f64],
    pub gradient: &'a [f64],
    pub start: &'a [f64],
    pub penalty: &'a Penalty,
    /// Each variable's standard deviation. One with 0 stays where it starts.
    pub scales: &'a [f64],
}

struct Search<'a> {
    problem: &'a Quadratic<'a>,
    free: Vec<usize>,
    damping: f64,
    point: Vec<f64>,
    /// The gradient of the undamped quadratic at the point.
    slope: Vec<f64>,
}

impl Quadratic<'_> {
    /// The best `start + d`, and how far it lowers the objective.
    pub fn minimize(&self, stop: &AtomicBool) -> Stoppable<(Vec<f64>, f64)> {
        let free = (0..self.start.len())
            .filter(|&j| self.scales[j] > 0.0)
            .collect();
        let mut search = Search {
            problem: self,
            free,
            damping: DAMPING,
            point: self.start.to_vec(),
            slope: self.gradient.to_vec(),
        };
        let sparse = self.penalty.l1.iter().any(|&l1| l1 > 0.0);
        for _ in 0..MOST_ROUNDS {
            check(stop)?;
            if sparse {
                vectorized(
                    #[inline(always)]
                    || (0..SWEEPS_PER_ROUND).for_each(|_| search.sweep()),
                );
            }
            if search.solve_active() && search.zeros_are_optimal() {
                break;
            }
        }
        let decrease = search.decrease();
        Ok((search.point, decrease))
    }
}

impl Search<'_> {
    #[inline(always)]
    fn row(&self, j: usize) -> &[f64] {
        &self.problem.hessian[j * self.point.len()..][..self.point.len()]
    }

    /// The smooth part's first and second derivatives along one variable.
    #[inline(always)]
    fn derivatives(&self, j: usize) -> (f64, f64) {
        let (l2, damping) = (
            self.problem.penalty.l2[j],
            self.damping * self.problem.scales[j].powi(2),
        );
        let first =
            self.slope[j] + l2 * self.point[j] + damping * (self.point[j] - self.problem.start[j]);
        (first, self.row(j)[j].max(0.0) + l2 + damping)
    }

    #[inline(always)]
    fn place(&mut self, j: usize, value: f64) {
        let size = self.point.len();
        if value != self.point[j] {
            add_scaled(
                &mut self.slope,
                value - self.point[j],
                &self.problem.hessian[j * size..][..size],
            );
            self.point[j] = value;
        }
    }

    #[inline(always)]
    fn sweep(&mut self) {
        for position in 0..self.free.len() {
            let j = self.free[position];
            let (first, second) = self.derivatives(j);
            self.place(
                j,
                shrink(second * self.point[j] - first, self.problem.penalty.l1[j]) / second,
            );
        }
    }

    fn decrease(&self) -> f64 {
        let Quadratic {
            gradient,
            start,
            penalty,
            ..
        } = self.problem;
        let change = |&j: &usize| {
            let (from, to) = (start[j], self.point[j]);
            let smooth =
                0.5 * (to - from) * (gradient[j] + self.slope[j] + penalty.l2[j] * (to + from));
            smooth + penalty.l1[j] * (to.abs() - from.abs())
        };
        -self.free.iter().map(change).sum::<f64>()
    }

    fn zeros_are_optimal(&self) -> bool {
        let l1 = &self.problem.penalty.l1;
        self.free.iter().all(|&j| {
            self.point[j] != 0.0
                || l1[j] == 0.0
                || self.derivatives(j).0.abs() <= l1[j] * (1.0 + 1e-9)
        })
    }

    /// The Newton step on these variables with their signs held. None if no damping makes the matrix definite.
    fn active_step(&mut self, active: &[usize]) -> Option<Vec<f64>> {
        while self.damping < 1e3 {
            let mut matrix = vec![0.0; active.len().pow(2)];
            let mut step = Vec::with_capacity(active.len());
            for (a, (line, &j)) in matrix
                .chunks_exact_mut(active.len())
                .zip(active)
                .enumerate()
            {
                let (row, (first, second)) = (self.row(j), self.derivatives(j));
                line[a..]
                    .iter_mut()
                    .zip(&active[a..])
                    .for_each(|(cell, &k)| *cell = row[k]);
                line[a] = second;
                step.push(-first - self.problem.penalty.l1[j].copysign(self.point[j]));
            }
            if let Some(factor) = Cholesky::new(matrix, active.len()) {
                factor.solve(&mut step);
                return Some(step);
            }
            self.damping *= 100.0;
        }
        None
    }

    /// Moves towards the minimum over the variables that are not held at zero. True if it gets there.
    fn solve_active(&mut self) -> bool {
        let l1 = &self.problem.penalty.l1;
        let active: Vec<usize> = self
            .free
            .iter()
            .copied()
            .filter(|&j| l1[j] == 0.0 || self.point[j] != 0.0)
            .collect();
        if active.is_empty() {
            return true;
        }
        let Some(step) = self.active_step(&active) else {
            return true;
        };
        let from: Vec<f64> = active.iter().map(|&j| self.point[j]).collect();
        // The share of the step at which each variable reaches zero, where it stops.
        let reach = |a: usize| {
            if l1[active[a]] > 0.0 && from[a] * step[a] < 0.0 {
                -from[a] / step[a]
            } else {
                f64::INFINITY
            }
        };
        let first_reach = (0..active.len()).map(reach).fold(f64::INFINITY, f64::min);
        let (before, mut share) = (self.decrease(), 1.0);
        loop {
            vectorized(
                #[inline(always)]
                || {
                    for (a, &j) in active.iter().enumerate() {
                        self.place(
                            j,
                            if reach(a) <= share {
                                0.0
                            } else {
                                from[a] + share * step[a]
                            },
                        );
                    }
                },
            );
            // Up to the first zero the objective is sure to fall; beyond, it has to be checked.
            if share <= first_reach || self.decrease() >= before {
                return first_reach > 1.0;
            }
            share = if share > 0.01 {
                first_reach.max(share / 4.0)
            } else {
                first_reach
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn minimize(hessian: &[f64], gradient: &[f64], l1: f64) -> Vec<f64> {
        let penalty = Penalty {
            l1: vec![l1; 2],
            l2: vec![0.0; 2],
        };
        let problem = Quadratic {
            hessian,
            gradient,
            start: &[0.0; 2],
            penalty: &penalty,
            scales: &[1.0; 2],
        };
        problem.minimize(&AtomicBool::new(false)).unwrap().0
    }

    #[test]
    fn a_lasso_keeps_the_stronger_of_two_nearly_equal_features() {
        let point = minimize(&[1.0, 0.999_999, 0.999_999, 1.0], &[-1.0, -1.001], 0.1);
        assert_eq!(point[0], 0.0);
        assert!((point[1] - 0.901).abs() < 1e-9);
    }

    #[test]
    fn equal_features_share_their_effect() {
        let point = minimize(&[1.0; 4], &[-1.0; 2], 0.0);
        assert!(point.iter().all(|x| (x - 0.5).abs() < 1e-4), "{point:?}");
    }
}
