//! Time zones, with the ids and the rules of `java.time.ZoneId`.

use std::sync::Arc;

use chrono::{DateTime, Offset, TimeZone};
use chrono_tz::{OffsetComponents, OffsetName, TZ_VARIANTS, Tz, TzOffset};
use tindra_plan::{Result, did_you_mean, error};

use super::scan::{Scanner, write_padded};
use super::{Date, MICROS_PER_DAY, MICROS_PER_SECOND, day_of, local_micros};

const SECONDS_PER_DAY: i64 = 86_400;

#[rustfmt::skip]
const SHORT_IDS: [(&str, &str); 28] = [
    ("ACT", "Australia/Darwin"), ("AET", "Australia/Sydney"), ("AGT", "America/Argentina/Buenos_Aires"),
    ("ART", "Africa/Cairo"), ("AST", "America/Anchorage"), ("BET", "America/Sao_Paulo"), ("BST", "Asia/Dhaka"),
    ("CAT", "Africa/Harare"), ("CNT", "America/St_Johns"), ("CST", "America/Chicago"), ("CTT", "Asia/Shanghai"),
    ("EAT", "Africa/Addis_Ababa"), ("ECT", "Europe/Paris"), ("IET", "America/Indiana/Indianapolis"),
    ("IST", "Asia/Kolkata"), ("JST", "Asia/Tokyo"), ("MIT", "Pacific/Apia"), ("NET", "Asia/Yerevan"),
    ("NST", "Pacific/Auckland"), ("PLT", "Asia/Karachi"), ("PNT", "America/Phoenix"), ("PRT", "America/Puerto_Rico"),
    ("PST", "America/Los_Angeles"), ("SST", "Pacific/Guadalcanal"), ("VST", "Asia/Ho_Chi_Minh"),
    ("EST", "-05:00"), ("MST", "-07:00"), ("HST", "-10:00"),
];

/// How a zone's wall clock relates to UTC.
#[derive(Clone, Copy, Debug)]
pub(super) enum Rules {
    /// Seconds ahead of UTC.
    Fixed(i32),
    Region(Tz),
}

#[derive(Clone, Debug)]
pub struct Zone {
    pub(super) rules: Rules,
    /// None for UTC, so that making it allocates nothing.
    id: Option<Arc<str>>,
}

impl Zone {
    pub const fn utc() -> Self {
        Self {
            rules: Rules::Fixed(0),
            id: None,
        }
    }

    /// Reads a region (`Europe/Paris`), an offset (`+01:00`, `GMT+1`, `Z`) or one of Java's short ids (`PST`).
    pub fn parse(id: &str) -> Result<Self> {
        if id == "UTC" {
            return Ok(Self::utc());
        }
        let rules = Rules::find(id).ok_or_else(|| {
            let hint = did_you_mean(id, TZ_VARIANTS.iter().map(|zone| zone.name()));
            error!("INVALID_TIMEZONE", "`{id}` is neither a region, such as `Europe/Paris`, nor an offset within 18 hours, such as `+01:00`.{hint}")
        })?;
        let id = match (rules, split_prefix(long_id(id))) {
            (Rules::Region(region), _) => region.name().to_owned(),
            (Rules::Fixed(0), ("", _)) => "Z".to_owned(),
            (Rules::Fixed(0), (prefix, _)) => prefix.to_owned(),
            (Rules::Fixed(offset), (prefix, _)) => {
                let mut id = prefix.to_owned();
                write_offset(offset, 2, ":", 2..=3, &mut id);
                id
            }
        };
        Ok(Self {
            rules,
            id: Some(id.into()),
        })
    }

    /// The id in Java's normal form.
    pub fn id(&self) -> &str {
        self.id.as_deref().unwrap_or("UTC")
    }

    /// Seconds ahead of UTC, if that never changes.
    #[inline]
    pub fn fixed_offset(&self) -> Option<i32> {
        if let Rules::Fixed(offset) = self.rules {
            Some(offset)
        } else {
            None
        }
    }

    /// Seconds ahead of UTC at an instant.
    #[inline]
    pub fn offset_at(&self, instant: i64) -> i32 {
        self.rules.offset_at(instant)
    }

    #[inline]
    pub fn to_local(&self, instant: i64) -> i64 {
        instant.saturating_add(i64::from(self.offset_at(instant)) * MICROS_PER_SECOND)
    }

    /// A time that the clocks skipped moves forward by the gap's length; one that they repeated is the earlier instant.
    #[inline]
    pub fn to_instant(&self, local: i64) -> i64 {
        subtract(local, self.rules.offset_for(local))
    }

    /// [`Self::to_instant`] for a time computed from `origin`, whose offset it keeps where the clocks repeat.
    #[inline]
    pub fn to_instant_from(&self, local: i64, origin: i64) -> i64 {
        let offset = self.offset_at(origin);
        let kept = subtract(local, offset);
        if self.offset_at(kept) == offset {
            kept
        } else {
            self.to_instant(local)
        }
    }

    #[inline]
    pub fn date_of(&self, instant: i64) -> i32 {
        day_of(self.to_local(instant))
    }

    /// The day's first instant, or none if it is out of range.
    #[inline]
    pub fn start_of_day(&self, days: i32) -> Option<i64> {
        self.rules.instant(days, 0)
    }

    /// The tz database's abbreviation at an instant, with the offset outside daylight saving.
    pub(super) fn abbreviation(&self, instant: i64) -> Option<(String, i64)> {
        let Rules::Region(region) = self.rules else {
            return None;
        };
        let offset = look_up(region, instant)?;
        Some((
            offset.abbreviation()?.to_owned(),
            offset.base_utc_offset().num_seconds(),
        ))
    }
}

impl Rules {
    pub fn find(id: &str) -> Option<Self> {
        if id == "Z" {
            return Some(Self::Fixed(0));
        }
        let id = long_id(id);
        match split_prefix(id) {
            (prefix, "") if !prefix.is_empty() => Some(Self::Fixed(0)),
            (_, offset) if offset.starts_with(['+', '-']) => parse_offset(offset).map(Self::Fixed),
            _ => id.parse().ok().map(Self::Region),
        }
    }

    #[inline]
    fn offset_at(self, instant: i64) -> i32 {
        match self {
            Self::Fixed(offset) => offset,
            Self::Region(region) => {
                look_up(region, instant).map_or(0, |offset| offset.fix().local_minus_utc())
            }
        }
    }

    /// In a gap or an overlap, this is the offset before the change.
    #[inline]
    fn offset_for(self, local: i64) -> i32 {
        let before = self.offset_at(local.saturating_sub(MICROS_PER_DAY));
        let holds = |offset| self.offset_at(subtract(local, offset)) == offset;
        if holds(before) {
            return before;
        }
        let after = self.offset_at(local.saturating_add(MICROS_PER_DAY));
        if holds(after) { after } else { before }
    }

    /// The instant at some microseconds into a day, or none if it is out of range.
    #[inline]
    pub fn instant(self, days: i32, time: i64) -> Option<i64> {
        let offset = self.offset_for(
            i64::from(days)
                .saturating_mul(MICROS_PER_DAY)
                .saturating_add(time),
        );
        local_micros(days.into(), time - i64::from(offset) * MICROS_PER_SECOND)
    }
}

#[inline]
fn subtract(local: i64, offset: i32) -> i64 {
    local.saturating_sub(i64::from(offset) * MICROS_PER_SECOND)
}

/// chrono-tz lists changes up to 2099 and Java's yearly rules go on for ever, so a later year borrows a listed one
/// whose days from March on fall on the same weekdays.
fn look_up(region: Tz, instant: i64) -> Option<TzOffset> {
    const YEAR_1: i64 = -62_135_596_800;
    const MARCH_2099: i64 = 4_076_006_400;
    let march = |year| {
        Date {
            year,
            month: 3,
            day: 1,
        }
        .days()
    };
    let mut seconds = instant.div_euclid(MICROS_PER_SECOND).max(YEAR_1);
    if seconds >= MARCH_2099 {
        let date = Date::from_days(day_of(instant));
        let start = march(date.year - i32::from(date.month < 3));
        let shift = (2089..2099)
            .map(|year| start - march(year))
            .find(|shift| shift % 7 == 0)?;
        seconds -= shift * SECONDS_PER_DAY;
    }
    Some(region.offset_from_utc_datetime(&DateTime::from_timestamp(seconds, 0)?.naive_utc()))
}

fn long_id(id: &str) -> &str {
    SHORT_IDS
        .iter()
        .find(|(short, _)| *short == id)
        .map_or(id, |(_, long)| long)
}

fn split_prefix(id: &str) -> (&str, &str) {
    id.split_at(
        ["UTC", "GMT", "UT"]
            .iter()
            .find(|prefix| id.starts_with(**prefix))
            .map_or(0, |prefix| prefix.len()),
    )
}

/// `+h`, `+hh`, `+hhmm`, `+hhmmss`, `+h:m` or `+h:mm:ss`.
fn parse_offset(text: &str) -> Option<i32> {
    let mut text = Scanner(text);
    let sign = text.sign()?;
    let (hours, minutes, seconds) = match text.digits_ahead() {
        4 | 6 => (
            text.digits(2)?,
            text.digits(2)?,
            text.digits(2).unwrap_or(0),
        ),
        _ => match (text.number(1..=2)?, text.eat(b':')) {
            (hours, false) => (hours, 0, 0),
            (hours, true) if text.0.len() == 1 => (hours, text.digits(1)?, 0),
            (hours, true) => (
                hours,
                text.digits(2)?,
                if text.eat(b':') { text.digits(2)? } else { 0 },
            ),
        },
    };
    text.is_done()
        .then(|| checked_offset(sign, [hours, minutes, seconds]))?
}

pub(super) fn checked_offset(sign: i64, [hours, minutes, seconds]: [i64; 3]) -> Option<i32> {
    let total = hours * 3600 + minutes * 60 + seconds;
    (minutes < 60 && seconds < 60 && total <= 18 * 3600).then_some((sign * total) as i32)
}

/// Writes a sign, then hours, minutes and seconds: the least number of `parts`, and more while they are not zero.
pub(super) fn write_offset(
    offset: i32,
    hour_width: usize,
    separator: &str,
    parts: std::ops::RangeInclusive<usize>,
    out: &mut String,
) {
    let total = offset.unsigned_abs();
    let values = [total / 3600, total / 60 % 60, total % 60];
    let needed = values[..*parts.end()]
        .iter()
        .rposition(|&value| value != 0)
        .map_or(0, |last| last + 1);
    out.push(if offset < 0 { '-' } else { '+' });
    write_padded(values[0], hour_width, out);
    for &value in &values[1..needed.max(*parts.start())] {
        out.push_str(separator);
        write_padded(value, 2, out);
    }
}
