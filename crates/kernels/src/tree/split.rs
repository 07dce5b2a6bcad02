//! The best split of a histogram.

use super::bins::Binned;
use super::features::Cuts;
use super::histogram::{Histogram, Layout};
use super::{Categories, Rule, Settings};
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
    right: Vec<f64>,
    sides: [Vec<f64>; 2],
}

impl Contest<'_> {
    /// Whether this split takes the lead.
    #[inline]
    fn offer(&mut self, left: &[f64], total: &[f64]) -> bool {
        let (settings, right, last) = (self.settings, &mut self.right[..], left.len() - 1);
        if left[last].min(total[last] - left[last]) < settings.least_rows {
            return false;
        }
        right
            .iter_mut()
            .zip(total.iter().zip(left))
            .for_each(|(right, (total, left))| *right = total - left);
        let kind = settings.impurity;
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
        right: zeros(),
        sides: [zeros(), zeros()],
    };
    let (mut left, mut total, mut order) = (zeros(), zeros(), Vec::new());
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
                if contest.offer(&left, histogram.total()) {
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
        left.fill(0.0);
        total.fill(0.0);
        order
            .iter()
            .for_each(|&at| add_scaled(&mut total, 1.0, bin(at)));
        let mut taken = None;
        for (place, &at) in order.iter().enumerate() {
            add_scaled(&mut left, 1.0, bin(at));
            if contest.offer(&left, &total) {
                taken = Some(place);
            }
        }
        if let Some(place) = taken {
            order.truncate(place + 1);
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
