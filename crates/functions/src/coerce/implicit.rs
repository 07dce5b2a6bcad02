//! The casts that Spark inserts where a function expects a type.

use tindra_expr::{Context, Expr};
use tindra_plan::DataType::{self, *};

use super::widen::{is_atomic, same_shape};

/// The argument as `to`, or none if Spark would reject it. Inside a nested type, nulls are always accepted.
pub fn implicit_cast(context: &Context, expr: &Expr, to: &DataType) -> Option<Expr> {
    if expr.data_type == *to {
        return Some(expr.clone());
    }
    if !converts(&expr.data_type, to, context.settings.ansi) {
        return None;
    }
    context
        .cast(expr.clone(), to)
        .or_else(|_| context.cast(expr.clone(), &to.as_nullable()))
        .ok()
}

fn converts(from: &DataType, to: &DataType, ansi: bool) -> bool {
    match (from, to) {
        (Null, _) | (Date | Timestamp | TimestampNtz | String, Date | Timestamp | TimestampNtz) => {
            true
        }
        (DayTimeInterval { .. }, DayTimeInterval { .. })
        | (YearMonthInterval { .. }, YearMonthInterval { .. }) => true,
        (_, String) => is_atomic(from) || (ansi && *from == CalendarInterval),
        (String, _) => to.is_numeric() || *to == Binary || (ansi && is_atomic(to)),
        (Array { element: from, .. }, Array { element: to, .. }) => converts(from, to, ansi),
        (
            Map { key, value, .. },
            Map {
                key: to_key,
                value: to_value,
                ..
            },
        ) => converts(key, to_key, ansi) && converts(value, to_value, ansi),
        _ => (from.is_numeric() && to.is_numeric()) || same_shape(from, to),
    }
}
