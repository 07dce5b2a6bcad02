//! Where a number lies: its sign, and its bucket in a histogram.

use tindra_expr::{Call, Expr, Function};
use tindra_plan::{DataType, Result};

use super::name_in_capitals;
use crate::cast::native::unary;

pub static FUNCTIONS: &[Function] = &[
    Function::new(
        &["signum", "sign"],
        1..=1,
        "-1.0, 0.0 or 1.0, by the sign of a number or an interval.",
        &["signum(col)", "sign(col)"],
        |call| {
            name_in_capitals(call);
            Ok(unary(DataType::Double, amount(call, 0)?, |x: f64| {
                if x == 0.0 { x } else { x.signum() }
            })
            .with_nullable(true))
        },
    ),
    Function::new(
        &["width_bucket"],
        4..=4,
        "The bucket of a value among equal buckets from `min` to `max`, counted from 1; 0 and one past the last lie outside.",
        &["width_bucket(v, min, max, numBucket: number)"],
        |call| {
            let kind = |index| match call.data_type(index) {
                interval @ (DataType::DayTimeInterval { .. }
                | DataType::YearMonthInterval { .. }) => Some(std::mem::discriminant(interval)),
                _ => None,
            };
            if let Some(other) = (1..3).find(|&index| kind(index) != kind(0)) {
                return Err(call.wrong_type(other, "of the same kind as the value"));
            }
            let (value, min, max, count) = (
                amount(call, 0)?,
                amount(call, 1)?,
                amount(call, 2)?,
                call.expect(3, &DataType::Long)?,
            );
            let bucket = |value, min, max, count| Ok(bucket(value, min, max, count));
            Ok(
                Expr::map4::<f64, f64, f64, i64, _>(DataType::Long, value, min, max, count, bucket)
                    .with_nullable(true),
            )
        },
    ),
];

/// A number, or an interval's months or microseconds, as a double.
fn amount(call: &Call, index: usize) -> Result<Expr> {
    match call.data_type(index) {
        DataType::YearMonthInterval { .. } => Ok(unary(
            DataType::Double,
            call.argument(index),
            |months: i32| f64::from(months),
        )),
        DataType::DayTimeInterval { .. } => Ok(unary(
            DataType::Double,
            call.argument(index),
            |micros: i64| micros as f64,
        )),
        _ => call.expect(index, &DataType::Double),
    }
}

fn bucket(value: f64, min: f64, max: f64, count: i64) -> Option<i64> {
    if !(1..i64::MAX).contains(&count)
        || value.is_nan()
        || min == max
        || !min.is_finite()
        || !max.is_finite()
    {
        return None;
    }
    let (value, min, max) = if min < max {
        (value, min, max)
    } else {
        (-value, -min, -max)
    };
    Some(match value {
        _ if value < min => 0,
        _ if value >= max => count + 1,
        _ => ((count as f64 * (value - min) / (max - min)) as i64).saturating_add(1),
    })
}
