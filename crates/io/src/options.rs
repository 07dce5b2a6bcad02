//! A reader's options, matched in any letter case.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::str::FromStr;

use tindra_plan::{Error, Result, did_you_mean, error};

/// Each part of a reader takes the options that it knows. [`Options::finish`] refuses what is left.
pub struct Options {
    format: String,
    /// The name as it was given and the value, by the name in lower case.
    given: BTreeMap<String, (String, String)>,
    known: Vec<&'static str>,
}

impl Options {
    pub fn new(format: &str, given: &BTreeMap<String, String>) -> Self {
        let given = given
            .iter()
            .map(|(name, value)| (name.to_lowercase(), (name.clone(), value.clone())))
            .collect();
        Self {
            format: format.to_owned(),
            given,
            known: Vec::new(),
        }
    }

    pub fn text(&mut self, name: &'static str) -> Option<String> {
        self.known.push(name);
        self.peek(name).map(str::to_owned)
    }

    /// Looks at an option without making it known.
    pub fn peek(&self, name: &str) -> Option<&str> {
        self.given
            .get(&name.to_lowercase())
            .map(|(_, value)| value.as_str())
    }

    /// An option with two names, of which the first wins.
    pub fn either(&mut self, name: &'static str, alias: &'static str) -> Option<String> {
        let fallback = self.text(alias);
        self.text(name).or(fallback)
    }

    pub fn flag(&mut self, name: &'static str, default: bool) -> Result<bool> {
        Ok(self.parsed(name, "true or false")?.unwrap_or(default))
    }

    pub fn parsed<T: FromStr>(&mut self, name: &'static str, expected: &str) -> Result<Option<T>> {
        let parse = |value: String| {
            value
                .trim()
                .to_lowercase()
                .parse()
                .map_err(|_| invalid(name, &value, expected))
        };
        self.text(name).map(parse).transpose()
    }

    /// One ASCII character. The empty string turns the feature off.
    pub fn character(&mut self, name: &'static str, default: Option<u8>) -> Result<Option<u8>> {
        let Some(value) = self.text(name) else {
            return Ok(default);
        };
        match value.as_bytes() {
            [] | [0] => Ok(None),
            [byte] if !matches!(byte, b'\n' | b'\r') => Ok(Some(*byte)),
            _ => Err(invalid(
                name,
                &value,
                "one ASCII character, or empty for none",
            )),
        }
    }

    /// Accepts an option of Spark's only with the value whose behaviour we have.
    pub fn only(&mut self, name: &'static str, supported: &str) -> Result<()> {
        match self.text(name) {
            Some(value) if !value.eq_ignore_ascii_case(supported) => Err(Error::unsupported(
                format!("the option `{name}` set to `{value}`, only to `{supported}`"),
            )),
            _ => Ok(()),
        }
    }

    pub fn finish(&self) -> Result<()> {
        let is_known = |name: &str| {
            self.known
                .iter()
                .any(|known| known.eq_ignore_ascii_case(name))
        };
        let Some((name, _)) = self.given.values().find(|(name, _)| !is_known(name)) else {
            return Ok(());
        };
        let refusal =
            Error::unsupported(format!("the option `{name}` for reading {}", self.format));
        Err(refusal.note(did_you_mean(name, self.known.iter().copied()).trim_start()))
    }
}

pub fn invalid(name: &str, value: impl Display, expected: &str) -> Error {
    error!(
        "INVALID_OPTION_VALUE",
        "The option `{name}` is `{value}`, but must be {expected}."
    )
}
