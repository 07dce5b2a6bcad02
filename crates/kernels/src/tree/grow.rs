//! Growing one tree, depth first.

use std::borrow::Cow;
use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use super::bins::{Binned, Place};
use super::histogram::{Histogram, Layout};
use super::partition::partition;
use super::sampling::{Entry, draw};
use super::split::{self, Split};
use super::{Node, Settings, Tree};
use crate::{Stoppable, check};

/// A node of fewer rows stays on one thread, and sums them itself in row order, so that it rounds as Spark does.
const MANY_ROWS: usize = 4096;

/// A node's rows in ascending order: a span from each segment that has any.
pub(super) type Spans<'r> = Vec<&'r mut [Entry]>;

/// Rows of one segment, and their prediction.
pub(super) type Landed<'r> = (&'r [Entry], f64);

pub(super) struct Grower<'a> {
    pub data: &'a Binned,
    pub settings: &'a Settings,
    /// The layout of all the features.
    pub whole: &'a Layout,
    /// What a regression fits. Empty for a classifier, whose entries hold their classes.
    pub targets: &'a [f64],
    pub seed: u64,
    /// Whether to share the work among threads. It does not change the tree.
    pub parallel: bool,
    /// Whether to report the leaf that each row lands in.
    pub land: bool,
    pub stop: &'a AtomicBool,
}

/// A node that is yet to grow.
struct Bud<'r> {
    /// 1 for the root, and `2n` and `2n + 1` for the children of `n`.
    path: u64,
    spans: Spans<'r>,
    /// Empty for the root, which learns them from its histogram.
    sums: Vec<f64>,
    /// Of all the features, if its parent could spare it the work.
    histogram: Option<Histogram>,
}

fn length(spans: &[&mut [Entry]]) -> usize {
    spans.iter().map(|span| span.len()).sum()
}

impl Grower<'_> {
    pub fn tree<'r>(&self, mut spans: Spans<'r>) -> Stoppable<(Tree, Vec<Landed<'r>>)> {
        spans.retain(|span| !span.is_empty());
        let (mut tree, mut landed) = (Tree::new(self.settings.impurity), Vec::new());
        self.grow(
            Bud {
                path: 1,
                spans,
                sums: Vec::new(),
                histogram: None,
            },
            &mut tree,
            &mut landed,
        )?;
        tree.shrink();
        Ok((tree, landed))
    }

    /// Whether a child is a leaf before any split is tried.
    fn is_final(&self, path: u64, sums: &[f64]) -> bool {
        path.ilog2() as usize >= self.settings.depth
            || self.settings.impurity.of(sums).abs() < f64::EPSILON
    }

    fn grow<'r>(
        &self,
        bud: Bud<'r>,
        tree: &mut Tree,
        landed: &mut Vec<Landed<'r>>,
    ) -> Stoppable<()> {
        check(self.stop)?;
        let Bud {
            path,
            spans,
            mut sums,
            histogram,
        } = bud;
        let kind = self.settings.impurity;
        let (mut split, mut stuck, mut heirloom) = (None, false, None);
        if path == 1 || !self.is_final(path, &sums) {
            let layout = if histogram.is_some() {
                Cow::Borrowed(self.whole)
            } else {
                self.layout(path, &spans)
            };
            let histogram = histogram.unwrap_or_else(|| self.histogram(&layout, &spans));
            if path == 1 {
                sums = histogram.total().to_vec();
            }
            split = split::best(
                self.data,
                self.settings,
                &layout,
                &histogram,
                kind.of(&sums),
            );
            stuck = split.is_none();
            heirloom = matches!(layout, Cow::Borrowed(_)).then_some(histogram);
        }
        let prediction = kind.prediction(&sums);
        let impurity = if stuck { -1.0 } else { kind.of(&sums) };
        let rows = sums[kind.stride() - 1] as u64;
        let node = tree.push(
            Node {
                prediction,
                impurity,
                gain: -1.0,
                rows,
                categories: None,
            },
            &sums,
        );
        let Some(split) = split.filter(|split| split.gain > 0.0 && self.settings.depth > 0) else {
            if self.land {
                landed.extend(spans.into_iter().map(|span| (&*span, prediction)));
            }
            return Ok(());
        };

        let [left, right] = self.children(path, spans, &split, heirloom);
        let right_node;
        if self.parallel && length(&left.spans).min(length(&right.spans)) >= MANY_ROWS / 4 {
            let (mut other, mut other_landed) = (Tree::new(kind), Vec::new());
            let (first, second) = rayon::join(
                || self.grow(left, tree, landed),
                || self.grow(right, &mut other, &mut other_landed),
            );
            first.and(second)?;
            right_node = tree.nodes().len();
            tree.append(other);
            landed.append(&mut other_landed);
        } else {
            self.grow(left, tree, landed)?;
            right_node = tree.nodes().len();
            self.grow(right, tree, landed)?;
        }
        if !(self.settings.prune && tree.merge_equal_leaves(node)) {
            tree.branch(
                node,
                self.data.features[split.position].index,
                split.rule,
                split.gain,
                right_node,
            );
        }
        Ok(())
    }

    fn children<'r>(
        &self,
        path: u64,
        spans: Spans<'r>,
        split: &Split,
        parent: Option<Histogram>,
    ) -> [Bud<'r>; 2] {
        let mut buds = [0, 1].map(|side| Bud {
            path: 2 * path + side as u64,
            spans: Vec::new(),
            sums: split.sides[side].clone(),
            histogram: None,
        });
        let open = buds
            .each_ref()
            .map(|bud| !self.is_final(bud.path, &bud.sums));
        if !self.land && open == [false; 2] {
            return buds;
        }
        let divide = |span: &'r mut [Entry]| partition(self.data, split, span);
        let halves: Vec<_> = match self.parallel && length(&spans) >= MANY_ROWS {
            true => spans.into_par_iter().with_max_len(1).map(divide).collect(),
            false => spans.into_iter().map(divide).collect(),
        };
        for halves in halves {
            for (bud, half) in buds
                .iter_mut()
                .zip(halves)
                .filter(|(_, half)| !half.is_empty())
            {
                bud.spans.push(half);
            }
        }

        // Only a child with more entries than its histogram has numbers gets one, so those that wait never outgrow the data.
        let rows = buds.each_ref().map(|bud| length(&bud.spans));
        let large = usize::from(rows[1] > rows[0]);
        let repays = |side: usize| {
            open[side] && self.data.entries(rows[side]) >= self.histogram_size(self.whole)
        };
        if let Some(mut parent) = parent.filter(|_| rows[large] >= MANY_ROWS && repays(large)) {
            let small = self.histogram(self.whole, &buds[1 - large].spans);
            parent.subtract(&small);
            buds[large].histogram = Some(parent);
            buds[1 - large].histogram = repays(1 - large).then_some(small);
        }
        buds
    }

    fn histogram_size(&self, layout: &Layout) -> usize {
        layout.bins * self.settings.impurity.stride()
    }

    /// The features that a node draws, less the sparse ones that none of its rows has.
    fn layout(&self, path: u64, spans: &[&mut [Entry]]) -> Cow<'_, Layout> {
        let data = self.data;
        let mut present = Vec::new();
        if data.any_sparse() && data.entries(length(spans)) < self.histogram_size(self.whole) {
            present.extend(
                data.places
                    .iter()
                    .map(|place| matches!(place, Place::Dense(_))),
            );
            for entry in spans.iter().flat_map(|span| &**span) {
                data.sparse_row(entry.row())
                    .iter()
                    .for_each(|&(position, _)| present[position as usize] = true);
            }
        } else if self.settings.features_per_node >= data.width {
            return Cow::Borrowed(self.whole);
        }
        // Selection sampling over all the features, with those that cannot split this node left to the end.
        let (seed, mut wanted, mut left) = (
            draw(!self.seed, path),
            self.settings.features_per_node as u64,
            data.width as u64,
        );
        let mut drawn = (0..data.features.len())
            .filter(|&position| present.get(position) != Some(&false))
            .filter(|_| {
                let taken = ((draw(seed, left) >> 32) * left) >> 32 < wanted;
                (wanted, left) = (wanted - u64::from(taken), left - 1);
                taken
            });
        Cow::Owned(Layout::new(data, &mut drawn))
    }

    /// Sums runs of spans that depend on the data alone, and merges them in order.
    fn histogram(&self, layout: &Layout, spans: &[&mut [Entry]]) -> Histogram {
        const MOST_RUNS: usize = 32;
        let sum = |run: &[&mut [Entry]]| {
            let mut histogram = Histogram::new(layout, self.settings.impurity);
            histogram.add(self.data, layout, self.targets, run);
            histogram
        };
        let merge = |mut total: Histogram, run: Histogram| {
            total.merge(&run);
            total
        };
        let rows = length(spans);
        let runs = (rows / (2 * MANY_ROWS))
            .min(self.data.entries(rows) / (8 * self.histogram_size(layout)))
            .clamp(1, MOST_RUNS);
        let size = spans.len().div_ceil(runs).max(1);
        let merged = match self.parallel && runs > 1 {
            true => spans
                .par_chunks(size)
                .with_max_len(1)
                .map(sum)
                .collect::<Vec<_>>()
                .into_iter()
                .reduce(merge),
            false => spans.chunks(size).map(sum).reduce(merge),
        };
        let mut histogram = merged.unwrap_or_else(|| sum(&[]));
        histogram.finish(self.data, layout);
        histogram
    }
}
