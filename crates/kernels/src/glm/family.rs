//! The distributions and links of generalised linear models, with Spark's conventions at their edges.

use std::f64::consts::{SQRT_2, TAU};

use libm::{erfc, exp, lgamma, log, log1p, pow};
use statrs::function::erf::erfc_inv;

/// How near a mean may come to the edge of its range.
const MARGIN: f64 = 1e-16;
/// Stands in for a count of 0 where that has no logarithm.
const SMALL_COUNT: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    Gaussian,
    Binomial,
    Poisson,
    Gamma,
    /// The variance is this power of the mean: above 1, and not 2.
    Tweedie(f64),
}

fn y_log_ratio(y: f64, mean: f64) -> f64 {
    if y == 0.0 { 0.0 } else { y * log(y / mean) }
}

impl Family {
    pub fn of_power(power: f64) -> Self {
        match power {
            0.0 => Self::Gaussian,
            1.0 => Self::Poisson,
            2.0 => Self::Gamma,
            _ => Self::Tweedie(power),
        }
    }

    /// The words for the labels that it takes, if this is not one of them.
    pub fn objection(self, y: f64) -> Option<&'static str> {
        match self {
            Self::Gaussian => None,
            Self::Binomial => (!(0.0..=1.0).contains(&y)).then_some("from 0 to 1"),
            Self::Poisson | Self::Tweedie(..2.0) => (y < 0.0).then_some("0 or more"),
            Self::Gamma | Self::Tweedie(_) => (y <= 0.0).then_some("above 0"),
        }
    }

    /// A first guess at a row's mean.
    pub fn guess(self, y: f64, weight: f64) -> f64 {
        match self {
            Self::Binomial => (weight * y + 0.5) / (weight + 1.0),
            Self::Poisson => y.max(SMALL_COUNT),
            Self::Tweedie(_) if y == 0.0 => SMALL_COUNT,
            _ => y,
        }
    }

    /// Moves a mean into the range that the family allows.
    pub fn confine(self, mean: f64) -> f64 {
        match self {
            Self::Gaussian => mean.clamp(f64::MIN, f64::MAX),
            Self::Binomial => mean.clamp(MARGIN, 1.0 - MARGIN),
            _ => mean.clamp(MARGIN, f64::MAX),
        }
    }

    pub fn variance(self, mean: f64) -> f64 {
        match self {
            Self::Gaussian => 1.0,
            Self::Binomial => mean * (1.0 - mean),
            Self::Poisson => mean,
            Self::Gamma => mean * mean,
            Self::Tweedie(power) => pow(mean, power),
        }
    }

    /// Of a row of weight 1.
    pub fn deviance(self, y: f64, mean: f64) -> f64 {
        match self {
            Self::Gaussian => (y - mean).powi(2),
            Self::Binomial => 2.0 * (y_log_ratio(y, mean) + y_log_ratio(1.0 - y, 1.0 - mean)),
            Self::Poisson => 2.0 * (y_log_ratio(y, mean) - (y - mean)),
            Self::Gamma => 2.0 * ((y - mean) / mean - log(y / mean)),
            Self::Tweedie(power) => {
                let integral = |y: f64, power: f64| (pow(y, power) - pow(mean, power)) / power;
                let floored = if power < 2.0 { y.max(SMALL_COUNT) } else { y };
                2.0 * (y * integral(floored, 1.0 - power) - integral(y, 2.0 - power))
            }
        }
    }

    /// Akaike's criterion before the coefficients are counted, from each row's label, mean and weight. Tweedie's
    /// density has no closed form.
    pub fn information(self, rows: &[[f64; 3]], deviance: f64) -> Option<f64> {
        let total = |term: &dyn Fn(f64, f64, f64) -> f64| -> f64 {
            rows.iter()
                .map(|&[y, mean, weight]| term(y, mean, weight))
                .sum()
        };
        Some(match self {
            Self::Gaussian => {
                let count = rows.len() as f64;
                count * (log(deviance / count * TAU) + 1.0) + 2.0
                    - total(&|_, _, weight| log(weight))
            }
            // A weight is a number of trials.
            Self::Binomial => {
                -2.0 * total(&|y, mean, weight| {
                    let (trials, hits) = (weight.round(), (y * weight).round());
                    let ways =
                        lgamma(trials + 1.0) - lgamma(hits + 1.0) - lgamma(trials - hits + 1.0);
                    ways + hits * log(mean) + (trials - hits) * log1p(-mean)
                })
            }
            Self::Poisson => {
                -2.0 * total(&|y, mean, weight| {
                    weight * (y.trunc() * log(mean) - mean - lgamma(y.trunc() + 1.0))
                })
            }
            Self::Gamma => {
                let shape = total(&|_, _, weight| weight) / deviance;
                let constant = lgamma(shape);
                2.0 - 2.0
                    * total(&|y, mean, weight| {
                        let ratio = shape * y / mean;
                        weight * (shape * log(ratio) - ratio - log(y) - constant)
                    })
            }
            Self::Tweedie(_) => return None,
        })
    }
}

/// Takes a mean to a margin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Link {
    /// The logarithm for a power of 0.
    Power(f64),
    Logit,
    Probit,
    CLogLog,
}

impl Link {
    pub fn margin(self, mean: f64) -> f64 {
        match self {
            Self::Power(0.0) => log(mean),
            Self::Power(power) => raise(mean, power),
            Self::Logit => log(mean / (1.0 - mean)),
            Self::Probit => -SQRT_2 * erfc_inv(2.0 * mean),
            Self::CLogLog => log(-log1p(-mean)),
        }
    }

    pub fn mean(self, margin: f64) -> f64 {
        match self {
            Self::Power(0.0) => exp(margin),
            Self::Power(power) => raise(margin, 1.0 / power),
            Self::Logit => 1.0 / (1.0 + exp(-margin)),
            Self::Probit => 0.5 * erfc(-margin / SQRT_2),
            Self::CLogLog => -libm::expm1(-exp(margin)),
        }
    }

    /// The derivative of [`Self::margin`].
    pub fn slope(self, mean: f64) -> f64 {
        match self {
            Self::Power(0.0) => 1.0 / mean,
            Self::Power(power) => power * raise(mean, power - 1.0),
            Self::Logit => 1.0 / (mean * (1.0 - mean)),
            Self::Probit => TAU.sqrt() * exp(0.5 * self.margin(mean).powi(2)),
            Self::CLogLog => 1.0 / ((mean - 1.0) * log1p(-mean)),
        }
    }
}

/// The named links need no general power.
fn raise(base: f64, power: f64) -> f64 {
    match power {
        0.0 => 1.0,
        1.0 => base,
        -1.0 => 1.0 / base,
        2.0 => base * base,
        -2.0 => 1.0 / (base * base),
        _ => pow(base, power),
    }
}
