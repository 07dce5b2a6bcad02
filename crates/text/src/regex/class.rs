//! Character classes.

use tindra_plan::Result;

use super::property;
use super::scanner::{Flags, Scanner};

/// A class that no character is in.
pub(super) const NOTHING: &str = r"[^\x{0}-\x{10ffff}]";

/// The class that an escape such as `\d` or `\p{Lu}` stands for, if it is one.
pub(super) fn predefined(scanner: &mut Scanner, letter: char) -> Result<Option<String>> {
    let unicode = scanner.flags.unicode_classes;
    let members = match letter.to_ascii_lowercase() {
        'd' if unicode => r"\d".into(),
        's' if unicode => r"\s".into(),
        'w' if unicode => r"\w".into(),
        'd' => "0-9".into(),
        's' => r"\x20\t-\r".into(),
        'w' => "0-9A-Z_a-z".into(),
        'h' => r"\x20\t\x{a0}\x{1680}\x{180e}\x{2000}-\x{200a}\x{202f}\x{205f}\x{3000}".into(),
        'v' => r"\n-\r\x{85}\x{2028}\x{2029}".into(),
        'p' => property::members(scanner)?,
        _ => return Ok(None),
    };
    Ok(Some(format!(
        "[{}{members}]",
        if letter.is_ascii_uppercase() { "^" } else { "" }
    )))
}

/// One character outside a class.
pub(super) fn literal(code: u32, flags: Flags) -> String {
    match char::from_u32(code) {
        Some(_) if !flags.ignore_case => format!(r"\x{{{code:x}}}"),
        _ => fold_case(format!("[{}]", range(code, code, flags)), flags),
    }
}

/// A class whose `[` has been read.
pub(super) fn bracketed(scanner: &mut Scanner) -> Result<String> {
    Ok(fold_case(nested(scanner)?, scanner.flags))
}

fn fold_case(class: String, flags: Flags) -> String {
    if flags.ignore_case && flags.unicode_case {
        format!("(?i:{class})")
    } else {
        class
    }
}

fn nested(scanner: &mut Scanner) -> Result<String> {
    scanner.enter()?;
    let negation = if scanner.eat('^') { "^" } else { "" };
    // The operands of `&&`, each a union.
    let (mut operands, mut union) = (Vec::new(), String::new());
    loop {
        match scanner
            .take()
            .ok_or_else(|| scanner.invalid("a `[` is never closed"))?
        {
            ']' if !union.is_empty() || !operands.is_empty() => break,
            '[' => union += &nested(scanner)?,
            '&' if scanner.eat('&') => operands.push(std::mem::take(&mut union)),
            first => union += &member(scanner, first)?,
        }
    }
    scanner.leave();
    operands.push(union);
    operands.retain(|operand| !operand.is_empty());
    if operands.is_empty() {
        return Err(scanner.invalid("`&&` has nothing to intersect"));
    }
    Ok(format!("[{negation}{}]", operands.join("&&")))
}

fn member(scanner: &mut Scanner, first: char) -> Result<String> {
    let mut low = u32::from(first);
    if first == '\\' {
        let letter = scanner.escaped()?;
        if let Some(class) = predefined(scanner, letter)? {
            return Ok(class);
        }
        low = scanner.code_point(letter)?;
    }
    let mut high = low;
    if scanner.peek() == Some('-') && !matches!(scanner.ahead(1), Some('[' | ']') | None) {
        scanner.position += 1;
        high = match scanner.take() {
            Some('\\') => scanner
                .escaped()
                .and_then(|letter| scanner.code_point(letter))?,
            other => other.map_or(0, u32::from),
        };
        if high < low {
            return Err(scanner.invalid("a range of characters runs backwards"));
        }
    }
    Ok(range(low, high, scanner.flags))
}

/// A range as members of a class. Without `(?u)`, Java ignores the case of ASCII letters only.
fn range(low: u32, high: u32, flags: Flags) -> String {
    let mut members = String::new();
    let mut add = |from: u32, to: u32, flip: u32| {
        let (from, to) = (from.max(low), to.min(high));
        if from <= to {
            members += &format!(r"\x{{{:x}}}-\x{{{:x}}}", from ^ flip, to ^ flip);
        }
    };
    // Valid UTF-8 holds no surrogates.
    add(0, 0xd7ff, 0);
    add(0xe000, char::MAX.into(), 0);
    if flags.ignore_case {
        add('A'.into(), 'Z'.into(), 0x20);
        add('a'.into(), 'z'.into(), 0x20);
    }
    if members.is_empty() {
        NOTHING.into()
    } else {
        members
    }
}
