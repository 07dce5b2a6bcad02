//! Printing by a pattern.

use tindra_plan::Result;

use super::{Field, Item, MODIFIED_JULIAN_EPOCH, Number, Pattern, Sign, zone_name};
use crate::time::scan::write_padded;
use crate::time::zone::write_offset;
use crate::time::{Clock, Date, MICROS_PER_SECOND, Zone, day_of, weekday};

struct Moment<'a> {
    days: i32,
    date: Date,
    clock: Clock,
    instant: i64,
    offset: i32,
    zone: &'a Zone,
}

impl Pattern {
    /// Prints an instant on a zone's clock. A local timestamp is printed with [`Zone::utc`].
    pub fn write_timestamp(&self, instant: i64, zone: &Zone, out: &mut String) -> Result<()> {
        let offset = zone.offset_at(instant);
        let local = instant.saturating_add(i64::from(offset) * MICROS_PER_SECOND);
        let days = day_of(local);
        Moment {
            days,
            date: Date::from_days(days),
            clock: Clock::of(local),
            instant,
            offset,
            zone,
        }
        .write(&self.items, out)
    }

    /// Prints a date. Any time fields are those of midnight in UTC.
    pub fn write_date(&self, days: i32, out: &mut String) -> Result<()> {
        let (date, clock) = (Date::from_days(days), Clock::default());
        Moment {
            days,
            date,
            clock,
            instant: 0,
            offset: 0,
            zone: &Zone::utc(),
        }
        .write(&self.items, out)
    }
}

impl Moment<'_> {
    #[inline]
    fn get(&self, field: Field) -> i64 {
        let (date, clock) = (self.date, self.clock);
        match field {
            Field::Era => (date.year > 0).into(),
            Field::YearOfEra if date.year <= 0 => (1 - date.year).into(),
            Field::Year | Field::YearOfEra => date.year.into(),
            Field::Quarter => date.quarter().into(),
            Field::Month => date.month.into(),
            Field::DayOfYear => date.day_of_year().into(),
            Field::Day => date.day.into(),
            Field::Weekday => weekday(self.days).into(),
            Field::AlignedWeekday => ((date.day - 1) % 7 + 1).into(),
            Field::ModifiedJulianDay => i64::from(self.days) - MODIFIED_JULIAN_EPOCH,
            Field::HalfDay => (clock.hour / 12).into(),
            Field::Hour => clock.hour.into(),
            Field::HourFrom1 => ((clock.hour + 23) % 24 + 1).into(),
            Field::HourOfHalfDay => (clock.hour % 12).into(),
            Field::HourOfHalfDayFrom1 => ((clock.hour + 11) % 12 + 1).into(),
            Field::Minute => clock.minute.into(),
            Field::Second => clock.second.into(),
            Field::Microsecond => clock.microsecond.into(),
        }
    }

    fn write(&self, items: &[Item], out: &mut String) -> Result<()> {
        for item in items {
            match item {
                Item::Literal(text) => out.push_str(text),
                Item::Number(number) => write_number(number, self.get(number.field), out),
                Item::Name { field, full } => {
                    let (mut names, first) = field.names(*full);
                    out.extend(names.nth((self.get(*field) - first) as usize));
                }
                Item::Fraction { digits } => {
                    write_padded(
                        self.clock.microsecond * 1000 / 10u32.pow(9 - *digits as u32),
                        *digits,
                        out,
                    );
                }
                Item::Offset(style) if style.zulu && self.offset == 0 => out.push('Z'),
                Item::Offset(style) => {
                    write_offset(self.offset, 2, style.separator, style.parts.clone(), out)
                }
                Item::GmtOffset { full } => {
                    out.push_str("GMT");
                    if self.offset != 0 {
                        let least = 1 + usize::from(*full);
                        write_offset(self.offset, least, ":", least..=3, out);
                    }
                }
                Item::ZoneId => out.push_str(self.zone.id()),
                Item::ZoneName { full, generic } => {
                    zone_name::write(self.zone, self.instant, *full, *generic, out)?
                }
                Item::Optional(items) => self.write(items, out)?,
            }
        }
        Ok(())
    }
}

#[inline]
fn write_number(number: &Number, value: i64, out: &mut String) {
    let width = *number.digits.start();
    if number.is_short_year() {
        return write_padded(value.unsigned_abs() % 100, width, out);
    }
    if value < 0 {
        out.push('-');
    } else if number.sign == Sign::WhenWide && value >= 10i64.pow(width as u32) {
        out.push('+');
    }
    write_padded(value.unsigned_abs(), width, out);
}
