//! The order in which Spark's hash tables give their values back.
//!
//! Spark does not promise it, but it shows in every printed `collect_set` and in each tie that `mode` breaks.
//! Nested and binary values stay in order of first appearance.

use arrow::array::{Array, ArrayRef, AsArray};
use arrow::datatypes::{DataType as Arrow, Float32Type};
use tindra_expr::Context;
use tindra_plan::{DataType, Result};

use crate::accumulator::Gathered;
use crate::storage::{Formula, doubles, longs};

#[derive(Clone)]
pub struct Hasher {
    /// Brings text to its hash, and a decimal to a double.
    prepare: Option<Formula>,
}

/// Scala's collections hash a whole number the same at every width, and Java's do not.
#[derive(Clone, Copy, PartialEq)]
pub enum Language {
    Java,
    Scala,
}

impl Hasher {
    pub fn new(context: &Context, data_type: &DataType) -> Result<Self> {
        let prepare = match data_type {
            DataType::String => Some(Formula::new(DataType::String, |text| {
                context.call("hash", [text])
            })?),
            DataType::Decimal { .. } => Some(Formula::new(data_type.clone(), |value| {
                context.cast(value, &DataType::Double)
            })?),
            _ => None,
        };
        Ok(Self { prepare })
    }

    /// The hash code of each value, or none for a type whose hash is not known.
    pub fn codes(&self, values: &ArrayRef, language: Language) -> Result<Option<Vec<u32>>> {
        let prepared = self
            .prepare
            .as_ref()
            .map_or_else(|| Ok(values.clone()), |formula| formula.apply(values))?;
        let long = |value: i64| match i32::try_from(value) {
            Ok(small) if language == Language::Scala => small as u32,
            _ => (value ^ (value >> 32)) as u32,
        };
        let decimal = |value: f64| match value {
            _ if value as i64 as f64 == value => long(value as i64),
            _ if f64::from(value as f32) == value => (value as f32).to_bits(),
            _ => long(value.to_bits() as i64),
        };
        let mut codes: Vec<u32> = match (values.data_type(), prepared.data_type().primitive_width())
        {
            (Arrow::Boolean, _) => values
                .as_boolean()
                .values()
                .iter()
                .map(|value| if value { 1231 } else { 1237 })
                .collect(),
            (Arrow::Float32, _) => values
                .as_primitive::<Float32Type>()
                .values()
                .iter()
                .map(|value| value.to_bits())
                .collect(),
            (Arrow::Float64, _) => doubles(values)?
                .iter()
                .map(|value| long(value.to_bits() as i64))
                .collect(),
            (Arrow::Decimal128(..), _) => doubles(&prepared)?
                .iter()
                .map(|&value| decimal(value))
                .collect(),
            (_, Some(..=4)) => longs(&prepared)?
                .iter()
                .map(|&value| value as u32)
                .collect(),
            (_, Some(8)) => longs(&prepared)?.iter().map(|&value| long(value)).collect(),
            _ => return Ok(None),
        };
        codes
            .iter_mut()
            .enumerate()
            .filter(|(row, _)| values.is_null(*row))
            .for_each(|(_, code)| *code = 0);
        Ok(Some(codes))
    }

    /// Each group's distinct values as Scala's mutable sets and maps list them: by bucket, then by spread hash.
    pub fn sets(&self, gathered: &Gathered) -> Result<ArrayRef> {
        let codes = self.codes(&gathered.columns[0], Language::Scala)?;
        gathered.lists(|rows| {
            if let Some(codes) = &codes {
                let buckets = (rows.len() * 4 / 3 + 1).next_power_of_two().max(16);
                rows.sort_by_key(|&row| {
                    let spread = codes[row] ^ (codes[row] >> 16);
                    (spread as usize & (buckets - 1), spread as i32)
                });
            }
            true
        })
    }
}

/// The slot of each code in Spark's open hash table, which probes quadratically.
pub fn open_slots(codes: &[u32]) -> impl Iterator<Item = usize> {
    let mut taken = vec![false; (codes.len() * 10 / 7 + 1).next_power_of_two().max(64)];
    codes.iter().map(move |&code| {
        let (mut slot, mut step) = (murmur3(code) as usize % taken.len(), 0);
        while std::mem::replace(&mut taken[slot], true) {
            step += 1;
            slot = (slot + step) % taken.len();
        }
        slot
    })
}

/// MurmurHash3 of one word, with seed 0.
fn murmur3(word: u32) -> u32 {
    let mixed = word
        .wrapping_mul(0xcc9e_2d51)
        .rotate_left(15)
        .wrapping_mul(0x1b87_3593);
    let hash = mixed
        .rotate_left(13)
        .wrapping_mul(5)
        .wrapping_add(0xe654_6b64)
        ^ 4;
    let hash = (hash ^ (hash >> 16)).wrapping_mul(0x85eb_ca6b);
    let hash = (hash ^ (hash >> 13)).wrapping_mul(0xc2b2_ae35);
    hash ^ (hash >> 16)
}
