//! The linear support vector machine: the mean hinge loss with an L2 penalty.
//!
//! Quasi-Newton steps stall on the hinge's corner. So the corner is rounded off, less in each stage, and the best point
//! by the true objective is kept.

use super::scaled::{STEPS_PER_ITERATION, Scaled, by_iteration};
use super::{Rows, Settings};
use crate::Stoppable;
use crate::solver::{Limits, Solution, quasi_newton};

/// How far the rounding reaches on either side of the corner.
const REACHES: [f64; 6] = [0.5, 0.1, 0.02, 3e-3, 3e-4, 1e-5];
/// A stage with fewer steps than this would end before it has learnt the curvature.
const FEWEST_STEPS: usize = 20;

/// Labels are 0 and 1.
pub fn fit(rows: &Rows, settings: &Settings) -> Stoppable<Solution> {
    let scaled = Scaled::new(rows, settings, 1.0);
    let mut best = scaled.start(0.0, &[]);
    let penalty = scaled.penalty(0.0, settings.l2, best.len());
    let (mut history, mut converged) = (Vec::<f64>::new(), false);
    let (mut point, mut steps) = (best.clone(), settings.iterations * STEPS_PER_ITERATION);
    for (stage, reach) in REACHES.into_iter().enumerate() {
        let (before, slope) = (history.last().copied(), 0.5 / reach);
        let mut loss = |point: &[f64], gradient: &mut [f64]| {
            let [rounded, exact] = scaled.evaluate(point, gradient, &|chunk, block, margins| {
                let mut sums = [0.0; 2];
                for (row, margin) in block.zip(margins) {
                    let (weight, sign) = (chunk.weight(row), 2.0 * chunk.labels()[row] - 1.0);
                    let shortfall = 1.0 - sign * *margin;
                    let pull = (0.5 + shortfall * slope).clamp(0.0, 1.0);
                    *margin = -weight * sign * pull;
                    sums[0] += weight * pull * (shortfall + reach * (1.0 - pull));
                    sums[1] += weight * shortfall.max(0.0);
                }
                sums
            })?;
            let objective = exact + penalty.at(point);
            if rounded.is_finite() && history.last().is_none_or(|&lowest| objective < lowest) {
                history.push(objective);
                best.copy_from_slice(point);
            }
            Ok(rounded)
        };
        let limits = Limits {
            iterations: (steps / (REACHES.len() - stage))
                .max(FEWEST_STEPS)
                .min(steps),
            tolerance: settings.tolerance.max(0.01 * reach),
            bounds: None,
        };
        let solution = quasi_newton(&mut loss, point, &penalty, &limits)?;
        (point, steps) = (solution.point, steps - (solution.history.len() - 1));
        let Some(&after) = history.last() else { break };
        let settled = before.is_some_and(|before| before - after <= settings.tolerance * after);
        converged = after == 0.0 || (stage + 1 == REACHES.len() && (solution.converged || settled));
        if converged || steps == 0 {
            break;
        }
    }
    if history.is_empty() {
        history.push(f64::NAN);
    }
    Ok(Solution {
        point: scaled.table(&best),
        history: by_iteration(&history, settings.iterations),
        converged,
    })
}
