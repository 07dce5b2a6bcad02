//! The training rows as bin numbers.

use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use super::features::{Feature, Features};
use super::{Batch, Examples};
use crate::{Stoppable, check};

/// Rows are handled in segments of this many, and never leave their own. That fixes the order of every sum.
pub(super) const SEGMENT: usize = 1 << 15;

/// Where a feature's bins are stored.
#[derive(Clone, Copy)]
pub(super) enum Place {
    /// A column of the dense block.
    Dense(usize),
    /// In the sparse block, which leaves out the bin of zero.
    Sparse { zero: u32 },
}

/// A byte for each row and common feature, and a list for each row of the rest: rare features, and those of over 256 bins.
pub struct Binned {
    pub(super) features: Vec<Feature>,
    pub(super) places: Vec<Place>,
    pub(super) width: usize,
    pub(super) labels: Vec<f64>,
    pub(super) weights: Option<Vec<f64>>,
    pub(super) dense_width: usize,
    /// Row by row, for histograms.
    pub(super) dense: Vec<u8>,
    /// The same bytes column by column within each segment, for partitions.
    columns: Vec<u8>,
    /// Empty if there is no sparse feature.
    sparse_starts: Vec<usize>,
    /// A position in `features`, and a bin.
    sparse: Vec<(u32, u32)>,
}

impl Binned {
    /// The values of a categorical feature must be among its categories.
    pub fn new(
        examples: &Examples,
        Features(features): Features,
        stop: &AtomicBool,
    ) -> Stoppable<Self> {
        let rows = examples.labels.len();
        // Dense sums round as Spark's do, so small data is all dense.
        let small = rows * features.len() <= 1 << 22;
        let (mut places, mut zeros) = (Vec::new(), Vec::new());
        let mut positions = vec![0; examples.width];
        for (feature, position) in features.iter().zip(1u32..) {
            positions[feature.index] = position;
            let zero = feature.bin(0.0);
            if feature.bins() <= 256 && (small || feature.density > 0.125) {
                places.push(Place::Dense(zeros.len()));
                zeros.push(zero as u8);
            } else {
                places.push(Place::Sparse { zero: zero as u32 });
            }
        }
        let (dense_width, any_sparse) = (zeros.len(), zeros.len() < features.len());

        let fill = |(batch, dense): (&Batch, &mut [u8])| {
            check(stop)?;
            let (mut ends, mut sparse) = (Vec::new(), Vec::new());
            for row in 0..batch.rows.len() {
                let dense = &mut dense[row * dense_width..][..dense_width];
                dense.copy_from_slice(&zeros);
                batch.vectors.at(row).for_each(|index, value| {
                    let Some(position) = positions[index].checked_sub(1) else {
                        return;
                    };
                    let bin = features[position as usize].bin(value) as u32;
                    match places[position as usize] {
                        Place::Dense(column) => dense[column] = bin as u8,
                        Place::Sparse { zero } if bin != zero => sparse.push((position, bin)),
                        Place::Sparse { .. } => {}
                    }
                });
                ends.extend(any_sparse.then_some(sparse.len()));
            }
            Ok((ends, sparse))
        };
        let mut dense = vec![0; rows * dense_width];
        let mut rest = &mut dense[..];
        let work: Vec<_> = examples
            .batches
            .iter()
            .map(|batch| {
                (
                    batch,
                    rest.split_off_mut(..batch.rows.len() * dense_width)
                        .unwrap_or_default(),
                )
            })
            .collect();
        let lists: Vec<_> = work
            .into_par_iter()
            .with_max_len(1)
            .map(fill)
            .collect::<Stoppable<_>>()?;

        let mut sparse_starts = Vec::from_iter(any_sparse.then_some(0));
        let mut sparse = Vec::with_capacity(lists.iter().map(|(_, entries)| entries.len()).sum());
        for (ends, entries) in lists {
            sparse_starts.extend(ends.iter().map(|end| sparse.len() + end));
            sparse.extend(entries);
        }
        Ok(Self {
            features,
            places,
            width: examples.width,
            labels: examples.labels.to_vec(),
            weights: examples.weights.map(<[f64]>::to_vec),
            dense_width,
            columns: transposed(&dense, dense_width),
            dense,
            sparse_starts,
            sparse,
        })
    }

    pub(super) fn rows(&self) -> usize {
        self.labels.len()
    }

    pub(super) fn any_sparse(&self) -> bool {
        !self.sparse_starts.is_empty()
    }

    /// About how many bins are stored for so many rows.
    pub(super) fn entries(&self, rows: usize) -> usize {
        rows * (self.dense_width + self.sparse.len().div_ceil(self.rows()))
    }

    /// A dense column's bins, for the rows of one segment.
    pub(super) fn column(&self, column: usize, segment: usize) -> &[u8] {
        let rows = SEGMENT.min(self.rows() - segment * SEGMENT);
        &self.columns[segment * SEGMENT * self.dense_width + column * rows..][..rows]
    }

    #[inline(always)]
    pub(super) fn sparse_row(&self, row: usize) -> &[(u32, u32)] {
        &self.sparse[self.sparse_starts[row]..self.sparse_starts[row + 1]]
    }
}

fn transposed(dense: &[u8], width: usize) -> Vec<u8> {
    const TILE: usize = 256;
    let (mut columns, size) = (vec![0; dense.len()], SEGMENT * width.max(1));
    columns
        .par_chunks_mut(size)
        .zip(dense.par_chunks(size))
        .for_each(|(columns, dense)| {
            let rows = dense.len() / width;
            for (tile, dense) in dense.chunks(TILE * width).enumerate() {
                for (column, bins) in columns.chunks_exact_mut(rows).enumerate() {
                    for (bin, row) in bins[tile * TILE..]
                        .iter_mut()
                        .zip(dense.chunks_exact(width))
                    {
                        *bin = row[column];
                    }
                }
            }
        });
    columns
}
