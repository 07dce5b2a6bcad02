//! Approximate distinct counts by HyperLogLog++, with Spark's hash and registers.

use tindra_expr::{Call, Expr, Function, collect_values};
use tindra_plan::{DataType, Result, ensure};

use super::function;
use crate::accumulator::{Summaries, Summary, aggregate, from_words, to_words};
use crate::arguments::spelled;

pub static FUNCTIONS: &[Function] = &[function(
    &["approx_count_distinct"],
    1..=2,
    "Estimates the number of distinct values, with a relative standard deviation of `rsd` (0.05 unless given).",
    &[
        "approx_count_distinct(col, rsd?: double)",
        "approxCountDistinct(col, rsd?: double) => approx_count_distinct(col, rsd)",
    ],
    approx_count_distinct,
)];

/// The counts up to which linear counting is the better estimate, for 4 to 18 index bits (Heule, Nunkesser and Hall).
const LINEAR_UP_TO: [u32; 15] = [
    10, 20, 40, 80, 220, 400, 900, 1800, 3100, 6500, 15_500, 20_000, 50_000, 120_000, 350_000,
];

fn approx_count_distinct(call: &mut Call) -> Result<Expr> {
    call.default(1, Expr::double(0.05));
    if !call.data_type(1).is_numeric() {
        return Err(call.wrong_type(1, "a number"));
    }
    let deviation = call
        .constant::<f64, _>(1, &DataType::Double, |value| value)?
        .unwrap_or(f64::NAN);
    let bits = (2.0 * (1.106 / deviation).ln() / std::f64::consts::LN_2).ceil();
    ensure!(
        (4.0..=26.0).contains(&bits),
        "FAILED_FUNCTION_CALL",
        "The relative standard deviation of `approx_count_distinct` must be from 0.00014 to 0.39, and is {deviation}."
    );
    call.arguments.truncate(1);
    call.set_name(spelled(call, "approx_count_distinct"));
    let (value, context) = (call.argument(0), call.context);
    // `xxhash64` refuses maps.
    let has_map = value
        .data_type
        .contains(&|inner| matches!(inner, DataType::Map { .. }));
    let hashed = if has_map {
        context.cast(value.clone(), &DataType::String)?
    } else {
        value.clone()
    };
    let empty = Registers {
        bits: bits as u32,
        sparse: Vec::new(),
        dense: Vec::new(),
    };
    let accumulator = Summaries::of(empty, |mut groups| {
        collect_values(groups.len(), |group| Ok(Some(groups[group].estimate())))
    });
    let arguments = vec![context.call("xxhash64", [hashed])?, value];
    Ok(aggregate(call, DataType::Long, arguments, accumulator)?.with_nullable(false))
}

/// For each bucket of hashes, the furthest place at which one had its first set bit.
#[derive(Clone)]
struct Registers {
    bits: u32,
    /// Bucket and place in one word, until that takes more room than a byte for every bucket.
    sparse: Vec<u32>,
    dense: Vec<u8>,
}

const PLACE_BITS: u32 = 6;

fn unpack(entry: u32) -> (usize, u8) {
    (
        (entry >> PLACE_BITS) as usize,
        (entry % (1 << PLACE_BITS)) as u8,
    )
}

impl Registers {
    #[inline]
    fn raise(&mut self, entry: u32) {
        if self.dense.is_empty() {
            self.sparse.push(entry);
            if size_of_val(&self.sparse[..]) >= 1 << self.bits {
                self.dense = vec![0; 1 << self.bits];
                std::mem::take(&mut self.sparse)
                    .into_iter()
                    .for_each(|entry| self.raise(entry));
            }
        } else {
            let (bucket, place) = unpack(entry);
            self.dense[bucket] = self.dense[bucket].max(place);
        }
    }

    /// One entry for each bucket that is in use.
    fn take_entries(&mut self) -> Vec<u32> {
        let mut entries = std::mem::take(&mut self.sparse);
        entries.sort_unstable_by(|a, b| b.cmp(a));
        entries.dedup_by_key(|entry| unpack(*entry).0);
        let used = self
            .dense
            .iter()
            .zip(0_u32..)
            .filter(|(place, _)| **place > 0);
        entries.extend(used.map(|(&place, bucket)| bucket << PLACE_BITS | u32::from(place)));
        entries
    }

    fn estimate(&mut self) -> i64 {
        let (entries, buckets) = (self.take_entries(), f64::from(1 << self.bits));
        let unused = buckets - entries.len() as f64;
        let sum = entries
            .iter()
            .map(|&entry| 0.5_f64.powi(unpack(entry).1.into()))
            .sum::<f64>()
            + unused;
        let alpha = match self.bits {
            4 => 0.673,
            5 => 0.697,
            6 => 0.709,
            _ => 0.7213 / (1.0 + 1.079 / buckets),
        };
        let (raw, linear) = (
            alpha * buckets * buckets / sum,
            buckets * (buckets / unused).ln(),
        );
        let threshold = LINEAR_UP_TO.get(self.bits as usize - 4);
        let estimate = if unused > 0.0
            && (threshold.is_some_and(|&most| linear <= most.into()) || raw <= 2.5 * buckets)
        {
            linear
        } else if threshold.is_some() && raw < 5.0 * buckets {
            unbiased(raw / buckets) * buckets
        } else {
            raw
        };
        estimate.round() as i64
    }
}

/// The values per bucket at which the raw estimate is expected to be this one. Spark looks it up in tables of
/// simulations; here it is solved for, with a Poisson number of values in each bucket.
fn unbiased(raw: f64) -> f64 {
    let expected = |load: f64| {
        let at_most = |place: i32| (-load * 0.5_f64.powi(place)).exp();
        let mean = at_most(0)
            + (1..32)
                .map(|place| 0.5_f64.powi(place) * (at_most(place) - at_most(place - 1)))
                .sum::<f64>();
        0.5 / std::f64::consts::LN_2 / mean
    };
    (0..8).fold(raw, |load, _| (load + raw - expected(load)).max(0.0))
}

impl Summary for Registers {
    type Input = i64;

    #[inline]
    fn add(&mut self, hash: i64) {
        let (hash, bits) = (hash as u64, self.bits);
        let place = (hash << bits | 1 << (bits - 1)).leading_zeros() + 1;
        self.raise(((hash >> (64 - bits)) as u32) << PLACE_BITS | place);
    }

    fn into_bytes(mut self) -> Vec<u8> {
        from_words(&self.take_entries())
    }

    fn merge(&mut self, bytes: &[u8]) {
        to_words(bytes).for_each(|entry| self.raise(entry));
    }

    fn heap_size(&self) -> usize {
        self.sparse.capacity() * size_of::<u32>() + self.dense.capacity()
    }
}
