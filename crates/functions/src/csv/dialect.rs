//! Separators, quotes and escapes: splitting a record into fields, and quoting a field.

use std::borrow::Cow;

use tindra_plan::{Result, bail, ensure};

use crate::json::options::Options;

pub struct Dialect {
    pub separator: String,
    /// NUL when the option is empty, as in Spark.
    pub quote: char,
    escape: char,
    trim_start: bool,
    trim_end: bool,
}

pub fn character(options: &Options, name: &str, default: char) -> Result<char> {
    let Some(text) = options.get(name) else {
        return Ok(default);
    };
    ensure!(
        text.chars().count() <= 1,
        "OPTION_VALUE_EXCEEDS_ONE_CHARACTER",
        "The option `{name}` must be one character, and is '{text}'."
    );
    Ok(text.chars().next().unwrap_or('\0'))
}

/// The separator may spell a tab or another control character with a backslash.
fn separator(options: &Options) -> Result<String> {
    let text = options
        .get("sep")
        .or(options.get("delimiter"))
        .unwrap_or(",");
    ensure!(
        !text.is_empty(),
        "INVALID_DELIMITER_VALUE.EMPTY_STRING",
        "The option `sep` must not be empty."
    );
    let (mut separator, mut characters) = (String::new(), text.chars());
    while let Some(character) = characters.next() {
        separator.push(match (character == '\\').then(|| characters.next()) {
            None => character,
            Some(Some('t')) => '\t',
            Some(Some('r')) => '\r',
            Some(Some('b')) => '\u{8}',
            Some(Some('f')) => '\u{c}',
            Some(Some(plain @ ('"' | '\'' | '\\'))) => plain,
            Some(_) => bail!(
                "INVALID_DELIMITER_VALUE",
                "The separator '{text}' has an unknown escape. Write a backslash twice."
            ),
        });
    }
    Ok(separator)
}

fn is_blank(character: char) -> bool {
    character <= ' '
}

impl Dialect {
    /// Spark trims values by default when it writes, and not when it reads.
    pub fn new(options: &Options, trim: bool) -> Result<Self> {
        let escape = character(options, "escape", '\\')?;
        options.refuse("charToEscapeQuoteEscaping", &[&escape.to_string()])?;
        Ok(Self {
            separator: separator(options)?,
            quote: character(options, "quote", '"')?,
            escape,
            trim_start: options.flag("ignoreLeadingWhiteSpace", trim)?,
            trim_end: options.flag("ignoreTrailingWhiteSpace", trim)?,
        })
    }

    pub fn trim<'a>(&self, text: &'a str) -> &'a str {
        let text = if self.trim_start {
            text.trim_start_matches(is_blank)
        } else {
            text
        };
        if self.trim_end {
            text.trim_end_matches(is_blank)
        } else {
            text
        }
    }

    /// The fields of a record. One that is empty and has no quotes is none.
    pub fn split<'a>(&self, record: &'a str) -> impl Iterator<Item = Option<Cow<'a, str>>> {
        let mut remaining = Some(record);
        std::iter::from_fn(move || {
            let text = if self.trim_start {
                self.skip_blanks(remaining?)
            } else {
                remaining?
            };
            let (field, rest) = match text.strip_prefix(self.quote) {
                Some(quoted) => {
                    let (field, rest) = self.quoted(quoted);
                    (Some(field.into()), rest)
                }
                None => {
                    let (field, rest) = self.up_to_separator(text);
                    (
                        Some(self.trim(field))
                            .filter(|field| !field.is_empty())
                            .map(Cow::from),
                        rest,
                    )
                }
            };
            remaining = rest.strip_prefix(&self.separator);
            Some(field)
        })
    }

    fn up_to_separator<'a>(&self, text: &'a str) -> (&'a str, &'a str) {
        let at = match self.separator.as_bytes() {
            [byte] => memchr::memchr(*byte, text.as_bytes()),
            _ => text.find(&self.separator),
        };
        text.split_at(at.unwrap_or(text.len()))
    }

    fn skip_blanks<'a>(&self, mut text: &'a str) -> &'a str {
        while text.starts_with(is_blank) && !text.starts_with(&self.separator) {
            text = &text[1..];
        }
        text
    }

    /// Reads from after an opening quote. If more follows the closing one, the quotes turn out to be part of the value.
    fn quoted<'a>(&self, mut text: &'a str) -> (String, &'a str) {
        let mut value = String::new();
        while let Some(at) = text.find([self.quote, self.escape]) {
            value.push_str(&text[..at]);
            let mut characters = text[at..].chars();
            let (mark, after, next) = (characters.next(), characters.as_str(), characters.next());
            text = after;
            if mark == Some(self.escape) && (next == Some(self.quote) || next == mark) {
                value.extend(next);
                text = characters.as_str();
            } else if mark != Some(self.quote) || next == mark {
                value.extend(mark);
            } else {
                let (stray, rest) = self.up_to_separator(after);
                if !stray.chars().all(is_blank) {
                    value = format!("{0}{value}{0}{stray}", self.quote);
                }
                return (value, rest);
            }
        }
        (value + text, "")
    }

    pub fn write_quoted(&self, out: &mut String, value: &str) {
        out.push(self.quote);
        for character in value.chars() {
            if character == self.quote || character == self.escape {
                out.push(self.escape);
            }
            out.push(character);
        }
        out.push(self.quote);
    }
}
