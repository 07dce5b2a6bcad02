//! The variances of a linear model's estimates.

use std::sync::atomic::AtomicBool;

use rayon::prelude::*;
use tindra_linalg::Cholesky;

use crate::simd::dot;
use crate::{Stoppable, check};

/// The diagonal of the inverse of a centred information matrix. With the features' means and the intercept's own
/// variance, the intercept's follows. None if the others inflate a feature's variance by `most_inflation` or more,
/// which marks it as their combination.
pub fn variances(
    information: Vec<f64>,
    intercept: Option<(&[f64], f64)>,
    most_inflation: f64,
    stop: &AtomicBool,
) -> Stoppable<Option<Vec<f64>>> {
    let width = information.len().isqrt();
    let diagonal: Vec<f64> = information.iter().step_by(width + 1).copied().collect();
    let Some(factor) = Cholesky::new(information, width) else {
        return Ok(None);
    };
    let inverse_diagonal = |feature: usize| {
        check(stop)?;
        let mut unit = vec![0.0; width];
        unit[feature] = 1.0;
        factor.solve(&mut unit);
        Ok(unit[feature])
    };
    let mut variances: Vec<f64> = (0..width)
        .into_par_iter()
        .map(inverse_diagonal)
        .collect::<Stoppable<_>>()?;
    if !variances
        .iter()
        .zip(diagonal)
        .all(|(inverse, own)| inverse * own < most_inflation)
    {
        return Ok(None);
    }
    if let Some((means, own)) = intercept {
        let mut solved = means.to_vec();
        factor.solve(&mut solved);
        variances.push(own + dot(&solved, means));
    }
    Ok(Some(variances))
}
