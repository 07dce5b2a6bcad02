//! Products of a chunk with several coefficient vectors at once.
//!
//! A table has a row of `lanes` numbers for each feature, and then one for the intercept. A lane is one model or one
//! class; vector instructions run across the lanes, so each stored value is read once for all of them.

use std::ops::Range;

use super::Chunk;
use crate::simd::{add_scaled, dot, vectorized};

/// From this many columns on, a dense row is long enough for vector instructions.
const WIDE: usize = 16;

/// Cuts the lanes into tiles that fit in registers. Multiples of four are the fastest.
macro_rules! for_each_tile {
    ($lanes:expr, $chunk:ident.$tile:ident($($argument:expr),*)) => {{
        let mut first = 0;
        while first < $lanes {
            first += match $lanes - first {
                20.. => $chunk.$tile::<20>($lanes, first, $($argument),*),
                16.. => $chunk.$tile::<16>($lanes, first, $($argument),*),
                12.. => $chunk.$tile::<12>($lanes, first, $($argument),*),
                8.. => $chunk.$tile::<8>($lanes, first, $($argument),*),
                4.. => $chunk.$tile::<4>($lanes, first, $($argument),*),
                2.. => $chunk.$tile::<2>($lanes, first, $($argument),*),
                _ => $chunk.$tile::<1>($lanes, first, $($argument),*),
            };
        }
    }};
}

impl Chunk {
    /// Writes `lanes` margins for each of the rows: the row times the table, plus the intercept.
    pub fn multiply(&self, rows: Range<usize>, table: &[f64], lanes: usize, margins: &mut [f64]) {
        vectorized(
            #[inline(always)]
            || match lanes {
                1 => self.multiply_one(rows, table, margins),
                _ => for_each_tile!(lanes, self.multiply_tile(rows.clone(), table, margins)),
            },
        );
    }

    /// The transpose of [`Self::multiply`]: adds each row, times its `lanes` factors, to the table.
    pub fn accumulate(&self, rows: Range<usize>, factors: &[f64], lanes: usize, table: &mut [f64]) {
        vectorized(
            #[inline(always)]
            || match lanes {
                1 => self.accumulate_one(rows, factors, table),
                _ => for_each_tile!(lanes, self.accumulate_tile(rows.clone(), factors, table)),
            },
        );
    }

    /// With one lane, the long loops run down the columns of a narrow block, or along the rows of a wide one.
    #[inline(always)]
    fn multiply_one(&self, rows: Range<usize>, table: &[f64], margins: &mut [f64]) {
        let (margins, coefficients) = (&mut margins[..rows.len()], &table[..table.len() - 1]);
        margins.fill(table[coefficients.len()]);

        let (columns, dense) = self.dense_block();
        let dense = dense[rows.start * columns.len()..].chunks_exact(columns.len().max(1));
        let own = columns.iter().map(|&column| coefficients[column as usize]);
        if columns.len() < WIDE {
            for (position, coefficient) in own
                .enumerate()
                .filter(|(_, coefficient)| *coefficient != 0.0)
            {
                for (margin, row) in margins.iter_mut().zip(dense.clone()) {
                    *margin += row[position] * coefficient;
                }
            }
        } else {
            let own: Vec<f64> = own.collect();
            for (margin, row) in margins.iter_mut().zip(dense) {
                *margin += dot(row, &own);
            }
        }
        let (slots, levels) = self.level_block();
        for slot in 0..slots {
            for (margin, row) in margins
                .iter_mut()
                .zip(levels[rows.start * slots..].chunks_exact(slots))
            {
                *margin += coefficients.get(usize::from(row[slot])).unwrap_or(&0.0);
            }
        }
        if self.has_sparse_block() {
            for (margin, row) in margins.iter_mut().zip(rows) {
                *margin += self
                    .sparse_row(row)
                    .map(|(&column, value)| value * coefficients[column as usize])
                    .sum::<f64>();
            }
        }
    }

    #[inline(always)]
    fn accumulate_one(&self, rows: Range<usize>, factors: &[f64], table: &mut [f64]) {
        let (mut dense, mut total) = (vec![0.0; self.dense_columns.len()], 0.0);
        for (row, &factor) in rows.zip(factors) {
            total += factor;
            add_scaled(&mut dense, factor, self.dense_row(row));
            self.for_each_outside_dense(row, |column, value| table[column] += value * factor);
        }
        for (&column, sum) in self.dense_columns.iter().zip(dense) {
            table[column as usize] += sum;
        }
        table[table.len() - 1] += total;
    }

    #[inline(always)]
    fn multiply_tile<const L: usize>(
        &self,
        lanes: usize,
        first: usize,
        rows: Range<usize>,
        table: &[f64],
        margins: &mut [f64],
    ) -> usize {
        let intercepts = *tile::<L>(table, table.len() - lanes + first);
        for (position, row) in rows.enumerate() {
            let mut sums = intercepts;
            self.for_each(
                row,
                #[inline(always)]
                |column, value| add_tile(&mut sums, value, tile(table, column * lanes + first)),
            );
            *tile_mut(margins, position * lanes + first) = sums;
        }
        L
    }

    #[inline(always)]
    fn accumulate_tile<const L: usize>(
        &self,
        lanes: usize,
        first: usize,
        rows: Range<usize>,
        factors: &[f64],
        table: &mut [f64],
    ) -> usize {
        let mut totals = [0.0; L];
        for (position, row) in rows.enumerate() {
            let factors = *tile::<L>(factors, position * lanes + first);
            add_tile(&mut totals, 1.0, &factors);
            self.for_each(
                row,
                #[inline(always)]
                |column, value| add_tile(tile_mut(table, column * lanes + first), value, &factors),
            );
        }
        add_tile(tile_mut(table, table.len() - lanes + first), 1.0, &totals);
        L
    }
}

#[inline(always)]
fn tile<const L: usize>(numbers: &[f64], start: usize) -> &[f64; L] {
    numbers[start..]
        .first_chunk()
        .expect("the table has a row for each feature")
}

#[inline(always)]
fn tile_mut<const L: usize>(numbers: &mut [f64], start: usize) -> &mut [f64; L] {
    numbers[start..]
        .first_chunk_mut()
        .expect("the table has a row for each feature")
}

#[inline(always)]
pub(super) fn add_tile<const L: usize>(sums: &mut [f64; L], scale: f64, values: &[f64; L]) {
    for lane in 0..L {
        sums[lane] += scale * values[lane];
    }
}
