//! Parsing by a pattern: strict about values and widths, but not about letter case.

use super::{Field, Item, MODIFIED_JULIAN_EPOCH, Number, Offset, Pattern, Sign, zone_name};
use crate::time::scan::Scanner;
use crate::time::zone::{Rules, checked_offset};
use crate::time::{Clock, Date, Zone, local_micros};

impl Pattern {
    /// Reads an instant. `zone` applies unless the text gives its own. Missing fields are those of 1970-01-01 00:00.
    pub fn parse_timestamp(&self, text: &str, zone: &Zone) -> Option<i64> {
        let parsed = self.read(text)?;
        parsed
            .zone
            .unwrap_or(zone.rules)
            .instant(parsed.days()?, parsed.time()?)
    }

    /// Reads a local timestamp. A zone in the text is dropped.
    pub fn parse_timestamp_ntz(&self, text: &str) -> Option<i64> {
        let parsed = self.read(text)?;
        local_micros(parsed.days()?.into(), parsed.time()?)
    }

    /// Reads a date. A time in the text must be valid, and is dropped.
    pub fn parse_date(&self, text: &str) -> Option<i32> {
        let parsed = self.read(text)?;
        parsed.time().and(parsed.days())
    }

    fn read<'a>(&self, text: &'a str) -> Option<Parsed<'a>> {
        let mut parsed = Parsed {
            text: Scanner(text),
            fields: [None; Field::COUNT],
            zone: None,
        };
        parsed.read(&self.items)?;
        parsed.text.is_done().then_some(parsed)
    }
}

#[derive(Clone, Copy)]
struct Parsed<'a> {
    text: Scanner<'a>,
    fields: [Option<i32>; Field::COUNT],
    zone: Option<Rules>,
}

impl Parsed<'_> {
    fn read(&mut self, items: &[Item]) -> Option<()> {
        for item in items {
            let text = &mut self.text;
            match item {
                Item::Literal(literal) => text.eat_word(literal).then_some(())?,
                Item::Number(number) => {
                    let value = read_number(text, number)?;
                    self.set(number.field, value)?;
                }
                Item::Name { field, full } => {
                    let (mut names, first) = field.names(*full);
                    let position = names.position(|name| text.eat_word(name))?;
                    self.set(*field, first + position as i64)?;
                }
                Item::Fraction { digits } => {
                    let count =
                        Some(text.digits_ahead().min(*digits)).filter(|&count| count > 0)?;
                    let micros = text.fraction(count)?;
                    self.set(Field::Microsecond, micros)?;
                }
                Item::Offset(style) => {
                    self.zone = self.zone.or(Some(Rules::Fixed(read_offset(text, style)?)))
                }
                Item::GmtOffset { full } => {
                    self.zone = self
                        .zone
                        .or(Some(Rules::Fixed(read_gmt_offset(text, *full)?)))
                }
                Item::ZoneId => self.zone = Some(read_zone(text, None)?),
                Item::ZoneName { full, .. } => self.zone = Some(read_zone(text, Some(*full))?),
                Item::Optional(items) => {
                    let mut attempt = *self;
                    if attempt.read(items).is_some() {
                        *self = attempt;
                    }
                }
            }
        }
        Some(())
    }

    /// Fails if the value is out of range, or the field was already read as another.
    #[inline]
    fn set(&mut self, field: Field, value: i64) -> Option<()> {
        let value = i32::try_from(value).ok()?;
        let (field, value) = match (field, value) {
            (Field::HourFrom1, 1..=24) => (Field::Hour, value % 24),
            (Field::HourOfHalfDayFrom1, 1..=12) => (Field::HourOfHalfDay, value % 12),
            (Field::HourFrom1 | Field::HourOfHalfDayFrom1, _)
            | (Field::HourOfHalfDay, ..0 | 12..)
            | (Field::YearOfEra, ..1) => return None,
            other => other,
        };
        (*self.fields[field as usize].get_or_insert(value) == value).then_some(())
    }

    #[inline]
    fn get(&self, field: Field) -> Option<i32> {
        self.fields[field as usize]
    }

    fn agrees(&self, field: Field, value: i32) -> bool {
        self.get(field).is_none_or(|given| given == value)
    }

    fn days(&self) -> Option<i32> {
        let year = match (self.get(Field::YearOfEra), self.get(Field::Era)) {
            (Some(year), Some(era)) => {
                if era == 0 {
                    1 - year
                } else {
                    year
                }
            }
            _ => self.get(Field::Year).unwrap_or(1970),
        };
        let days = match (
            self.get(Field::ModifiedJulianDay),
            self.get(Field::DayOfYear),
        ) {
            (Some(day), _) => day.checked_add(MODIFIED_JULIAN_EPOCH as i32)?,
            (_, Some(day)) => Date::checked_days(year, 1, 1)?
                .checked_add(day.checked_sub(1)?)
                .filter(|&days| Date::from_days(days).year == year)?,
            _ => {
                return Date::checked_days(
                    year,
                    self.get(Field::Month).unwrap_or(1),
                    self.get(Field::Day).unwrap_or(1),
                );
            }
        };
        let date = Date::from_days(days);
        (self.agrees(Field::Month, date.month as i32) && self.agrees(Field::Day, date.day as i32))
            .then_some(days)
    }

    fn time(&self) -> Option<i64> {
        let or_zero = |field| self.get(field).unwrap_or(0);
        let hour = self
            .get(Field::Hour)
            .unwrap_or(or_zero(Field::HalfDay) * 12 + or_zero(Field::HourOfHalfDay));
        (self.agrees(Field::HalfDay, hour / 12) && self.agrees(Field::HourOfHalfDay, hour % 12))
            .then_some(())?;
        let [minute, second, microsecond] =
            [Field::Minute, Field::Second, Field::Microsecond].map(|field| or_zero(field) as u32);
        Clock {
            hour: hour as u32,
            minute,
            second,
            microsecond,
        }
        .checked_micros()
    }
}

#[inline]
fn read_number(text: &mut Scanner, number: &Number) -> Option<i64> {
    let (least, most) = (*number.digits.start(), *number.digits.end());
    let sign = text.sign();
    let count = if least == most {
        least
    } else {
        text.digits_ahead()
            .saturating_sub(number.reserved)
            .clamp(least, most)
    };
    let value = text.digits(count)?;
    let allowed = match (sign, number.sign) {
        (Some(-1), style) => style != Sign::Never && value != 0,
        (plus, Sign::WhenWide) => plus.is_some() == (count > least),
        (plus, _) => plus.is_none(),
    };
    allowed.then(|| {
        if number.is_short_year() {
            2000 + value
        } else {
            value * sign.unwrap_or(1)
        }
    })
}

/// Reads minutes and seconds after the hours: the least number of `parts`, and more if they are there.
fn read_offset_parts(text: &mut Scanner, sign: i64, hours: i64, style: &Offset) -> Option<i32> {
    let mut values = [hours, 0, 0];
    for (index, value) in values
        .iter_mut()
        .enumerate()
        .take(*style.parts.end())
        .skip(1)
    {
        let mut ahead = *text;
        match ahead
            .eat_word(style.separator)
            .then(|| ahead.digits(2))
            .flatten()
        {
            Some(part) => (*value, *text) = (part, ahead),
            None if index < *style.parts.start() => return None,
            None => break,
        }
    }
    checked_offset(sign, values)
}

fn read_offset(text: &mut Scanner, style: &Offset) -> Option<i32> {
    if style.zulu && text.eat_word("Z") {
        return Some(0);
    }
    let (sign, hours) = (text.sign()?, text.digits(2)?);
    read_offset_parts(text, sign, hours, style)
}

fn read_gmt_offset(text: &mut Scanner, full: bool) -> Option<i32> {
    text.eat_word("GMT").then_some(())?;
    let Some(sign) = text.sign() else {
        return Some(0);
    };
    let least = 1 + usize::from(full);
    let hours = text.digits(text.digits_ahead().clamp(least, 2))?;
    read_offset_parts(
        text,
        sign,
        hours,
        &Offset {
            parts: least..=3,
            separator: ":",
            zulu: false,
        },
    )
}

/// Reads an offset, a region's id or, if `full_names` is given, a zone's short or full name.
fn read_zone(text: &mut Scanner, full_names: Option<bool>) -> Option<Rules> {
    let style = Offset {
        parts: 2..=3,
        separator: ":",
        zulu: true,
    };
    if ["UTC", "GMT", "UT"]
        .iter()
        .any(|prefix| text.eat_word(prefix))
    {
        let mut ahead = *text;
        return Some(Rules::Fixed(
            read_offset(&mut ahead, &style)
                .inspect(|_| *text = ahead)
                .unwrap_or(0),
        ));
    }
    if let Some(rules) = full_names.and_then(|full| zone_name::read(text, full)) {
        return Some(rules);
    }
    let mut ahead = *text;
    match ahead
        .take_while(|c| c.is_ascii_alphanumeric() || "/_+-".contains(c))
        .parse()
    {
        Ok(region) => {
            *text = ahead;
            Some(Rules::Region(region))
        }
        Err(_) => read_offset(text, &style).map(Rules::Fixed),
    }
}
