//! The lenient ISO 8601 text that casts read, and the text that they print.

use std::time::{SystemTime, UNIX_EPOCH};

use super::scan::{Scanner, write_fraction, write_padded};
use super::zone::Rules;
use super::{Clock, Date, Zone, day_of, local_micros};

/// Reads `[+-]yyyy[-m[-d]]`, with at most this many digits in the year, and says whether the day was given.
#[inline]
fn read_date(text: &mut Scanner, year_digits: usize) -> Option<(i32, bool)> {
    let year = text.sign().unwrap_or(1) * text.number(4..=year_digits)?;
    let month = if text.eat(b'-') {
        text.number(1..=2)?
    } else {
        1
    };
    let has_day = text.eat(b'-');
    let day = if has_day { text.number(1..=2)? } else { 1 };
    Some((
        Date::checked_days(year as i32, month as i32, day as i32)?,
        has_day,
    ))
}

/// Reads `h[:m[:s[.fraction][zone]]]` to the end of the text.
#[inline]
fn read_time(mut text: Scanner) -> Option<(i64, Option<Rules>)> {
    let mut clock = Clock {
        hour: text.number(1..=2)? as u32,
        ..Clock::default()
    };
    let mut zone = None;
    if !text.is_done() {
        text.expect(b':')?;
        clock.minute = text.number(1..=2)? as u32;
    }
    if !text.is_done() {
        text.expect(b':')?;
        clock.second = text.number(1..=2)? as u32;
        if text.eat(b'.') {
            clock.microsecond = text.fraction(text.digits_ahead())? as u32;
        }
        if !text.is_done() {
            zone = Some(Rules::find(text.0.trim_start())?);
        }
    }
    Some((clock.checked_micros()?, zone))
}

#[inline]
fn read_timestamp(text: &str) -> Option<(i32, i64, Option<Rules>)> {
    let mut text = Scanner::trimmed(text);
    let (days, has_day) = read_date(&mut text, 6)?;
    if text.is_done() {
        return Some((days, 0, None));
    }
    let (time, zone) =
        (has_day && (text.eat(b' ') || text.eat(b'T'))).then(|| read_time(text))??;
    Some((days, time, zone))
}

/// A date as a cast reads it. Anything may follow a whole date after a space or a `T`.
pub fn parse_date(text: &str) -> Option<i32> {
    let mut text = Scanner::trimmed(text);
    let (days, has_day) = read_date(&mut text, 7)?;
    (text.is_done() || (has_day && text.0.starts_with([' ', 'T']))).then_some(days)
}

/// An instant as a cast reads it. `zone` applies unless the text names its own. A time alone is today's.
pub fn parse_timestamp(text: &str, zone: &Zone) -> Option<i64> {
    if let Some((days, time, named)) = read_timestamp(text) {
        return named.unwrap_or(zone.rules).instant(days, time);
    }
    let mut time = Scanner::trimmed(text);
    let is_time = (text.starts_with('T') && time.eat(b'T')) || time.0.contains(':');
    let (time, named) = is_time.then(|| read_time(time))??;
    let mut zone = zone.clone();
    zone.rules = named.unwrap_or(zone.rules);
    let now = SystemTime::now()
        .duration_since(UNIX_EPOCH)
        .ok()?
        .as_micros()
        .try_into()
        .ok()?;
    zone.rules.instant(zone.date_of(now), time)
}

/// A local timestamp as a cast reads it. A zone in the text is dropped if allowed, and otherwise makes it invalid.
pub fn parse_timestamp_ntz(text: &str, allow_zone: bool) -> Option<i64> {
    let (days, time, zone) = read_timestamp(text)?;
    (allow_zone || zone.is_none()).then(|| local_micros(days.into(), time))?
}

/// The word in `epoch`, `now`, `today`, `tomorrow` or `yesterday`. The last three and `epoch` may be followed by a zone.
fn special_word(text: &str) -> Option<String> {
    let mut text = Scanner::trimmed(text);
    let word = text
        .take_while(|c| c.is_ascii_alphabetic())
        .to_ascii_lowercase();
    (text.is_done() || (word != "now" && Rules::find(text.0.trim_start()).is_some()))
        .then_some(word)
}

/// The date that a word such as `today` stands for. Spark reads these only in literals and constants.
pub fn special_date(text: &str, now: i64, zone: &Zone) -> Option<i32> {
    match special_word(text)?.as_str() {
        "epoch" => Some(0),
        "now" | "today" => Some(zone.date_of(now)),
        "tomorrow" => Some(zone.date_of(now) + 1),
        "yesterday" => Some(zone.date_of(now) - 1),
        _ => None,
    }
}

/// [`special_date`] for an instant.
pub fn special_timestamp(text: &str, now: i64, zone: &Zone) -> Option<i64> {
    match special_word(text)?.as_str() {
        "epoch" => Some(0),
        "now" => Some(now),
        _ => zone.start_of_day(special_date(text, now, zone)?),
    }
}

/// `yyyy-MM-dd`, with a sign before a year that is negative or has over four digits.
pub fn write_date(days: i32, out: &mut String) {
    let Date { year, month, day } = Date::from_days(days);
    match year {
        ..0 => out.push('-'),
        10_000.. => out.push('+'),
        _ => {}
    }
    write_padded(year.unsigned_abs(), 4, out);
    for field in [month, day] {
        out.push('-');
        write_padded(field, 2, out);
    }
}

/// `yyyy-MM-dd HH:mm:ss` of a local timestamp, then as much of the fraction as is not zero.
pub fn write_timestamp(local: i64, out: &mut String) {
    write_date(day_of(local), out);
    let clock = Clock::of(local);
    for (separator, field) in [(' ', clock.hour), (':', clock.minute), (':', clock.second)] {
        out.push(separator);
        write_padded(field, 2, out);
    }
    write_fraction(clock.microsecond.into(), out);
}
