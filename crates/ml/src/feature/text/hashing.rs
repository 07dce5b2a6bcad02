//! HashingTF and FeatureHasher, which take a term's hash for its index.

use arrow::array::{Array, ArrayRef, AsArray};
use arrow::compute::cast;
use arrow::datatypes::{DataType as Arrow, Float32Type, Float64Type, Int32Type, Int64Type};
use tindra_expr::{Expr, Frame};
use tindra_plan::{DataType, Result};

use super::counts::count_vectors;
use super::lists::rows_of;
use crate::column::{self, VectorBuilder};
use crate::feature::vector::mapping::append_sized;
use crate::stage::{Declaration, Params, Role};

pub const HASHING_TF: Declaration = Declaration("HashingTF", Role::Transformer(term_frequencies));
pub const FEATURE_HASHER: Declaration =
    Declaration("FeatureHasher", Role::Transformer(hash_features));

/// Also the hash of a null term.
const SEED: i32 = 42;

/// The standard 32-bit MurmurHash3. SQL's `hash` treats the last bytes differently.
#[inline]
fn murmur3(bytes: &[u8]) -> i32 {
    let scramble = |word: u32| {
        word.wrapping_mul(0xcc9e_2d51)
            .rotate_left(15)
            .wrapping_mul(0x1b87_3593)
    };
    let (words, tail) = bytes.as_chunks::<4>();
    let mut state = SEED as u32;
    for word in words {
        state = (state ^ scramble(u32::from_le_bytes(*word)))
            .rotate_left(13)
            .wrapping_mul(5)
            .wrapping_add(0xe654_6b64);
    }
    state ^= scramble(
        tail.iter()
            .rev()
            .fold(0, |word, &byte| word << 8 | u32::from(byte)),
    ) ^ bytes.len() as u32;
    state = (state ^ state >> 16).wrapping_mul(0x85eb_ca6b);
    state = (state ^ state >> 13).wrapping_mul(0xc2b2_ae35);
    (state ^ state >> 16) as i32
}

#[inline]
fn slot(hash: i32, size: usize) -> u32 {
    hash.rem_euclid(size as i32) as u32
}

/// Numbers are hashed by their bytes, and those narrower than an int as one.
fn hashes(terms: &ArrayRef) -> Result<Vec<i32>> {
    fn each<T>(terms: impl IntoIterator<Item = Option<T>>, hash: impl Fn(T) -> i32) -> Vec<i32> {
        terms
            .into_iter()
            .map(|term| term.map_or(SEED, &hash))
            .collect()
    }
    Ok(match terms.data_type() {
        Arrow::Utf8View => each(terms.as_string_view(), |term| murmur3(term.as_bytes())),
        Arrow::Int64 => each(terms.as_primitive::<Int64Type>(), |term| {
            murmur3(&term.to_le_bytes())
        }),
        Arrow::Float32 => each(terms.as_primitive::<Float32Type>(), |term| {
            murmur3(&if term.is_nan() { f32::NAN } else { term }.to_le_bytes())
        }),
        Arrow::Float64 => each(terms.as_primitive::<Float64Type>(), |term| {
            murmur3(&if term.is_nan() { f64::NAN } else { term }.to_le_bytes())
        }),
        _ => each(
            cast(terms, &Arrow::Int32)?.as_primitive::<Int32Type>(),
            |term| murmur3(&term.to_le_bytes()),
        ),
    })
}

fn term_frequencies(params: &Params, frame: &mut dyn Frame) -> Result<()> {
    let (name, size, binary) = (
        params.text("inputCol")?.to_owned(),
        params.count("numFeatures")?,
        params.flag("binary")?,
    );
    let is_term = |term: &DataType| {
        term.is_integral()
            || term.is_floating()
            || matches!(term, DataType::String | DataType::Boolean | DataType::Null)
    };
    let input = column::typed(
        params,
        frame,
        &name,
        "an array of strings, numbers or booleans. Split the text with Tokenizer",
        |found| matches!(found, DataType::Array { element, .. } if is_term(element)),
    )?;
    let counts = Expr::call(DataType::Vector, vec![input], move |values, _| {
        let (items, rows) = rows_of(values[0].inner(), &name)?;
        let slots = hashes(&items)?.into_iter().map(|hash| slot(hash, size));
        count_vectors(slots.collect(), rows, size, |count, _| {
            Some(if binary { 1.0 } else { count })
        })
    });
    append_sized(params, frame, counts.with_nullable(true), size)
}

/// A number is stored at the hash of its column's name, and a category as 1 at that of `name=value`. Nulls are left out.
fn hash_features(params: &Params, frame: &mut dyn Frame) -> Result<()> {
    let (size, categorical) = (
        params.count("numFeatures")?,
        params
            .optional("categoricalCols", Params::texts)?
            .unwrap_or_default(),
    );
    let (mut columns, mut names) = (Vec::new(), Vec::new());
    for name in params.texts("inputCols")? {
        let input = column::typed(
            params,
            frame,
            name,
            "numeric, boolean or text. Cast it",
            |found| found.is_numeric() || matches!(found, DataType::Boolean | DataType::String),
        )?;
        let is_number = input.data_type.is_numeric() && !categorical.contains(&name);
        columns.push(frame.context().cast(
            input,
            if is_number {
                &DataType::Double
            } else {
                &DataType::String
            },
        )?);
        names.push((format!("{name}="), slot(murmur3(name.as_bytes()), size)));
    }
    let hashed = Expr::call(DataType::Vector, columns, move |values, rows| {
        let (mut builder, mut entries, mut term) =
            (VectorBuilder::new(rows), Vec::new(), String::new());
        for row in 0..rows {
            entries.clear();
            for (value, (prefix, own_slot)) in values.iter().zip(&names) {
                let (array, at) = (value.inner(), value.index(row));
                match array.as_string_view_opt() {
                    _ if array.is_null(at) => {}
                    None => {
                        entries.push((*own_slot, array.as_primitive::<Float64Type>().value(at)))
                    }
                    Some(texts) => {
                        term.clone_from(prefix);
                        term.push_str(texts.value(at));
                        entries.push((slot(murmur3(term.as_bytes()), size), 1.0));
                    }
                }
            }
            entries.sort_by_key(|(slot, _)| *slot);
            for shared in entries.chunk_by(|a, b| a.0 == b.0) {
                builder.entry(
                    shared[0].0 as usize,
                    shared.iter().map(|(_, value)| value).sum(),
                );
            }
            builder.end_sparse(size);
        }
        builder.finish()
    });
    append_sized(params, frame, hashed.with_nullable(true), size)
}
