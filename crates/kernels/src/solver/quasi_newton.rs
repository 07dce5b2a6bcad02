//! L-BFGS that also handles an L1 penalty and bounds, by working on the variables that neither one holds in place.

use std::collections::VecDeque;

use super::{Penalty, Solution, shrink};
use crate::Stoppable;
use crate::simd::{add_scaled, dot, vectorized};

const MEMORY: usize = 10;
/// The search ends when this many iterations together gain less than the tolerance.
const PATIENCE: usize = 20;
const MOST_BACKTRACKS: usize = 40;

/// Gives the loss at a point, and writes its gradient.
pub type Loss<'a> = dyn FnMut(&[f64], &mut [f64]) -> Stoppable<f64> + 'a;

pub struct Limits<'a> {
    pub iterations: usize,
    pub tolerance: f64,
    /// The lowest and the highest value of each variable.
    pub bounds: Option<&'a [(f64, f64)]>,
}

/// One past step, and the change of gradient along it.
struct Pair {
    step: Vec<f64>,
    change: Vec<f64>,
}

/// Minimises `loss + penalty`. The penalty has an entry for every variable.
pub fn quasi_newton(
    loss: &mut Loss,
    mut point: Vec<f64>,
    penalty: &Penalty,
    limits: &Limits,
) -> Stoppable<Solution> {
    let size = point.len();
    let bounds = |j: usize| {
        limits
            .bounds
            .map_or((f64::NEG_INFINITY, f64::INFINITY), |bounds| bounds[j])
    };
    let confine = |j: usize, value: f64| value.max(bounds(j).0).min(bounds(j).1);
    let mut evaluate = |point: &[f64]| {
        let mut gradient = vec![0.0; size];
        let value = loss(point, &mut gradient)? + penalty.at(point);
        (0..size).for_each(|j| gradient[j] += penalty.l2[j] * point[j]);
        Ok((value, gradient))
    };
    (0..size).for_each(|j| point[j] = confine(j, point[j]));
    let (mut value, mut gradient) = evaluate(&point)?;
    let (mut history, mut pairs) = (vec![value], VecDeque::new());

    let converged = loop {
        // The steepest slope of the whole objective, which is zero for a variable that is held in place.
        let slope_of = |j: usize| {
            let (x, l1) = (point[j], penalty.l1[j]);
            let slope = if x == 0.0 {
                shrink(gradient[j], l1)
            } else {
                gradient[j] + l1.copysign(x)
            };
            if (slope > 0.0 && x <= bounds(j).0) || (slope < 0.0 && x >= bounds(j).1) {
                0.0
            } else {
                slope
            }
        };
        let slope: Vec<f64> = (0..size).map(slope_of).collect();
        let allowance = limits.tolerance * value.abs();
        let stalled = history
            .iter()
            .rev()
            .nth(PATIENCE)
            .is_some_and(|earlier| earlier - value <= allowance);
        if stalled || dot(&slope, &slope).sqrt() <= allowance.max(1e-9) {
            break true;
        }
        if history.len() > limits.iterations {
            break false;
        }
        let direction = vectorized(
            #[inline(always)]
            || direction(&slope, &pairs),
        );

        let (mut share, mut accepted) = (1.0, None);
        for _ in 0..MOST_BACKTRACKS {
            let moved = |j: usize| {
                let (side, to) = (
                    if point[j] == 0.0 { -slope[j] } else { point[j] },
                    point[j] + share * direction[j],
                );
                if penalty.l1[j] > 0.0 && to * side < 0.0 {
                    0.0
                } else {
                    confine(j, to)
                }
            };
            let trial: Vec<f64> = (0..size).map(moved).collect();
            let expected: f64 = (0..size).map(|j| slope[j] * (trial[j] - point[j])).sum();
            if expected < 0.0 {
                let (trial_value, trial_gradient) = evaluate(&trial)?;
                if trial_value <= value + 1e-4 * expected {
                    accepted = Some((trial, trial_value, trial_gradient));
                    break;
                }
            }
            share *= 0.4;
        }
        let Some((next, next_value, next_gradient)) = accepted else {
            // When even the steepest descent finds nothing lower, the objective has no digits left.
            if pairs.is_empty() {
                break true;
            }
            pairs.clear();
            continue;
        };
        let difference = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a - b).collect();
        pairs.truncate(MEMORY - 1);
        pairs.push_front(Pair {
            step: difference(&next, &point),
            change: difference(&next_gradient, &gradient),
        });
        (point, value, gradient) = (next, next_value, next_gradient);
        history.push(value);
    };
    Ok(Solution {
        point,
        history,
        converged,
    })
}

/// The two-loop recursion, over the variables whose slope is not zero. `pairs` has the newest first.
#[inline(always)]
fn direction(slope: &[f64], pairs: &VecDeque<Pair>) -> Vec<f64> {
    let free: Vec<usize> = (0..slope.len()).filter(|&j| slope[j] != 0.0).collect();
    let restrict = |values: &[f64]| free.iter().map(|&j| values[j]).collect::<Vec<_>>();
    let mut direction: Vec<f64> = free.iter().map(|&j| -slope[j]).collect();
    let mut used = Vec::new();
    for pair in pairs {
        let (step, change) = (restrict(&pair.step), restrict(&pair.change));
        let curvature = dot(&step, &change);
        if curvature > 1e-10 * (dot(&step, &step) * dot(&change, &change)).sqrt() {
            let weight = dot(&step, &direction) / curvature;
            add_scaled(&mut direction, -weight, &change);
            used.push((step, change, curvature, weight));
        }
    }
    let scale = match used.first() {
        Some((_, change, curvature, _)) => curvature / dot(change, change),
        None => 1.0 / dot(&direction, &direction).sqrt(),
    };
    direction.iter_mut().for_each(|value| *value *= scale);
    for (step, change, curvature, weight) in used.iter().rev() {
        let correction = weight - dot(change, &direction) / curvature;
        add_scaled(&mut direction, correction, step);
    }
    let mut whole = vec![0.0; slope.len()];
    free.iter()
        .zip(direction)
        .for_each(|(&j, value)| whole[j] = value);
    whole
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn separate_squares_are_shrunk_and_then_bounded() {
        let targets = [3.0, -0.5, -4.0, 9.0];
        let mut loss = |point: &[f64], gradient: &mut [f64]| {
            (0..4).for_each(|j| gradient[j] = point[j] - targets[j]);
            Ok(0.5 * dot(gradient, gradient))
        };
        let penalty = Penalty {
            l1: vec![1.0; 4],
            l2: vec![0.0, 0.0, 2.0, 0.0],
        };
        let limits = Limits {
            iterations: 100,
            tolerance: 0.0,
            bounds: Some(&[(-5.0, 5.0); 4]),
        };
        let solution = quasi_newton(&mut loss, vec![1.0; 4], &penalty, &limits).unwrap();
        assert!(solution.converged);
        assert!(
            solution
                .point
                .iter()
                .zip([2.0, 0.0, -1.0, 5.0])
                .all(|(a, b)| (a - b).abs() < 1e-6),
            "{solution:?}"
        );
    }
}
