//! The best split of a histogram.

use super::bins::Binned;
use super::features::Cuts;
use super::histogram::{Histogram, Layout};
use super::{Categories, Impurity, Rule, Settings};
use crate::simd::add_scaled;

pub(super) struct Split {
    /// The feature's position in [`Binned::features`].
    pub position: usize,
    pub gain: f64,
    pub rule: Rule,
    /// Whether each bin goes left.
    pub goes_left: Vec<bool>,
    /// Each child's sums, laid out as a bin.
    pub sides: [Vec<f64>; 2],
}

/// Keeps the first of the best valid splits that it is offered.
struct Contest<'a> {
    settings: &'a Settings,
    impurity: f64,
    gain: f64,
    sides: [Vec<f64>; 2],
}

impl Contest<'_> {
    /// Whether this split takes the lead. `right` is scratch.
    #[inline(always)]
    fn offer(&mut self, kind: Impurity, left: &[f64], total: &[f64], right: &mut [f64]) -> bool {
        let (settings, last) = (self.settings, left.len() - 1);
        for at in 0..=last {
            right[at] = total[at] - left[at];
        }
        if left[last] < settings.least_rows || right[last] < settings.least_rows {
            return false;
        }
        let (left_weight, right_weight) = (kind.weight(left), kind.weight(right));
        let weight = left_weight + right_weight;
        let gain = self.impurity
            - left_weight / weight * kind.of(left)
            - right_weight / weight * kind.of(right);
        let leads = gain > self.gain
            && gain >= settings.least_gain
            && left_weight.min(right_weight) >= settings.least_weight;
        if leads {
            self.gain = gain;
            self.sides[0].copy_from_slice(left);
            self.sides[1].copy_from_slice(right);
        }
        leads
    }

    /// Offers each start of `order` as the left side, and gives the length of the last to take the lead. The three
    /// scratch bins are zero.
    #[inline(always)]
    fn scan(
        &mut self,
        kind: Impurity,
        bins: &[f64],
        order: &[usize],
        [left, total, right]: [&mut [f64]; 3],
    ) -> Option<usize> {
        let stride = kind.stride();
        for &at in order {
            add_scaled(total, 1.0, &bins[at * stride..][..stride]);
        }
        let mut taken = None;
        for (length, &at) in (1..).zip(order) {
            add_scaled(left, 1.0, &bins[at * stride..][..stride]);
            if self.offer(kind, left, total, right) {
                taken = Some(length);
            }
        }
        taken
    }
}

/// None if no split meets the settings' minimums. `impurity` is the node's own.
pub(super) fn best(
    data: &Binned,
    settings: &Settings,
    layout: &Layout,
    histogram: &Histogram,
    impurity: f64,
) -> Option<Split> {
    let stride = settings.impurity.stride();
    let zeros = || vec![0.0; stride];
    let mut contest = Contest {
        settings,
        impurity,
        gain: f64::MIN,
        sides: [zeros(), zeros()],
    };
    let (mut left, mut total, mut right, mut order) = (zeros(), zeros(), zeros(), Vec::new());
    let (mut winner, mut left_bins) = (None, Vec::new());
    for &(position, start) in &layout.features {
        let feature = &data.features[position];
        let bin = |bin: usize| &histogram.values()[(start + bin) * stride..][..stride];
        order.clear();
        if let Cuts::Subsets(arity) = feature.cuts {
            for subset in 1..1usize << (arity - 1) {
                let members = (0..arity).filter(|category| subset >> category & 1 == 1);
                left.fill(0.0);
                members
                    .clone()
                    .for_each(|category| add_scaled(&mut left, 1.0, bin(category)));
                if contest.offer(settings.impurity, &left, histogram.total(), &mut right) {
                    (winner, left_bins) = (Some(position), members.collect());
                }
            }
            continue;
        }
        // An empty bin repeats the split before it, which wins the tie.
        order.extend((0..feature.bins()).filter(|&at| bin(at)[stride - 1] > 0.0));
        if let Cuts::Ranked(_) = feature.cuts {
            let ranks: Vec<f64> = (0..feature.bins())
                .map(|at| settings.impurity.rank(bin(at)))
                .collect();
            order.sort_by(|&a, &b| ranks[a].total_cmp(&ranks[b]));
        }
        // The commonest kinds get copies of the loop that work in registers.
        const BINARY: Impurity = Impurity::Gini { classes: 2 };
        let bins = &histogram.values()[start * stride..];
        let taken = match settings.impurity {
            BINARY => contest.scan(
                BINARY,
                bins,
                &order,
                [&mut [0.0; 4], &mut [0.0; 4], &mut [0.0; 4]],
            ),
            Impurity::Variance => contest.scan(
                Impurity::Variance,
                bins,
                &order,
                [&mut [0.0; 4], &mut [0.0; 4], &mut [0.0; 4]],
            ),
            kind => {
                left.fill(0.0);
                total.fill(0.0);
                contest.scan(kind, bins, &order, [&mut left, &mut total, &mut right])
            }
        };
        if let Some(length) = taken {
            order.truncate(length);
            std::mem::swap(&mut order, &mut left_bins);
            winner = Some(position);
        }
    }

    let feature = &data.features[winner?];
    let mut goes_left = vec![false; feature.bins()];
    let rule = if let Cuts::Thresholds(thresholds) = &feature.cuts {
        let last = *left_bins.last()?;
        goes_left[..=last].fill(true);
        Rule::AtMost(thresholds[last])
    } else {
        left_bins.sort_unstable();
        left_bins.iter().for_each(|&bin| goes_left[bin] = true);
        let left = left_bins.iter().map(|&bin| bin as u32).collect();
        Rule::Among(Box::new(Categories {
            left,
            arity: feature.bins() as u32,
        }))
    };
    Some(Split {
        position: winner?,
        gain: contest.gain,
        rule,
        goes_left,
        sides: contest.sides,
    })
}
