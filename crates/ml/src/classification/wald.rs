//! Standard errors of a binomial logistic regression, and Wald's tests that each coefficient is zero.

use std::f64::consts::SQRT_2;
use std::sync::atomic::AtomicBool;

use rayon::prelude::*;
use statrs::function::erf::erfc;
use tindra_kernels::design::{Chunk, Design, Gram, Moments};
use tindra_kernels::{Stoppable, check};
use tindra_linalg::Cholesky;

use crate::stage::Datum;

/// A feature is taken as collinear when the others explain all but this share of it.
const LEAST_OWN_SHARE: f64 = 1e-11;

/// The diagonal of the inverse of the information matrix, with any intercept last. None if it is singular.
fn variances(
    design: &Design,
    table: &[f64],
    intercept: bool,
    stop: &AtomicBool,
) -> Stoppable<Option<Vec<f64>>> {
    let (chunks, width) = (design.chunks(None), design.width);
    let moments = Moments::of(&chunks, width, stop)?;
    if intercept && moments.deviations().contains(&0.0) {
        return Ok(None);
    }
    let weigh = |chunk: &Chunk, weights: &mut [f64]| {
        chunk.multiply(0..chunk.rows(), table, 1, weights);
        for (row, margin) in weights.iter_mut().enumerate() {
            let odds = (-margin.abs()).exp();
            *margin = chunk.weight(row) * odds / ((1.0 + odds) * (1.0 + odds));
        }
    };
    // Centring takes the intercept out of the matrix.
    let gram = Gram::of(
        &chunks,
        width,
        intercept.then_some(&moments.mean[..]),
        stop,
        &weigh,
    )?;
    let Some(factor) = Cholesky::new(gram.matrix.clone(), width) else {
        return Ok(None);
    };
    let variance = |feature: usize| {
        check(stop)?;
        let mut unit = vec![0.0; width];
        unit[feature] = 1.0;
        factor.solve(&mut unit);
        Ok(unit[feature])
    };
    let mut variances: Vec<f64> = (0..width)
        .into_par_iter()
        .map(variance)
        .collect::<Stoppable<_>>()?;
    if !(0..width).all(|at| variances[at] * gram.matrix[at * width + at] * LEAST_OWN_SHARE < 1.0) {
        return Ok(None);
    }
    if intercept {
        let mut solved = gram.centre.clone();
        factor.solve(&mut solved);
        variances.push(
            1.0 / gram.weight
                + solved
                    .iter()
                    .zip(&gram.centre)
                    .map(|(a, b)| a * b)
                    .sum::<f64>(),
        );
    }
    Ok(Some(variances))
}

/// The lists of a training summary, or null if the features are collinear. `table` ends with the intercept.
pub(super) fn tests(
    design: &Design,
    table: &[f64],
    intercept: bool,
    stop: &AtomicBool,
) -> Stoppable<Datum> {
    let Some(variances) = variances(design, table, intercept, stop)? else {
        return Ok(Datum::Null);
    };
    let errors: Vec<f64> = variances.into_iter().map(f64::sqrt).collect();
    let ratios: Vec<f64> = table
        .iter()
        .zip(&errors)
        .map(|(value, error)| value / error)
        .collect();
    Ok(Datum::record([
        (
            "pValues",
            Datum::list(ratios.iter().map(|z| erfc(z.abs() / SQRT_2))),
        ),
        ("zValues", ratios.into()),
        ("coefficientStandardErrors", errors.into()),
    ]))
}
