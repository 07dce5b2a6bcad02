//! Replacing nulls and NaN.

use std::sync::Arc;

use arrow::array::BooleanArray;
use arrow::buffer::BooleanBuffer;
use tindra_expr::{Call, Expr, Function, Rows, Value};
use tindra_plan::{DataType, Result};

use super::branch::choose;
use super::merge::{Part, merge};
use crate::cast::native::with_float;
use crate::coerce::{expect_one_of, unify};
use crate::operator::validity;

pub static FUNCTIONS: &[Function] = &[
    Function::new(
        &["coalesce"],
        1..=Function::MANY,
        "The first argument that is not null.",
        &["coalesce(...cols)"],
        |call| coalesce(call, &call.arguments),
    ),
    Function::new(
        &["nvl", "ifnull"],
        2..=2,
        "The first argument, or the second where that is null.",
        &["nvl(col1, col2)", "ifnull(col1, col2)"],
        |call| coalesce(call, &call.arguments),
    ),
    Function::new(
        &["zeroifnull"],
        1..=1,
        "The value, or zero where it is null.",
        &["zeroifnull(col)"],
        |call| coalesce(call, &[call.argument(0), Expr::integer(0)]),
    ),
    Function::new(
        &["nvl2"],
        3..=3,
        "The second argument where the first is not null, and the third elsewhere.",
        &["nvl2(col1, col2, col3)"],
        |call| {
            choose(
                call,
                vec![call.context.call("isnotnull", [call.argument(0)])?],
                &call.arguments[1..],
            )
        },
    ),
    Function::new(
        &["nullif"],
        2..=2,
        "The first argument, or null where it equals the second.",
        &["nullif(col1, col2)"],
        |call| null_if(call, call.argument(1)),
    ),
    Function::new(
        &["nullifzero"],
        1..=1,
        "The value, or null where it is zero.",
        &["nullifzero(col)"],
        |call| null_if(call, Expr::integer(0)),
    ),
    Function::new(
        &["isnan"],
        1..=1,
        "Whether a value is NaN. Null is not.",
        &["isnan(col)"],
        |call| Ok(is_nan(floating(call, 0)?)),
    ),
    Function::new(
        &["nanvl"],
        2..=2,
        "The first argument, or the second where that is NaN.",
        &["nanvl(col1, col2)"],
        |call| {
            let value = floating(call, 0)?;
            let replacement = if *call.data_type(1) == DataType::Null {
                call.argument(1)
            } else {
                floating(call, 1)?
            };
            choose(call, vec![is_nan(value.clone())], &[replacement, value])
        },
    ),
];

fn coalesce(call: &Call, values: &[Expr]) -> Result<Expr> {
    let (data_type, values) = unify(call, values, true)?;
    let nullable = values.iter().all(|value| value.nullable);
    Ok(Expr::form(data_type, values, first_valid).with_nullable(nullable))
}

fn first_valid(values: &[Expr], rows: &Rows) -> Result<Value> {
    let (mut open, mut parts) = (BooleanBuffer::new_set(rows.len()), Vec::new());
    for (index, value) in values.iter().enumerate() {
        let value = value.evaluate_where(rows, &open)?;
        let taken = if index + 1 == values.len() {
            open.clone()
        } else {
            &open & &validity(&value, rows.len())
        };
        open = &open ^ &taken;
        parts.push(Part { rows: taken, value });
        if open.count_set_bits() == 0 {
            break;
        }
    }
    merge(parts, rows.len())
}

fn null_if(call: &Call, other: Expr) -> Result<Expr> {
    let is_equal = call.context.call("=", [call.argument(0), other])?;
    choose(
        call,
        vec![is_equal],
        &[Expr::null(DataType::Null), call.argument(0)],
    )
}

fn floating(call: &Call, index: usize) -> Result<Expr> {
    expect_one_of(call, index, &[DataType::Double, DataType::Float])
}

fn is_nan(value: Expr) -> Expr {
    let test = with_float!(value.data_type, N => Expr::call(DataType::Boolean, vec![value], |values, rows| {
        let numbers = values[0].read::<N>();
        let bits = BooleanBuffer::collect_bool(rows, |row| numbers.get(row).is_some_and(N::is_nan));
        Ok(Arc::new(BooleanArray::new(bits, None)))
    }));
    test.with_nullable(false)
}
