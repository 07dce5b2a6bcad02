//! Finds a byte in a block of 64, with the widest instructions that the processor has.

pub type Block = [u8; 64];

pub trait Matcher: Copy {
    /// Bit `i` is set where `block[i]` is the byte.
    fn positions(self, block: &Block, byte: u8) -> u64;
}

/// Work that is compiled once for each instruction set.
pub trait Job {
    type Output;

    /// Must be `#[inline(always)]`, or it is compiled without the wide instructions.
    fn run(self, matcher: impl Matcher) -> Self::Output;
}

pub fn dispatch<J: Job>(vectorized: bool, job: J) -> J::Output {
    macro_rules! run_with {
        ($instructions:ty) => {
            if let Some(simd) = <$instructions>::try_new().filter(|_| vectorized) {
                return simd.vectorize(
                    #[inline(always)]
                    move || job.run(simd),
                );
            }
        };
    }
    #[cfg(target_arch = "x86_64")]
    run_with!(pulp::x86::V4);
    #[cfg(target_arch = "x86_64")]
    run_with!(pulp::x86::V3);
    #[cfg(target_arch = "aarch64")]
    run_with!(pulp::aarch64::Neon);
    job.run(Words)
}

/// Eight bytes at a time in ordinary registers.
#[derive(Clone, Copy)]
struct Words;

impl Matcher for Words {
    #[inline(always)]
    fn positions(self, block: &Block, byte: u8) -> u64 {
        const LOW_BITS: u64 = u64::from_le_bytes([0x7F; 8]);
        let mut mask = 0;
        for (at, word) in block.as_chunks::<8>().0.iter().enumerate() {
            let difference = u64::from_le_bytes(*word) ^ u64::from_le_bytes([byte; 8]);
            let zeros = !(((difference & LOW_BITS) + LOW_BITS) | difference | LOW_BITS);
            // The product gathers the top bit of each byte into the top byte.
            mask |= ((zeros >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56) << (8 * at);
        }
        mask
    }
}

#[cfg(target_arch = "x86_64")]
impl Matcher for pulp::x86::V3 {
    #[inline(always)]
    fn positions(self, block: &Block, byte: u8) -> u64 {
        let [low, high] = bytemuck::cast(*block);
        let wanted = self.avx._mm256_set1_epi8(byte as i8);
        let low = self
            .avx2
            ._mm256_movemask_epi8(self.avx2._mm256_cmpeq_epi8(low, wanted));
        let high = self
            .avx2
            ._mm256_movemask_epi8(self.avx2._mm256_cmpeq_epi8(high, wanted));
        u64::from(low as u32) | u64::from(high as u32) << 32
    }
}

#[cfg(target_arch = "x86_64")]
impl Matcher for pulp::x86::V4 {
    #[inline(always)]
    fn positions(self, block: &Block, byte: u8) -> u64 {
        self.avx512bw._mm512_cmpeq_epi8_mask(
            pulp::cast(*block),
            self.avx512f._mm512_set1_epi8(byte as i8),
        )
    }
}

#[cfg(target_arch = "aarch64")]
impl Matcher for pulp::aarch64::Neon {
    #[inline(always)]
    fn positions(self, block: &Block, byte: u8) -> u64 {
        // NEON has no instruction for this: each match keeps its bit's weight, and pairwise sums gather them.
        const WEIGHTS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];
        let neon = self.neon;
        let [a, b, c, d] = bytemuck::cast::<_, [[u8; 16]; 4]>(*block).map(|lane| {
            neon.vandq_u8(
                neon.vceqq_u8(pulp::cast(lane), neon.vdupq_n_u8(byte)),
                pulp::cast(WEIGHTS),
            )
        });
        let sums = neon.vpaddq_u8(neon.vpaddq_u8(a, b), neon.vpaddq_u8(c, d));
        pulp::cast::<_, [u64; 2]>(neon.vpaddq_u8(sums, sums))[0]
    }
}
