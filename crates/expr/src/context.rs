//! What resolving an expression depends on: the session's settings and the function library.

use std::sync::Arc;

use tindra_plan::{DataType, Result};

use crate::{Call, Expr, Interrupt, Registry};

/// The settings that change answers, as they were when the query began.
#[derive(Clone, Debug)]
pub struct Settings {
    /// `spark.sql.ansi.enabled`.
    pub ansi: bool,
    /// `spark.sql.caseSensitive`.
    pub case_sensitive: bool,
    /// `spark.sql.session.timeZone`, already checked.
    pub time_zone: Arc<str>,
    /// `spark.sql.mapKeyDedupPolicy` is `LAST_WIN`.
    pub last_map_key_wins: bool,
    /// When the query began, in microseconds since 1970. `current_timestamp` is the same throughout a query.
    pub now: i64,
    /// Every setting that was set, for the few functions that have one of their own.
    pub all: Arc<std::collections::BTreeMap<String, String>>,
}

impl Settings {
    pub fn same_name(&self, a: &str, b: &str) -> bool {
        a == b
            || (!self.case_sensitive
                && (a.eq_ignore_ascii_case(b)
                    || (!a.is_ascii() && a.to_lowercase() == b.to_lowercase())))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CastMode {
    /// ANSI mode off: bad text gives null, and integers wrap.
    Legacy,
    /// ANSI mode on: bad values raise.
    Ansi,
    /// `try_cast`: ANSI's rules, with null in place of an error.
    Try,
}

/// Spark's cast and coercion rules, which the `functions` crate implements.
pub trait Library: Send + Sync {
    /// Casts, or fails with `DATATYPE_MISMATCH`. The result keeps the input's name, and equal casts have equal identities.
    /// A cast to the same type returns the input.
    fn cast(&self, context: &Context, expr: Expr, to: &DataType, mode: CastMode) -> Result<Expr>;

    /// The cast that Spark inserts where a function expects `to`, or none if Spark would reject the argument.
    fn implicit_cast(&self, context: &Context, expr: &Expr, to: &DataType) -> Option<Expr>;

    /// The type that `UNION`, `CASE` and `coalesce` bring these to. `VALUES` and `greatest` do not promote to string.
    fn wider_type(
        &self,
        context: &Context,
        types: &[DataType],
        promote_to_string: bool,
    ) -> Option<DataType>;

    /// The text that `show` prints for each value (null for null), and that names a literal column.
    fn pretty(&self, context: &Context, expr: Expr) -> Result<Expr>;
}

/// Resolves the lambda arguments of a higher-order function once their parameters' types are known.
pub trait Binder {
    /// How many parameters the argument takes, or none if it is not a lambda.
    fn arity(&self, argument: usize) -> Option<usize>;

    /// Gives a [`crate::Kind::Lambda`]. Each parameter has a type and says whether it is nullable.
    fn bind(&mut self, argument: usize, parameters: &[(DataType, bool)]) -> Result<Expr>;
}

#[derive(Clone)]
pub struct Context {
    pub settings: Arc<Settings>,
    pub registry: Arc<Registry>,
    pub library: Arc<dyn Library>,
    pub interrupt: Interrupt,
    /// Hands a warning to `process.emitWarning`, as a code and a message. A request repeats no warning.
    pub warn: Arc<Warn>,
}

pub type Warn = dyn Fn(&str, String) + Send + Sync;

impl Context {
    pub fn cast_mode(&self) -> CastMode {
        if self.settings.ansi {
            CastMode::Ansi
        } else {
            CastMode::Legacy
        }
    }

    /// Casts by the session's mode, keeping the name.
    pub fn cast(&self, expr: Expr, to: &DataType) -> Result<Expr> {
        self.library.cast(self, expr, to, self.cast_mode())
    }

    /// Applies a function or an operator by its SQL name, with Spark's coercion and output name.
    pub fn call(&self, name: &str, arguments: impl IntoIterator<Item = Expr>) -> Result<Expr> {
        Call::new(self, name, arguments.into_iter().collect()).resolve()
    }

    /// Joins conditions with `and` or `or` as a balanced tree, so that thousands of them need little stack.
    pub fn connect(&self, connective: &str, conditions: &[Expr]) -> Result<Expr> {
        match conditions {
            [] => Ok(Expr::boolean(connective == "and")),
            [only] => Ok(only.clone()),
            _ => {
                let (left, right) = conditions.split_at(conditions.len().div_ceil(2));
                self.call(
                    connective,
                    [
                        self.connect(connective, left)?,
                        self.connect(connective, right)?,
                    ],
                )
            }
        }
    }
}
