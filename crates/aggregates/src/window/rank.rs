//! A row's place in its partition.

use std::ops::Range;
use std::sync::Arc;

use arrow::array::{ArrayRef, Int32Array};
use tindra_expr::{Call, Expr, Function, Output, WindowLayout};
use tindra_plan::{DataType, Result};

use super::{function, growing, runs, window};
use crate::arguments::bounded;

pub static FUNCTIONS: &[Function] = &[
    function(
        &["row_number"],
        0..=0,
        "Numbers the rows of each partition from 1.",
        &["row_number()"],
        |_| Ok(by_position(|position, _| position + 1)),
    ),
    function(
        &["ntile"],
        0..=1,
        "Splits each partition into `n` near-equal runs, numbered from 1.",
        &["ntile(n: number)"],
        ntile,
    ),
    function(
        &["rank"],
        0..=Function::MANY,
        "Ranks rows from 1. Ties share a rank and leave a gap after it.",
        &["rank()"],
        |call| {
            Ok(ranking(call, DataType::Integer, |peers| {
                peers.rows.start as i32 + 1
            }))
        },
    ),
    function(
        &["dense_rank"],
        0..=Function::MANY,
        "Ranks rows from 1. Ties share a rank and leave no gap.",
        &["dense_rank()"],
        |call| Ok(ranking(call, DataType::Integer, |peers| peers.number)),
    ),
    function(
        &["percent_rank"],
        0..=Function::MANY,
        "Gives the rank on a scale from 0 to 1.",
        &["percent_rank()"],
        |call| {
            Ok(ranking(call, DataType::Double, |peers| {
                peers.rows.start as f64 / (peers.partition - 1).max(1) as f64
            }))
        },
    ),
    function(
        &["cume_dist"],
        0..=0,
        "Gives the share of the partition that comes before the row or ties with it.",
        &["cume_dist()"],
        |_| {
            let kernel = |_: &[ArrayRef], layout: &WindowLayout| {
                Ok(by_peers(layout, |peers| {
                    peers.rows.end as f64 / peers.partition as f64
                }))
            };
            Ok(window(DataType::Double, Vec::new(), growing(false), kernel).with_nullable(false))
        },
    ),
];

/// A number from the row's position, counted from 0, and the size of its partition.
fn by_position(number: impl Fn(usize, usize) -> usize + Copy + Send + Sync + 'static) -> Expr {
    let kernel = move |_: &[ArrayRef], layout: &WindowLayout| -> Result<ArrayRef> {
        let mut numbers = Vec::with_capacity(layout.partitions.last().copied().unwrap_or(0));
        for size in runs(layout.partitions).map(|rows| rows.len()) {
            numbers.extend((0..size).map(|position| number(position, size) as i32));
        }
        Ok(Arc::new(Int32Array::from(numbers)))
    };
    window(DataType::Integer, Vec::new(), growing(true), kernel).with_nullable(false)
}

fn ntile(call: &mut Call) -> Result<Expr> {
    call.default(0, Expr::integer(1));
    if call.data_type(0) != &DataType::Integer {
        return Err(call.wrong_type(0, "INT"));
    }
    let buckets = bounded(call, 0, "the number of buckets", 1..=i32::MAX)?;
    Ok(by_position(move |position, size| {
        // The first buckets take one row more each, until the remainder is used up.
        let (small, larger) = (size / buckets, size % buckets);
        1 + if position < larger * (small + 1) {
            position / (small + 1)
        } else {
            (position - larger) / small
        }
    }))
}

/// A run of rows that tie.
struct Peers {
    /// Their positions in the partition.
    rows: Range<usize>,
    /// Which run of the partition it is, from 1.
    number: i32,
    /// The size of the partition.
    partition: usize,
}

/// Spark ignores the arguments of these, and names them in capitals.
fn ranking<R: Output + Copy + 'static>(
    call: &mut Call,
    data_type: DataType,
    value: fn(Peers) -> R,
) -> Expr {
    call.set_name(format!("{}()", call.name.to_uppercase()));
    window(data_type, Vec::new(), growing(true), move |_, layout| {
        Ok(by_peers(layout, value))
    })
    .with_nullable(false)
}

fn by_peers<R: Output + Copy>(layout: &WindowLayout, value: fn(Peers) -> R) -> ArrayRef {
    let mut values = R::builder(layout.partitions.last().copied().unwrap_or(0));
    let mut ties = runs(layout.peers).peekable();
    for partition in runs(layout.partitions) {
        for (rows, number) in
            std::iter::from_fn(|| ties.next_if(|rows| rows.start < partition.end)).zip(1..)
        {
            let positions = rows.start - partition.start..rows.end - partition.start;
            let value = value(Peers {
                rows: positions,
                number,
                partition: partition.len(),
            });
            rows.for_each(|_| R::push(&mut values, Some(value)));
        }
    }
    R::finish(values)
}
