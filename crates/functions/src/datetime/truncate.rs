//! Rounding dates and timestamps down to a unit.

use tindra_expr::Function;
use tindra_plan::{DataType, Result};
use tindra_text::time::{
    Date, MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND, Zone, weekday,
};

use super::arguments::{date, instant, out_of_range, session_zone, text, with_compiled};

pub static FUNCTIONS: &[Function] = &[
    Function::new(
        &["trunc"],
        2..=2,
        "The first day of a date's year, quarter, month or week. Any other unit gives null.",
        &["trunc(date, format: text)"],
        |call| {
            let arguments = [date(call, 0)?, text(call, 1)?];
            let first_days =
                with_compiled::<i32, _, _>(DataType::Date, arguments, Unit::find, |days, unit| {
                    Ok(unit.and_then(|unit| unit.first_day(days)))
                });
            Ok(first_days.with_nullable(true))
        },
    ),
    Function::new(
        &["date_trunc"],
        2..=2,
        "Rounds a timestamp down to a unit, from `year` to `microsecond`. An unknown unit gives null.",
        &["date_trunc(format: text, timestamp)"],
        |call| {
            let (units, zone) = (text(call, 0)?, session_zone(call)?);
            let starts = with_compiled::<i64, _, _>(
                DataType::Timestamp,
                [instant(call, 1)?, units],
                Unit::find,
                move |instant, unit| {
                    unit.map(|unit| unit.start(instant, &zone).ok_or_else(out_of_range))
                        .transpose()
                },
            );
            Ok(starts.with_nullable(true))
        },
    ),
];

#[derive(Clone, Copy)]
enum Unit {
    /// A day or less.
    Micros(i64),
    Week,
    Months(u32),
}

impl Unit {
    fn find(name: &str) -> Result<Option<Self>> {
        Ok(Some(match name.to_ascii_uppercase().as_str() {
            "MICROSECOND" => Self::Micros(1),
            "MILLISECOND" => Self::Micros(1000),
            "SECOND" => Self::Micros(MICROS_PER_SECOND),
            "MINUTE" => Self::Micros(MICROS_PER_MINUTE),
            "HOUR" => Self::Micros(MICROS_PER_HOUR),
            "DAY" | "DD" => Self::Micros(MICROS_PER_DAY),
            "WEEK" => Self::Week,
            "MONTH" | "MON" | "MM" => Self::Months(1),
            "QUARTER" => Self::Months(3),
            "YEAR" | "YYYY" | "YY" => Self::Months(12),
            _ => return Ok(None),
        }))
    }

    #[inline]
    fn first_day(self, days: i32) -> Option<i32> {
        match self {
            Self::Micros(_) => None,
            Self::Week => days.checked_sub(weekday(days)),
            Self::Months(count) => {
                let date = Date::from_days(days);
                Date {
                    month: date.month - (date.month - 1) % count,
                    day: 1,
                    ..date
                }
                .days()
                .try_into()
                .ok()
            }
        }
    }

    #[inline]
    fn start(self, instant: i64, zone: &Zone) -> Option<i64> {
        let Self::Micros(length) = self else {
            return zone.start_of_day(self.first_day(zone.date_of(instant))?);
        };
        let local = zone.to_local(instant);
        Some(zone.to_instant_from(local.checked_sub(local.rem_euclid(length))?, instant))
    }
}
