//! Java's replacement syntax: `$1`, `${name}`, and a backslash before a literal character.

use tindra_plan::{Result, error};

use super::{Groups, JavaRegex};

enum Part {
    Text(String),
    Group(usize),
}

pub struct Replacement(Vec<Part>);

impl Replacement {
    pub fn new(regex: &JavaRegex, replacement: &str) -> Result<Self> {
        let invalid = |problem: &str| {
            error!(
                "INVALID_REGEXP_REPLACE",
                "The replacement `{replacement}` {problem}. Write `\\$` for a dollar sign and `\\\\` for a backslash."
            )
        };
        let (mut parts, mut rest) = (Vec::new(), replacement);
        while let Some(at) = rest.find(['\\', '$']) {
            let (text, after) = (&rest[..at], &rest[at + 1..]);
            parts.push(Part::Text(text.into()));
            let (part, length) = if rest[at..].starts_with('\\') {
                let literal = after
                    .chars()
                    .next()
                    .ok_or_else(|| invalid("ends in a backslash"))?;
                (Part::Text(literal.into()), literal.len_utf8())
            } else {
                let (group, length) = reference(regex, after)
                    .ok_or_else(|| invalid("has a `$` that names no group of the pattern"))?;
                (Part::Group(group), length)
            };
            parts.push(part);
            rest = &after[length..];
        }
        parts.push(Part::Text(rest.into()));
        parts.retain(|part| !matches!(part, Part::Text(text) if text.is_empty()));
        Ok(Self(parts))
    }

    pub fn reads_groups(&self) -> bool {
        self.0.iter().any(|part| matches!(part, Part::Group(1..)))
    }

    /// The pieces that replace one match in `text`.
    pub fn pieces<'a>(
        &'a self,
        text: &'a str,
        groups: &'a Groups,
    ) -> impl Iterator<Item = &'a str> {
        self.0.iter().map(move |part| match part {
            Part::Text(literal) => literal.as_str(),
            Part::Group(group) => groups
                .get(*group)
                .cloned()
                .flatten()
                .map_or("", |range| &text[range]),
        })
    }
}

/// The group named after a `$`, and the length of its name. Java takes digits for as long as they name a group.
fn reference(regex: &JavaRegex, text: &str) -> Option<(usize, usize)> {
    if let Some(braced) = text.strip_prefix('{') {
        let (name, _) = braced.split_once('}')?;
        return Some((*regex.shared.translation.names.get(name)?, name.len() + 2));
    }
    let numbers = text
        .bytes()
        .take_while(u8::is_ascii_digit)
        .scan(0, |number, digit| {
            *number = *number * 10 + usize::from(digit - b'0');
            (*number <= regex.group_count()).then_some(*number)
        });
    numbers.zip(1..).last()
}
