//! Spark's random numbers, as a function of the seed and the row.

use std::sync::{Arc, Mutex, PoisonError};

use arrow::array::{ArrayRef, AsArray};
use arrow::datatypes::{Float64Type, Int64Type};
use tindra_plan::DataType;

use crate::Expr;

/// Up to this many rows, a row's draw is the one that Spark makes on `local[1]`.
pub const SPARK_ROWS: usize = 100_000;

/// Scala's `MurmurHash3.bytesHash` of eight bytes.
fn murmur(bytes: [u8; 8], seed: u32) -> u32 {
    let mut hash = seed;
    for word in bytes.as_chunks::<4>().0 {
        let k = u32::from_le_bytes(*word)
            .wrapping_mul(0xcc9e_2d51)
            .rotate_left(15)
            .wrapping_mul(0x1b87_3593);
        hash = (hash ^ k)
            .rotate_left(13)
            .wrapping_mul(5)
            .wrapping_add(0xe654_6b64);
    }
    hash ^= 8;
    hash = (hash ^ (hash >> 16)).wrapping_mul(0x85eb_ca6b);
    hash = (hash ^ (hash >> 13)).wrapping_mul(0xc2b2_ae35);
    hash ^ (hash >> 16)
}

/// Spark's `XORShiftRandom`, with the methods that it inherits from `java.util.Random`.
#[derive(Clone, Debug)]
pub struct XorShift {
    state: u64,
    spare_gaussian: Option<f64>,
}

impl XorShift {
    pub fn new(seed: i64) -> Self {
        let low = murmur(seed.to_be_bytes(), 0x3c07_4a61);
        let high = murmur(seed.to_be_bytes(), low);
        Self {
            state: (u64::from(high) << 32) | u64::from(low),
            spare_gaussian: None,
        }
    }

    /// A stream of its own for one row past [`SPARK_ROWS`], from a SplitMix64 hash.
    fn for_row(seed: i64, row: i64) -> Self {
        let mix = |mut z: u64| {
            z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
            z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
            z ^ (z >> 31)
        };
        let state =
            mix(mix(seed as u64).wrapping_add((row as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)));
        Self {
            state: state.max(1),
            spare_gaussian: None,
        }
    }

    #[inline]
    pub fn next_bits(&mut self, bits: u32) -> u64 {
        self.state ^= self.state << 21;
        self.state ^= self.state >> 35;
        self.state ^= self.state << 4;
        self.state & ((1 << bits) - 1)
    }

    #[inline]
    pub fn next_double(&mut self) -> f64 {
        ((self.next_bits(26) << 27) + self.next_bits(27)) as f64 / (1u64 << 53) as f64
    }

    pub fn next_gaussian(&mut self) -> f64 {
        if let Some(spare) = self.spare_gaussian.take() {
            return spare;
        }
        loop {
            let (a, b) = (
                2.0 * self.next_double() - 1.0,
                2.0 * self.next_double() - 1.0,
            );
            let square = a * a + b * b;
            if square < 1.0 && square != 0.0 {
                let scale = (-2.0 * square.ln() / square).sqrt();
                self.spare_gaussian = Some(b * scale);
                return a * scale;
            }
        }
    }
}

/// A double drawn for each row. Being a pure function of the row index, it is the same however the plan is run.
pub fn draws(seed: i64, draw: impl Fn(&mut XorShift) -> f64 + Send + Sync + 'static) -> Expr {
    let (draw, mut generator) = (Arc::new(draw), XorShift::new(seed));
    let first = draw.clone();
    draws_after(
        move || first(&mut generator),
        seed,
        move |generator| draw(generator),
    )
}

/// [`draws`], where the first [`SPARK_ROWS`] rows take their values in turn from `first`.
pub fn draws_after(
    first: impl FnMut() -> f64 + Send + 'static,
    seed: i64,
    draw: impl Fn(&mut XorShift) -> f64 + Send + Sync + 'static,
) -> Expr {
    let sequence = Mutex::new((first, Vec::new()));
    Expr::call(
        DataType::Double,
        vec![Expr::row_index()],
        move |values, _| {
            let rows = values[0].inner().as_primitive::<Int64Type>();
            let early = |row: &i64| (0..SPARK_ROWS as i64).contains(row);
            let first_draws = rows
                .values()
                .iter()
                .copied()
                .filter(early)
                .max()
                .map(|last| {
                    let mut guard = sequence.lock().unwrap_or_else(PoisonError::into_inner);
                    let (first, drawn) = &mut *guard;
                    drawn.extend((drawn.len()..=last as usize).map(|_| first()));
                    guard
                });
            let drawn: &[f64] = first_draws.as_ref().map_or(&[], |guard| &guard.1);
            let value = |row: i64| {
                drawn
                    .get(row as usize)
                    .copied()
                    .unwrap_or_else(|| draw(&mut XorShift::for_row(seed, row)))
            };
            Ok(Arc::new(rows.unary::<_, Float64Type>(value)) as ArrayRef)
        },
    )
}

/// `rand(seed)`: uniform on [0, 1).
pub fn uniform(seed: i64) -> Expr {
    draws(seed, XorShift::next_double).identified_by(("uniform", seed))
}
