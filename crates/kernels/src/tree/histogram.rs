//! A node's rows, summed by feature and bin.

use super::Impurity;
use super::bins::{Binned, Place};
use super::sampling::Entry;
use crate::simd;

/// Which features a histogram covers, and the bin that each starts at. Bin 0 is the sum of all the rows.
#[derive(Clone)]
pub(super) struct Layout {
    /// A position in [`Binned::features`], and a start.
    pub features: Vec<(usize, usize)>,
    /// A dense column, and a start.
    dense: Vec<(u32, u32)>,
    /// The start of each sparse feature by its position, or 0. Empty if none is covered.
    sparse: Vec<u32>,
    pub bins: usize,
}

impl Layout {
    pub fn new(data: &Binned, positions: &mut dyn Iterator<Item = usize>) -> Self {
        let mut layout = Self {
            features: Vec::new(),
            dense: Vec::new(),
            sparse: Vec::new(),
            bins: 1,
        };
        for position in positions {
            match data.places[position] {
                Place::Dense(column) => layout.dense.push((column as u32, layout.bins as u32)),
                Place::Sparse { .. } => {
                    layout.sparse.resize(data.features.len(), 0);
                    layout.sparse[position] = layout.bins as u32;
                }
            }
            layout.features.push((position, layout.bins));
            layout.bins += data.features[position].bins();
        }
        layout
    }
}

/// Bins of [`Impurity::stride`] numbers each.
pub(super) struct Histogram {
    storage: Vec<f64>,
    /// The part of `storage` that is aligned for SIMD.
    used: std::ops::Range<usize>,
    impurity: Impurity,
}

impl Histogram {
    pub fn new(layout: &Layout, impurity: Impurity) -> Self {
        let size = layout.bins * impurity.stride();
        let storage = vec![0.0; size + 3];
        let start = storage.as_ptr().align_offset(32).min(3);
        Self {
            storage,
            used: start..start + size,
            impurity,
        }
    }

    pub fn values(&self) -> &[f64] {
        &self.storage[self.used.clone()]
    }

    fn values_mut(&mut self) -> &mut [f64] {
        &mut self.storage[self.used.clone()]
    }

    pub fn total(&self) -> &[f64] {
        &self.values()[..self.impurity.stride()]
    }

    /// Adds rows. `targets` is read only for a regression.
    pub fn add(&mut self, data: &Binned, layout: &Layout, targets: &[f64], entries: &[Entry]) {
        let (impurity, weights) = (self.impurity, data.weights.as_deref());
        let amounts = |entry: Entry| {
            let count = f64::from(entry.count());
            (
                count,
                weights.map_or(count, |weights| count * weights[entry.row as usize]),
            )
        };
        let stride = impurity.stride();
        if stride > 4 {
            let values = self.values_mut();
            for (at, &entry) in entries.iter().enumerate() {
                look_ahead(data, &[], entries, at);
                let (count, weight) = amounts(entry);
                let mut add = |bin: usize| {
                    values[bin * stride + entry.class()] += weight;
                    values[bin * stride + stride - 1] += count;
                };
                add(0);
                for_each_bin(data, layout, entry.row as usize, add);
            }
            return;
        }
        let bins = self.values_mut().as_chunks_mut::<4>().0;
        simd::vectorized(
            #[inline(always)]
            || {
                const UNITS: [[f64; 4]; 4] = [
                    [1., 0., 0., 0.],
                    [0., 1., 0., 0.],
                    [0., 0., 1., 0.],
                    [0., 0., 0., 1.],
                ];
                let plus =
                    |a: [f64; 4], b: [f64; 4]| [a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]];
                let (bins, mut total) = (&mut *bins, [0.0; 4]);
                std::mem::swap(&mut total, &mut bins[0]);
                for (at, &entry) in entries.iter().enumerate() {
                    look_ahead(data, targets, entries, at);
                    if entry.count() == 0 {
                        continue;
                    }
                    let (count, weight) = amounts(entry);
                    let sums = match targets.get(entry.row as usize) {
                        Some(&target) => [weight, weight * target, weight * target * target, count],
                        None => plus(
                            UNITS[entry.class() & 3].map(|unit| unit * weight),
                            [0.0, 0.0, 0.0, count],
                        ),
                    };
                    total = plus(total, sums);
                    for_each_bin(
                        data,
                        layout,
                        entry.row as usize,
                        #[inline(always)]
                        |bin| bins[bin] = plus(bins[bin], sums),
                    );
                }
                bins[0] = total;
            },
        );
    }

    pub fn merge(&mut self, other: &Self) {
        simd::add_scaled(self.values_mut(), 1.0, other.values());
    }

    /// Fills in each sparse feature's bin of zero, once every row is added.
    pub fn finish(&mut self, data: &Binned, layout: &Layout) {
        let stride = self.impurity.stride();
        let mut rest = Vec::new();
        for &(position, start) in &layout.features {
            let Place::Sparse { zero } = data.places[position] else {
                continue;
            };
            rest.clear();
            rest.extend_from_slice(self.total());
            let bins =
                &mut self.values_mut()[start * stride..][..data.features[position].bins() * stride];
            bins.chunks_exact(stride)
                .for_each(|bin| take_away(&mut rest, bin));
            bins[zero as usize * stride..][..stride].copy_from_slice(&rest);
        }
    }

    /// Turns a parent's histogram into that of one child, given the other's.
    pub fn subtract(&mut self, sibling: &Self) {
        let stride = self.impurity.stride();
        for (bin, part) in self
            .values_mut()
            .chunks_exact_mut(stride)
            .zip(sibling.values().chunks_exact(stride))
        {
            take_away(bin, part);
        }
    }
}

/// Counts are exact, so a bin that is left with no rows can be rid of its rounding errors.
fn take_away(bin: &mut [f64], part: &[f64]) {
    bin.iter_mut()
        .zip(part)
        .for_each(|(sum, part)| *sum -= part);
    if bin.last() == Some(&0.0) {
        bin.fill(0.0);
    }
}

#[inline(always)]
fn for_each_bin(data: &Binned, layout: &Layout, row: usize, mut visit: impl FnMut(usize)) {
    let bins = &data.dense[row * data.dense_width..][..data.dense_width];
    if layout.dense.len() == bins.len() {
        let ((bins, last_bins), (starts, last_starts)) =
            (bins.as_chunks::<4>(), layout.dense.as_chunks::<4>());
        for (bins, starts) in bins.iter().zip(starts) {
            for lane in 0..4 {
                visit(starts[lane].1 as usize + usize::from(bins[lane]));
            }
        }
        for (&bin, &(_, start)) in last_bins.iter().zip(last_starts) {
            visit(start as usize + usize::from(bin));
        }
    } else {
        for &(column, start) in &layout.dense {
            visit(start as usize + usize::from(bins[column as usize]));
        }
    }
    if !layout.sparse.is_empty() {
        for &(position, bin) in data.sparse_row(row) {
            let start = layout.sparse[position as usize];
            if start != 0 {
                visit((start + bin) as usize);
            }
        }
    }
}

/// A node's rows are scattered, so those that come next are fetched early.
#[inline(always)]
fn look_ahead(data: &Binned, targets: &[f64], entries: &[Entry], at: usize) {
    let Some(next) = entries.get(at + 16) else {
        return;
    };
    let bins = data
        .dense
        .as_ptr()
        .wrapping_add(next.row as usize * data.dense_width);
    prefetch(bins);
    prefetch(bins.wrapping_add(data.dense_width).wrapping_sub(1));
    if let Some(target) = targets.get(next.row as usize) {
        prefetch(std::ptr::from_ref(target).cast());
    }
}

#[inline(always)]
fn prefetch(_address: *const u8) {
    // SAFETY: every x86-64 CPU has SSE, and a prefetch neither reads nor faults.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(_address.cast());
    }
}
