//! Which rows a tree sees. Every draw is a hash of the seed and its place, so none depends on the order of work.

/// SplitMix64's `index`-th number.
#[inline(always)]
pub(super) fn draw(seed: u64, index: u64) -> u64 {
    let mut z = seed.wrapping_add(index.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

/// A row in a tree's sample: from the top, 24 bits of class, 8 that say how often it was drawn, and 32 of row number.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry(u64);

impl Entry {
    #[inline(always)]
    pub fn row(self) -> usize {
        self.0 as u32 as usize
    }

    #[inline(always)]
    pub fn count(self) -> u32 {
        (self.0 >> 32) as u32 & 0xff
    }

    #[inline(always)]
    pub fn class(self) -> usize {
        (self.0 >> 40) as usize
    }
}

/// Each row is drawn `rate` times on average, where `rate` is at most 1.
#[derive(Clone, Copy, Debug)]
pub struct Sampling {
    pub rate: f64,
    pub replace: bool,
}

impl Sampling {
    /// Writes an entry for each row from `first` on, even one that is not drawn. `classes` is empty for a regression.
    pub(super) fn fill(self, seed: u64, first: usize, classes: &[f64], entries: &mut [Entry]) {
        const BLOCK: usize = 64;
        let (limits, certain) = (self.limits(), !self.replace && self.rate == 1.0);
        crate::simd::vectorized(
            #[inline(always)]
            || {
                for (entries, start) in entries
                    .chunks_mut(BLOCK)
                    .zip((first as u64..).step_by(BLOCK))
                {
                    let mut counts = [u32::from(certain); BLOCK];
                    if !certain {
                        let pairs: [u64; BLOCK / 2] =
                            std::array::from_fn(|pair| draw(seed, start / 2 + pair as u64));
                        let drawn: [u32; BLOCK] = bytemuck::cast(pairs);
                        for limit in limits {
                            for lane in 0..BLOCK {
                                counts[lane] += u32::from(drawn[lane] > limit);
                            }
                        }
                    }
                    for (lane, (entry, count)) in entries.iter_mut().zip(counts).enumerate() {
                        *entry = Entry(u64::from(count) << 32 | (start + lane as u64));
                    }
                }
                for (entry, &class) in entries.iter_mut().zip(classes) {
                    entry.0 |= u64::from(class as u32) << 40;
                }
            },
        );
    }

    /// The cumulative distribution of a row's count, in units of 2⁻³²: Poisson with replacement, else Bernoulli.
    fn limits(self) -> [u32; 12] {
        let (mut chance, mut total) = ((-self.rate).exp(), 0.0);
        std::array::from_fn(|count| {
            total = match (self.replace, count) {
                (true, _) => total + chance,
                (false, 0) => 1.0 - self.rate,
                (false, _) => 1.0,
            };
            chance *= self.rate / (count + 1) as f64;
            (total * 2f64.powi(32)) as u32
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_have_the_mean_and_variance_of_their_distribution() {
        for (rate, replace, variance) in [
            (1.0, true, 1.0),
            (0.4, true, 0.4),
            (0.3, false, 0.21),
            (1.0, false, 0.0),
        ] {
            let mut entries = vec![Entry::default(); 200_000];
            Sampling { rate, replace }.fill(7, 0, &[], &mut entries);
            let moment = |power| {
                entries
                    .iter()
                    .map(|entry| f64::from(entry.count().pow(power)))
                    .sum::<f64>()
                    / 2e5
            };
            assert!((moment(1) - rate).abs() < 0.01);
            assert!((moment(2) - rate * rate - variance).abs() < 0.03);
        }
    }
}
