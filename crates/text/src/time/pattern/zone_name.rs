//! The English names of the most used time zones.

use chrono_tz::{America, Asia, Australia, Europe, Pacific, Tz};
use tindra_plan::{Error, Result};

use crate::time::Zone;
use crate::time::scan::Scanner;
use crate::time::zone::Rules;

/// Zones that share their names: the one that a name is read as, its standard offset in minutes, then the short
/// and the full names in winter and in summer.
type Family = (Tz, i64, [&'static str; 2], [&'static str; 2]);

#[rustfmt::skip]
const FAMILIES: &[Family] = &[
    (Tz::UTC, 0, ["UTC", "UTC"], ["Coordinated Universal Time", "Coordinated Universal Time"]),
    (Tz::GMT, 0, ["GMT", "GMT"], ["Greenwich Mean Time", "Greenwich Mean Time"]),
    (America::Los_Angeles, -480, ["PST", "PDT"], ["Pacific Standard Time", "Pacific Daylight Time"]),
    (America::Denver, -420, ["MST", "MDT"], ["Mountain Standard Time", "Mountain Daylight Time"]),
    (America::Chicago, -360, ["CST", "CDT"], ["Central Standard Time", "Central Daylight Time"]),
    (America::New_York, -300, ["EST", "EDT"], ["Eastern Standard Time", "Eastern Daylight Time"]),
    (America::Halifax, -240, ["AST", "ADT"], ["Atlantic Standard Time", "Atlantic Daylight Time"]),
    (America::Anchorage, -540, ["AKST", "AKDT"], ["Alaska Standard Time", "Alaska Daylight Time"]),
    (Pacific::Honolulu, -600, ["HST", "HDT"], ["Hawaii-Aleutian Standard Time", "Hawaii-Aleutian Daylight Time"]),
    (Europe::London, 0, ["GMT", "BST"], ["Greenwich Mean Time", "British Summer Time"]),
    (Europe::Lisbon, 0, ["WET", "WEST"], ["Western European Standard Time", "Western European Summer Time"]),
    (Europe::Paris, 60, ["CET", "CEST"], ["Central European Standard Time", "Central European Summer Time"]),
    (Europe::Bucharest, 120, ["EET", "EEST"], ["Eastern European Standard Time", "Eastern European Summer Time"]),
    (Europe::Moscow, 180, ["MSK", "MSD"], ["Moscow Standard Time", "Moscow Summer Time"]),
    (Asia::Kolkata, 330, ["IST", "IST"], ["India Standard Time", "India Standard Time"]),
    (Asia::Shanghai, 480, ["CST", "CDT"], ["China Standard Time", "China Daylight Time"]),
    (Asia::Hong_Kong, 480, ["HKT", "HKST"], ["Hong Kong Standard Time", "Hong Kong Summer Time"]),
    (Asia::Tokyo, 540, ["JST", "JDT"], ["Japan Standard Time", "Japan Daylight Time"]),
    (Asia::Seoul, 540, ["KST", "KDT"], ["Korean Standard Time", "Korean Daylight Time"]),
    (Australia::Sydney, 600, ["AEST", "AEDT"], ["Australian Eastern Standard Time", "Australian Eastern Daylight Time"]),
    (Pacific::Auckland, 720, ["NZST", "NZDT"], ["New Zealand Standard Time", "New Zealand Daylight Time"]),
];

pub(super) fn write(
    zone: &Zone,
    instant: i64,
    full: bool,
    generic: bool,
    out: &mut String,
) -> Result<()> {
    let refuse = || {
        Error::unsupported(format!(
            "this name of the time zone {} in a date pattern (`VV` and `XXX` work)",
            zone.id()
        ))
    };
    let (short, offset) = match zone.abbreviation(instant) {
        Some(_) if generic => return Err(refuse()),
        Some(found) => found,
        None => (zone.id().to_owned(), 0),
    };
    let known = FAMILIES
        .iter()
        .filter(|family| family.1 * 60 == offset)
        .find_map(|(_, _, shorts, fulls)| {
            shorts
                .iter()
                .position(|name| *name == short)
                .map(|season| fulls[season])
        });
    out.push_str(match known {
        Some(name) if full => name,
        None if zone.fixed_offset().is_none()
            && (full || short == "LMT" || short.starts_with(['+', '-'])) =>
        {
            return Err(refuse());
        }
        _ => &short,
    });
    Ok(())
}

/// As in Java, a name stands for a region and not an offset, so `PST` in July is read as Pacific daylight time.
pub(super) fn read(text: &mut Scanner, full: bool) -> Option<Rules> {
    let mut families = FAMILIES.iter();
    let found = families.find(|(_, _, shorts, fulls)| {
        if full { fulls } else { shorts }
            .iter()
            .any(|name| text.eat_word(name))
    });
    found.map(|family| Rules::Region(family.0))
}
