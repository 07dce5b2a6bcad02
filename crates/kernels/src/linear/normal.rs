//! The normal equations of a weighted regression.

use std::sync::atomic::AtomicBool;

use super::Rows;
use crate::Stoppable;
use crate::design::{Chunk, Gram, sum};
use crate::simd::{add_scaled, dot};
use crate::solver::{Penalty, Quadratic};

/// A feature whose variance the others inflate by more than this is taken as their combination.
const MOST_INFLATION: f64 = 1e12;

/// What one chunk is regressed on.
pub struct Response {
    pub labels: Vec<f64>,
    pub weights: Vec<f64>,
}

impl Response {
    /// The chunk's own labels and weights.
    pub fn of(chunk: &Chunk) -> Self {
        Self {
            labels: chunk.labels().to_vec(),
            weights: (0..chunk.rows()).map(|row| chunk.weight(row)).collect(),
        }
    }

    /// The total weight, the labels' mean, and their weighted squares about it. Equal labels give exactly no squares.
    pub(super) fn spread(all: &[Self]) -> (f64, f64, f64) {
        let total = |term: &dyn Fn(f64) -> f64| -> f64 {
            let of = |part: &Self| -> f64 {
                part.labels
                    .iter()
                    .zip(&part.weights)
                    .map(|(&label, weight)| weight * term(label))
                    .sum()
            };
            all.iter().map(of).sum()
        };
        let mut labels = all.iter().flat_map(|part| &part.labels);
        let (weight, first) = (total(&|_| 1.0), labels.next().copied().unwrap_or(0.0));
        let mean = if labels.all(|&label| label == first) {
            first
        } else {
            total(&|label| label) / weight
        };
        (weight, mean, total(&|label| (label - mean).powi(2)))
    }
}

/// Weighted sums of products about the means. They are enough to fit any elastic net.
#[derive(Clone)]
pub struct Normal {
    pub weight: f64,
    means: Vec<f64>,
    pub label_mean: f64,
    /// Of each feature with each other.
    products: Vec<f64>,
    /// Of each feature with the label.
    cross: Vec<f64>,
    pub label_squares: f64,
}

impl Normal {
    /// There is one response for each chunk.
    pub fn of(rows: &Rows, responses: &[Response]) -> Stoppable<Self> {
        let (chunks, width) = (&rows.chunks, rows.width());
        let response = |chunk: &Chunk| {
            let position = chunks.iter().position(|&each| std::ptr::eq(each, chunk));
            &responses[position.expect("a pass visits only the chunks that it was given")]
        };
        let weigh =
            |chunk: &Chunk, weights: &mut [f64]| weights.copy_from_slice(&response(chunk).weights);
        let gram = Gram::of(chunks, width, Some(&rows.moments.mean), rows.stop, &weigh)?;
        let (weight, label_mean, label_squares) = Response::spread(responses);
        let sums = sum(chunks, width + 1, rows.stop, |sums, chunk| {
            let Response { labels, weights } = response(chunk);
            let factors: Vec<f64> = labels
                .iter()
                .zip(weights)
                .map(|(label, weight)| weight * (label - label_mean))
                .collect();
            chunk.accumulate(0..chunk.rows(), &factors, 1, sums);
        })?;
        Ok(Self {
            weight,
            cross: (0..width)
                .map(|j| sums[j] - gram.centre[j] * sums[width])
                .collect(),
            means: gram.centre,
            label_mean,
            products: gram.matrix,
            label_squares,
        })
    }

    /// The equations of these rows and the other's together.
    pub fn merged(mut self, other: &Self) -> Self {
        let share = other.weight / (self.weight + other.weight);
        let (pull, width) = (self.weight * share, self.means.len());
        let gaps: Vec<f64> = other
            .means
            .iter()
            .zip(&self.means)
            .map(|(a, b)| a - b)
            .collect();
        let label_gap = other.label_mean - self.label_mean;
        add_scaled(&mut self.products, 1.0, &other.products);
        for (j, gap) in gaps.iter().enumerate() {
            add_scaled(&mut self.products[j * width..][..width], pull * gap, &gaps);
            self.cross[j] += other.cross[j] + pull * gap * label_gap;
        }
        add_scaled(&mut self.means, share, &gaps);
        self.label_squares += other.label_squares + pull * label_gap * label_gap;
        self.label_mean += share * label_gap;
        self.weight += other.weight;
        self
    }

    /// Takes the last feature away from the label, and out of the equations.
    pub fn less_offset(mut self) -> Self {
        let last = self.means.len() - 1;
        let with_offset = self.products.split_off(last * (last + 1));
        self.label_squares =
            (self.label_squares - 2.0 * self.cross[last] + with_offset[last]).max(0.0);
        self.label_mean -= self.means[last];
        add_scaled(&mut self.cross, -1.0, &with_offset);
        self.cross.truncate(last);
        self.means.truncate(last);
        self.products = self
            .products
            .chunks_exact(last + 1)
            .flat_map(|line| &line[..last])
            .copied()
            .collect();
        self
    }

    /// The population's standard deviations, with exactly 0 for each feature that is constant in `rows`.
    pub fn deviations(&self, rows: &Rows) -> Vec<f64> {
        let width = self.means.len();
        let of = |j: usize| (self.products[j * width + j].max(0.0) / self.weight).sqrt();
        (0..width)
            .map(|j| if rows.deviations[j] > 0.0 { of(j) } else { 0.0 })
            .collect()
    }

    /// The second derivatives of half the mean squared error. An intercept takes the means out of it.
    fn hessian(&self, intercept: bool) -> Vec<f64> {
        let mut hessian: Vec<f64> = self.products.iter().map(|sum| sum / self.weight).collect();
        if !intercept {
            for (line, &mean) in hessian
                .chunks_exact_mut(self.means.len().max(1))
                .zip(&self.means)
            {
                add_scaled(line, mean, &self.means);
            }
        }
        hessian
    }

    /// Half the mean squared error of the best model without features.
    pub fn null_loss(&self, intercept: bool) -> f64 {
        0.5 * (self.label_squares / self.weight
            + if intercept {
                0.0
            } else {
                self.label_mean.powi(2)
            })
    }

    /// The table that minimises half the mean squared error plus the penalty, and how far below [`Self::null_loss`]
    /// that is. A feature whose scale is 0 gets no coefficient.
    pub fn solve(
        &self,
        penalty: &Penalty,
        scales: &[f64],
        intercept: bool,
        stop: &AtomicBool,
    ) -> Stoppable<(Vec<f64>, f64)> {
        let (width, hessian) = (self.means.len(), self.hessian(intercept));
        let uncentred = if intercept { 0.0 } else { self.label_mean };
        let (mut point, mut gain) = (vec![0.0; width], 0.0);
        // The second round undoes the damping of the first.
        for _ in 0..2 {
            let slope = |j: usize| {
                dot(&hessian[j * width..][..width], &point)
                    - self.cross[j] / self.weight
                    - uncentred * self.means[j]
            };
            let gradient: Vec<f64> = (0..width).map(slope).collect();
            let problem = Quadratic {
                hessian: &hessian,
                gradient: &gradient,
                start: &point,
                penalty,
                scales,
            };
            let (next, decrease) = problem.minimize(stop)?;
            (point, gain) = (next, gain + decrease);
        }
        point.push(if intercept {
            self.label_mean - dot(&self.means, &point)
        } else {
            0.0
        });
        Ok((point, gain))
    }

    /// The variance of each coefficient and then of any intercept, for errors of variance 1 and these L2 penalties.
    /// None if the equations are singular.
    pub fn variances(
        &self,
        l2: &[f64],
        intercept: bool,
        stop: &AtomicBool,
    ) -> Stoppable<Option<Vec<f64>>> {
        let (width, mut matrix) = (self.means.len(), self.hessian(intercept));
        (0..width).for_each(|j| matrix[j * width + j] += l2[j]);
        let intercept = intercept.then_some((&self.means[..], 1.0));
        let variances = crate::variances(matrix, intercept, MOST_INFLATION, stop)?;
        Ok(variances.map(|all| all.into_iter().map(|each| each / self.weight).collect()))
    }
}
