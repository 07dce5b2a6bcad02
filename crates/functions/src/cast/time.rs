//! Casts of dates, timestamps and intervals, other than to and from text.

use arrow::array::{Array, ArrayRef, new_null_array};
use arrow::datatypes::i256;
use tindra_expr::{CastMode, Reader};
use tindra_plan::DataType::{self, *};
use tindra_plan::{IntervalUnit, Result};
use tindra_text::number::POWERS_OF_TEN;
use tindra_text::time::{MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND};

use super::decimal::Rounding;
use super::native::{map_slots, with_integer};
use super::number::{exact_long, narrow, nonzero, to_doubles, to_longs};
use super::{Caster, no_conversion};

/// The months or microseconds in one unit.
fn length(unit: IntervalUnit) -> i64 {
    match unit {
        IntervalUnit::Year => 12,
        IntervalUnit::Month => 1,
        IntervalUnit::Day => MICROS_PER_DAY,
        IntervalUnit::Hour => MICROS_PER_HOUR,
        IntervalUnit::Minute => MICROS_PER_MINUTE,
        IntervalUnit::Second => MICROS_PER_SECOND,
    }
}

impl Caster {
    pub(super) fn convert_time(
        &self,
        array: &ArrayRef,
        from: &DataType,
        to: &DataType,
    ) -> Result<ArrayRef> {
        let overflow = |row| self.overflow(array, row, from, to);
        let zone = &self.zone;
        match (from, to) {
            (Date, Timestamp) => {
                self.strict()
                    .each::<i32, _>(array, |days| zone.start_of_day(days), overflow)
            }
            (Date, TimestampNtz) => self.strict().each::<i32, _>(
                array,
                |days| i64::from(days).checked_mul(MICROS_PER_DAY),
                overflow,
            ),
            (Date, _) => Ok(new_null_array(&to.arrow(), array.len())),
            (Timestamp, Date) => {
                self.each::<i64, _>(array, |micros| Some(zone.date_of(micros)), overflow)
            }
            (Timestamp, TimestampNtz) => {
                self.each::<i64, _>(array, |micros| Some(zone.to_local(micros)), overflow)
            }
            (TimestampNtz, Timestamp) => {
                self.each::<i64, _>(array, |local| Some(zone.to_instant(local)), overflow)
            }
            (TimestampNtz, Date) => Ok(map_slots(array, |local: i64| {
                local.div_euclid(MICROS_PER_DAY) as i32
            })),
            (Timestamp, Boolean) => Ok(nonzero::<i64>(array)),
            (Timestamp, _) if to.is_integral() => {
                with_integer!(to, N => self.each::<i64, N>(array, |micros| narrow(micros.div_euclid(MICROS_PER_SECOND)), overflow))
            }
            (Timestamp, _) => self.convert(
                &map_slots(array, |micros: i64| micros as f64 / 1e6),
                &Double,
                to,
            ),
            _ => Err(no_conversion(from, to)),
        }
    }

    /// Numbers count seconds since 1970, but `true` is one microsecond.
    pub(super) fn make_timestamps(&self, array: &ArrayRef, from: &DataType) -> Result<ArrayRef> {
        match *from {
            Boolean => self.convert(array, from, &Long),
            Decimal { scale, .. } => Ok(map_slots(array, |unscaled: i128| {
                match usize::try_from(scale - 6) {
                    Ok(excess) => (unscaled / POWERS_OF_TEN[excess]) as i64,
                    Err(_) => unscaled.wrapping_mul(POWERS_OF_TEN[(6 - scale) as usize]) as i64,
                }
            })),
            Float | Double => {
                let seconds = to_doubles(array, from);
                let micros = |seconds: f64| match self.mode {
                    CastMode::Legacy => seconds.is_finite().then_some((seconds * 1e6) as i64),
                    _ => exact_long(seconds * 1e6),
                };
                self.each::<f64, _>(&seconds, micros, |row| {
                    match Reader::<f64>::of(&seconds).get(row) {
                        Some(seconds) if seconds.is_finite() => {
                            self.overflow(array, row, from, &Timestamp)
                        }
                        _ => self.malformed(array, row, from, &Timestamp),
                    }
                })
            }
            _ => Ok(map_slots(&to_longs(array, from), |seconds: i64| {
                seconds.saturating_mul(MICROS_PER_SECOND)
            })),
        }
    }

    /// As a number, an interval counts its last unit.
    pub(super) fn convert_interval(
        &self,
        array: &ArrayRef,
        from: &DataType,
        unit: IntervalUnit,
        to: &DataType,
    ) -> Result<ArrayRef> {
        let amounts = to_longs(array, from);
        match *to {
            DayTimeInterval {
                end: IntervalUnit::Second,
                ..
            } => Ok(amounts),
            DayTimeInterval { end, .. } => Ok(map_slots(&amounts, |micros: i64| {
                micros - micros % length(end)
            })),
            YearMonthInterval { end, .. } => Ok(map_slots(&amounts, |months: i64| {
                (months - months % length(end)) as i32
            })),
            Decimal { .. } if unit == IntervalUnit::Second => self.strict().convert(
                &map_slots(&amounts, |micros: i64| i128::from(micros)),
                &DataType::decimal(19, 6),
                to,
            ),
            _ => self.strict().convert(
                &map_slots(&amounts, |amount: i64| amount / length(unit)),
                &Long,
                to,
            ),
        }
    }

    pub(super) fn make_intervals(
        &self,
        array: &ArrayRef,
        from: &DataType,
        unit: IntervalUnit,
        to: &DataType,
    ) -> Result<ArrayRef> {
        let (unscaled, scale) = match *from {
            Decimal { scale, .. } => (array.clone(), scale),
            _ => (self.convert(array, from, &DataType::decimal(20, 0))?, 0),
        };
        let amount = |unscaled: i128| {
            let product = i256::from_i128(unscaled).wrapping_mul(length(unit).into());
            i64::try_from(
                Rounding::HalfUp
                    .divide(product, i256::from_i128(POWERS_OF_TEN[scale as usize]))?
                    .to_i128()?,
            )
            .ok()
        };
        let overflow = |row| self.overflow(array, row, from, to);
        with_integer!(to, N => self.strict().each::<i128, N>(&unscaled, |value| narrow(amount(value)?), overflow))
    }
}
