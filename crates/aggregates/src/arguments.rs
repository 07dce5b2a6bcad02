//! The checks and names that several functions' arguments share.

use std::ops::RangeInclusive;

use tindra_expr::{Call, Expr, SortKey};
use tindra_plan::{DataType, Error, Result, ensure, error};

pub fn is_interval(data_type: &DataType) -> bool {
    matches!(
        data_type,
        DataType::DayTimeInterval { .. } | DataType::YearMonthInterval { .. }
    )
}

/// The type of a mean or a percentile of intervals, which may fall between their units.
pub fn finest_interval(data_type: &DataType) -> Option<DataType> {
    use tindra_plan::IntervalUnit::{Day, Month, Second, Year};
    match data_type {
        DataType::DayTimeInterval { .. } => Some(DataType::DayTimeInterval {
            start: Day,
            end: Second,
        }),
        DataType::YearMonthInterval { .. } => Some(DataType::YearMonthInterval {
            start: Year,
            end: Month,
        }),
        _ => None,
    }
}

/// A number as it is, or text as a double.
pub fn number(call: &Call, index: usize) -> Result<Expr> {
    match call.data_type(index).is_numeric() {
        true => Ok(call.argument(index)),
        false => call.expect(index, &DataType::Double),
    }
}

/// A whole number of any width.
pub fn integral(call: &Call, index: usize) -> Result<Expr> {
    match call.data_type(index) {
        DataType::Null => call.expect(index, &DataType::Integer),
        whole if whole.is_integral() => Ok(call.argument(index)),
        _ => Err(call.wrong_type(index, "a whole number")),
    }
}

pub fn orderable(call: &Call, expr: Expr) -> Result<Expr> {
    match expr.data_type.is_orderable() {
        true => Ok(expr),
        false => Err(call.mismatch(
            "INVALID_ORDERING_TYPE",
            &format!("{} has no order", expr.data_type.sql()),
        )),
    }
}

/// A constant whole number within bounds.
pub fn bounded(
    call: &Call,
    index: usize,
    what: &str,
    bounds: RangeInclusive<i32>,
) -> Result<usize> {
    let value = call.constant::<i64, _>(index, &DataType::Long, |value| value)?;
    let value = value
        .ok_or_else(|| call.mismatch("UNEXPECTED_NULL", &format!("{what} must not be null")))?;
    if !i32::try_from(value).is_ok_and(|value| bounds.contains(&value)) {
        let problem = format!(
            "{what} must be from {} to {}, and is {value}",
            bounds.start(),
            bounds.end()
        );
        return Err(call.mismatch("VALUE_OUT_OF_RANGE", &problem));
    }
    Ok(value as usize)
}

/// An optional last argument that is a constant boolean. Spark leaves it out of the output name.
pub fn take_flag(call: &mut Call, index: usize) -> Result<bool> {
    if call.len() <= index {
        return Ok(false);
    }
    if call.data_type(index) != &DataType::Boolean {
        return Err(call.wrong_type(index, "true or false"));
    }
    let flag = call.constant_boolean(index)?;
    call.arguments.truncate(index);
    Ok(flag == Some(true))
}

/// `IGNORE NULLS`, or the flag that means the same.
pub fn take_ignore_nulls(call: &mut Call, flag_index: usize) -> Result<bool> {
    let flag = take_flag(call, flag_index)?;
    Ok(call.ignore_nulls.take().unwrap_or(flag))
}

/// The usual output name, under another function name.
pub fn spelled(call: &Call, function: &str) -> String {
    format!(
        "{function}({}{})",
        if call.distinct { "DISTINCT " } else { "" },
        call.argument_names()
    )
}

pub fn within_group_error(call: &Call, subclass: &str, problem: &str) -> Error {
    error!(
        format!("INVALID_WITHIN_GROUP_EXPRESSION.{subclass}"),
        "`{}` {problem}.", call.name
    )
}

pub fn refuse_distinct(call: &Call) -> Result<()> {
    match call.distinct {
        true => Err(within_group_error(
            call,
            "DISTINCT_UNSUPPORTED",
            "does not take DISTINCT",
        )),
        false => Ok(()),
    }
}

/// The one key of `WITHIN GROUP (ORDER BY …)`, for a function that reads its values from there.
pub fn take_ordering(call: &mut Call) -> Result<SortKey> {
    refuse_distinct(call)?;
    ensure!(
        call.within_group.len() < 2,
        "INVALID_WITHIN_GROUP_EXPRESSION.WRONG_NUM_ORDERINGS",
        "`{}` takes one column in WITHIN GROUP.",
        call.name
    );
    let key = call.within_group.pop();
    key.ok_or_else(|| {
        within_group_error(
            call,
            "WITHIN_GROUP_MISSING",
            "needs WITHIN GROUP (ORDER BY column)",
        )
    })
}
