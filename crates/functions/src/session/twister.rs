//! MT19937, seeded as in Apache Commons Math, from which Spark draws UUIDs and shuffles.

const WORDS: usize = 624;

pub(crate) struct MersenneTwister {
    state: [u32; WORDS],
    next: usize,
}

impl MersenneTwister {
    pub fn new(seed: i64) -> Self {
        let spread = |word: u32, factor: u32| (word ^ (word >> 30)).wrapping_mul(factor);
        let mut state = [19_650_218; WORDS];
        for i in 1..WORDS {
            state[i] = spread(state[i - 1], 1_812_433_253).wrapping_add(i as u32);
        }
        let key = [(seed >> 32) as u32, (seed as u32).wrapping_add(1)];
        for step in 0..2 * WORDS - 1 {
            let i = 1 + step % (WORDS - 1);
            state[i] = match step < WORDS {
                true => (state[i] ^ spread(state[i - 1], 1_664_525)).wrapping_add(key[step % 2]),
                false => (state[i] ^ spread(state[i - 1], 1_566_083_941)).wrapping_sub(i as u32),
            };
            if i == WORDS - 1 {
                state[0] = state[i];
            }
        }
        state[0] = 1 << 31;
        Self { state, next: 0 }
    }

    pub fn next_word(&mut self) -> u32 {
        let i = self.next;
        self.next = (i + 1) % WORDS;
        let joined = (self.state[i] & 0x8000_0000) | (self.state[self.next] & 0x7fff_ffff);
        let mut word = self.state[(i + 397) % WORDS] ^ (joined >> 1) ^ ((joined & 1) * 0x9908_b0df);
        self.state[i] = word;
        word ^= word >> 11;
        word ^= (word << 7) & 0x9d2c_5680;
        word ^= (word << 15) & 0xefc6_0000;
        word ^ (word >> 18)
    }
}
