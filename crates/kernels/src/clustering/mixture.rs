//! Gaussian mixtures, by expectation-maximisation. Vector instructions run across the rows of a tile.

use std::ops::Range;
use std::sync::atomic::AtomicBool;

use tindra_linalg::symmetric_eigen;

use super::{Block, Centers, Distance, Points, Search, lloyd, parallel_seeds};
use crate::simd::{add_scaled, dot, exp_of_negative, vectorized};
use crate::{Stoppable, check};

const TILE: usize = 256;

/// One number for each row of a tile.
type Line = [f64; TILE];

pub struct Gaussian {
    pub mean: Vec<f64>,
    /// Row by row.
    pub covariance: Vec<f64>,
    /// The axes that have some variance, each over its standard deviation. As in Spark, the others are ignored.
    pub axes: Vec<f64>,
    /// The logarithm of the density at the mean.
    pub log_peak: f64,
}

impl Gaussian {
    /// None if the covariance is zero or is not made of numbers.
    pub fn new(mean: Vec<f64>, covariance: Vec<f64>) -> Option<Self> {
        let width = mean.len();
        let is_finite = mean
            .iter()
            .chain(&covariance)
            .all(|value| value.is_finite());
        let (variances, directions) = is_finite.then(|| symmetric_eigen(&covariance, width))??;
        let least = f64::EPSILON * width as f64 * variances.iter().copied().fold(0.0, f64::max);
        let (mut axes, mut log_peak) = (
            Vec::new(),
            -0.5 * width as f64 * libm::log(std::f64::consts::TAU),
        );
        for (&variance, direction) in variances.iter().zip(directions.chunks_exact(width)) {
            if variance > least {
                axes.extend(direction.iter().map(|value| value / variance.sqrt()));
                log_peak -= 0.5 * libm::log(variance);
            }
        }
        (!axes.is_empty()).then_some(Self {
            mean,
            covariance,
            axes,
            log_peak,
        })
    }
}

pub struct Mixture {
    pub weights: Vec<f64>,
    pub gaussians: Vec<Gaussian>,
}

pub struct MixtureFit {
    pub mixture: Mixture,
    /// As in Spark, that of the mixture before the last iteration.
    pub log_likelihood: f64,
    pub iterations: usize,
    pub converged: bool,
}

/// Up to [`TILE`] rows, feature by feature, and room to work on them.
struct Tile {
    /// The rows in use, rounded up to whole vectors.
    length: usize,
    features: Vec<Line>,
    centred: Vec<Line>,
    /// Each Gaussian's share of each row.
    shares: Vec<Line>,
}

impl Tile {
    fn new(width: usize, count: usize) -> Self {
        let lines = |count| vec![[0.0; TILE]; count];
        Self {
            length: 0,
            features: lines(width),
            centred: lines(width),
            shares: lines(count),
        }
    }

    #[inline(always)]
    fn load(&mut self, block: &Block, first: usize) -> Range<usize> {
        let rows = first..block.rows().min(first + TILE);
        self.length = rows.len().next_multiple_of(16);
        self.features
            .iter_mut()
            .for_each(|line| line[..self.length].fill(0.0));
        for row in rows.clone() {
            block
                .row(row)
                .for_each(|feature, value| self.features[feature][row - first] = value);
        }
        rows
    }

    #[inline(always)]
    fn centre(&mut self, mean: &[f64]) {
        for ((centred, line), mean) in self.centred.iter_mut().zip(&self.features).zip(mean) {
            centred
                .iter_mut()
                .zip(&line[..self.length])
                .for_each(|(centred, value)| *centred = value - mean);
        }
    }

    /// Works out the shares, and gives each row's log-likelihood.
    #[inline(always)]
    fn share(&mut self, mixture: &Mixture) -> Line {
        for (component, (gaussian, weight)) in
            mixture.gaussians.iter().zip(&mixture.weights).enumerate()
        {
            self.centre(&gaussian.mean);
            let peak = gaussian.log_peak + libm::log(*weight);
            for group in 0..self.length / 16 {
                let mut logs = [peak; 16];
                for axis in gaussian.axes.chunks_exact(gaussian.mean.len()) {
                    let mut along = [0.0; 16];
                    for (line, &scale) in self.centred.iter().zip(axis) {
                        add_scaled(&mut along, scale, &line.as_chunks::<16>().0[group]);
                    }
                    logs.iter_mut()
                        .zip(along)
                        .for_each(|(log, along)| *log -= 0.5 * along * along);
                }
                self.shares[component].as_chunks_mut::<16>().0[group] = logs;
            }
        }
        // Spark adds ε to every weighted density, so a row that is far from all the Gaussians is shared evenly.
        let floor = libm::log(f64::EPSILON);
        let (mut largest, mut totals) = ([floor; TILE], [0.0; TILE]);
        for logs in &self.shares {
            largest
                .iter_mut()
                .zip(&logs[..self.length])
                .for_each(|(largest, log)| *largest = largest.max(*log));
        }
        let floors = largest.map(|largest| exp_of_negative(floor - largest));
        for shares in &mut self.shares {
            for row in 0..self.length.min(TILE) {
                shares[row] = exp_of_negative(shares[row] - largest[row]) + floors[row];
                totals[row] += shares[row];
            }
        }
        for shares in &mut self.shares {
            shares
                .iter_mut()
                .zip(&totals[..self.length])
                .for_each(|(share, total)| *share /= total);
        }
        largest
            .iter_mut()
            .zip(&totals[..self.length])
            .for_each(|(largest, total)| *largest += libm::log(*total));
        largest
    }

    /// Adds to each component's [`Moments`], which are taken about its centre.
    #[inline(always)]
    fn add_moments(
        &mut self,
        block: &Block,
        rows: Range<usize>,
        centers: &Centers,
        sums: &mut [f64],
    ) {
        let (width, length) = (centers.width(), self.length);
        let (mut weights, mut weighted) = ([0.0; TILE], [0.0; TILE]);
        for (component, sums) in sums
            .chunks_exact_mut(Moments::size(width))
            .take(centers.count())
            .enumerate()
        {
            self.centre(centers.get(component));
            for (at, row) in rows.clone().enumerate() {
                weights[at] = self.shares[component][at] * block.weight(row);
            }
            sums[0] += weights.iter().sum::<f64>();
            for (i, line) in self.centred.iter().enumerate() {
                sums[1 + i] += dot(&weights[..length], line);
                weighted
                    .iter_mut()
                    .zip(weights[..length].iter().zip(line))
                    .for_each(|(out, (weight, value))| *out = weight * value);
                for (sum, other) in sums[1 + (1 + i) * width..]
                    .iter_mut()
                    .zip(&self.centred[..=i])
                {
                    *sum += dot(&weighted[..length], other);
                }
            }
        }
    }
}

struct Moments {
    weight: f64,
    mean: Vec<f64>,
    covariance: Vec<f64>,
}

impl Moments {
    /// The sums are the weight, the offsets from a centre, and the lower triangle of their products.
    fn size(width: usize) -> usize {
        1 + width + width * width
    }

    fn of(sums: &[f64], center: &[f64]) -> Self {
        let (width, weight) = (center.len(), sums[0]);
        let average = |at: usize| sums[1 + at] / weight.max(f64::MIN_POSITIVE);
        let entry = |i: usize, j: usize| {
            average((1 + i.max(j)) * width + i.min(j)) - average(i) * average(j)
        };
        Self {
            weight,
            mean: (0..width).map(|i| center[i] + average(i)).collect(),
            covariance: (0..width * width)
                .map(|at| entry(at / width, at % width))
                .collect(),
        }
    }

    /// One pass. Without a mixture, each row goes wholly to its nearest centre. It also gives the log-likelihood.
    fn read(
        points: &Points,
        search: &Search,
        mixture: Option<&Mixture>,
        stop: &AtomicBool,
    ) -> Stoppable<(Vec<Self>, f64)> {
        let (centers, size) = (&search.centers, Self::size(points.width));
        let last = centers.count() * size;
        let sums = points.sum(&mut points.states(()), last + 1, stop, &|sums, block, _| {
            let mut tile = Tile::new(points.width, centers.count());
            let nearest = if mixture.is_none() {
                search.nearest(block)
            } else {
                Vec::new()
            };
            vectorized(
                #[inline(always)]
                || {
                    for first in (0..block.rows())
                        .step_by(TILE)
                        .take_while(|_| check(stop).is_ok())
                    {
                        let rows = tile.load(block, first);
                        if let Some(mixture) = mixture {
                            let logs = rows.clone().zip(tile.share(mixture));
                            sums[last] +=
                                logs.map(|(row, log)| block.weight(row) * log).sum::<f64>();
                        } else {
                            tile.shares.fill([0.0; TILE]);
                            rows.clone().for_each(|row| {
                                tile.shares[nearest[row] as usize][row - first] = 1.0
                            });
                        }
                        tile.add_moments(block, rows, centers, sums);
                    }
                },
            );
        })?;
        check(stop)?;
        let of = |component| Self::of(&sums[component * size..], centers.get(component));
        Ok(((0..centers.count()).map(of).collect(), sums[last]))
    }
}

impl Mixture {
    /// Each row's probability under each Gaussian, row by row.
    pub fn probabilities(&self, block: &Block) -> Vec<f64> {
        let mut tile = Tile::new(block.width(), self.weights.len());
        let mut all = Vec::with_capacity(block.rows() * self.weights.len());
        vectorized(
            #[inline(always)]
            || {
                for first in (0..block.rows()).step_by(TILE) {
                    let rows = tile.load(block, first).len();
                    tile.share(self);
                    (0..rows)
                        .for_each(|row| all.extend(tile.shares.iter().map(|shares| shares[row])));
                }
            },
        );
        all
    }

    /// Starts from k-means, with the clusters' pooled covariance. None if the points are all the same.
    fn start(points: &Points, k: usize, seed: i64, stop: &AtomicBool) -> Stoppable<Option<Self>> {
        let width = points.width;
        let centers = lloyd(
            points,
            parallel_seeds(points, k, 2, seed, stop)?,
            10,
            0.0,
            stop,
        )?
        .centers;
        let (mut clusters, _) = Moments::read(points, &Search::new(centers), None, stop)?;
        clusters.retain(|cluster| cluster.weight > 0.0);
        let total: f64 = clusters.iter().map(|cluster| cluster.weight).sum();
        let mut pooled = vec![0.0; width * width];
        for cluster in &clusters {
            add_scaled(&mut pooled, cluster.weight / total, &cluster.covariance);
            // A trace of the spread between clusters, for those that have none inside them.
            for (i, (own, first)) in cluster.mean.iter().zip(&clusters[0].mean).enumerate() {
                pooled[i * width + i] +=
                    1e-6 * cluster.weight / total * (own - first) * (own - first);
            }
        }
        let chosen = || clusters.iter().cycle().take(k);
        let total: f64 = chosen().map(|cluster| cluster.weight).sum();
        let gaussians: Option<_> = chosen()
            .map(|cluster| Gaussian::new(cluster.mean.clone(), pooled.clone()))
            .collect();
        Ok(gaussians.map(|gaussians| Self {
            weights: chosen().map(|cluster| cluster.weight / total).collect(),
            gaussians,
        }))
    }

    /// Iterates until the log-likelihood changes by no more than `tolerance`. None if the points are all the same.
    pub fn fit(
        points: &Points,
        k: usize,
        most_iterations: usize,
        tolerance: f64,
        seed: i64,
        stop: &AtomicBool,
    ) -> Stoppable<Option<MixtureFit>> {
        let Some(mut mixture) = Self::start(points, k, seed, stop)? else {
            return Ok(None);
        };
        let (mut log_likelihood, mut iterations, mut converged) = (f64::MIN, 0, false);
        while iterations < most_iterations && !converged {
            let means = mixture
                .gaussians
                .iter()
                .flat_map(|gaussian| &gaussian.mean)
                .copied()
                .collect();
            let search = Search::new(Centers::new(points.width, means, Distance::Euclidean));
            let (components, found) = Moments::read(points, &search, Some(&mixture), stop)?;
            let total: f64 = components.iter().map(|component| component.weight).sum();
            for (at, component) in components.into_iter().enumerate() {
                check(stop)?;
                mixture.weights[at] = component.weight / total;
                // One that has shrunk to a point keeps the last shape that it had.
                if let Some(gaussian) = Gaussian::new(component.mean, component.covariance) {
                    mixture.gaussians[at] = gaussian;
                }
            }
            converged = (found - log_likelihood).abs() <= tolerance;
            (log_likelihood, iterations) = (found, iterations + 1);
        }
        Ok(Some(MixtureFit {
            mixture,
            log_likelihood,
            iterations,
            converged,
        }))
    }
}
