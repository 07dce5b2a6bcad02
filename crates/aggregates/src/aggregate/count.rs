//! Counting rows.

use std::sync::Arc;

use arrow::array::{Array, AsArray, BooleanArray};
use arrow::buffer::NullBuffer;
use tindra_expr::{Call, Expr, Function};
use tindra_plan::{DataType, Result};

use super::function;
use crate::accumulator::{Fold, Folding, aggregate};

pub static FUNCTIONS: &[Function] = &[
    function(
        &["count"],
        1..=Function::MANY,
        "Counts the rows in which no argument is null. With `*` it counts all rows.",
        &[
            "count(col)",
            "count_distinct(col, ...cols) => count(DISTINCT col, cols)",
            "countDistinct(col, ...cols) => count(DISTINCT col, cols)",
        ],
        |call| count(call, call.arguments.clone()),
    ),
    function(
        &["count_if"],
        1..=1,
        "Counts the rows in which the condition is true.",
        &["count_if(col)"],
        |call| {
            let only_true = Expr::call(
                DataType::Boolean,
                vec![call.expect(0, &DataType::Boolean)?],
                |values, _| {
                    let condition = values[0].inner().as_boolean();
                    let holds = NullBuffer::union(
                        condition.nulls(),
                        Some(&NullBuffer::new(condition.values().clone())),
                    );
                    Ok(Arc::new(BooleanArray::new(
                        condition.values().clone(),
                        holds,
                    )))
                },
            );
            count(call, vec![only_true.with_nullable(true)])
        },
    ),
];

pub fn count(call: &mut Call, arguments: Vec<Expr>) -> Result<Expr> {
    Ok(aggregate(call, DataType::Long, arguments, Folding::of(Count))?.with_nullable(false))
}

#[derive(Clone, Copy)]
struct Count;

impl Fold for Count {
    type Input = ();
    type State = i64;
    type Output = i64;
    const RECOMPUTED: usize = 8;

    #[inline]
    fn add(&self, count: &mut i64, (): ()) {
        *count += 1;
    }

    fn merge(&self, count: &mut i64, later: &i64) {
        *count += later;
    }

    fn finish(&self, count: &i64) -> Result<Option<i64>> {
        Ok(Some(*count))
    }
}
