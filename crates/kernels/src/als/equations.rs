//! The normal equations of one user or item.

use std::sync::OnceLock;

use rayon::prelude::*;
use tindra_linalg::Cholesky;

use super::Als;
use super::ratings::{Entry, Lists};
use crate::panel::add_scaled;
use crate::prefetch::prefetch;
use crate::simd::{self, vectorized};

pub(super) type Octet = [f32; 8];

/// How many factors are gathered before their products are added.
const GATHERED: usize = 64;

/// The factors that are held fixed.
pub(super) struct Sources<'a> {
    als: &'a Als,
    factors: &'a [Octet],
    octets: usize,
    /// What every matrix starts from: for implicit feedback, the products of all the factors.
    base: Vec<Octet>,
    precise_base: OnceLock<Vec<f64>>,
}

/// Adds the factors' products with themselves to the lower triangle of a matrix, eight rows by eight at a time.
#[inline(always)]
fn add_products(matrix: &mut [Octet], factors: &[Octet], octets: usize) {
    for down in 0..octets {
        for across in 0..=down {
            let [mut a, mut b, mut c, mut d, mut e, mut f, mut g, mut h] = [[0.0; 8]; 8];
            for factor in factors.chunks_exact(octets) {
                let (scales, values) = (&factor[down], &factor[across]);
                add_scaled(&mut a, scales[0], values);
                add_scaled(&mut b, scales[1], values);
                add_scaled(&mut c, scales[2], values);
                add_scaled(&mut d, scales[3], values);
                add_scaled(&mut e, scales[4], values);
                add_scaled(&mut f, scales[5], values);
                add_scaled(&mut g, scales[6], values);
                add_scaled(&mut h, scales[7], values);
            }
            for (row, sums) in [a, b, c, d, e, f, g, h].iter().enumerate() {
                add_scaled(&mut matrix[(8 * down + row) * octets + across], 1.0, sums);
            }
        }
    }
}

/// Adds `weight × factor × factorᵀ` to the upper triangle of a matrix.
#[inline(always)]
fn add_precise_product(matrix: &mut [f64], weight: f64, factor: &[f64]) {
    for (i, row) in matrix.chunks_exact_mut(factor.len()).enumerate() {
        simd::add_scaled(&mut row[i..], weight * factor[i], &factor[i..]);
    }
}

impl<'a> Sources<'a> {
    pub fn new(als: &'a Als, factors: &'a [Octet]) -> Self {
        let octets = als.octets();
        let mut base = vec![[0.0; 8]; 8 * octets * octets];
        if als.alpha.is_some() {
            let products = |run: &[Octet]| {
                let mut matrix = base.clone();
                vectorized(
                    #[inline(always)]
                    || {
                        for factors in run.chunks(GATHERED * octets) {
                            add_products(&mut matrix, factors, octets);
                        }
                    },
                );
                matrix
            };
            let run = (factors.len() / octets).div_ceil(16) * octets;
            for matrix in factors.par_chunks(run).map(products).collect::<Vec<_>>() {
                base.iter_mut()
                    .zip(&matrix)
                    .for_each(|(sum, more)| add_scaled(sum, 1.0, more));
            }
        }
        Self {
            als,
            factors,
            octets,
            base,
            precise_base: OnceLock::new(),
        }
    }

    #[inline(always)]
    fn factor(&self, position: usize) -> &[Octet] {
        &self.factors[position * self.octets..][..self.octets]
    }

    /// A rating's weight in the matrix, its weight in the right-hand side, and whether it adds to the penalty.
    #[inline(always)]
    fn weights(&self, rating: f32) -> (f32, f32, bool) {
        let Some(alpha) = self.als.alpha else {
            return (1.0, rating, true);
        };
        let (confidence, liked) = (alpha as f32 * rating.abs(), rating > 0.0);
        (
            confidence,
            if liked { 1.0 + confidence } else { 0.0 },
            liked,
        )
    }

    /// Solves in double precision, for equations that single precision cannot. Singular ones get a slight ridge.
    pub fn solve_precisely(&self, entries: &[Entry], solution: &mut [f32]) {
        let rank = solution.len();
        let widened = |position: usize| -> Vec<f64> {
            self.factor(position).as_flattened()[..rank]
                .iter()
                .map(|&value| value.into())
                .collect()
        };
        let base = self.precise_base.get_or_init(|| {
            let mut base = vec![0.0; rank * rank];
            if self.als.alpha.is_some() {
                (0..self.factors.len() / self.octets)
                    .for_each(|at| add_precise_product(&mut base, 1.0, &widened(at)));
            }
            base
        });
        let (mut matrix, mut side, mut ridge) = (base.clone(), vec![0.0; rank], 0.0);
        for &(position, rating) in entries {
            let (factor, (weight, pull, counts)) =
                (widened(position as usize), self.weights(rating));
            add_precise_product(&mut matrix, weight.into(), &factor);
            simd::add_scaled(&mut side, pull.into(), &factor);
            ridge += if counts { self.als.penalty } else { 0.0 };
        }
        let trace: f64 = matrix.iter().step_by(rank + 1).sum();
        let ridge = f64::max(ridge, 1e-12 * trace + f64::MIN_POSITIVE);
        matrix
            .iter_mut()
            .step_by(rank + 1)
            .for_each(|diagonal| *diagonal += ridge);
        match Cholesky::new(matrix, rank) {
            Some(cholesky) => cholesky.solve(&mut side),
            None => side.fill(f64::NAN),
        }
        solution
            .iter_mut()
            .zip(side)
            .for_each(|(value, solved)| *value = solved as f32);
    }
}

pub(super) struct Equations {
    /// Row by row. Only the lower triangle is right.
    pub matrix: Vec<Octet>,
    pub side: Vec<Octet>,
    gathered: Vec<Octet>,
}

impl Equations {
    pub fn new(octets: usize) -> Self {
        let zeros = |rows: usize| vec![[0.0; 8]; rows * octets];
        Self {
            matrix: zeros(8 * octets),
            side: zeros(1),
            gathered: zeros(GATHERED),
        }
    }

    /// Forms the equations of a list of ratings, and gives what the penalty adds to their diagonal.
    pub fn form(&mut self, sources: &Sources, lists: &Lists, owner: usize) -> f32 {
        let (entries, mut ahead) = (lists.get(owner), lists.ahead(owner).iter());
        let (octets, mut counted) = (self.side.len(), 0);
        self.matrix.copy_from_slice(&sources.base);
        self.side.fill([0.0; 8]);
        vectorized(
            #[inline(always)]
            || {
                for entries in entries.chunks(GATHERED) {
                    for (gathered, &(position, rating)) in
                        self.gathered.chunks_exact_mut(octets).zip(entries)
                    {
                        let (weight, pull, counts) = sources.weights(rating);
                        let root = weight.sqrt();
                        if let Some(&(later, _)) = ahead.next() {
                            prefetch(sources.factor(later as usize));
                        }
                        for ((gathered, side), &values) in gathered
                            .iter_mut()
                            .zip(&mut self.side)
                            .zip(sources.factor(position as usize))
                        {
                            let (mut scaled, mut sum) = ([0.0; 8], *side);
                            add_scaled(&mut scaled, root, &values);
                            add_scaled(&mut sum, pull, &values);
                            (*gathered, *side) = (scaled, sum);
                        }
                        counted += usize::from(counts);
                    }
                    add_products(
                        &mut self.matrix,
                        &self.gathered[..entries.len() * octets],
                        octets,
                    );
                }
            },
        );
        (sources.als.penalty * counted as f64) as f32
    }
}
