//! The weighted Gram matrix: a Hessian, a covariance or the normal equations.

use std::sync::atomic::AtomicBool;

use tindra_linalg::add_cross_product;

use super::{Chunk, sum};
use crate::Stoppable;
use crate::simd::{add_scaled, vectorized};

/// Rows whose dense block is multiplied at once.
const BLOCK_ROWS: usize = 256;

/// `Σ w (x − centre)(x − centre)ᵀ`.
pub struct Gram {
    /// `Σ w`.
    pub weight: f64,
    /// The weighted mean of the rows, or zeros when not centred.
    pub centre: Vec<f64>,
    /// Square and symmetric.
    pub matrix: Vec<f64>,
}

impl Gram {
    /// `weigh` writes the `w` of each row of a chunk. The matrix is centred if `near_centre` is given: any point
    /// near the mean, which is subtracted first so that a feature far from zero keeps its digits.
    pub fn of(
        chunks: &[&Chunk],
        width: usize,
        near_centre: Option<&[f64]>,
        stop: &AtomicBool,
        weigh: &(dyn Fn(&Chunk, &mut [f64]) + Sync),
    ) -> Stoppable<Self> {
        // Subtracting from a feature would fill it in, so only those that are dense everywhere are moved.
        let mut dense_in = vec![0; width];
        chunks
            .iter()
            .flat_map(|chunk| &chunk.dense_columns)
            .for_each(|&column| dense_in[column as usize] += 1);
        let moved = |column: usize| {
            near_centre
                .filter(|_| dense_in[column] == chunks.len())
                .map_or(0.0, |near| near[column])
        };
        let shift: Vec<f64> = (0..width).map(moved).collect();

        let side = width + 1;
        let halves = sum(chunks, side * side, stop, |halves, chunk| {
            let mut weights = vec![0.0; chunk.rows()];
            weigh(chunk, &mut weights);
            vectorized(
                #[inline(always)]
                || add_chunk(halves, chunk, &weights, &shift),
            );
        })?;
        let whole = |a: usize, b: usize| halves[a * side + b] + halves[b * side + a];
        let weight = whole(width, width);
        let centred = near_centre.is_some() && weight > 0.0;
        let offset: Vec<f64> = (0..width)
            .map(|a| {
                if centred {
                    whole(a, width) / weight
                } else {
                    0.0
                }
            })
            .collect();
        let mut matrix = Vec::with_capacity(width * width);
        for a in 0..width {
            matrix.extend((0..width).map(|b| whole(a, b) - weight * (offset[a] * offset[b])));
        }
        Ok(Self {
            weight,
            centre: shift.iter().zip(offset).map(|(a, b)| a + b).collect(),
            matrix,
        })
    }
}

/// Adds to a matrix that, with its transpose, sums to the Gram matrix of the rows with a 1 appended.
#[inline(always)]
fn add_chunk(halves: &mut [f64], chunk: &Chunk, weights: &[f64], shift: &[f64]) {
    let (width, side) = (shift.len(), shift.len() + 1);
    let columns: Vec<usize> = chunk
        .dense_columns
        .iter()
        .map(|&column| column as usize)
        .chain([width])
        .collect();
    let shift: Vec<f64> = chunk
        .dense_columns
        .iter()
        .map(|&column| shift[column as usize])
        .collect();
    // Padded to whole vectors.
    let span = columns.len().next_multiple_of(4);
    let (mut dense_by_dense, mut rest_by_dense) = (vec![0.0; span * span], vec![0.0; width * span]);
    let (mut plain, mut weighted) = (vec![0.0; BLOCK_ROWS * span], vec![0.0; BLOCK_ROWS * span]);
    let mut rest: Vec<(usize, f64)> = Vec::new();

    for (block, weights) in weights.chunks(BLOCK_ROWS).enumerate() {
        let rows = plain
            .chunks_exact_mut(span)
            .zip(weighted.chunks_exact_mut(span))
            .zip(weights);
        for (row, ((plain, weighted), &weight)) in (block * BLOCK_ROWS..).zip(rows) {
            for (((plain, weighted), value), shift) in plain
                .iter_mut()
                .zip(&mut *weighted)
                .zip(chunk.dense_row(row))
                .zip(&shift)
            {
                *plain = value - shift;
                *weighted = weight * *plain;
            }
            (plain[shift.len()], weighted[shift.len()]) = (1.0, weight);
        }
        for (row, (weighted, &weight)) in
            (block * BLOCK_ROWS..).zip(weighted.chunks_exact(span).zip(weights))
        {
            rest.clear();
            chunk.for_each_outside_dense(
                row,
                #[inline(always)]
                |column, value| {
                    let sums = rest_by_dense[column * span..][..span]
                        .as_chunks_mut::<4>()
                        .0;
                    for (sums, weighted) in sums.iter_mut().zip(weighted.as_chunks::<4>().0) {
                        add_scaled(sums, value, weighted);
                    }
                    let (line, scale) = (&mut halves[column * side..][..side], weight * value);
                    line[column] += 0.5 * scale * value;
                    rest.iter()
                        .for_each(|&(earlier, other)| line[earlier] += scale * other);
                    rest.push((column, value));
                },
            );
        }
        let filled = weights.len() * span;
        add_cross_product(
            &mut dense_by_dense,
            &plain[..filled],
            &weighted[..filled],
            weights.len(),
        );
    }
    for (sums, &a) in dense_by_dense.chunks_exact(span).zip(&columns) {
        sums.iter()
            .zip(&columns)
            .for_each(|(sum, &b)| halves[a * side + b] += 0.5 * sum);
    }
    for (a, sums) in rest_by_dense.chunks_exact(span).enumerate() {
        sums.iter()
            .zip(&columns)
            .for_each(|(sum, &b)| halves[a * side + b] += sum);
    }
}
