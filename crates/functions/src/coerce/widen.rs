//! The common type of two or more types.

use tindra_expr::Context;
use tindra_plan::DataType::{self, *};
use tindra_plan::StructField;

use crate::cast::may_give_null;

/// The decimal that holds a numeric type's values, as `(precision, scale)`.
pub fn decimal_for(data_type: &DataType) -> Option<(u8, i8)> {
    Some(match *data_type {
        Byte => (3, 0),
        Short => (5, 0),
        Integer => (10, 0),
        Long => (20, 0),
        Float => (14, 7),
        Double => (30, 15),
        Decimal { precision, scale } => (precision, scale),
        _ => return None,
    })
}

/// Whether two types differ at most in nullability and in the names of fields.
pub fn same_shape(a: &DataType, b: &DataType) -> bool {
    match (a, b) {
        (Array { element: a, .. }, Array { element: b, .. }) => same_shape(a, b),
        (
            Map {
                key: a, value: x, ..
            },
            Map {
                key: b, value: y, ..
            },
        ) => same_shape(a, b) && same_shape(x, y),
        (Struct { fields: a }, Struct { fields: b }) => {
            a.len() == b.len()
                && a.iter()
                    .zip(b.iter())
                    .all(|(a, b)| same_shape(&a.data_type, &b.data_type))
        }
        _ => a == b,
    }
}

/// Spark's atomic types: everything flat but null and the calendar interval.
pub(super) fn is_atomic(data_type: &DataType) -> bool {
    !data_type.is_nested() && !matches!(data_type, Null | CalendarInterval)
}

/// The common type that needs no new decimal and no text.
pub fn tightest_common_type(context: &Context, a: &DataType, b: &DataType) -> Option<DataType> {
    let rank = |data_type| {
        [Byte, Short, Integer, Long, Float, Double]
            .iter()
            .position(|t| t == data_type)
    };
    match (a, b) {
        _ if a == b => Some(a.clone()),
        (Null, other) | (other, Null) => Some(other.clone()),
        (decimal @ Decimal { .. }, other) | (other, decimal @ Decimal { .. }) => {
            (other.is_integral() && holds(decimal, other)).then(|| decimal.clone())
        }
        // A float does not hold every integer, so ANSI mode passes over it.
        (Float, other) | (other, Float) if context.settings.ansi && other.is_integral() => {
            Some(Double)
        }
        _ if a.is_numeric() && b.is_numeric() => {
            Some(if rank(a) > rank(b) { a } else { b }.clone())
        }
        (Timestamp, Date | TimestampNtz) | (Date | TimestampNtz, Timestamp) => Some(Timestamp),
        (TimestampNtz, Date) | (Date, TimestampNtz) => Some(TimestampNtz),
        (
            DayTimeInterval { start, end },
            DayTimeInterval {
                start: from,
                end: to,
            },
        ) => Some(DayTimeInterval {
            start: *start.min(from),
            end: *end.max(to),
        }),
        (
            YearMonthInterval { start, end },
            YearMonthInterval {
                start: from,
                end: to,
            },
        ) => Some(YearMonthInterval {
            start: *start.min(from),
            end: *end.max(to),
        }),
        _ => nested(context, a, b, &|a, b| tightest_common_type(context, a, b)),
    }
}

/// Whether a decimal has as many digits as another number, on both sides of the point.
pub fn holds(decimal: &DataType, number: &DataType) -> bool {
    let sizes = decimal_for(decimal).zip(decimal_for(number));
    !number.is_floating()
        && sizes.is_some_and(|((p1, s1), (p2, s2))| s1 >= s2 && p1 as i8 - s1 >= p2 as i8 - s2)
}

/// Where 38 digits are too few for both sides, the fraction gives way.
pub(super) fn wider_decimal(a: &DataType, b: &DataType) -> Option<DataType> {
    let ((p1, s1), (p2, s2)) = (decimal_for(a)?, decimal_for(b)?);
    if a.is_floating() || b.is_floating() {
        return Some(Double);
    }
    let whole = (p1 as i8 - s1).max(p2 as i8 - s2);
    let scale = s1.max(s2).min(DataType::MAX_PRECISION as i8 - whole);
    Some(DataType::decimal((whole + scale) as u8, scale))
}

/// The type in which text meets another type. ANSI mode reads the text; otherwise the other side is printed.
pub(super) fn with_text(context: &Context, other: &DataType) -> Option<DataType> {
    match other {
        _ if !is_atomic(other) => None,
        _ if !context.settings.ansi => (!matches!(other, Binary | Boolean)).then_some(String),
        DayTimeInterval { .. } | YearMonthInterval { .. } => None,
        _ if other.is_integral() => Some(Long),
        _ if other.is_numeric() => Some(Double),
        _ => Some(other.clone()),
    }
}

fn wider_of_two(
    context: &Context,
    a: &DataType,
    b: &DataType,
    promote_to_string: bool,
) -> Option<DataType> {
    if a != b && a.is_nested() && b.is_nested() {
        return nested(context, a, b, &|a, b| {
            wider_of_two(context, a, b, promote_to_string)
        });
    }
    tightest_common_type(context, a, b).or_else(|| match (a, b) {
        (String, other) | (other, String) if promote_to_string => with_text(context, other),
        _ => wider_decimal(a, b),
    })
}

/// The type that `UNION`, `CASE` and `coalesce` bring these to. `VALUES` and `greatest` do not promote to string.
pub fn wider_type(
    context: &Context,
    types: &[DataType],
    promote_to_string: bool,
) -> Option<DataType> {
    fn has_text(data_type: &DataType) -> bool {
        if let Array { element, .. } = data_type {
            has_text(element)
        } else {
            *data_type == String
        }
    }
    // Text goes first, as a timestamp and an integer have a common type only through it.
    let (first, rest): (Vec<_>, Vec<_>) = types
        .iter()
        .partition(|t| !context.settings.ansi && has_text(t));
    first
        .into_iter()
        .chain(rest)
        .try_fold(Null, |common, next| {
            wider_of_two(context, &common, next, promote_to_string)
        })
}

fn nested(
    context: &Context,
    a: &DataType,
    b: &DataType,
    common: &dyn Fn(&DataType, &DataType) -> Option<DataType>,
) -> Option<DataType> {
    let merge = |a: &DataType, b: &DataType, nullable: bool| {
        let merged = common(a, b)?;
        let nullable = nullable || may_give_null(a, &merged) || may_give_null(b, &merged);
        Some((merged, nullable))
    };
    match (a, b) {
        (
            Array {
                element: a,
                contains_null: m,
            },
            Array {
                element: b,
                contains_null: n,
            },
        ) => merge(a, b, *m || *n).map(|(element, nullable)| DataType::array(element, nullable)),
        (
            Map {
                key: a,
                value: x,
                value_contains_null: m,
            },
            Map {
                key: b,
                value: y,
                value_contains_null: n,
            },
        ) => {
            let (key, _) = merge(a, b, false).filter(|(_, nullable)| !nullable)?;
            merge(x, y, *m || *n).map(|(value, nullable)| DataType::map(key, value, nullable))
        }
        (Struct { fields: a }, Struct { fields: b }) if a.len() == b.len() => {
            let field = |(a, b): (&StructField, &StructField)| {
                let (data_type, nullable) =
                    merge(&a.data_type, &b.data_type, a.nullable || b.nullable)?;
                context
                    .settings
                    .same_name(&a.name, &b.name)
                    .then(|| StructField::new(a.name.clone(), data_type, nullable))
            };
            a.iter()
                .zip(b.iter())
                .map(field)
                .collect::<Option<Vec<_>>>()
                .map(DataType::structure)
        }
        _ => None,
    }
}
