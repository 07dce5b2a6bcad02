//! The names in `\p{…}`.

use tindra_plan::{Error, Result};

use super::class::NOTHING;
use super::scanner::Scanner;

const CASED: &str = r"\p{Lowercase}\p{Uppercase}\p{Lt}";

/// Each POSIX class, for ASCII and for Unicode.
const POSIX: &[(&str, &str, &str)] = &[
    ("Lower", "a-z", r"\p{Lowercase}"),
    ("Upper", "A-Z", r"\p{Uppercase}"),
    ("ASCII", r"\x00-\x7f", r"\x00-\x7f"),
    ("Alpha", "A-Za-z", r"\p{Alphabetic}"),
    ("Digit", "0-9", r"\p{Nd}"),
    ("Alnum", "0-9A-Za-z", r"\p{Alphabetic}\p{Nd}"),
    ("Punct", r"\x21-\x2f\x3a-\x40\x5b-\x60\x7b-\x7e", r"\p{P}"),
    ("Graph", r"\x21-\x7e", r"[^\p{Z}\p{Cc}\p{Cn}]"),
    ("Print", r"\x20-\x7e", r"[^\p{Zl}\p{Zp}\p{Cc}\p{Cn}]"),
    ("Blank", r"\x20\t", r"\p{Zs}\t"),
    ("Cntrl", r"\x00-\x1f\x7f", r"\p{Cc}"),
    ("XDigit", "0-9A-Fa-f", r"\p{Nd}\p{Hex_Digit}"),
    ("Space", r"\x20\t-\r", r"\p{White_Space}"),
];

const JAVA: &[(&str, &str)] = &[
    ("javaLowerCase", r"\p{Lowercase}"),
    ("javaUpperCase", r"\p{Uppercase}"),
    ("javaTitleCase", r"\p{Lt}"),
    ("javaAlphabetic", r"\p{Alphabetic}"),
    ("javaIdeographic", r"\p{Ideographic}"),
    ("javaDigit", r"\p{Nd}"),
    ("javaDefined", r"\P{Cn}"),
    ("javaLetter", r"\p{L}"),
    ("javaLetterOrDigit", r"\p{L}\p{Nd}"),
    ("javaSpaceChar", r"\p{Z}"),
    (
        "javaWhitespace",
        r"[\p{Z}&&[^\x{a0}\x{2007}\x{202f}]]\t-\r\x1c-\x1f",
    ),
    ("javaISOControl", r"\p{Cc}"),
    ("javaMirrored", r"\p{Bidi_Mirrored}"),
    ("LD", r"\p{L}\p{Nd}"),
    ("L1", r"\x00-\x{ff}"),
    ("all", r"\x00-\x{10ffff}"),
    ("Cs", NOTHING),
];

/// The binary properties that follow `Is`, in any letter case.
const BINARY: &[(&str, &str)] = &[
    ("alphabetic", r"\p{Alphabetic}"),
    ("assigned", r"\P{Cn}"),
    ("control", r"\p{Cc}"),
    ("hexdigit", r"\p{Nd}\p{Hex_Digit}"),
    ("ideographic", r"\p{Ideographic}"),
    ("joincontrol", r"\p{Join_Control}"),
    ("letter", r"\p{L}"),
    ("lowercase", r"\p{Lowercase}"),
    ("noncharactercodepoint", r"\p{Noncharacter_Code_Point}"),
    ("punctuation", r"\p{P}"),
    ("titlecase", r"\p{Lt}"),
    ("uppercase", r"\p{Uppercase}"),
    ("whitespace", r"\p{White_Space}"),
    ("word", r"\w"),
];

const CATEGORIES: &str = "L Lu Ll Lt Lm Lo LC M Mn Mc Me N Nd Nl No Z Zs Zl Zp C Cc Cf Co Cn P Pd Ps Pe Pc Po Pi Pf S Sm Sc Sk So";

/// Rust's engines know no blocks, so these are the ones in common use.
const BLOCKS: &[(&str, u32, u32)] = &[
    ("basiclatin", 0x0, 0x7f),
    ("latin1supplement", 0x80, 0xff),
    ("latinextendeda", 0x100, 0x17f),
    ("latinextendedb", 0x180, 0x24f),
    ("combiningdiacriticalmarks", 0x300, 0x36f),
    ("greek", 0x370, 0x3ff),
    ("cyrillic", 0x400, 0x4ff),
    ("armenian", 0x530, 0x58f),
    ("hebrew", 0x590, 0x5ff),
    ("arabic", 0x600, 0x6ff),
    ("devanagari", 0x900, 0x97f),
    ("thai", 0xe00, 0xe7f),
    ("generalpunctuation", 0x2000, 0x206f),
    ("currencysymbols", 0x20a0, 0x20cf),
    ("cjksymbolsandpunctuation", 0x3000, 0x303f),
    ("hiragana", 0x3040, 0x309f),
    ("katakana", 0x30a0, 0x30ff),
    ("cjkunifiedideographs", 0x4e00, 0x9fff),
    ("hangulsyllables", 0xac00, 0xd7af),
    ("halfwidthandfullwidthforms", 0xff00, 0xffef),
    ("emoticons", 0x1f600, 0x1f64f),
];

/// Reads the name after `\p`, and gives its characters as members of a class.
pub(super) fn members(scanner: &mut Scanner) -> Result<String> {
    let name = if scanner.eat('{') {
        let name = scanner.take_while(|c| c != '}');
        scanner.eat('}').then_some(name)
    } else {
        scanner.take().map(String::from)
    };
    let name = name.ok_or_else(|| scanner.invalid("a `\\p` is incomplete"))?;
    let members = if let Some((key, value)) = name.split_once('=') {
        match key.to_ascii_lowercase().as_str() {
            "sc" | "script" => script(value),
            "blk" | "block" => Some(block(value)?),
            "gc" | "general_category" => category(value),
            _ => None,
        }
    } else if let Some(name) = name.strip_prefix("In") {
        Some(block(name)?)
    } else if let Some(name) = name.strip_prefix("Is") {
        lookup(BINARY, &loose(name))
            .or_else(|| posix(name, true))
            .or_else(|| category(name))
            .or_else(|| script(name))
    } else {
        posix(&name, scanner.flags.unicode_classes).or_else(|| category(&name))
    };
    let members = members
        .ok_or_else(|| scanner.invalid(&format!("there is no character property `{name}`")))?;
    Ok(match members.as_str() {
        "a-z" | "A-Z" if scanner.flags.ignore_case => "A-Za-z".into(),
        r"\p{Lu}" | r"\p{Ll}" | r"\p{Lt}" if scanner.flags.ignore_case => r"\p{LC}".into(),
        r"\p{Lowercase}" | r"\p{Uppercase}" if scanner.flags.ignore_case => CASED.into(),
        _ => members,
    })
}

fn loose(name: &str) -> String {
    name.replace([' ', '_', '-'], "").to_ascii_lowercase()
}

fn lookup(table: &[(&str, &str)], name: &str) -> Option<String> {
    table
        .iter()
        .find(|(known, _)| *known == name)
        .map(|(_, members)| members.to_string())
}

fn posix(name: &str, unicode: bool) -> Option<String> {
    let (_, ascii, wide) = POSIX
        .iter()
        .find(|(known, ..)| *known == name || (unicode && known.eq_ignore_ascii_case(name)))?;
    Some(if unicode { wide } else { ascii }.to_string())
}

fn category(name: &str) -> Option<String> {
    CATEGORIES
        .split(' ')
        .any(|known| known == name)
        .then(|| format!(r"\p{{{name}}}"))
        .or_else(|| lookup(JAVA, name))
}

fn script(name: &str) -> Option<String> {
    let members = format!(r"\p{{sc={name}}}");
    (name.chars().all(|c| c.is_ascii_alphabetic() || c == '_')
        && regex::Regex::new(&members).is_ok())
    .then_some(members)
}

fn block(name: &str) -> Result<String> {
    let wanted = loose(name);
    let (_, low, high) = BLOCKS
        .iter()
        .find(|(known, ..)| *known == wanted)
        .ok_or_else(|| {
            Error::unsupported(format!(
                "the Unicode block `{name}` in regular expressions; write its range of characters"
            ))
        })?;
    Ok(format!(r"\x{{{low:x}}}-\x{{{high:x}}}"))
}
