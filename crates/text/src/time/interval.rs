//! The SQL standard's text for year-month and day-time intervals.

use tindra_plan::{DataType, Error, IntervalUnit, Result, error};

use super::scan::{Scanner, write_fraction, write_padded};
use super::{MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND};

/// One field of an interval's text.
struct Field {
    unit: IntervalUnit,
    /// In months or in microseconds.
    size: i64,
    /// What comes before it, and the value that it stays under, unless it is the leading field.
    separator: u8,
    limit: i64,
    /// The most digits that Spark reads when it is the leading field.
    digits: usize,
}

const FIELDS: [Field; 6] = [
    Field {
        unit: IntervalUnit::Year,
        size: 12,
        separator: b' ',
        limit: 0,
        digits: usize::MAX,
    },
    Field {
        unit: IntervalUnit::Month,
        size: 1,
        separator: b'-',
        limit: 12,
        digits: usize::MAX,
    },
    Field {
        unit: IntervalUnit::Day,
        size: MICROS_PER_DAY,
        separator: b' ',
        limit: 0,
        digits: 9,
    },
    Field {
        unit: IntervalUnit::Hour,
        size: MICROS_PER_HOUR,
        separator: b' ',
        limit: 24,
        digits: 10,
    },
    Field {
        unit: IntervalUnit::Minute,
        size: MICROS_PER_MINUTE,
        separator: b':',
        limit: 60,
        digits: 12,
    },
    Field {
        unit: IntervalUnit::Second,
        size: MICROS_PER_SECOND,
        separator: b':',
        limit: 60,
        digits: 13,
    },
];

/// The length of a unit from a day down to a second.
pub fn micros_per(unit: IntervalUnit) -> i64 {
    FIELDS[unit as usize].size
}

fn fields(start: IntervalUnit, end: IntervalUnit) -> impl Iterator<Item = &'static Field> {
    FIELDS
        .iter()
        .filter(move |field| (start..=end).contains(&field.unit))
}

/// `DAY` or `DAY TO SECOND`.
fn qualifier(start: IntervalUnit, end: IntervalUnit) -> String {
    DataType::DayTimeInterval { start, end }
        .sql()
        .split_off("INTERVAL ".len())
}

/// The signed total of the fields, and whether each was within its limit. None if the text has another shape.
fn read(text: &str, start: IntervalUnit, end: IntervalUnit) -> Option<(i128, bool)> {
    let mut text = Scanner::trimmed(text);
    let mut sign = 1;
    let wrapped = text.eat_word("interval");
    if wrapped {
        text.skip_spaces().then_some(())?;
        sign = text.sign().unwrap_or(1);
        text.expect(b'\'')?;
    }
    sign *= text.sign().unwrap_or(1);
    let (mut total, mut in_range) = (0, true);
    for field in fields(start, end) {
        let value = if field.unit == start {
            text.number(1..=field.digits)?
        } else {
            text.expect(field.separator)?;
            let value = text.number(
                1..=if field.unit == IntervalUnit::Month {
                    usize::MAX
                } else {
                    2
                },
            )?;
            in_range &= value < field.limit;
            value
        };
        total += i128::from(value) * i128::from(field.size);
    }
    if end == IntervalUnit::Second && text.eat(b'.') {
        let count = Some(text.digits_ahead()).filter(|count| (1..=9).contains(count))?;
        total += i128::from(text.fraction(count)?);
    }
    if wrapped {
        text.expect(b'\'')?;
        for word in qualifier(start, end).split(' ') {
            (text.skip_spaces() && text.eat_word(word)).then_some(())?;
        }
    }
    text.is_done()
        .then_some((total * i128::from(sign), in_range))
}

fn parse<T: TryFrom<i128>>(
    text: &str,
    start: IntervalUnit,
    end: IntervalUnit,
    unmatched: &str,
) -> Result<T> {
    let invalid = |subclass: &str, problem: &str| -> Error {
        let qualifier = qualifier(start, end);
        error!(
            format!("INVALID_INTERVAL_FORMAT.{subclass}"),
            "'{text}' is not an INTERVAL {qualifier}: {problem}."
        )
    };
    let Some((total, in_range)) = read(text, start, end) else {
        let mut example = String::new();
        write_fields(
            fields(start, end).map(|field| field.size).sum(),
            start,
            end,
            &mut example,
        );
        return Err(invalid(unmatched, &format!("write it like '{example}'")));
    };
    T::try_from(total)
        .ok()
        .filter(|_| in_range)
        .ok_or_else(|| invalid("INTERVAL_PARSING", "a field is out of range"))
}

/// The months in `1-2` or `INTERVAL '1-2' YEAR TO MONTH`. The text must have just the type's fields.
pub fn parse_year_month(text: &str, start: IntervalUnit, end: IntervalUnit) -> Result<i32> {
    parse(text, start, end, "UNMATCHED_FORMAT_STRING")
}

/// The microseconds in `1 02:03:04.5` or `INTERVAL '1 02' DAY TO HOUR`. The text must have just the type's fields.
pub fn parse_day_time(text: &str, start: IntervalUnit, end: IntervalUnit) -> Result<i64> {
    parse(text, start, end, "UNMATCHED_FORMAT_STRING_WITH_NOTICE")
}

fn write_fields(total: i64, start: IntervalUnit, end: IntervalUnit, out: &mut String) {
    if total < 0 {
        out.push('-');
    }
    let mut rest = total.unsigned_abs();
    for field in fields(start, end) {
        if field.unit != start {
            out.push(field.separator.into());
        }
        write_padded(
            rest / field.size as u64,
            if field.unit > IntervalUnit::Day { 2 } else { 1 },
            out,
        );
        rest %= field.size as u64;
    }
    if end == IntervalUnit::Second {
        write_fraction(rest, out);
    }
}

/// `INTERVAL '1 02:03:04.5' DAY TO SECOND`.
pub fn write_day_time(micros: i64, start: IntervalUnit, end: IntervalUnit, out: &mut String) {
    out.push_str("INTERVAL '");
    write_fields(micros, start, end, out);
    out.push_str("' ");
    out.push_str(&qualifier(start, end));
}

/// `INTERVAL '1-2' YEAR TO MONTH`.
pub fn write_year_month(months: i32, start: IntervalUnit, end: IntervalUnit, out: &mut String) {
    write_day_time(months.into(), start, end, out);
}
