//! Standard errors, and tests that each coefficient is zero.

use std::f64::consts::SQRT_2;

use statrs::function::beta::checked_beta_reg;
use statrs::function::erf::erfc;
use tindra_kernels::linear::least_squares::Curvature;
use tindra_plan::Result;

use crate::stage::{Datum, Job};

/// Beyond this many degrees of freedom, Student's distribution is nearer the normal than we can compute it.
const AS_NORMAL: f64 = 1e8;

fn p_value(t: f64, freedom: f64) -> f64 {
    if t.is_nan() || freedom <= 0.0 {
        f64::NAN
    } else if freedom > AS_NORMAL {
        erfc(t.abs() / SQRT_2)
    } else {
        checked_beta_reg(freedom / 2.0, 0.5, freedom / (freedom + t * t)).unwrap_or(f64::NAN)
    }
}

/// The lists of a training summary, with any intercept last. Null if the fit has no curvature or is singular.
/// `freedom` is infinite where the dispersion is known and not estimated.
pub(super) fn tests(
    job: &Job,
    curvature: Option<&Curvature>,
    table: &[f64],
    dispersion: f64,
    freedom: f64,
) -> Result<Datum> {
    let Some(variances) =
        job.compute(|stop| curvature.map_or(Ok(None), |curvature| curvature.variances(stop)))?
    else {
        return Ok(Datum::Null);
    };
    let errors: Vec<f64> = variances
        .iter()
        .map(|variance| (variance * dispersion).sqrt())
        .collect();
    let ratios: Vec<f64> = table
        .iter()
        .zip(&errors)
        .map(|(value, error)| value / error)
        .collect();
    Ok(Datum::record([
        (
            "pValues",
            Datum::list(ratios.iter().map(|&t| p_value(t, freedom))),
        ),
        ("tValues", ratios.into()),
        ("coefficientStandardErrors", errors.into()),
    ]))
}
