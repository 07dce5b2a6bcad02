//! Casts from text.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray};
use arrow::datatypes::IntervalMonthDayNano;
use tindra_expr::{CastMode, Context, Expr, Output, Reader, collect_values};
use tindra_plan::{DataType, Error, Result};
use tindra_text::number::{self, DecimalError};
use tindra_text::time::{self, Zone};

use super::native::with_integer;
use super::number::narrow;
use super::{Caster, no_conversion};
use crate::string::digit_value;

/// Java reads a decimal's digits in any script whose characters take one UTF-16 unit.
fn with_ascii_digits(text: &str) -> String {
    let ascii =
        |c: char| char::from_digit(digit_value(c).filter(|_| c.len_utf16() == 1)? as u32, 10);
    text.chars().map(|c| ascii(c).unwrap_or(c)).collect()
}

impl Caster {
    pub(super) fn parse(&self, array: &ArrayRef, to: &DataType) -> Result<ArrayRef> {
        let malformed = |row| self.malformed(array, row, &DataType::String, to);
        match *to {
            DataType::Binary => Ok(Arc::new(array.as_string_view().clone().to_binary_view())),
            DataType::Boolean => self.each::<str, _>(
                array,
                |text| number::parse_boolean(text.as_bytes()),
                malformed,
            ),
            DataType::Float => self.numbers(
                array,
                |whole| Some(whole as f32),
                number::parse_float,
                malformed,
            ),
            DataType::Double => self.numbers(array, Some, number::parse_double, malformed),
            DataType::Decimal { precision, scale } => {
                let parse =
                    |text: &str| match number::parse_decimal(text.as_bytes(), precision, scale) {
                        Err(DecimalError::Malformed) if !text.is_ascii() => number::parse_decimal(
                            with_ascii_digits(text).as_bytes(),
                            precision,
                            scale,
                        ),
                        parsed => parsed,
                    };
                self.each::<str, _>(
                    array,
                    |text| parse(text).ok(),
                    |row| match parse(array.as_string_view().value(row)) {
                        Err(DecimalError::Overflow) => {
                            self.overflow(array, row, &DataType::String, to)
                        }
                        Err(DecimalError::TooLarge) => self.failure(
                            "NUMERIC_OUT_OF_SUPPORTED_RANGE",
                            "has too many digits for",
                            array,
                            row,
                            &DataType::String,
                            to,
                        ),
                        _ => malformed(row),
                    },
                )
            }
            DataType::Date => self.each::<str, _>(array, time::parse_date, malformed),
            DataType::Timestamp => self.each::<str, _>(
                array,
                |text| time::parse_timestamp(text, &self.zone),
                malformed,
            ),
            DataType::TimestampNtz => self.each::<str, _>(
                array,
                |text| time::parse_timestamp_ntz(text, true),
                malformed,
            ),
            DataType::YearMonthInterval { start, end } => {
                self.parse_intervals(array, |text| time::parse_year_month(text, start, end))
            }
            DataType::DayTimeInterval { start, end } => {
                self.parse_intervals(array, |text| time::parse_day_time(text, start, end))
            }
            DataType::CalendarInterval => {
                let reader = Reader::<str>::of(array);
                collect_values(array.len(), |row| {
                    Ok(reader.get(row).and_then(calendar_interval))
                })
            }
            _ if !to.is_integral() => Err(no_conversion(&DataType::String, to)),
            _ => {
                let parse = |text: &[u8]| match self.mode {
                    CastMode::Legacy => number::parse_integer_legacy(text),
                    _ => number::parse_integer(text),
                };
                with_integer!(to, N => self.numbers::<N>(array, |whole| narrow(whole as i64), |text| narrow(parse(text)?), malformed))
            }
        }
    }

    /// [`Self::each`] for a number. The commonest texts, short whole numbers, are read straight from their views.
    #[inline]
    fn numbers<R: Output>(
        &self,
        array: &ArrayRef,
        from_whole: impl Fn(f64) -> Option<R>,
        parse: impl Fn(&[u8]) -> Option<R>,
        failure: impl Fn(usize) -> Error,
    ) -> Result<ArrayRef> {
        let texts = array.as_string_view();
        let convert = |row: usize| {
            let view = texts.views()[row];
            match number::parse_short_whole((view >> 32) as u64, view as u32) {
                Some(whole) => from_whole(whole),
                None => parse(texts.value(row).as_bytes()),
            }
        };
        self.each_row(
            array.len(),
            |row| texts.is_valid(row).then(|| convert(row)),
            failure,
        )
    }

    /// A bad interval is an error even with ANSI mode off.
    fn parse_intervals<R: Output>(
        &self,
        array: &ArrayRef,
        parse: impl Fn(&str) -> Result<R>,
    ) -> Result<ArrayRef> {
        let reader = Reader::<str>::of(array);
        collect_values(array.len(), |row| match reader.get(row).map(&parse) {
            Some(Err(_)) if self.mode == CastMode::Try => Ok(None),
            parsed => parsed.transpose(),
        })
    }
}

fn calendar_interval(text: &str) -> Option<IntervalMonthDayNano> {
    let interval = time::parse_calendar_interval(text).ok()?;
    Some(IntervalMonthDayNano::new(
        interval.months,
        interval.days,
        interval.microseconds.checked_mul(1000)?,
    ))
}

/// `'epoch'`, `'now'`, `'today'` and their like are dates and times in a constant, but not in a column.
pub(super) fn special_value(
    context: &Context,
    expr: &Expr,
    to: &DataType,
    zone: &Zone,
) -> Option<Expr> {
    if expr.data_type != DataType::String
        || !matches!(
            to,
            DataType::Date | DataType::Timestamp | DataType::TimestampNtz
        )
    {
        return None;
    }
    let value = expr.constant().ok()??;
    let (text, now) = (value.read::<str>().get(0)?, context.settings.now);
    Some(match to {
        DataType::Date => Expr::literal(DataType::Date, time::special_date(text, now, zone)?),
        DataType::Timestamp => Expr::literal(
            DataType::Timestamp,
            time::special_timestamp(text, now, zone)?,
        ),
        _ if text.trim().eq_ignore_ascii_case("epoch") => {
            Expr::literal(DataType::TimestampNtz, 0i64)
        }
        _ => Expr::literal(
            DataType::TimestampNtz,
            zone.to_local(time::special_timestamp(text, now, zone)?),
        ),
    })
}
