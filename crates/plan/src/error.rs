//! The one error type, which carries Spark's error condition.

use std::fmt;
use std::sync::Arc;

use arrow_schema::ArrowError;
use serde::Serialize;
use ts_rs::TS;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Picks the TypeScript class: `ParseError`, `AnalysisError` or plain `SparkError`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum ErrorKind {
    Parse,
    Analysis,
    Execution,
}

/// A place in SQL text. Lines and columns count characters from 1.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct Origin {
    pub text: Arc<str>,
    pub line: u32,
    pub column: u32,
}

#[derive(Clone, Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "EngineError")]
pub struct Details {
    pub kind: ErrorKind,
    /// Spark's condition, such as `UNRESOLVED_COLUMN.WITH_SUGGESTION`, or ours where Spark has none.
    pub condition: String,
    pub message: String,
    pub origin: Option<Origin>,
    /// The ids of the DataFrame steps that were being resolved, innermost first. The caller knows their lines.
    #[ts(type = "number[]")]
    pub relations: Vec<u64>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Error(Box<Details>);

impl Error {
    pub fn new(condition: impl Into<String>, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind: ErrorKind::Execution,
            condition: condition.into(),
            message: message.into(),
            origin: None,
            relations: Vec::new(),
        }))
    }

    /// A fault of ours, not of the user's input.
    pub fn internal(cause: impl fmt::Display) -> Self {
        Self::new(
            "INTERNAL_ERROR",
            format!("This is a bug in Tindra; please report it. {cause}"),
        )
    }

    /// Turns a caught panic into an error.
    pub fn from_panic(panic: Box<dyn std::any::Any + Send>) -> Self {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        Self::internal(
            text.or_else(|| panic.downcast_ref::<&str>().copied())
                .unwrap_or("A thread panicked."),
        )
    }

    /// Refuses, by name, something that Spark has and we lack.
    pub fn unsupported(feature: impl fmt::Display) -> Self {
        Self::new(
            "UNSUPPORTED_FEATURE",
            format!("Tindra does not support {feature}."),
        )
        .of_kind(ErrorKind::Analysis)
    }

    pub fn cancelled() -> Self {
        Self::new("OPERATION_CANCELED", "The operation was cancelled.")
    }

    pub fn of_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// Marks an error met while resolving a plan. A syntax error stays one.
    pub fn in_analysis(self) -> Self {
        if self.kind == ErrorKind::Execution {
            self.of_kind(ErrorKind::Analysis)
        } else {
            self
        }
    }

    /// Records the place in SQL text, unless a narrower one is known already.
    pub fn at(mut self, origin: Option<&Origin>) -> Self {
        if self.0.origin.is_none() {
            self.0.origin = origin.cloned();
        }
        self
    }

    /// Records a DataFrame step that encloses the fault. A few suffice to find one that the caller still knows.
    pub fn within(mut self, relation: Option<u64>) -> Self {
        if self.0.relations.len() < 64 {
            self.0.relations.extend(relation);
        }
        self
    }

    /// Adds a sentence to the message.
    pub fn note(mut self, sentence: impl fmt::Display) -> Self {
        self.0.message = format!("{} {sentence}", self.0.message);
        self
    }
}

impl std::ops::Deref for Error {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}] {}", self.condition, self.message)
    }
}

impl std::error::Error for Error {}

impl From<ArrowError> for Error {
    fn from(error: ArrowError) -> Self {
        match error {
            ArrowError::ExternalError(cause) => {
                cause.downcast().map_or_else(Error::internal, |ours| *ours)
            }
            ArrowError::OffsetOverflowError(_) => Error::new(
                "EXCEED_LIMIT_LENGTH",
                "One batch of values is larger than 2 GB. Work on smaller values.",
            ),
            other => Error::internal(other),
        }
    }
}

/// Builds an [`Error`] from a condition and a format string.
#[macro_export]
macro_rules! error {
    ($condition:expr, $($message:tt)+) => {
        $crate::Error::new($condition, format!($($message)+))
    };
}

/// Returns an [`Error`] from a condition and a format string.
#[macro_export]
macro_rules! bail {
    ($condition:expr, $($message:tt)+) => {
        return Err($crate::error!($condition, $($message)+))
    };
}

/// Returns an [`Error`] unless the test holds.
#[macro_export]
macro_rules! ensure {
    ($test:expr, $condition:expr, $($message:tt)+) => {{
        let holds: bool = $test;
        if !holds {
            $crate::bail!($condition, $($message)+);
        }
    }};
}
