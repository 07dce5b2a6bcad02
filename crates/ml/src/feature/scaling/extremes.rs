//! MinMaxScaler and MaxAbsScaler.

use std::sync::Arc;

use tindra_expr::{Expr, Frame};
use tindra_plan::Result;

use super::scaler::Scaler;
use crate::feature::vector::mapping::{map_compact, scaled};
use crate::stage::{Declaration, Fit, Job, Model, Params, Role};
use crate::stat::per_feature::{Statistic, per_feature};

pub const MIN_MAX_SCALER: Declaration = Declaration(
    "MinMaxScaler",
    Role::Estimator {
        fit: Fit::Frame(fit_min_max),
        load: |_, saved| MIN_MAX.load(saved),
    },
);
pub const MAX_ABS_SCALER: Declaration = Declaration(
    "MaxAbsScaler",
    Role::Estimator {
        fit: Fit::Frame(fit_max_abs),
        load: |_, saved| MAX_ABS.load(saved),
    },
);

const MIN_MAX: Scaler<2> = Scaler {
    names: ["originalMin", "originalMax"],
    scale: into_range,
};
const MAX_ABS: Scaler<1> = Scaler {
    names: ["maxAbs"],
    scale: |_, input, [largest]| {
        Ok(scaled(
            input,
            largest
                .iter()
                .map(|&size| if size == 0.0 { 1.0 } else { size.recip() })
                .collect(),
        ))
    },
};

/// NaN is passed over.
#[derive(Clone, Copy)]
struct Extremes {
    min: f64,
    max: f64,
}

impl Extremes {
    const NONE: Self = Self {
        min: f64::MAX,
        max: f64::MIN,
    };
}

impl Statistic for Extremes {
    #[inline]
    fn add(&mut self, value: f64) {
        self.merge(Self {
            min: value,
            max: value,
        });
    }

    #[inline]
    fn merge(&mut self, later: Self) {
        *self = Self {
            min: self.min.min(later.min),
            max: self.max.max(later.max),
        };
    }
}

fn fit_max_abs(_: &Job, params: &Params, frame: &dyn Frame) -> Result<Arc<dyn Model>> {
    let (_, features) = per_feature(params, frame, Extremes::NONE)?;
    MAX_ABS.model([features
        .iter()
        .map(|feature| feature.min.abs().max(feature.max.abs()))
        .collect()])
}

fn target(params: &Params) -> Result<(f64, f64)> {
    match (params.number("min")?, params.number("max")?) {
        (min, max) if min < max => Ok((min, max)),
        (min, max) => Err(params.invalid(format!(
            "`min` is {min} and `max` is {max}. `min` must be the smaller."
        ))),
    }
}

fn fit_min_max(_: &Job, params: &Params, frame: &dyn Frame) -> Result<Arc<dyn Model>> {
    target(params)?;
    let (_, features) = per_feature(params, frame, Extremes::NONE)?;
    let (least, greatest) = features
        .iter()
        .map(|feature| (feature.min, feature.max))
        .unzip();
    MIN_MAX.model([least, greatest])
}

/// A constant feature goes to the middle of the range, and NaN stays.
fn into_range(params: &Params, input: Expr, [least, greatest]: &[Vec<f64>; 2]) -> Result<Expr> {
    let (min, max) = target(params)?;
    let line = |(&low, &high): (&f64, &f64)| {
        (
            low,
            if high == low {
                0.0
            } else {
                (max - min) / (high - low)
            },
        )
    };
    let lines: Vec<(f64, f64)> = least.iter().zip(greatest).map(line).collect();
    let map = move |feature: usize, value: f64| match lines[feature] {
        (_, 0.0) if !value.is_nan() => (min + max) / 2.0,
        (low, slope) => (value - low) * slope + min,
    };
    let keeps_zeros = (0..least.len()).all(|feature| map(feature, 0.0) == 0.0);
    Ok(map_compact(input, Some(least.len()), keeps_zeros, map))
}
