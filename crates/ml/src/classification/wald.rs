//! Standard errors of a binomial logistic regression, and Wald's tests that each coefficient is zero.

use std::f64::consts::SQRT_2;
use std::sync::atomic::AtomicBool;

use statrs::function::erf::erfc;
use tindra_kernels::Stoppable;
use tindra_kernels::design::{Chunk, Design, Gram, Moments};

use crate::stage::Datum;

/// A feature whose variance the others inflate by this much is taken as collinear.
const MOST_INFLATION: f64 = 1e11;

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
    let intercept = intercept.then_some((&gram.centre[..], 1.0 / gram.weight));
    tindra_kernels::variances(gram.matrix, intercept, MOST_INFLATION, stop)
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
