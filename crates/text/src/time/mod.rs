//! Spark's calendar and time zones, and its text forms of dates, timestamps and intervals.
//!
//! A date is a count of days since 1970, and a timestamp a count of microseconds. An *instant* counts in UTC;
//! a *local* timestamp counts on a wall clock, as `timestamp_ntz` does.

mod calendar;
mod interval;
mod iso;
mod pattern;
mod scan;
mod unit_list;
mod zone;

pub use calendar::{
    Clock, Date, MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND,
    MONTH_NAMES, WEEKDAY_NAMES, add_months, day_of, iso_week, local_micros, weekday,
};
pub use interval::{
    micros_per, parse_day_time, parse_year_month, write_day_time, write_year_month,
};
pub use iso::{
    parse_date, parse_timestamp, parse_timestamp_ntz, special_date, special_timestamp, write_date,
    write_timestamp,
};
pub use pattern::Pattern;
pub use unit_list::{CalendarInterval, parse_calendar_interval};
pub use zone::Zone;
