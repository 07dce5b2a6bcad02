//! What a set of rows sums to, and how mixed it is.
//!
//! The arithmetic follows Spark's step by step, since its rounding decides between splits that are equally good.

/// The sums are each class's weight, or for [`Impurity::Variance`] Σw, Σwy and Σwy².
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Impurity {
    Gini { classes: usize },
    Entropy { classes: usize },
    Variance,
}

impl Impurity {
    /// How many sums describe a set of rows.
    #[inline]
    pub fn sums(self) -> usize {
        match self {
            Self::Gini { classes } | Self::Entropy { classes } => classes,
            Self::Variance => 3,
        }
    }

    /// The length of a histogram's bin: the sums, padding to whole SIMD registers, and last the number of rows.
    #[inline]
    pub(super) fn stride(self) -> usize {
        (self.sums() + 1).next_multiple_of(4)
    }

    #[inline(always)]
    pub fn weight(self, sums: &[f64]) -> f64 {
        match self {
            Self::Variance => sums[0],
            _ => sums[..self.sums()].iter().sum(),
        }
    }

    #[inline(always)]
    pub fn of(self, sums: &[f64]) -> f64 {
        let weight = self.weight(sums);
        if weight == 0.0 {
            return 0.0;
        }
        let shares = sums[..self.sums()].iter().map(|sum| sum / weight);
        match self {
            Self::Gini { .. } => shares.fold(1.0, |rest, share| rest - share * share),
            Self::Entropy { .. } => shares
                .filter(|&share| share > 0.0)
                .fold(0.0, |total, share| {
                    total - share * (share.ln() / std::f64::consts::LN_2)
                }),
            Self::Variance => (sums[2] - sums[1] * sums[1] / weight) / weight,
        }
    }

    /// The mean, or the first of the heaviest classes.
    pub(super) fn prediction(self, sums: &[f64]) -> f64 {
        match self {
            Self::Variance if sums[0] == 0.0 => 0.0,
            Self::Variance => sums[1] / sums[0],
            _ => (1..self.sums()).fold(0, |best, class| {
                if sums[class] > sums[best] {
                    class
                } else {
                    best
                }
            }) as f64,
        }
    }

    /// What Spark orders categories by. For two classes that is the weight of class 1, and not its share.
    pub(super) fn rank(self, sums: &[f64]) -> f64 {
        match self {
            _ if self.weight(sums) == 0.0 => f64::MAX,
            Self::Variance => self.prediction(sums),
            _ if self.sums() > 2 => self.of(sums),
            _ => sums[self.sums() - 1],
        }
    }
}
