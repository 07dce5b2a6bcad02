//! The two engines behind a translated pattern.

use std::fmt::Display;
use std::sync::Arc;

use tindra_plan::{Error, Result, error};

const BACKTRACK_LIMIT: usize = 20_000_000;
const PROGRAM_BYTES: usize = 64 << 20;

#[derive(Clone)]
pub(super) enum Engine {
    Linear(regex::Regex),
    Backtracking(Arc<fancy_regex::Regex>),
}

impl Engine {
    /// Compiles `source`, the translation of the user's `pattern`.
    pub fn new(pattern: &str, source: &str, backtracks: bool) -> Result<Self> {
        let refuse = |cause: &dyn Display| {
            let cause = cause.to_string();
            let reason = cause
                .lines()
                .last()
                .unwrap_or_default()
                .trim_end_matches('.');
            Error::unsupported(format!("the regular expression `{pattern}` ({reason})"))
        };
        if backtracks {
            let mut builder = fancy_regex::RegexBuilder::new(source);
            builder
                .backtrack_limit(BACKTRACK_LIMIT)
                .delegate_size_limit(PROGRAM_BYTES);
            builder
                .build()
                .map(|regex| Self::Backtracking(Arc::new(regex)))
                .map_err(|cause| refuse(&cause))
        } else {
            let built = regex::RegexBuilder::new(source)
                .size_limit(PROGRAM_BYTES)
                .build();
            built.map(Self::Linear).map_err(|cause| refuse(&cause))
        }
    }

    pub fn is_match(&self, text: &str) -> Result<bool> {
        match self {
            Self::Linear(regex) => Ok(regex.is_match(text)),
            Self::Backtracking(regex) => regex.is_match(text).map_err(gave_up),
        }
    }
}

pub(super) fn gave_up(cause: fancy_regex::Error) -> Error {
    error!(
        "REGEX_BACKTRACK_LIMIT",
        "A regular expression backtracked too far on one value; the limit is {BACKTRACK_LIMIT} steps ({cause}). \
         Avoid nested repeats such as `(a+)+`, or drop its look-around and back references."
    )
}
