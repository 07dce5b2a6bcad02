//! Unary minus and plus, and `abs`.

use tindra_expr::{Call, Expr, Function};
use tindra_plan::{DataType, Result, error};

use crate::cast::native::{unary, with_float, with_integer};
use crate::coerce::expect_numeric;

pub static FUNCTIONS: &[Function] = &[
    Function::new(
        &["negative"],
        1..=1,
        "Changes the sign.",
        &["negative(col)", "negate(col) => negative(col)"],
        |call| change_sign(call, "negative"),
    ),
    Function::new(
        &["positive"],
        1..=1,
        "Leaves a number or an interval as it is.",
        &["positive(col)"],
        |call| {
            call.set_name(format!("(+ {})", call.arguments[0].name));
            match call.data_type(0) {
                DataType::DayTimeInterval { .. }
                | DataType::YearMonthInterval { .. }
                | DataType::CalendarInterval => Ok(call.argument(0)),
                _ => expect_numeric(call, 0),
            }
        },
    ),
    Function::new(
        &["abs"],
        1..=1,
        "The absolute value.",
        &["abs(col)"],
        |call| change_sign(call, "abs"),
    ),
];

pub(super) fn change_sign(call: &mut Call, function: &'static str) -> Result<Expr> {
    if let Some(interval) = crate::datetime::arithmetic(call, function)? {
        return Ok(interval);
    }
    let number = expect_numeric(call, 0)?;
    let (data_type, always) = (number.data_type.clone(), function == "negative");
    Ok(match data_type {
        DataType::Float | DataType::Double => {
            with_float!(data_type, N => unary(data_type, number, move |x: N| if always { -x } else { x.abs() }))
        }
        DataType::Decimal { .. } => unary(data_type, number, move |x: i128| {
            if always || x < 0 { x.wrapping_neg() } else { x }
        }),
        _ if !call.ansi() => {
            with_integer!(data_type, N => unary(data_type, number, move |x: N| if always || x < 0 { x.wrapping_neg() } else { x }))
        }
        _ => with_integer!(data_type, N => Expr::map1::<N, N>(data_type.clone(), number, move |x| {
            let changed = if always { x.checked_neg() } else { x.checked_abs() };
            changed.map(Some).ok_or_else(|| {
                error!("ARITHMETIC_OVERFLOW", "{function}({x}) does not fit in {}. Cast to a wider type first.", data_type.sql())
            })
        })),
    })
}
