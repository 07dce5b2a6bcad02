//! Sums and means of float arrays, element by element, in single precision as in Spark.

use std::sync::Arc;

use arrow::array::{Array, AsArray, Float32Array};
use arrow::datatypes::Float32Type;
use tindra_expr::{Call, Expr, Function, collect_bytes};
use tindra_plan::{DataType, Result, bail};

use super::function;
use crate::accumulator::{Summaries, Summary, aggregate, from_words, to_words};
use crate::storage::lists;

pub static FUNCTIONS: &[Function] = &[
    function(
        &["vector_sum"],
        1..=1,
        "Adds up float arrays of one length, skipping those that hold a null.",
        &["vector_sum(col)"],
        |call| total(call, false),
    ),
    function(
        &["vector_avg"],
        1..=1,
        "Averages float arrays of one length, skipping those that hold a null.",
        &["vector_avg(col)"],
        |call| total(call, true),
    ),
];

fn total(call: &mut Call, mean: bool) -> Result<Expr> {
    if !matches!(call.data_type(0), DataType::Array { element, .. } if **element == DataType::Float)
    {
        return Err(call.wrong_type(0, "ARRAY<FLOAT>"));
    }
    let packed = Expr::call(DataType::Binary, call.arguments.clone(), |values, rows| {
        let vectors = values[0].inner().as_list::<i32>();
        collect_bytes(rows, |row, bytes| {
            let vector = vectors.value(row);
            bytes.extend_from_slice(vector.as_primitive::<Float32Type>().values().inner());
            Ok(vectors.is_valid(row) && vector.null_count() == 0)
        })
    });
    let name = call.name.clone();
    let accumulator = Summaries::of(
        Total {
            mean,
            count: 0,
            values: Vec::new(),
            other_length: None,
        },
        move |totals| {
            if let Some((one, other)) = totals
                .iter()
                .find_map(|total| Some((total.values.len(), total.other_length?)))
            {
                bail!(
                    "VECTOR_DIMENSION_MISMATCH",
                    "`{name}` needs arrays of one length, and was given {one} and {other}."
                );
            }
            let values = Float32Array::from_iter_values(
                totals.iter().flat_map(|total| total.values.iter().copied()),
            );
            let lengths: Vec<_> = totals
                .iter()
                .map(|total| (total.count > 0).then_some(total.values.len()))
                .collect();
            lists(Arc::new(values), &lengths)
        },
    );
    aggregate(
        call,
        DataType::array(DataType::Float, false),
        vec![packed.with_nullable(true)],
        accumulator,
    )
}

#[derive(Clone)]
struct Total {
    mean: bool,
    count: u64,
    values: Vec<f32>,
    /// The length of an array that did not match the first.
    other_length: Option<usize>,
}

impl Total {
    fn absorb(&mut self, floats: &[u8], count: u64) {
        let length = floats.len() / size_of::<f32>();
        if self.count == 0 {
            self.values = to_words(floats).collect();
        } else if length != self.values.len() {
            self.other_length = Some(length);
        } else {
            let share = count as f32 / (self.count + count) as f32;
            for (total, value) in self.values.iter_mut().zip(to_words::<f32>(floats)) {
                *total += if self.mean {
                    (value - *total) * share
                } else {
                    value
                };
            }
        }
        self.count += count;
    }
}

impl Summary for Total {
    type Input = [u8];

    fn add(&mut self, floats: &[u8]) {
        self.absorb(floats, 1);
    }

    fn into_bytes(self) -> Vec<u8> {
        let other_length = self.other_length.map_or(0, |length| length as u64 + 1);
        [
            from_words(&[self.count, other_length]),
            from_words(&self.values),
        ]
        .concat()
    }

    fn merge(&mut self, bytes: &[u8]) {
        if let Some([count @ (1..), other_length]) = to_words::<[u64; 2]>(bytes).next() {
            self.other_length = self.other_length.or((other_length as usize).checked_sub(1));
            self.absorb(&bytes[size_of::<[u64; 2]>()..], count);
        }
    }

    fn heap_size(&self) -> usize {
        self.values.capacity() * size_of::<f32>()
    }
}
