//! Gradient boosting. As in Spark, a leaf predicts the mean of its gradients, with no Newton step.

use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use super::bins::{Binned, SEGMENT};
use super::grow::{Grower, Landed};
use super::histogram::Layout;
use super::loss::log_sum_exp;
use super::sampling::{Entry, draw};
use super::{Examples, Loss, Progress, Scorer, Settings, Tree};
use crate::Stoppable;

pub struct Boosting<'a> {
    pub loss: Loss,
    pub rounds: usize,
    /// The weight of every round but the first, which weighs 1.
    pub step: f64,
    /// Rows to stop on, once a round lowers their loss by less than this share of it.
    pub validation: Option<(&'a Examples<'a>, f64)>,
}

/// Gives each tree with its weight, round by round. A round has a tree for each of the loss's outputs.
pub fn boost(
    data: &Binned,
    settings: &Settings,
    boosting: &Boosting,
    progress: Progress,
    stop: &AtomicBool,
) -> Stoppable<Vec<(Tree, f64)>> {
    let (rows, loss) = (data.rows(), boosting.loss);
    let whole = Layout::new(data, &mut (0..data.features.len()));
    let mut scores = vec![vec![0.0; rows]; loss.outputs()];
    let (mut targets, mut entries) = (vec![0.0; rows], vec![Entry::default(); rows]);
    let mut normalizers = Vec::new();
    let mut validation = boosting
        .validation
        .map(|(examples, tolerance)| (Scorer::new(examples, loss), tolerance));
    let (mut trees, mut least_loss, mut kept) = (Vec::new(), f64::INFINITY, 0);
    for round in 0..boosting.rounds {
        let weight = if round == 0 { 1.0 } else { boosting.step };
        if loss.outputs() > 1 {
            let normalizer = |row| log_sum_exp(scores.iter().map(|scores| scores[row]));
            (0..rows)
                .into_par_iter()
                .with_min_len(SEGMENT)
                .map(normalizer)
                .collect_into_vec(&mut normalizers);
        }
        for (output, scores) in scores.iter_mut().enumerate() {
            let seed = draw(settings.seed, trees.len() as u64);
            let segments = targets
                .par_chunks_mut(SEGMENT)
                .zip(entries.par_chunks_mut(SEGMENT));
            segments
                .enumerate()
                .with_max_len(1)
                .for_each(|(segment, (targets, entries))| {
                    settings
                        .sampling
                        .fill(seed, segment * SEGMENT, &[], entries);
                    // Small data keeps the library's exponential, which rounds as Spark's does.
                    if loss == Loss::Logistic && round > 0 && rows > SEGMENT {
                        let first = segment * SEGMENT;
                        return Loss::logistic_targets(
                            &data.labels[first..],
                            &scores[first..],
                            targets,
                        );
                    }
                    for (target, row) in targets.iter_mut().zip(segment * SEGMENT..) {
                        *target = match round {
                            0 => loss.first_target(data.labels[row], output),
                            _ => loss.target(
                                data.labels[row],
                                output,
                                scores[row] - normalizers.get(row).unwrap_or(&0.0),
                            ),
                        };
                    }
                });
            // Rows that were not drawn go down the tree too, adding nothing, to learn their prediction.
            let grower = Grower {
                data,
                settings,
                whole: &whole,
                targets: &targets,
                seed,
                parallel: true,
                land: true,
                stop,
            };
            let (tree, landed) = grower.tree(entries.chunks_mut(SEGMENT).collect())?;
            add_predictions(scores, landed, weight);
            trees.push((tree, weight));
        }
        let latest = &trees[round * loss.outputs()..];
        progress(round + 1, latest.iter().map(|(tree, _)| tree.bytes()).sum())?;
        if let Some((scorer, tolerance)) = &mut validation {
            let added: Vec<_> = latest.iter().map(|(tree, _)| tree).collect();
            let found = scorer.add(&added, weight, stop)?;
            if round > 0 && least_loss - found < *tolerance * found.max(0.01) {
                break;
            }
            if round > 0 && found >= least_loss {
                continue;
            }
            least_loss = found;
        }
        kept = trees.len();
    }
    trees.truncate(kept);
    Ok(trees)
}

fn add_predictions(scores: &mut [f64], landed: Vec<Landed>, weight: f64) {
    let mut by_segment = vec![Vec::new(); scores.len().div_ceil(SEGMENT)];
    for (span, prediction) in landed {
        by_segment[span[0].row() / SEGMENT].push((span, prediction * weight));
    }
    scores
        .par_chunks_mut(SEGMENT)
        .zip(by_segment)
        .with_max_len(1)
        .for_each(|(scores, landed)| {
            for (span, change) in landed {
                span.iter()
                    .for_each(|entry| scores[entry.row() % SEGMENT] += change);
            }
        });
}
