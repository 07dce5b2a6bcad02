//! Lloyd's iterations, with Hamerly's bound.
//!
//! Each point remembers by how much its centre beat the others, and is left alone until the centres have moved that
//! far. Only the points that change cluster touch the totals.

use std::sync::atomic::AtomicBool;

use super::centers::{Totals, squared_distance};
use super::nearest::Found;
use super::{Centers, Points, Search};
use crate::Stoppable;
use crate::simd::{add_scaled, vectorized};

const UNASSIGNED: u32 = u32::MAX;

pub struct Clustering {
    pub centers: Centers,
    /// As in Spark, the cost of the last assignment, before the centres moved to its means.
    pub cost: f64,
    pub iterations: usize,
    pub converged: bool,
}

/// Iterates until no centre moves farther than `tolerance`. An empty cluster keeps its centre.
pub fn lloyd(
    points: &Points,
    centers: Centers,
    most_iterations: usize,
    tolerance: f64,
    stop: &AtomicBool,
) -> Stoppable<Clustering> {
    if most_iterations == 0 {
        return Ok(Clustering {
            centers,
            cost: 0.0,
            iterations: 0,
            converged: false,
        });
    }
    let (width, count) = (points.width, centers.count());
    let size = Totals::size(width, count);
    let mut states = points.states(Found {
        center: UNASSIGNED,
        margin: 0.0,
    });
    let mut totals = Totals {
        width,
        sums: vec![0.0; size],
    };
    let (mut search, mut drifts, mut iterations) = (Search::new(centers), Vec::new(), 0);
    let converged = loop {
        let changes = points.sum(&mut states, size, stop, &|sums, block, states| {
            let (mut doubtful, mut length) = (vec![0; states.len()], 0);
            for (state, row) in states.iter_mut().zip(0..) {
                state.margin -= drifts.get(state.center as usize).unwrap_or(&0.0);
                doubtful[length] = row;
                length += usize::from(state.margin <= 0.0);
            }
            for (found, row) in search
                .find(block, &doubtful[..length])
                .into_iter()
                .zip(doubtful)
            {
                let before = std::mem::replace(&mut states[row as usize], found).center;
                if before != found.center {
                    Totals::add(sums, found.center as usize, block, row as usize, 1.0);
                    if before != UNASSIGNED {
                        Totals::add(sums, before as usize, block, row as usize, -1.0);
                    }
                }
            }
        })?;
        add_scaled(&mut totals.sums, 1.0, &changes);
        let next = totals.means(count, points.distance, &|center| search.centers.get(center));
        let moves: Vec<f64> = (0..count)
            .map(|center| squared_distance(next.get(center), search.centers.get(center)))
            .collect();
        let converged = moves
            .iter()
            .all(|&squared| points.distance.length(squared) <= tolerance);
        iterations += 1;
        if converged || iterations == most_iterations {
            break converged;
        }
        (search, drifts) = (Search::new(next), drifts_of(&moves));
    };

    // Summing afresh sheds the rounding that the points left behind as they moved.
    let centers = &search.centers;
    totals.sums = points.sum(&mut states, size + 1, stop, &|sums, block, states| {
        vectorized(
            #[inline(always)]
            || {
                for (row, state) in states.iter().enumerate() {
                    Totals::add(sums, state.center as usize, block, row, 1.0);
                    sums[size] +=
                        block.weight(row) * centers.distance(state.center as usize, block.row(row));
                }
            },
        );
    })?;
    Ok(Clustering {
        centers: totals.means(count, points.distance, &|center| centers.get(center)),
        cost: points.distance.cost(totals.sums[size]),
        iterations,
        converged,
    })
}

/// How much of its margin a point of each cluster may have lost: its centre's move, and the longest of the others.
fn drifts_of(squared_moves: &[f64]) -> Vec<f64> {
    let (mut longest, mut next) = (0.0f64, 0.0f64);
    for &squared in squared_moves {
        (longest, next) = (longest.max(squared), next.max(squared.min(longest)));
    }
    let drift =
        |&squared: &f64| squared.sqrt() + if squared == longest { next } else { longest }.sqrt();
    squared_moves.iter().map(drift).collect()
}
