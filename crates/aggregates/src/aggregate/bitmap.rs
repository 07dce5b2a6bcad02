//! Bitmaps of 32,768 bits, for exact distinct counts that can be rolled up.

use tindra_expr::{Call, Expr, Function, collect_values};
use tindra_plan::{DataType, Result, ensure};

use super::function;
use crate::accumulator::{Gather, Summaries, Summary, aggregate};
use crate::storage::longs;

const BYTES: usize = 4096;

pub static FUNCTIONS: &[Function] = &[
    function(
        &["bitmap_construct_agg"],
        1..=1,
        "Builds a bitmap with a bit set at each of the positions.",
        &["bitmap_construct_agg(col)"],
        construct,
    ),
    function(
        &["bitmap_or_agg"],
        1..=1,
        "Gives the union of bitmaps.",
        &["bitmap_or_agg(col)"],
        |call| combine(call, false),
    ),
    function(
        &["bitmap_and_agg"],
        1..=1,
        "Gives the intersection of bitmaps.",
        &["bitmap_and_agg(col)"],
        |call| combine(call, true),
    ),
];

fn construct(call: &mut Call) -> Result<Expr> {
    let arguments = vec![call.expect(0, &DataType::Long)?];
    let accumulator = Gather::distinct(&arguments, |gathered| {
        let positions = longs(&gathered.columns[0])?;
        collect_values(gathered.groups.len(), |group| {
            let mut bytes = vec![0_u8; BYTES];
            for &position in &positions[gathered.groups[group].clone()] {
                ensure!(
                    (0..8 * BYTES as i64).contains(&position),
                    "INVALID_BITMAP_POSITION",
                    "A bitmap has positions 0 to 32767, and not {position}. Take positions from `bitmap_bit_position`."
                );
                bytes[position as usize / 8] |= 1 << (position % 8);
            }
            Ok(Some(bytes))
        })
    });
    Ok(aggregate(
        call,
        DataType::Binary,
        arguments,
        accumulator.requiring(0..1),
    )?
    .with_nullable(false))
}

fn combine(call: &mut Call, intersect: bool) -> Result<Expr> {
    if call.data_type(0) != &DataType::Binary {
        return Err(call.wrong_type(0, "BINARY"));
    }
    let accumulator = Summaries::of(
        Bitmap {
            intersect,
            bytes: Vec::new(),
        },
        |mut bitmaps| {
            collect_values(bitmaps.len(), |group| {
                Ok(Some(std::mem::take(bitmaps[group].bytes())))
            })
        },
    );
    Ok(
        aggregate(call, DataType::Binary, call.arguments.clone(), accumulator)?
            .with_nullable(false),
    )
}

#[derive(Clone)]
struct Bitmap {
    intersect: bool,
    /// Empty until it is first used.
    bytes: Vec<u8>,
}

impl Bitmap {
    fn bytes(&mut self) -> &mut Vec<u8> {
        self.bytes
            .resize(BYTES, if self.intersect { u8::MAX } else { 0 });
        &mut self.bytes
    }
}

impl Summary for Bitmap {
    type Input = [u8];

    fn add(&mut self, other: &[u8]) {
        let intersect = self.intersect;
        for (byte, other) in self
            .bytes()
            .iter_mut()
            .zip(other.iter().chain(std::iter::repeat(&0)))
        {
            *byte = if intersect {
                *byte & other
            } else {
                *byte | other
            };
        }
    }

    fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    fn merge(&mut self, bytes: &[u8]) {
        if !bytes.is_empty() {
            self.add(bytes);
        }
    }

    fn heap_size(&self) -> usize {
        self.bytes.capacity()
    }
}
