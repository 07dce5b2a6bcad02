//! Regressions that also fit the scale of their errors. The solver works on its logarithm, which needs no bound.

use super::least_squares::label_unit;
use super::scaled::Scaled;
use super::{Response, Rows, Settings};
use crate::Stoppable;
use crate::solver::Solution;

/// Splits off the last variable, the logarithm of the scale in units of `unit`.
fn finish(scaled: &Scaled, solution: Solution, unit: f64) -> (Solution, f64) {
    let scale = unit * libm::exp(solution.point[solution.point.len() - 1]);
    (
        Solution {
            point: scaled.table(&solution.point),
            ..solution
        },
        scale,
    )
}

/// Minimises the mean of `½·σ·(1 + H(error / σ))`, where `H` is a square up to `epsilon` and a line beyond it.
pub fn huber(rows: &Rows, settings: &Settings, epsilon: f64) -> Stoppable<(Solution, f64)> {
    let (weight, mean, squares) = Response::spread(&rows.responses());
    if squares == 0.0 && (settings.intercept || mean == 0.0) {
        let point = [vec![0.0; rows.width()], vec![mean]].concat();
        return Ok((
            Solution {
                point,
                history: vec![0.0],
                converged: true,
            },
            1.0,
        ));
    }
    // The solver sees the objective in this unit too.
    let unit = label_unit((squares / weight).sqrt(), mean);
    let scaled = Scaled::new(rows, settings, unit);
    let start = scaled.start(mean, &[0.0]);
    let (last, penalty) = (
        start.len() - 1,
        scaled.penalty(0.0, settings.l2 * unit, start.len()),
    );
    let mut loss = |point: &[f64], gradient: &mut [f64]| {
        let scale = libm::exp(point[last]);
        let inverse = 1.0 / (scale * unit);
        let [loss, slope] = scaled.evaluate(point, gradient, &|chunk, block, margins| {
            let mut sums = [0.0; 2];
            for (row, margin) in block.zip(margins) {
                let (weight, error) =
                    (chunk.weight(row), (*margin - chunk.labels()[row]) * inverse);
                let capped = error.min(epsilon).max(-epsilon);
                *margin = weight * capped / unit;
                sums[0] += weight * (1.0 + capped * (2.0 * error - capped));
                sums[1] += weight * (1.0 - capped * capped);
            }
            sums
        })?;
        gradient[last] = 0.5 * scale * slope;
        Ok(0.5 * scale * loss)
    };
    let mut solution = scaled.minimize(&mut loss, start, &penalty)?;
    solution.history.iter_mut().for_each(|value| *value *= unit);
    Ok(finish(&scaled, solution, unit))
}

/// Maximises the likelihood of Weibull lifetimes. A label is a time, negated if the event had not happened by then.
pub fn survival(rows: &Rows, settings: &Settings) -> Stoppable<(Solution, f64)> {
    let mut times = rows.responses();
    times
        .iter_mut()
        .flat_map(|part| &mut part.labels)
        .for_each(|time| *time = libm::log(time.abs()));
    let (weight, mean, squares) = Response::spread(&times);
    let centre = if settings.intercept { mean } else { 0.0 };
    let farthest = times
        .iter()
        .flat_map(|part| &part.labels)
        .fold(0.0, |far: f64, time| far.max((time - centre).abs()));
    // No row may start so many scales away that its exponential drowns the others.
    let unit = label_unit((squares / weight).sqrt().max(farthest / 5.0), 1.0);
    let scaled = Scaled::new(rows, settings, unit);
    let start = scaled.start(mean, &[0.0]);
    let (last, penalty) = (start.len() - 1, scaled.penalty(0.0, 0.0, start.len()));
    let mut loss = |point: &[f64], gradient: &mut [f64]| {
        let log_scale = point[last] + libm::log(unit);
        let inverse = libm::exp(-log_scale);
        let [loss, slope] = scaled.evaluate(point, gradient, &|chunk, block, margins| {
            let mut sums = [0.0; 2];
            for (label, margin) in chunk.labels()[block].iter().zip(margins) {
                let (event, error) = (
                    f64::from(*label > 0.0),
                    (libm::log(label.abs()) - *margin) * inverse,
                );
                let hazard = libm::exp(error);
                *margin = (event - hazard) * inverse;
                sums[0] += event * (log_scale - error) + hazard;
                sums[1] += event + (event - hazard) * error;
            }
            sums
        })?;
        gradient[last] = slope;
        Ok(loss)
    };
    Ok(finish(
        &scaled,
        scaled.minimize(&mut loss, start, &penalty)?,
        unit,
    ))
}
