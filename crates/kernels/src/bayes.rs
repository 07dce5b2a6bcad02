//! Naive Bayes: sums by class, the parameters that follow from them, and scores.

use std::collections::BTreeMap;

use libm::{exp, log, log1p};

use crate::VectorView;
use crate::simd::{add_scaled, vectorized};

/// A Gaussian model adds this share of the largest variance to every variance.
const VARIANCE_FLOOR: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Multinomial,
    Complement,
    Bernoulli,
    Gaussian,
}

impl Kind {
    /// The words for the values that it takes, if one of these is not among them.
    pub fn objection(self, values: &[f64]) -> Option<&'static str> {
        let all = |test: fn(f64) -> bool| values.iter().fold(true, |all, &value| all & test(value));
        match self {
            Self::Gaussian => None,
            Self::Bernoulli => (!all(|value| value == 0.0 || value == 1.0)).then_some("0 or 1"),
            _ => (!all(|value| value >= 0.0)).then_some("0 or more"),
        }
    }
}

/// The weighted sums of one class.
struct Sums {
    weight: f64,
    values: Vec<f64>,
    /// Empty unless the model is Gaussian.
    squares: Vec<f64>,
}

/// The sums of each label that occurs.
pub struct Tally {
    kind: Kind,
    pub width: usize,
    classes: BTreeMap<u32, Sums>,
}

/// Spark's `pi`, `theta` and `sigma`. The last two have a row for each class; only a Gaussian model has `sigma`.
pub struct Parameters {
    pub priors: Vec<f64>,
    pub theta: Vec<f64>,
    pub sigma: Vec<f64>,
}

impl Tally {
    pub fn new(kind: Kind, width: usize) -> Self {
        Self {
            kind,
            width,
            classes: BTreeMap::new(),
        }
    }

    fn class(&mut self, label: u32) -> &mut Sums {
        self.classes.entry(label).or_insert_with(|| Sums {
            weight: 0.0,
            values: vec![0.0; self.width],
            squares: vec![
                0.0;
                if self.kind == Kind::Gaussian {
                    self.width
                } else {
                    0
                }
            ],
        })
    }

    /// Ascending.
    pub fn labels(&self) -> impl ExactSizeIterator<Item = u32> {
        self.classes.keys().copied()
    }

    pub fn weight(&self) -> f64 {
        self.classes.values().map(|sums| sums.weight).sum()
    }

    pub fn add(&mut self, vectors: &[VectorView], labels: &[f64], weights: Option<&[f64]>) {
        vectorized(
            #[inline(always)]
            || {
                for (row, (vector, &label)) in vectors.iter().zip(labels).enumerate() {
                    let (sums, weight) = (
                        self.class(label as u32),
                        weights.map_or(1.0, |weights| weights[row]),
                    );
                    sums.weight += weight;
                    match vector.indices {
                        None => add_scaled(&mut sums.values, weight, vector.values),
                        Some(_) => vector.for_each(|j, value| sums.values[j] += weight * value),
                    }
                    if !sums.squares.is_empty() {
                        vector.for_each(|j, value| sums.squares[j] += weight * value * value);
                    }
                }
            },
        );
    }

    pub fn merge(&mut self, other: &Self) {
        for (&label, more) in &other.classes {
            let sums = self.class(label);
            sums.weight += more.weight;
            add_scaled(&mut sums.values, 1.0, &more.values);
            add_scaled(&mut sums.squares, 1.0, &more.squares);
        }
    }

    fn total(&self, of: fn(&Sums) -> &[f64]) -> Vec<f64> {
        let mut total = vec![0.0; self.width];
        self.classes
            .values()
            .for_each(|sums| add_scaled(&mut total, 1.0, of(sums)));
        total
    }

    /// Spark smooths the priors too, except in a Gaussian model.
    pub fn parameters(&self, smoothing: f64) -> Parameters {
        let smoothing = if self.kind == Kind::Gaussian {
            0.0
        } else {
            smoothing
        };
        let whole = log(self.weight() + smoothing * self.classes.len() as f64);
        let priors = self
            .classes
            .values()
            .map(|sums| log(sums.weight + smoothing) - whole)
            .collect();
        let (theta, sigma) = match self.kind {
            Kind::Gaussian => self.gaussians(),
            _ => (self.log_shares(smoothing), Vec::new()),
        };
        Parameters {
            priors,
            theta,
            sigma,
        }
    }

    fn log_shares(&self, smoothing: f64) -> Vec<f64> {
        let everywhere = (self.kind == Kind::Complement).then(|| self.total(|sums| &sums.values));
        let (mut theta, unseen) = (
            Vec::with_capacity(self.classes.len() * self.width),
            log(smoothing),
        );
        for sums in self.classes.values() {
            let start = theta.len();
            match &everywhere {
                Some(all) => theta.extend(all.iter().zip(&sums.values).map(|(all, own)| all - own)),
                None => theta.extend(&sums.values),
            }
            let counts = &mut theta[start..];
            let whole = log(match self.kind {
                Kind::Bernoulli => sums.weight + 2.0 * smoothing,
                _ => counts.iter().sum::<f64>() + smoothing * self.width as f64,
            });
            let sign = if everywhere.is_some() { -1.0 } else { 1.0 };
            for count in counts {
                *count = sign
                    * (if *count == 0.0 {
                        unseen
                    } else {
                        log(*count + smoothing)
                    } - whole);
            }
        }
        theta
    }

    fn gaussians(&self) -> (Vec<f64>, Vec<f64>) {
        let moments = |sum: f64, squares: f64, weight: f64| match weight {
            0.0 => (0.0, 0.0),
            _ => (
                sum / weight,
                (squares / weight - (sum / weight).powi(2)).clamp(0.0, f64::INFINITY),
            ),
        };
        let (weight, overall) = (
            self.weight(),
            self.total(|sums| &sums.values)
                .into_iter()
                .zip(self.total(|sums| &sums.squares)),
        );
        let floor = VARIANCE_FLOOR
            * overall
                .map(|(sum, squares)| moments(sum, squares, weight).1)
                .fold(0.0, f64::max);
        let cells = self.classes.values().flat_map(|sums| {
            sums.values
                .iter()
                .zip(&sums.squares)
                .map(|(&sum, &squares)| moments(sum, squares, sums.weight))
        });
        cells
            .map(|(mean, variance)| (mean, variance + floor))
            .unzip()
    }
}

/// The parameters, with each feature's classes side by side so that a sparse row touches little memory.
pub struct Scorer {
    kind: Kind,
    base: Vec<f64>,
    /// What a unit of each feature adds. For a Gaussian model, the means.
    table: Vec<f64>,
    variances: Vec<f64>,
}

impl Scorer {
    /// There must be a class.
    pub fn new(kind: Kind, parameters: &Parameters) -> Self {
        let classes = parameters.priors.len();
        let by_feature = |matrix: &[f64]| -> Vec<f64> {
            let width = matrix.len() / classes;
            (0..width)
                .flat_map(|j| (0..classes).map(move |class| matrix[class * width + j]))
                .collect()
        };
        let (mut base, mut table, variances) = (
            parameters.priors.clone(),
            by_feature(&parameters.theta),
            by_feature(&parameters.sigma),
        );
        match kind {
            Kind::Multinomial => {}
            Kind::Complement => base.fill(0.0),
            Kind::Bernoulli => {
                for (cell, present) in table.iter_mut().enumerate() {
                    let absent = log1p(-exp(*present));
                    base[cell % classes] += absent;
                    *present -= absent;
                }
            }
            Kind::Gaussian => variances
                .iter()
                .enumerate()
                .for_each(|(cell, &variance)| base[cell % classes] -= 0.5 * log(variance)),
        }
        Self {
            kind,
            base,
            table,
            variances,
        }
    }

    /// Writes each vector's log-likelihood in each class, up to a constant.
    pub fn score(&self, vectors: &[VectorView], raw: &mut [f64]) {
        let classes = self.base.len();
        for (vector, raw) in vectors.iter().zip(raw.chunks_exact_mut(classes)) {
            raw.copy_from_slice(&self.base);
            if self.kind == Kind::Gaussian {
                let lines = self
                    .table
                    .chunks_exact(classes)
                    .zip(self.variances.chunks_exact(classes));
                for (value, (means, variances)) in vector.to_dense().into_iter().zip(lines) {
                    for ((raw, mean), variance) in raw.iter_mut().zip(means).zip(variances) {
                        *raw -= 0.5 * (value - mean).powi(2) / variance;
                    }
                }
                continue;
            }
            vector.for_each(|j, value| {
                // Without smoothing a share can be infinite, and an absent feature must still add nothing.
                if value != 0.0 {
                    add_scaled(raw, value, &self.table[j * classes..]);
                }
            });
            if self.kind == Kind::Complement {
                let largest = raw.iter().copied().fold(f64::NEG_INFINITY, f64::max);
                let whole = largest + log(raw.iter().map(|value| exp(value - largest)).sum());
                raw.iter_mut().for_each(|value| *value -= whole);
            }
        }
    }
}
