//! The two seeded hashes. Each value's hash is the seed of the next.

use tindra_expr::Output;
use tindra_plan::DataType;
use twox_hash::XxHash64;

pub(super) trait Algorithm: 'static {
    type Hash: Output + Copy + From<i32>;
    const TYPE: DataType;

    /// Numbers are passed as their little-endian bytes.
    fn hash(bytes: &[u8], seed: Self::Hash) -> Self::Hash;
}

/// MurmurHash3 in 32 bits, except that Spark mixes each trailing byte as a whole signed word.
pub(super) struct Murmur3;

impl Algorithm for Murmur3 {
    type Hash = i32;
    const TYPE: DataType = DataType::Integer;

    #[inline]
    fn hash(bytes: &[u8], seed: i32) -> i32 {
        let (words, tail) = bytes.as_chunks::<4>();
        let words = words
            .iter()
            .map(|word| u32::from_le_bytes(*word))
            .chain(tail.iter().map(|byte| *byte as i8 as u32));
        let mixed = words.fold(seed as u32, |state, word| {
            let word = word
                .wrapping_mul(0xcc9e_2d51)
                .rotate_left(15)
                .wrapping_mul(0x1b87_3593);
            (state ^ word)
                .rotate_left(13)
                .wrapping_mul(5)
                .wrapping_add(0xe654_6b64)
        });
        let rounds = [(16, 0x85eb_ca6b), (13, 0xc2b2_ae35), (16, 1)];
        rounds
            .into_iter()
            .fold(mixed ^ bytes.len() as u32, |state, (shift, factor)| {
                (state ^ (state >> shift)).wrapping_mul(factor)
            }) as i32
    }
}

pub(super) struct XxHash;

impl Algorithm for XxHash {
    type Hash = i64;
    const TYPE: DataType = DataType::Long;

    #[inline]
    fn hash(bytes: &[u8], seed: i64) -> i64 {
        XxHash64::oneshot(seed as u64, bytes) as i64
    }
}
