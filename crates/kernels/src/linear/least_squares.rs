//! Least squares with an elastic-net penalty.
//!
//! Spark standardises the label and divides the strength by its deviation. In the label's own units that leaves the
//! L1 strength as it is, and divides only the L2 strength.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::scaled::Scaled;
use super::{Normal, Response, Rows, Settings};
use crate::Stoppable;
use crate::solver::{Penalty, Solution};

/// What the variances of a fit's coefficients follow from. They cost more than the fit, so they wait until asked for.
pub struct Curvature {
    normal: Arc<Normal>,
    l2: Vec<f64>,
    intercept: bool,
    has_constant: bool,
}

impl Curvature {
    /// See [`Normal::variances`].
    pub fn variances(&self, stop: &AtomicBool) -> Stoppable<Option<Vec<f64>>> {
        if self.has_constant {
            return Ok(None);
        }
        self.normal.variances(&self.l2, self.intercept, stop)
    }
}

/// How the penalty is scaled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spread {
    /// By the population's deviations, as Spark's normal equations do.
    Population,
    /// By unbiased deviations, as its iterative solvers do.
    Unbiased,
    /// Not by the label's deviation at all, as in a step of reweighted least squares.
    Unscaled,
}

/// What Spark divides the label by: its deviation, or the size of a constant one.
pub(super) fn label_unit(deviation: f64, mean: f64) -> f64 {
    [deviation, mean.abs()]
        .into_iter()
        .find(|&unit| unit > 0.0)
        .unwrap_or(1.0)
}

/// The exact minimum, from the normal equations of these rows.
pub fn direct(
    rows: &Rows,
    normal: &Arc<Normal>,
    settings: &Settings,
    spread: Spread,
) -> Stoppable<(Solution, Curvature)> {
    let correction = if spread == Spread::Unbiased {
        rows.correction()
    } else {
        1.0
    };
    let scales = normal.deviations(rows);
    let label = match spread {
        Spread::Unscaled => 1.0,
        _ => label_unit(
            correction * (normal.label_squares / normal.weight).sqrt(),
            normal.label_mean,
        ),
    };
    let units = scales.iter().map(|scale| {
        if settings.standardize {
            correction * scale
        } else {
            1.0
        }
    });
    let penalty = Penalty {
        l1: units.clone().map(|unit| settings.l1 * unit).collect(),
        l2: units
            .map(|unit| settings.l2 / label * unit * unit)
            .collect(),
    };
    let (point, gain) = normal.solve(&penalty, &scales, settings.intercept, rows.stop)?;
    let start = normal.null_loss(settings.intercept);
    let history = vec![
        start / (label * label),
        (start - gain).max(0.0) / (label * label),
    ];
    let curvature = Curvature {
        normal: normal.clone(),
        l2: penalty.l2,
        intercept: settings.intercept,
        has_constant: scales.contains(&0.0),
    };
    Ok((
        Solution {
            point,
            history,
            converged: true,
        },
        curvature,
    ))
}

/// The minimum by descent, for data too wide for the normal equations.
pub fn iterative(rows: &Rows, settings: &Settings) -> Stoppable<Solution> {
    let (weight, mean, squares) = Response::spread(&rows.responses());
    let unit = label_unit(rows.correction() * (squares / weight).sqrt(), mean);
    let (scaled, precision) = (Scaled::new(rows, settings, unit), unit.powi(-2));
    let start = scaled.start(mean, &[]);
    let penalty = scaled.penalty(settings.l1 / unit, settings.l2 / unit, start.len());
    let mut loss = |point: &[f64], gradient: &mut [f64]| {
        let [loss, _] = scaled.evaluate(point, gradient, &|chunk, block, margins| {
            let mut loss = 0.0;
            for (row, margin) in block.zip(margins) {
                let error = *margin - chunk.labels()[row];
                *margin = chunk.weight(row) * precision * error;
                loss += 0.5 * *margin * error;
            }
            [loss, 0.0]
        })?;
        Ok(loss)
    };
    let solution = scaled.minimize(&mut loss, start, &penalty)?;
    Ok(Solution {
        point: scaled.table(&solution.point),
        ..solution
    })
}
