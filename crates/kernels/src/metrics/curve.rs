//! The ROC and precision-recall curves, as Spark draws them.

use super::sort::sort_descending;

/// One row's score, which is not NaN.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scored {
    pub(super) score: f64,
    /// Negated for a row of class 0.
    weight: f64,
}

impl Scored {
    /// Appends rows. False if a score is NaN or a label is neither 0 nor 1.
    pub fn extend(
        rows: &mut Vec<Self>,
        scores: &[f64],
        labels: &[f64],
        weights: Option<&[f64]>,
    ) -> bool {
        let pairs = || scores.iter().zip(labels);
        match weights {
            None => rows.extend(pairs().map(|(&score, &label)| Self::new(score, label > 0.5, 1.0))),
            Some(weights) => rows.extend(
                pairs()
                    .zip(weights)
                    .map(|((&score, &label), &weight)| Self::new(score, label > 0.5, weight)),
            ),
        }
        pairs().fold(true, |valid, (score, &label)| {
            valid & !score.is_nan() & ((label == 0.0) | (label == 1.0))
        })
    }

    #[inline]
    pub(super) fn new(score: f64, positive: bool, weight: f64) -> Self {
        Self {
            score,
            weight: f64::from_bits(weight.to_bits() ^ (u64::from(!positive) << 63)),
        }
    }
}

/// What follows from calling every row positive whose score is at least the threshold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CurvePoint {
    pub threshold: f64,
    pub precision: f64,
    pub recall: f64,
    pub false_positive_rate: f64,
}

/// Points by descending threshold.
pub struct Curve(pub Vec<CurvePoint>);

impl Curve {
    /// There is a point for each run of ⌊distinct scores / `bins`⌋ scores, or for each score if `bins` is 0.
    pub fn new(mut rows: Vec<Scored>, bins: usize) -> Self {
        sort_descending(&mut rows);
        let changes = || rows.windows(2).map(|pair| pair[0].score != pair[1].score);
        let run = (changes().filter(|&changed| changed).count() + 1)
            .checked_div(bins)
            .unwrap_or(1)
            .max(1);

        let (mut counts, mut positives, mut negatives, mut left) = (Vec::new(), 0.0, 0.0, run);
        for (at, row) in rows.iter().enumerate() {
            // The label is a coin toss to the CPU, so the sign picks a sum by masking and not by a branch.
            let (bits, is_negative) = (
                row.weight.abs().to_bits(),
                (row.weight.to_bits() as i64 >> 63) as u64,
            );
            positives += f64::from_bits(bits & !is_negative);
            negatives += f64::from_bits(bits & is_negative);
            left = rows
                .get(at + 1)
                .map_or(0, |next| left - usize::from(next.score != row.score));
            if left == 0 {
                counts.push((row.score, positives, negatives));
                left = run;
            }
        }
        let ratio = |part: f64, whole: f64, otherwise: f64| {
            if whole == 0.0 {
                otherwise
            } else {
                part / whole
            }
        };
        let point = |(threshold, hits, misses)| CurvePoint {
            threshold,
            precision: ratio(hits, hits + misses, 1.0),
            recall: ratio(hits, positives, 0.0),
            false_positive_rate: ratio(misses, negatives, 0.0),
        };
        Self(counts.into_iter().map(point).collect())
    }

    /// The false and true positive rates, from (0, 0) to (1, 1).
    pub fn roc(&self) -> Vec<(f64, f64)> {
        let points = self
            .0
            .iter()
            .map(|point| (point.false_positive_rate, point.recall));
        [(0.0, 0.0)]
            .into_iter()
            .chain(points)
            .chain([(1.0, 1.0)])
            .collect()
    }

    /// Recall and precision, starting level with the first point.
    pub fn precision_recall(&self) -> Vec<(f64, f64)> {
        let start = self.0.first().map(|first| (0.0, first.precision));
        start
            .into_iter()
            .chain(self.0.iter().map(|point| (point.recall, point.precision)))
            .collect()
    }

    /// The area under a line, by trapezoids.
    pub fn area(line: &[(f64, f64)]) -> f64 {
        line.windows(2)
            .map(|pair| (pair[1].0 - pair[0].0) * (pair[0].1 + pair[1].1) / 2.0)
            .sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_exact_area_is_the_share_of_pairs_in_the_right_order() {
        let rows: Vec<(f64, bool)> = (0..300)
            .map(|i| (f64::from(i * 7 % 31), i * 7 % 31 + i % 17 > 22))
            .collect();
        let class = |wanted: bool| {
            rows.iter()
                .filter(move |row| row.1 == wanted)
                .map(|row| row.0)
        };
        let pairs: Vec<f64> = class(true)
            .flat_map(|a| class(false).map(move |b| f64::from(a > b) + f64::from(a == b) / 2.0))
            .collect();
        let curve = Curve::new(
            rows.iter()
                .map(|&(score, positive)| Scored::new(score, positive, 1.0))
                .collect(),
            0,
        );
        assert!(
            (Curve::area(&curve.roc()) - pairs.iter().sum::<f64>() / pairs.len() as f64).abs()
                < 1e-12
        );
    }

    #[test]
    fn bins_merge_runs_of_distinct_scores_under_their_lowest() {
        let rows =
            [7.0, 6.0, 6.0, 5.0, 4.0, 3.0, 2.0, 1.0].map(|score| Scored::new(score, true, 1.0));
        let thresholds: Vec<f64> = Curve::new(rows.to_vec(), 2)
            .0
            .iter()
            .map(|point| point.threshold)
            .collect();
        assert_eq!(thresholds, [5.0, 2.0, 1.0]);
    }
}
