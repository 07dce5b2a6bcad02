//! Which casts Spark allows, and which of them can give null.

use tindra_expr::{CastMode, Expr};
use tindra_plan::DataType::{self, *};
use tindra_plan::{Result, bail};

use crate::coerce::{decimal_for, holds, same_shape};

pub(super) fn check(expr: &Expr, to: &DataType, mode: CastMode) -> Result<()> {
    let from = &expr.data_type;
    if is_allowed(from, to, mode) {
        return Ok(());
    }
    let function = |name: &str| {
        (
            "CAST_WITH_FUNC_SUGGESTION",
            format!(" Use the function `{name}` instead."),
        )
    };
    let (subclass, advice) = match (from, to) {
        (_, Date) if from.is_numeric() => function("date_from_unix_date"),
        (Date, _) if to.is_numeric() => function("unix_date"),
        _ if mode == CastMode::Ansi && is_allowed(from, to, CastMode::Legacy) => (
            "CAST_WITH_CONF_SUGGESTION",
            " It is allowed when `spark.sql.ansi.enabled` is false.".to_owned(),
        ),
        _ if same_shape(from, to) => (
            "CAST_WITHOUT_SUGGESTION",
            " The new type must allow nulls wherever the old one does.".to_owned(),
        ),
        _ => ("CAST_WITHOUT_SUGGESTION", Default::default()),
    };
    bail!(
        format!("DATATYPE_MISMATCH.{subclass}"),
        "`{}` is {}, which cannot be cast to {}.{advice}",
        expr.name,
        from.sql(),
        to.sql()
    )
}

fn is_allowed(from: &DataType, to: &DataType, mode: CastMode) -> bool {
    let legacy = mode == CastMode::Legacy;
    let exact = |number: &DataType| number.is_numeric() && !number.is_floating();
    let part = |from: &DataType, was_nullable: bool, to: &DataType, nullable: bool| {
        is_allowed(from, to, mode)
            && (nullable || !(was_nullable || (legacy && may_give_null(from, to))))
    };
    match (from, to) {
        _ if from == to => true,
        (Null, _) | (_, String) => true,
        (String, _) => !to.is_nested() && *to != Null,
        (Date | Timestamp | TimestampNtz, Date | Timestamp | TimestampNtz) => true,
        (DayTimeInterval { .. }, DayTimeInterval { .. })
        | (YearMonthInterval { .. }, YearMonthInterval { .. }) => true,
        (DayTimeInterval { .. } | YearMonthInterval { .. }, other)
        | (other, DayTimeInterval { .. } | YearMonthInterval { .. }) => exact(other),
        (_, Binary) => legacy && from.is_integral(),
        (Date | Timestamp, Boolean) | (Boolean, Timestamp) => legacy,
        (Date, _) => legacy && to.is_numeric(),
        (Boolean | Timestamp, other) | (other, Boolean | Timestamp) => other.is_numeric(),
        (
            Array {
                element: from,
                contains_null: was,
            },
            Array {
                element: to,
                contains_null,
            },
        ) => part(from, *was, to, *contains_null),
        (
            Map {
                key,
                value,
                value_contains_null: was,
            },
            Map {
                key: to_key,
                value: to_value,
                value_contains_null,
            },
        ) => part(key, false, to_key, false) && part(value, *was, to_value, *value_contains_null),
        (Struct { fields: from }, Struct { fields: to }) => {
            let mut pairs = from.iter().zip(to.iter());
            from.len() == to.len()
                && pairs.all(|(from, to)| {
                    part(&from.data_type, from.nullable, &to.data_type, to.nullable)
                })
        }
        (Struct { .. }, Vector | Matrix) => same_shape(from, &to.storage()),
        _ => from.is_numeric() && to.is_numeric(),
    }
}

/// Whether Spark declares the cast's result nullable even where its input is not.
pub fn may_give_null(from: &DataType, to: &DataType) -> bool {
    match (from, to) {
        _ if from == to => false,
        (Null, _) | (_, String) | (String, Binary) | (Timestamp, Date) | (Date, Timestamp) => false,
        (String | Date, _) | (_, Date | CalendarInterval) => true,
        (Timestamp, Byte | Short | Integer) | (Float | Double, Timestamp) => true,
        (Boolean, Decimal { .. }) => !holds(to, &DataType::decimal(1, 0)),
        (Decimal { precision, scale }, Decimal { .. }) => {
            // Rounding the fraction may carry into one more digit.
            let has_spare_digit =
                decimal_for(to).is_some_and(|(p, s)| p as i8 - s > *precision as i8 - scale);
            !holds(to, from) && !has_spare_digit
        }
        (_, Decimal { .. }) => !holds(to, from),
        _ => from.is_numeric() && !from.is_integral() && to.is_integral(),
    }
}

/// Spark's up-casts, which cannot fail.
pub fn is_lossless(from: &DataType, to: &DataType) -> bool {
    let rank = |data_type| {
        [Byte, Short, Integer, Long, Float, Double]
            .iter()
            .position(|t| t == data_type)
    };
    match (from, to) {
        _ if same_shape(from, to) => true,
        (Null, _)
        | (Date | Timestamp | TimestampNtz, Timestamp | TimestampNtz)
        | (Timestamp, Long)
        | (Long, Timestamp) => true,
        (_, String) => !from.is_nested(),
        (_, Decimal { .. }) => holds(to, from),
        (Decimal { .. }, _) => to.is_integral() && holds(to, from) && !holds(from, to),
        (DayTimeInterval { .. }, DayTimeInterval { .. })
        | (YearMonthInterval { .. }, YearMonthInterval { .. }) => true,
        (Array { element: from, .. }, Array { element: to, .. }) => is_lossless(from, to),
        (
            Map { key, value, .. },
            Map {
                key: to_key,
                value: to_value,
                ..
            },
        ) => is_lossless(key, to_key) && is_lossless(value, to_value),
        (Struct { fields: from }, Struct { fields: to }) => from
            .iter()
            .zip(to.iter())
            .all(|(from, to)| is_lossless(&from.data_type, &to.data_type)),
        _ => rank(from).zip(rank(to)).is_some_and(|(from, to)| from < to),
    }
}
