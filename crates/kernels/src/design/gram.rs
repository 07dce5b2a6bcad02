//! The weighted Gram matrix: a Hessian, a covariance or the normal equations.

use std::sync::atomic::AtomicBool;

use tindra_linalg::add_cross_product;

use super::product::add_tile;
use super::{Chunk, sum};
use crate::Stoppable;
use crate::simd::vectorized;

/// Rows whose dense block is multiplied at once.
const BLOCK_ROWS: usize = 128;
/// Dense columns that are crossed with the other blocks at once.
const TILE: usize = 8;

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
    let (dense_columns, dense) = chunk.dense_block();
    let columns: Vec<usize> = dense_columns
        .iter()
        .map(|&column| column as usize)
        .chain([width])
        .collect();
    let span = columns.len().next_multiple_of(TILE);
    let (mut dense_by_dense, mut rest_by_dense) = (vec![0.0; span * span], vec![0.0; width * span]);
    // The dense block's rows with their 1, as they are and times their weights.
    let (mut plain, mut weighted) = (vec![0.0; BLOCK_ROWS * span], vec![0.0; BLOCK_ROWS * span]);
    plain
        .chunks_exact_mut(span)
        .for_each(|row| row[dense_columns.len()] = 1.0);

    for (first, weights) in (0..).step_by(BLOCK_ROWS).zip(weights.chunks(BLOCK_ROWS)) {
        let (plain, weighted) = (
            &mut plain[..weights.len() * span],
            &mut weighted[..weights.len() * span],
        );
        for (position, &column) in dense_columns.iter().enumerate() {
            let (shift, rows) = (
                shift[column as usize],
                dense[first * dense_columns.len()..].chunks_exact(dense_columns.len()),
            );
            for (plain, row) in plain.chunks_exact_mut(span).zip(rows) {
                plain[position] = row[position] - shift;
            }
        }
        for tile in 0..span / TILE {
            let sums = &mut rest_by_dense.as_chunks_mut::<TILE>().0[tile * width..];
            let rows = plain
                .chunks_exact(span)
                .zip(weighted.chunks_exact_mut(span))
                .zip(weights);
            for (row, ((plain, weighted), weight)) in (first..).zip(rows) {
                let values = plain.as_chunks::<TILE>().0[tile].map(|value| weight * value);
                weighted.as_chunks_mut().0[tile] = values;
                chunk.for_each_outside_dense(
                    row,
                    #[inline(always)]
                    |column, value| add_tile(&mut sums[column], value, &values),
                );
            }
        }
        add_cross_product(&mut dense_by_dense, plain, weighted, weights.len());
    }
    add_level_pairs(halves, side, chunk, weights);
    add_sparse_pairs(halves, side, chunk, weights);
    for (position, &b) in columns.iter().enumerate() {
        for (sum, &a) in dense_by_dense[position * span..].iter().zip(&columns) {
            halves[b * side + a] += 0.5 * sum;
        }
        for a in 0..width {
            halves[b * side + a] +=
                rest_by_dense[(position / TILE * width + a) * TILE + position % TILE];
        }
    }
}

/// Two one-hot groups make a contingency table.
#[inline(always)]
fn add_level_pairs(halves: &mut [f64], side: usize, chunk: &Chunk, weights: &[f64]) {
    let (slots, levels) = chunk.level_block();
    for (levels, weights) in levels
        .chunks(BLOCK_ROWS * slots.max(1))
        .zip(weights.chunks(BLOCK_ROWS))
    {
        for (later, earlier) in
            (0..slots).flat_map(|later| (0..=later).map(move |earlier| (later, earlier)))
        {
            let share = if later == earlier { 0.5 } else { 1.0 };
            for (row, weight) in levels.chunks_exact(slots).zip(weights) {
                // Unused slots come last, and point past the end.
                if let Some(cell) =
                    halves.get_mut(usize::from(row[later]) * side + usize::from(row[earlier]))
                {
                    *cell += share * weight;
                }
            }
        }
    }
}

#[inline(always)]
fn add_sparse_pairs(halves: &mut [f64], side: usize, chunk: &Chunk, weights: &[f64]) {
    if !chunk.has_sparse_block() {
        return;
    }
    let (slots, levels) = chunk.level_block();
    for (row, weight) in weights.iter().enumerate() {
        for (position, (&column, value)) in chunk.sparse_row(row).enumerate() {
            let (line, scale) = (
                &mut halves[column as usize * side..][..side],
                weight * value,
            );
            line[column as usize] += 0.5 * scale * value;
            for (&earlier, other) in chunk.sparse_row(row).take(position) {
                line[earlier as usize] += scale * other;
            }
            for &level in &levels[row * slots..][..slots] {
                if let Some(cell) = line.get_mut(usize::from(level)) {
                    *cell += scale;
                }
            }
        }
    }
}
