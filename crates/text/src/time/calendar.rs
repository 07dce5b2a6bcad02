//! The proleptic Gregorian calendar, with a year 0.

pub const MICROS_PER_SECOND: i64 = 1_000_000;
pub const MICROS_PER_MINUTE: i64 = 60 * MICROS_PER_SECOND;
pub const MICROS_PER_HOUR: i64 = 60 * MICROS_PER_MINUTE;
pub const MICROS_PER_DAY: i64 = 24 * MICROS_PER_HOUR;

pub const MONTH_NAMES: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

/// In the order of [`weekday`].
pub const WEEKDAY_NAMES: [&str; 7] = [
    "Monday",
    "Tuesday",
    "Wednesday",
    "Thursday",
    "Friday",
    "Saturday",
    "Sunday",
];

const DAYS_PER_400_YEARS: i64 = 146_097;
/// The conversions count years from 1 March, which puts the leap day last. This is 0000-03-01 to 1970-01-01.
const DAYS_BEFORE_1970: i64 = 719_468;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Date {
    pub year: i32,
    pub month: u32,
    pub day: u32,
}

impl Date {
    #[inline]
    pub fn from_days(days: i32) -> Self {
        // Starting whole cycles early keeps every division unsigned.
        const CYCLES: i64 = 15_000;
        let quarters =
            4 * (i64::from(days) + DAYS_BEFORE_1970 + CYCLES * DAYS_PER_400_YEARS) as u64 + 3;
        let century = quarters / DAYS_PER_400_YEARS as u64;
        let quarters = (quarters % DAYS_PER_400_YEARS as u64) as u32 | 3;
        let (year_of_century, day_of_year) = (quarters / 1461, quarters % 1461 / 4);
        let months_from_march = (5 * day_of_year + 2) / 153;
        let next_year = months_from_march >= 10;
        Self {
            year: (100 * century + u64::from(year_of_century)) as i32 - 400 * CYCLES as i32
                + i32::from(next_year),
            month: if next_year {
                months_from_march - 9
            } else {
                months_from_march + 3
            },
            day: day_of_year - (153 * months_from_march + 2) / 5 + 1,
        }
    }

    /// The day count, which for a far year does not fit a Spark date.
    #[inline]
    pub fn days(self) -> i64 {
        let year = i64::from(self.year) - i64::from(self.month <= 2);
        let (cycle, year) = (year.div_euclid(400), year.rem_euclid(400));
        let day_of_year = i64::from((153 * ((self.month + 9) % 12) + 2) / 5 + self.day - 1);
        cycle * DAYS_PER_400_YEARS + year * 365 + year / 4 - year / 100 + day_of_year
            - DAYS_BEFORE_1970
    }

    /// The day count, or none if there is no such date.
    #[inline]
    pub fn checked_days(year: i32, month: i32, day: i32) -> Option<i32> {
        let date = Self {
            year,
            month: month.try_into().ok()?,
            day: day.try_into().ok()?,
        };
        let exists = (1..=12).contains(&month) && (1..=date.month_length()).contains(&date.day);
        exists.then(|| date.days().try_into().ok())?
    }

    #[inline]
    pub fn month_length(self) -> u32 {
        match self.month {
            2 => {
                28 + u32::from(self.year % 4 == 0 && (self.year % 100 != 0 || self.year % 400 == 0))
            }
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        }
    }

    /// From 1.
    pub fn day_of_year(self) -> i32 {
        (self.days()
            - Self {
                month: 1,
                day: 1,
                ..self
            }
            .days()) as i32
            + 1
    }

    /// From 1.
    pub fn quarter(self) -> u32 {
        self.month.div_ceil(3)
    }

    /// Months since January of year 0.
    pub fn months(self) -> i64 {
        i64::from(self.year) * 12 + i64::from(self.month) - 1
    }
}

/// A time of day.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Clock {
    pub hour: u32,
    pub minute: u32,
    pub second: u32,
    pub microsecond: u32,
}

impl Clock {
    #[inline]
    pub fn of(local: i64) -> Self {
        let micros = local.rem_euclid(MICROS_PER_DAY);
        let seconds = (micros / MICROS_PER_SECOND) as u32;
        let microsecond = (micros % MICROS_PER_SECOND) as u32;
        Self {
            hour: seconds / 3600,
            minute: seconds / 60 % 60,
            second: seconds % 60,
            microsecond,
        }
    }

    /// Microseconds since midnight, or none if a field is out of range.
    #[inline]
    pub fn checked_micros(self) -> Option<i64> {
        (self.hour < 24 && self.minute < 60 && self.second < 60).then(|| {
            i64::from(self.hour * 3600 + self.minute * 60 + self.second) * MICROS_PER_SECOND
                + i64::from(self.microsecond)
        })
    }
}

/// The date of a local timestamp.
#[inline]
pub fn day_of(local: i64) -> i32 {
    local.div_euclid(MICROS_PER_DAY) as i32
}

/// The local timestamp at some microseconds into a day, or none if it is out of range.
#[inline]
pub fn local_micros(days: i64, time: i64) -> Option<i64> {
    (i128::from(days) * i128::from(MICROS_PER_DAY) + i128::from(time))
        .try_into()
        .ok()
}

/// 0 for Monday to 6 for Sunday.
#[inline]
pub fn weekday(days: i32) -> i32 {
    (i64::from(days) + 3).rem_euclid(7) as i32
}

/// The ISO 8601 year and week: a week belongs to the year that holds its Thursday.
pub fn iso_week(days: i32) -> (i32, i32) {
    let thursday = Date::from_days(days.saturating_add(3 - weekday(days)));
    (thursday.year, (thursday.day_of_year() - 1) / 7 + 1)
}

/// Moves by whole months, to the month's last day if it is too short. None if the result is out of range.
#[inline]
pub fn add_months(days: i32, months: i64) -> Option<i32> {
    let date = Date::from_days(days);
    let months = date.months().checked_add(months)?;
    let moved = Date {
        year: months.div_euclid(12).try_into().ok()?,
        month: months.rem_euclid(12) as u32 + 1,
        day: 1,
    };
    Date {
        day: date.day.min(moved.month_length()),
        ..moved
    }
    .days()
    .try_into()
    .ok()
}

#[cfg(test)]
mod tests {
    use chrono::{Datelike, NaiveDate};

    use super::*;

    #[test]
    fn agrees_with_chrono() {
        for days in (-90_000_000..90_000_000).step_by(9973).chain(-1000..20_000) {
            let expected = NaiveDate::from_num_days_from_ce_opt(days + 719_163).unwrap();
            let date = Date::from_days(days);
            assert_eq!(
                (date.year, date.month, date.day),
                (expected.year(), expected.month(), expected.day())
            );
            assert_eq!(date.day_of_year(), expected.ordinal() as i32);
            assert_eq!(
                weekday(days),
                expected.weekday().num_days_from_monday() as i32
            );
            assert_eq!(
                iso_week(days),
                (
                    expected.iso_week().year(),
                    expected.iso_week().week() as i32
                )
            );
            assert_eq!(date.days(), i64::from(days));
        }
    }

    #[test]
    fn covers_every_spark_date() {
        assert_eq!(
            Date::from_days(i32::MAX),
            Date {
                year: 5_881_580,
                month: 7,
                day: 11
            }
        );
        assert_eq!(
            Date::from_days(i32::MIN),
            Date {
                year: -5_877_641,
                month: 6,
                day: 23
            }
        );
        assert_eq!(Date::checked_days(5_881_580, 7, 12), None);
    }
}
