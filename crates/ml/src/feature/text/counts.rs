//! Sparse vectors that count the indices of each row's tokens.

use std::ops::Range;

use arrow::array::ArrayRef;
use tindra_kernels::simd::vectorized;
use tindra_plan::Result;

use crate::column::VectorBuilder;

/// A row of up to this many tokens is sorted without a branch on any of them.
const MOST_RANKED: usize = 64;

/// Visits the distinct values among the first `length` of `lanes` in ascending order, each with its count.
///
/// A value's place in the sorted row is the number of smaller ones. Equal values share a place, and leave a gap as
/// long as their run.
#[inline(always)]
fn visit_runs<const N: usize>(lanes: &[u32; N], length: usize, mut visit: impl FnMut(u32, usize)) {
    let mut places = [0u32; N];
    for &other in &lanes[..length] {
        for lane in 0..N {
            places[lane] += u32::from(other < lanes[lane]);
        }
    }
    let (mut sorted, mut taken) = ([0; N], 0u64);
    for (&value, &place) in lanes[..length].iter().zip(&places) {
        sorted[place as usize % N] = value;
        taken |= 1 << place;
    }
    while taken != 0 {
        let place = taken.trailing_zeros() as usize;
        taken &= taken - 1;
        let end = length.min(taken.trailing_zeros() as usize);
        visit(sorted[place % N], end - place);
    }
}

/// A vector for each range of `indices`. An index from `size` on is left out. `weigh` turns a count and the length of
/// its row into the value to store, if any.
pub fn count_vectors(
    mut indices: Vec<u32>,
    rows: impl ExactSizeIterator<Item = Range<usize>>,
    size: usize,
    weigh: impl Fn(f64, usize) -> Option<f64>,
) -> Result<ArrayRef> {
    let mut builder = VectorBuilder::new(rows.len()).with_entries(indices.len());
    vectorized(
        #[inline(always)]
        || {
            for row in rows {
                let (length, rest) = (row.len(), &mut indices[row.start..]);
                let mut add = |index: u32, count: usize| {
                    if (index as usize) < size
                        && let Some(value) = weigh(count as f64, length)
                    {
                        builder.entry(index as usize, value);
                    }
                };
                match (
                    rest.first_chunk::<{ MOST_RANKED / 2 }>(),
                    rest.first_chunk::<MOST_RANKED>(),
                ) {
                    (Some(lanes), _) if length <= lanes.len() => visit_runs(lanes, length, add),
                    (_, Some(lanes)) if length <= lanes.len() => visit_runs(lanes, length, add),
                    _ => {
                        rest[..length].sort_unstable();
                        (rest[..length].chunk_by(u32::eq)).for_each(|run| add(run[0], run.len()));
                    }
                }
                builder.end_sparse(size);
            }
        },
    );
    builder.finish()
}
