//! The generator of `java.util.Random`.

pub(crate) struct JavaRandom(u64);

const MULTIPLIER: u64 = 0x5_DEEC_E66D;

impl JavaRandom {
    pub fn new(seed: i64) -> Self {
        Self(seed as u64 ^ MULTIPLIER)
    }

    /// For uses that need not match Spark: nearby seeds begin with nearly the same draw, so the seed is scrambled.
    pub fn mixed(seed: i64) -> Self {
        let mut first = Self::new(seed);
        Self::new((first.uniform() * first.uniform()).to_bits() as i64)
    }

    fn bits(&mut self, count: u32) -> u64 {
        self.0 = self.0.wrapping_mul(MULTIPLIER).wrapping_add(11) & ((1 << 48) - 1);
        self.0 >> (48 - count)
    }

    /// On [0, 1).
    pub fn uniform(&mut self) -> f64 {
        ((self.bits(26) << 27) + self.bits(27)) as f64 / (1u64 << 53) as f64
    }

    /// Two independent standard normal draws.
    pub fn gaussians(&mut self) -> [f64; 2] {
        loop {
            let pair = [self.uniform(), self.uniform()].map(|draw| 2.0 * draw - 1.0);
            let square = pair[0] * pair[0] + pair[1] * pair[1];
            if square < 1.0 && square > 0.0 {
                let scale = (-2.0 * libm::log(square) / square).sqrt();
                return pair.map(|draw| draw * scale);
            }
        }
    }
}
