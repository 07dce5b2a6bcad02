//! Calendar intervals, which are written as a list of units: `1 month 2 days`.

use std::fmt;

use tindra_plan::{Result, error};

use super::scan::{Scanner, write_fraction};
use super::{MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND};

/// The three parts stay apart because the lengths of a month and of a day vary.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CalendarInterval {
    pub months: i32,
    pub days: i32,
    pub microseconds: i64,
}

/// A subclass of `INVALID_INTERVAL_FORMAT`, and the problem in words.
type Fault = (&'static str, &'static str);

const OVERFLOW: Fault = ("ARITHMETIC_EXCEPTION", "it is too long");

/// Reads a signed number as its whole part and its millionths, which are none without a decimal point.
fn read_amount(text: &mut Scanner) -> Result<(i64, Option<i64>), Fault> {
    let sign = text.sign().unwrap_or(1);
    text.skip_spaces();
    if text.is_done() {
        return Err(("MISSING_NUMBER", "a number must follow the sign"));
    }
    if text.digits_ahead() == 0 && !text.0.starts_with('.') {
        return Err(("UNRECOGNIZED_NUMBER", "each unit must follow a number"));
    }
    let whole_digits = text.digits_ahead();
    let whole = text.digits(whole_digits).ok_or(OVERFLOW)?;
    let fraction = match (text.eat(b'.'), text.digits_ahead()) {
        (false, _) => None,
        (true, 10..) => return Err(("INVALID_PRECISION", "a fraction has at most nine digits")),
        (true, 0) if whole_digits == 0 => return Err(("INVALID_VALUE", "a point is not a number")),
        (true, count) => text.fraction(count),
    };
    match (text.skip_spaces(), text.is_done()) {
        (_, true) => Err(("MISSING_UNIT", "a unit must follow the last number")),
        (false, _) => Err((
            "INVALID_VALUE",
            "a space must come between a number and its unit",
        )),
        _ => Ok((sign * whole, fraction.map(|micros| sign * micros))),
    }
}

fn read(text: &str) -> Result<CalendarInterval, Fault> {
    let mut text = Scanner::trimmed(text);
    if text.eat_word("interval") && !text.skip_spaces() && !text.is_done() {
        return Err(("INVALID_PREFIX", "a space must follow `interval`"));
    }
    if text.is_done() {
        return Err(("INPUT_IS_EMPTY", "it is empty"));
    }
    let mut parts = [0i64; 3];
    while !text.is_done() {
        let (whole, fraction) = read_amount(&mut text)?;
        let unit = text.take_while(|c| !c.is_whitespace()).to_ascii_lowercase();
        let (part, size) = match unit.strip_suffix('s').unwrap_or(&unit) {
            "second" => (2, MICROS_PER_SECOND),
            _ if fraction.is_some_and(|micros| micros != 0) => {
                return Err(("INVALID_FRACTION", "only seconds may have a fraction"));
            }
            "year" => (0, 12),
            "month" => (0, 1),
            "week" => (1, 7),
            "day" => (1, 1),
            "hour" => (2, MICROS_PER_HOUR),
            "minute" => (2, MICROS_PER_MINUTE),
            "millisecond" => (2, 1000),
            "microsecond" => (2, 1),
            _ => {
                return Err((
                    "INVALID_UNIT",
                    "the units are years, months, weeks, days, hours, minutes, seconds, milliseconds and microseconds",
                ));
            }
        };
        let total = i128::from(parts[part])
            + i128::from(whole) * i128::from(size)
            + i128::from(fraction.unwrap_or(0));
        parts[part] = total.try_into().or(Err(OVERFLOW))?;
        text.skip_spaces();
    }
    let narrow = |part: i64| i32::try_from(part).or(Err(OVERFLOW));
    Ok(CalendarInterval {
        months: narrow(parts[0])?,
        days: narrow(parts[1])?,
        microseconds: parts[2],
    })
}

/// Reads `[interval] 1 day -2.5 seconds`.
pub fn parse_calendar_interval(text: &str) -> Result<CalendarInterval> {
    read(text).map_err(|(subclass, problem)| {
        error!(
            format!("INVALID_INTERVAL_FORMAT.{subclass}"),
            "'{text}' is not an interval such as '1 day 2 hours': {problem}."
        )
    })
}

impl fmt::Display for CalendarInterval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let wholes = [
            (i64::from(self.months / 12), "years"),
            (i64::from(self.months % 12), "months"),
            (i64::from(self.days), "days"),
            (self.microseconds / MICROS_PER_HOUR, "hours"),
            (
                self.microseconds % MICROS_PER_HOUR / MICROS_PER_MINUTE,
                "minutes",
            ),
        ];
        let mut parts: Vec<_> = wholes
            .iter()
            .filter(|(count, _)| *count != 0)
            .map(|(count, unit)| format!("{count} {unit}"))
            .collect();
        let micros = self.microseconds % MICROS_PER_MINUTE;
        if micros != 0 || parts.is_empty() {
            let mut seconds = format!(
                "{}{}",
                if micros < 0 { "-" } else { "" },
                micros.abs() / MICROS_PER_SECOND
            );
            write_fraction((micros % MICROS_PER_SECOND).unsigned_abs(), &mut seconds);
            parts.push(seconds + " seconds");
        }
        f.write_str(&parts.join(" "))
    }
}
