//! Interval literals. Their type spans the largest to the smallest unit that they name.

use tindra_plan::IntervalUnit::{self, Day, Hour, Minute, Month, Second, Year};
use tindra_plan::{DataType, Literal, Result, bail, error};
use tindra_text::time::{
    MICROS_PER_DAY, parse_calendar_interval, parse_day_time, parse_year_month,
};

/// A unit's name and the field that it counts towards. The first six are the fields themselves.
const UNITS: [(&str, IntervalUnit); 10] = [
    ("year", Year),
    ("month", Month),
    ("day", Day),
    ("hour", Hour),
    ("minute", Minute),
    ("second", Second),
    ("week", Day),
    ("millisecond", Second),
    ("microsecond", Second),
    ("nanosecond", Second),
];

/// The field that a unit, singular or plural, counts towards.
pub fn unit(word: &str) -> Option<IntervalUnit> {
    let singular = word.strip_suffix(['s', 'S']).unwrap_or(word);
    UNITS
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(singular))
        .map(|(_, field)| *field)
}

/// The field of an interval type that a word names.
pub fn field(word: &str) -> Option<IntervalUnit> {
    UNITS[..6]
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(word))
        .map(|(_, field)| *field)
}

/// The type with these fields, unless it would mix months with days or run backwards.
pub fn data_type(start: IntervalUnit, end: IntervalUnit) -> Option<DataType> {
    match (start <= end, start >= Day, end <= Month) {
        (true, true, _) => Some(DataType::DayTimeInterval { start, end }),
        (true, _, true) => Some(DataType::YearMonthInterval { start, end }),
        _ => None,
    }
}

fn literal(months: Option<i32>, microseconds: Option<i64>, data_type: DataType) -> Result<Literal> {
    let Some((months, microseconds)) = months.zip(microseconds) else {
        bail!(
            "INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION",
            "The interval is too long for its type."
        );
    };
    Ok(Literal::Interval {
        months,
        days: 0,
        microseconds,
        data_type,
    })
}

/// Amounts with their units, as in `1 day -2.5 seconds`.
pub fn from_amounts(text: &str) -> Result<Literal> {
    let parts = parse_calendar_interval(text)?;
    let fields = || text.split_whitespace().filter_map(unit);
    let Some(data_type) = fields()
        .min()
        .zip(fields().max())
        .and_then(|(start, end)| data_type(start, end))
    else {
        bail!(
            "INVALID_INTERVAL_LITERAL",
            "'{text}' mixes years or months with shorter units. Write two intervals."
        );
    };
    let microseconds =
        i128::from(parts.days) * i128::from(MICROS_PER_DAY) + i128::from(parts.microseconds);
    literal(Some(parts.months), microseconds.try_into().ok(), data_type)
}

/// The SQL standard's form, as in `'1 02:30' DAY TO MINUTE`.
pub fn from_fields(text: &str, negated: bool, from: &str, to: &str) -> Result<Literal> {
    let range = field(from)
        .zip(field(to))
        .filter(|(start, end)| start < end);
    let data_type = range
        .and_then(|(start, end)| data_type(start, end))
        .ok_or_else(|| {
            error!(
                "INVALID_INTERVAL_FORMAT.UNSUPPORTED_FROM_TO_EXPRESSION",
                "No interval type runs from {from} to {to}."
            )
        })?;
    let (months, microseconds) = match data_type {
        DataType::DayTimeInterval { start, end } => (0, parse_day_time(text, start, end)?),
        _ => (parse_year_month(text, Year, Month)?, 0),
    };
    let sign = if negated { -1 } else { 1 };
    literal(
        months.checked_mul(sign),
        microseconds.checked_mul(sign.into()),
        data_type,
    )
}
