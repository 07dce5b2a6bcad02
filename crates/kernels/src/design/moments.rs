//! Each feature's mean and spread.

use std::sync::atomic::AtomicBool;

use super::{Chunk, reduce, sum};
use crate::Stoppable;

/// Weighted statistics of some rows.
#[derive(Clone, Debug)]
pub struct Moments {
    pub rows: usize,
    pub weight: f64,
    squared_weight: f64,
    pub mean: Vec<f64>,
    /// The weighted sum of squared distances from the mean.
    squares: Vec<f64>,
    pub min: Vec<f64>,
    pub max: Vec<f64>,
}

/// What the stored entries of one feature add up to.
#[derive(Clone, Copy)]
struct Stored {
    rows: usize,
    weight: f64,
    sum: f64,
    min: f64,
    max: f64,
}

impl Stored {
    const NONE: Self = Self {
        rows: 0,
        weight: 0.0,
        sum: 0.0,
        min: f64::INFINITY,
        max: f64::NEG_INFINITY,
    };

    #[inline(always)]
    fn add(&mut self, other: Self) {
        self.rows += other.rows;
        self.weight += other.weight;
        self.sum += other.sum;
        self.min = if other.min < self.min {
            other.min
        } else {
            self.min
        };
        self.max = if other.max > self.max {
            other.max
        } else {
            self.max
        };
    }
}

impl Moments {
    /// Two passes, so that a large mean does not cost the spread its digits.
    pub fn of(chunks: &[&Chunk], width: usize, stop: &AtomicBool) -> Stoppable<Self> {
        let add = |features: &mut Vec<Stored>, chunk: &Chunk| {
            for row in 0..chunk.rows() {
                let weight = chunk.weight(row);
                chunk.for_each(row, |column, x| {
                    features[column].add(Stored {
                        rows: 1,
                        weight,
                        sum: weight * x,
                        min: x,
                        max: x,
                    })
                });
            }
        };
        let merge = |total: &mut Vec<Stored>, run: Vec<Stored>| {
            total.iter_mut().zip(run).for_each(|(a, b)| a.add(b))
        };
        let mut features = reduce(
            chunks,
            5 * width,
            stop,
            || vec![Stored::NONE; width],
            add,
            merge,
        )?;

        let rows = chunks.iter().map(|chunk| chunk.rows()).sum();
        let total = |power: i32| -> f64 {
            let of = |chunk: &&Chunk| {
                chunk.weights().map_or(chunk.rows() as f64, |all| {
                    all.iter().map(|w| w.powi(power)).sum()
                })
            };
            chunks.iter().map(of).sum()
        };
        let weight = total(1);
        let mean: Vec<f64> = features
            .iter()
            .map(|feature| if rows == 0 { 0.0 } else { feature.sum / weight })
            .collect();
        let mut squares = sum(chunks, width, stop, |squares, chunk| {
            for row in 0..chunk.rows() {
                let weight = chunk.weight(row);
                chunk.for_each(row, |column, x| {
                    squares[column] += weight * (x - mean[column]).powi(2)
                });
            }
        })?;
        for (column, feature) in features
            .iter_mut()
            .enumerate()
            .filter(|(_, feature)| feature.rows < rows)
        {
            squares[column] += (weight - feature.weight).max(0.0) * mean[column].powi(2);
            (feature.min, feature.max) = (feature.min.min(0.0), feature.max.max(0.0));
        }
        let (min, max) = features
            .iter()
            .map(|feature| (feature.min, feature.max))
            .unzip();
        Ok(Self {
            rows,
            weight,
            squared_weight: total(2),
            mean,
            squares,
            min,
            max,
        })
    }

    /// The statistics of these rows and the other's together.
    pub fn merged(mut self, other: &Self) -> Self {
        if other.rows == 0 {
            return self;
        }
        let share = other.weight / (self.weight + other.weight);
        for column in 0..self.mean.len() {
            let gap = other.mean[column] - self.mean[column];
            self.mean[column] += gap * share;
            self.squares[column] += other.squares[column] + gap * gap * self.weight * share;
            self.min[column] = self.min[column].min(other.min[column]);
            self.max[column] = self.max[column].max(other.max[column]);
        }
        self.rows += other.rows;
        self.weight += other.weight;
        self.squared_weight += other.squared_weight;
        self
    }

    /// Each feature's standard deviation, unbiased as Spark's is. It is exactly 0 for a constant feature.
    pub fn deviations(&self) -> Vec<f64> {
        let freedom = self.weight - self.squared_weight / self.weight;
        let varies = |column: usize| freedom > 0.0 && self.min[column] < self.max[column];
        (0..self.mean.len())
            .map(|column| {
                if varies(column) {
                    (self.squares[column] / freedom).sqrt()
                } else {
                    0.0
                }
            })
            .collect()
    }
}
