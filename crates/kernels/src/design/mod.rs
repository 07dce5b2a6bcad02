//! The design matrix: training rows, packed once and then read many times.

mod chunk;
mod gram;
mod moments;
mod product;

use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

pub use chunk::Chunk;
pub use gram::Gram;
pub use moments::Moments;

use crate::{Stoppable, check};

/// Rows in parts. A validator makes a part of each fold; a plain fit has one part.
pub struct Design {
    /// The number of features.
    pub width: usize,
    pub parts: Vec<Vec<Chunk>>,
}

impl Design {
    /// The chunks of every part but the one held out.
    pub fn chunks(&self, held_out: Option<usize>) -> Vec<&Chunk> {
        let kept = self
            .parts
            .iter()
            .enumerate()
            .filter(|(part, _)| Some(*part) != held_out);
        kept.flat_map(|(_, chunks)| chunks).collect()
    }
}

/// Folds runs of chunks in parallel, and merges the runs in order. The runs depend on the data alone, so the result
/// is the same on any number of threads. `size` is about how many numbers one state holds.
pub fn reduce<T: Send>(
    chunks: &[&Chunk],
    size: usize,
    stop: &AtomicBool,
    start: impl Fn() -> T + Sync,
    add: impl Fn(&mut T, &Chunk) + Sync,
    merge: impl Fn(&mut T, T),
) -> Stoppable<T> {
    const MOST_RUNS: usize = 32;
    const MOST_NUMBERS: usize = 1 << 25;
    let entries: usize = chunks
        .iter()
        .map(|chunk| chunk.entries() + chunk.rows())
        .sum();
    let runs = (entries / (2 * size + 1))
        .min((MOST_NUMBERS / (size + 1)).max(2))
        .clamp(1, MOST_RUNS);
    let fold = |run: &[&Chunk]| {
        let mut state = start();
        for chunk in run {
            check(stop)?;
            add(&mut state, chunk);
        }
        Ok(state)
    };
    let states: Vec<T> = chunks
        .par_chunks(chunks.len().div_ceil(runs).max(1))
        .with_max_len(1)
        .map(fold)
        .collect::<Stoppable<_>>()?;
    let mut states = states.into_iter();
    let mut total = states.next().unwrap_or_else(&start);
    states.for_each(|state| merge(&mut total, state));
    Ok(total)
}

/// [`reduce`] for `size` sums.
pub fn sum(
    chunks: &[&Chunk],
    size: usize,
    stop: &AtomicBool,
    add: impl Fn(&mut [f64], &Chunk) + Sync,
) -> Stoppable<Vec<f64>> {
    let merge = |total: &mut Vec<f64>, run: Vec<f64>| crate::simd::add_scaled(total, 1.0, &run);
    reduce(
        chunks,
        size,
        stop,
        || vec![0.0; size],
        |sums, chunk| add(sums, chunk),
        merge,
    )
}

/// The total weight of each label, for labels that are whole numbers below `classes`.
pub fn class_weights(chunks: &[&Chunk], classes: usize, stop: &AtomicBool) -> Stoppable<Vec<f64>> {
    sum(chunks, classes, stop, |weights, chunk| {
        for (row, &label) in chunk.labels().iter().enumerate() {
            weights[label as usize] += chunk.weight(row);
        }
    })
}
