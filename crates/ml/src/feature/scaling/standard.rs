//! StandardScaler.

use std::sync::Arc;

use tindra_expr::Frame;
use tindra_plan::Result;

use super::scaler::{Scaler, standardized};
use crate::stage::{Declaration, Fit, Job, Model, Params, Role};
use crate::stat::per_feature::{Statistic, per_feature};

pub const STANDARD_SCALER: Declaration = Declaration(
    "StandardScaler",
    Role::Estimator {
        fit: Fit::Frame(fit),
        load: |_, saved| SCALER.load(saved),
    },
);

const SCALER: Scaler<2> = Scaler {
    names: ["std", "mean"],
    scale: |params, input, statistics| {
        Ok(standardized(
            input,
            statistics,
            params.flag("withMean")?,
            params.flag("withStd")?,
        ))
    },
};

/// Sums of the distances from one of the values, which keeps the digits of a feature far from zero with no division a value.
#[derive(Clone, Copy, Default)]
struct Spread {
    count: f64,
    origin: f64,
    sum: f64,
    squares: f64,
    /// Of the values themselves.
    total: f64,
}

impl Spread {
    fn centre(&self) -> f64 {
        self.origin + self.sum / self.count
    }

    /// The centre, exact for a constant feature and for one whose total is.
    fn mean(&self) -> f64 {
        if self.squares == 0.0 {
            self.origin
        } else {
            self.total / self.count
        }
    }

    fn squares_about_mean(&self) -> f64 {
        self.squares - self.sum * self.sum / self.count
    }

    fn deviation(&self) -> f64 {
        let squares = self.squares_about_mean();
        if self.count < 2.0 || squares < 0.0 {
            0.0
        } else {
            (squares / (self.count - 1.0)).sqrt()
        }
    }
}

impl Statistic for Spread {
    #[inline]
    fn add(&mut self, value: f64) {
        if self.count == 0.0 {
            self.origin = value;
        }
        let distance = value - self.origin;
        self.count += 1.0;
        self.total += value;
        self.sum += distance;
        self.squares += distance * distance;
    }

    fn add_zeros(&mut self, count: usize) {
        self.merge(Self {
            count: count as f64,
            ..Self::default()
        });
    }

    fn merge(&mut self, later: Self) {
        if self.count == 0.0 {
            *self = later;
            return;
        }
        let (count, gap) = (self.count + later.count, later.centre() - self.centre());
        let share = later.count / count;
        let squares =
            self.squares_about_mean() + later.squares_about_mean() + gap * gap * self.count * share;
        *self = Self {
            count,
            origin: self.centre() + gap * share,
            sum: 0.0,
            squares,
            total: self.total + later.total,
        };
    }
}

fn fit(job: &Job, params: &Params, frame: &dyn Frame) -> Result<Arc<dyn Model>> {
    let (_, features) = per_feature(params, frame, Spread::default())?;
    if let Some(feature) = features
        .iter()
        .position(|feature| !feature.mean().is_finite())
    {
        let name = params.text("inputCol")?;
        job.warn("ML_NOT_FINITE", format!("Feature {feature} of `{name}` holds NaN or an infinite value, so StandardScaler makes all of it NaN. Fill or remove those values first."));
    }
    SCALER.model(
        [Spread::deviation, Spread::mean].map(|statistic| features.iter().map(statistic).collect()),
    )
}
