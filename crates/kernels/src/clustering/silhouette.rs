//! The silhouette, in time linear in the rows.

use std::sync::atomic::AtomicBool;

use super::centers::Totals;
use super::{Distance, Points};
use crate::Stoppable;
use crate::simd::vectorized;

/// The weighted mean silhouette. `labels` holds each block's clusters, numbered below `count`, none of them empty.
///
/// A point's mean squared distance from a cluster is that from the cluster's mean, plus the cluster's own spread.
pub fn silhouette(
    points: &Points,
    labels: &mut [Vec<u32>],
    count: usize,
    stop: &AtomicBool,
) -> Stoppable<f64> {
    let width = points.width;
    let sums = points.sum(
        labels,
        Totals::size(width, count),
        stop,
        &|sums, block, labels| {
            for (row, &label) in labels.iter().enumerate() {
                Totals::add(sums, label as usize, block, row, 1.0);
            }
        },
    )?;
    let (totals, origin) = (Totals { width, sums }, vec![0.0; width]);
    let means = totals.means(count, Distance::Euclidean, &|_| &origin);
    let spreads = points.sum(labels, count, stop, &|spreads, block, labels| {
        for (row, label) in labels.iter().map(|&label| label as usize).enumerate() {
            spreads[label] +=
                block.weight(row) / totals.weight(label) * means.distance(label, block.row(row));
        }
    })?;
    let sums = points.sum(labels, 2, stop, &|sums, block, labels| {
        vectorized(
            #[inline(always)]
            || {
                for (row, label) in labels.iter().map(|&label| label as usize).enumerate() {
                    let (weight, total) = (block.weight(row), totals.weight(label));
                    let (mut own, mut next) = (0.0, f64::INFINITY);
                    for (cluster, spread) in spreads.iter().enumerate() {
                        let distance = means.distance(cluster, block.row(row)) + spread;
                        if cluster == label {
                            own = distance * total / (total - weight);
                        } else {
                            next = next.min(distance);
                        }
                    }
                    // A point that is alone in its cluster scores 0.
                    if total > weight && own != next {
                        sums[0] += weight * (next - own) / own.max(next);
                    }
                    sums[1] += weight;
                }
            },
        );
    })?;
    Ok(sums[0] / sums[1])
}
