//! How many times each row appears in a sample with replacement.

use tindra_expr::Expr;
use tindra_expr::random::draws_after;

const WORDS: usize = 624;

/// The WELL19937c generator of Panneton, L'Ecuyer and Matsumoto, seeded as Spark's Poisson sampler has it.
struct Well {
    state: [u32; WORDS],
    index: usize,
}

impl Well {
    fn new(seed: i64) -> Self {
        let mut state = [0; WORDS];
        (state[0], state[1]) = ((seed >> 32) as u32, seed as u32);
        for i in 2..WORDS {
            let earlier = i64::from(state[i - 2] as i32);
            state[i] = (1_812_433_253i64.wrapping_mul(earlier ^ (earlier >> 30)) + i as i64) as u32;
        }
        Self { state, index: 0 }
    }

    fn next_bits(&mut self, bits: u32) -> u64 {
        let at = |offset: usize| (self.index + offset) % WORDS;
        let (last, before_last) = (at(WORDS - 1), at(WORDS - 2));
        let [v0, v1, v2, v3] = [0, 70, 179, 449].map(|offset| self.state[at(offset)]);
        let z0 = (self.state[last] & 0x8000_0000) ^ (self.state[before_last] & 0x7fff_ffff);
        let z1 = (v0 ^ (v0 << 25)) ^ (v1 ^ (v1 >> 27));
        let z2 = (v2 >> 9) ^ (v3 ^ (v3 >> 1));
        let z3 = z1 ^ z2;
        let mut z4 = z0 ^ (z1 ^ (z1 << 9)) ^ (z2 ^ (z2 << 21)) ^ (z3 ^ (z3 >> 21));
        (self.state[self.index], self.state[last]) = (z3, z4);
        self.state[before_last] &= 0x8000_0000;
        self.index = last;
        z4 ^= (z4 << 7) & 0xe46e_1700;
        z4 ^= (z4 << 15) & 0x9b86_8000;
        u64::from(z4 >> (32 - bits))
    }

    fn next_double(&mut self) -> f64 {
        ((self.next_bits(26) << 26) | self.next_bits(26)) as f64 / (1u64 << 52) as f64
    }
}

/// Knuth's product of uniforms, which Spark uses for a mean under 40. A larger mean is the sum of several such draws.
fn poisson(mean: f64, mut uniform: impl FnMut() -> f64) -> f64 {
    let parts = (mean / 40.0).floor() + 1.0;
    let (threshold, mut count) = ((-mean / parts).exp(), 0.0);
    for _ in 0..parts as usize {
        let mut product = uniform();
        while product >= threshold {
            count += 1.0;
            product *= uniform();
        }
    }
    count
}

/// Spark seeds each partition's sampler with the next long of a `java.util.Random`.
fn partition_seed(seed: i64, partition: i64) -> i64 {
    const MULTIPLIER: i64 = 0x5_deec_e66d;
    let mut state = seed ^ MULTIPLIER;
    let mut next_int = || {
        state = state.wrapping_mul(MULTIPLIER).wrapping_add(11);
        i64::from((state >> 16) as i32)
    };
    (0..=partition).fold(0, |_, _| (next_int() << 32).wrapping_add(next_int()))
}

pub fn counts(seed: i64, partition: i64, mean: f64) -> Expr {
    let seed = partition_seed(seed, partition);
    let mut well = Well::new(seed);
    draws_after(
        move || poisson(mean, || well.next_double()),
        seed,
        move |generator| poisson(mean, || generator.next_double()),
    )
}
