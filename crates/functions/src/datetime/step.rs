//! Moving a timestamp by months, days and microseconds.

use arrow::datatypes::IntervalMonthDayNano;
use tindra_expr::Expr;
use tindra_plan::DataType;
use tindra_text::time::{MICROS_PER_DAY, Zone, add_months, day_of, local_micros};

/// Months and days move the wall clock, in that order. Microseconds are then added as elapsed time.
#[derive(Clone, Copy, Default)]
pub struct Step {
    pub months: i64,
    pub days: i64,
    pub micros: i64,
}

impl Step {
    pub const fn months(months: i64) -> Self {
        Self {
            months,
            days: 0,
            micros: 0,
        }
    }

    pub const fn days(days: i64) -> Self {
        Self {
            months: 0,
            days,
            micros: 0,
        }
    }

    pub const fn micros(micros: i64) -> Self {
        Self {
            months: 0,
            days: 0,
            micros,
        }
    }

    /// Each whole 24 hours of a day-time interval counts as a calendar day.
    pub const fn day_time(micros: i64) -> Self {
        Self {
            months: 0,
            days: micros / MICROS_PER_DAY,
            micros: micros % MICROS_PER_DAY,
        }
    }

    #[inline]
    pub fn times(self, count: i64) -> Option<Self> {
        Some(Self {
            months: self.months.checked_mul(count)?,
            days: self.days.checked_mul(count)?,
            micros: self.micros.checked_mul(count)?,
        })
    }

    /// None if the result is out of range.
    #[inline]
    pub fn add_to(self, mut instant: i64, zone: &Zone) -> Option<i64> {
        if self.months != 0 {
            let local = zone.to_local(instant);
            let moved = local_micros(
                add_months(day_of(local), self.months)?.into(),
                local.rem_euclid(MICROS_PER_DAY),
            )?;
            instant = zone.to_instant_from(moved, instant);
        }
        if self.days != 0 {
            instant =
                zone.to_instant_from(local_micros(self.days, zone.to_local(instant))?, instant);
        }
        instant.checked_add(self.micros)
    }

    /// As a calendar interval's storage, or none if a part does not fit.
    pub fn stored(self) -> Option<IntervalMonthDayNano> {
        Some(IntervalMonthDayNano::new(
            self.months.try_into().ok()?,
            self.days.try_into().ok()?,
            self.micros.checked_mul(1000)?,
        ))
    }
}

impl From<IntervalMonthDayNano> for Step {
    #[inline]
    fn from(interval: IntervalMonthDayNano) -> Self {
        Self {
            months: interval.months.into(),
            days: interval.days.into(),
            micros: interval.nanoseconds / 1000,
        }
    }
}

/// An interval of any type as the calendar interval that moves a timestamp in the same way. None for other types.
pub fn as_calendar_interval(interval: &Expr) -> Option<Expr> {
    let (data_type, interval) = (DataType::CalendarInterval, interval.clone());
    match interval.data_type {
        DataType::CalendarInterval => Some(interval),
        DataType::YearMonthInterval { .. } => {
            Some(Expr::map1::<i32, _>(data_type, interval, |months| {
                Ok(Step::months(months.into()).stored())
            }))
        }
        DataType::DayTimeInterval { .. } => {
            Some(Expr::map1::<i64, _>(data_type, interval, |micros| {
                Ok(Step::day_time(micros).stored())
            }))
        }
        _ => None,
    }
}
