//! The log loss and its gradient, in one pass over the rows.

use std::sync::atomic::AtomicBool;

use crate::Stoppable;
use crate::design::{Chunk, sum};
use crate::simd::{exp_of_negative, vectorized};

/// Margins that are worked on at once. The buffers of a block stay in the first-level cache.
const BLOCK: usize = 480;
/// A product of this many factors, each at most 2, cannot overflow.
const MOST_FACTORS: usize = 1000;

/// For `lanes` binomial models: a table of summed gradients, followed by one more row with the summed losses.
pub fn binomial(
    chunks: &[&Chunk],
    table: &[f64],
    lanes: usize,
    stop: &AtomicBool,
) -> Stoppable<Vec<f64>> {
    sum(chunks, table.len() + lanes, stop, |sums, chunk| {
        let (gradients, losses) = sums.split_at_mut(table.len());
        vectorized(
            #[inline(always)]
            || add_binomial(chunk, table, gradients, losses),
        );
    })
}

/// With `t` the margin towards the label, the loss is `max(−t, 0) + ln(1 + e^−|t|)`. Without weights the second terms
/// are multiplied up, and one logarithm serves many rows.
#[inline(always)]
fn add_binomial(chunk: &Chunk, table: &[f64], gradients: &mut [f64], losses: &mut [f64]) {
    let lanes = losses.len();
    let block_rows = (BLOCK / lanes).clamp(1, chunk.rows().max(1));
    let buffer = |value: f64| vec![value; block_rows * lanes];
    let (mut margins, mut signs, mut tails) = (buffer(0.0), buffer(0.0), buffer(0.0));
    let (mut sums, mut products) = (buffer(0.0), buffer(1.0));
    for (block, first) in (0..chunk.rows()).step_by(block_rows).enumerate() {
        let rows = first..chunk.rows().min(first + block_rows);
        let margins = &mut margins[..rows.len() * lanes];
        chunk.multiply(rows.clone(), table, lanes, margins);
        // Each sign carries its row's weight.
        for (row, signs) in rows.clone().zip(signs.chunks_exact_mut(lanes)) {
            signs.fill((2.0 * chunk.labels()[row] - 1.0) * chunk.weight(row));
        }
        // In a loop of its own, many of these long chains of operations overlap.
        for (tail, margin) in tails.iter_mut().zip(&*margins) {
            *tail = exp_of_negative(-margin.abs());
        }
        let cells = margins.iter_mut().zip(&signs).zip(&tails).zip(&mut sums);
        if chunk.weights().is_some() {
            for (((margin, sign), &tail), sum) in cells {
                *sum += differentiate(margin, *sign, tail) + sign.abs() * ln_1p_of_fraction(tail);
            }
        } else {
            for ((((margin, sign), &tail), sum), product) in cells.zip(&mut products) {
                *sum += differentiate(margin, *sign, tail);
                *product *= 1.0 + tail;
            }
            if (block + 1) % MOST_FACTORS == 0 || rows.end == chunk.rows() {
                sums.iter_mut()
                    .zip(&mut products)
                    .for_each(|(sum, product)| *sum += libm::log(std::mem::replace(product, 1.0)));
            }
        }
        chunk.accumulate(rows, margins, lanes, gradients);
    }
    sums.chunks_exact(lanes)
        .for_each(|sums| crate::simd::add_scaled(losses, 1.0, sums));
}

/// Replaces a margin by the loss's derivative, and gives the weighted `max(−t, 0)`. `tail` is `e^−|t|`.
#[inline(always)]
fn differentiate(margin: &mut f64, sign: f64, tail: f64) -> f64 {
    let towards = *margin * sign;
    let (numerator, miss) = if towards < 0.0 {
        (1.0, -towards)
    } else {
        (tail, 0.0)
    };
    *margin = -sign * numerator / (1.0 + tail);
    miss
}

/// `ln(1 + x)` for `x` from 0 to 1, by the series of `2·atanh(x / (2 + x))`.
#[inline(always)]
fn ln_1p_of_fraction(x: f64) -> f64 {
    let ratio = x / (2.0 + x);
    let mut series = 0.0;
    for term in (0..16).rev() {
        series = series * (ratio * ratio) + 1.0 / f64::from(2 * term + 1);
    }
    2.0 * ratio * series
}

/// For one model with a lane for each class: a table of summed gradients, followed by the summed loss.
pub fn multinomial(
    chunks: &[&Chunk],
    table: &[f64],
    classes: usize,
    stop: &AtomicBool,
) -> Stoppable<Vec<f64>> {
    sum(chunks, table.len() + 1, stop, |sums, chunk| {
        let (gradients, loss) = sums.split_at_mut(table.len());
        loss[0] += vectorized(
            #[inline(always)]
            || add_multinomial(chunk, table, classes, gradients),
        );
    })
}

#[inline(always)]
fn add_multinomial(chunk: &Chunk, table: &[f64], classes: usize, gradients: &mut [f64]) -> f64 {
    let block_rows = (BLOCK / classes).max(1);
    let (mut margins, mut loss) = (vec![0.0; block_rows * classes], 0.0);
    for first in (0..chunk.rows()).step_by(block_rows) {
        let rows = first..chunk.rows().min(first + block_rows);
        let margins = &mut margins[..rows.len() * classes];
        chunk.multiply(rows.clone(), table, classes, margins);
        for (row, margins) in rows.clone().zip(margins.chunks_exact_mut(classes)) {
            let largest = margins.iter().copied().fold(f64::NEG_INFINITY, f64::max);
            margins.iter_mut().for_each(|margin| *margin -= largest);
            loss -= chunk.weight(row) * margins[chunk.labels()[row] as usize];
        }
        for margin in margins.iter_mut() {
            *margin = exp_of_negative(*margin);
        }
        for (row, odds) in rows.clone().zip(margins.chunks_exact_mut(classes)) {
            let (weight, total) = (chunk.weight(row), odds.iter().sum::<f64>());
            loss += weight * libm::log(total);
            odds.iter_mut().for_each(|odds| *odds *= weight / total);
            odds[chunk.labels()[row] as usize] -= weight;
        }
        chunk.accumulate(rows, margins, classes, gradients);
    }
    loss
}
