//! Reading a stage's parameters.

use serde_json::Value;
use tindra_plan::{Error, ErrorKind, Metadata, Result, Stage, error};

use super::{INVALID_PARAMETER, Matrix};

/// TypeScript declares the parameters, checks each value and fills in the defaults. A getter fails for one with no value.
#[derive(Clone, Copy)]
pub struct Params<'a> {
    pub class: &'a str,
    pub uid: &'a str,
    values: &'a Metadata,
}

/// What a transformer does with a value that it cannot map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HandleInvalid {
    Error,
    Skip,
    Keep,
}

/// NaN and the infinities arrive as text.
fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.parse().ok())
}

fn list<'v, T>(value: &'v Value, item: impl Fn(&'v Value) -> Option<T>) -> Option<Vec<T>> {
    value.as_array()?.iter().map(item).collect()
}

impl<'a> Params<'a> {
    pub fn of(stage: &'a Stage) -> Self {
        Self {
            class: &stage.class,
            uid: &stage.uid,
            values: &stage.params,
        }
    }

    pub fn with_values(self, values: &'a Metadata) -> Self {
        Self { values, ..self }
    }

    /// An error about the parameters or the schema, which names the stage.
    pub fn invalid(&self, problem: impl std::fmt::Display) -> Error {
        error!(INVALID_PARAMETER, "{}: {problem}", self.class).of_kind(ErrorKind::Analysis)
    }

    pub fn has(&self, name: &str) -> bool {
        self.values.contains_key(name)
    }

    /// Reads a parameter that may have no value: `params.optional("thresholds", Params::numbers)`.
    pub fn optional<T>(
        &self,
        name: &str,
        read: impl FnOnce(&Self, &str) -> Result<T>,
    ) -> Result<Option<T>> {
        self.has(name).then(|| read(self, name)).transpose()
    }

    fn read<T>(&self, name: &str, convert: impl FnOnce(&'a Value) -> Option<T>) -> Result<T> {
        let value = self
            .values
            .get(name)
            .ok_or_else(|| self.invalid(format!("`{name}` has no value. Set it first.")))?;
        convert(value).ok_or_else(|| self.invalid(format!("`{name}` cannot be {value}.")))
    }

    pub fn flag(&self, name: &str) -> Result<bool> {
        self.read(name, Value::as_bool)
    }

    pub fn number(&self, name: &str) -> Result<f64> {
        self.read(name, number)
    }

    /// A whole number that is not negative.
    pub fn count(&self, name: &str) -> Result<usize> {
        self.read(name, |value| usize::try_from(value.as_u64()?).ok())
    }

    /// A 64-bit integer, such as a seed.
    pub fn long(&self, name: &str) -> Result<i64> {
        self.read(name, |value| {
            value.as_i64().or_else(|| value.as_str()?.parse().ok())
        })
    }

    pub fn text(&self, name: &str) -> Result<&'a str> {
        self.read(name, Value::as_str)
    }

    pub fn texts(&self, name: &str) -> Result<Vec<&'a str>> {
        self.read(name, |value| list(value, Value::as_str))
    }

    /// A list of numbers, or a vector.
    pub fn numbers(&self, name: &str) -> Result<Vec<f64>> {
        self.read(name, |value| list(value, number))
    }

    pub fn number_lists(&self, name: &str) -> Result<Vec<Vec<f64>>> {
        self.read(name, |value| list(value, |row| list(row, number)))
    }

    pub fn matrix(&self, name: &str) -> Result<Matrix> {
        let rows = self.number_lists(name)?;
        Ok(Matrix {
            rows: rows.len(),
            columns: rows.first().map_or(0, Vec::len),
            values: rows.concat(),
        })
    }

    /// The name of a column that may be left out, by no value or by an empty one.
    pub fn column_name(&self, name: &str) -> Option<&'a str> {
        self.values
            .get(name)?
            .as_str()
            .filter(|name| !name.is_empty())
    }

    pub fn handle_invalid(&self) -> Result<HandleInvalid> {
        Ok(match self.text("handleInvalid")? {
            "skip" => HandleInvalid::Skip,
            "keep" => HandleInvalid::Keep,
            _ => HandleInvalid::Error,
        })
    }

    /// Each input column with its output, from `inputCol` and `outputCol` or from their plurals.
    pub fn column_pairs(&self) -> Result<Vec<(&'a str, &'a str)>> {
        let (inputs, outputs) = match (
            self.has("inputCol"),
            self.has("inputCols"),
            self.has("outputCols"),
        ) {
            (true, false, false) => (vec![self.text("inputCol")?], vec![self.text("outputCol")?]),
            (false, true, true) => (self.texts("inputCols")?, self.texts("outputCols")?),
            _ => {
                return Err(self.invalid(
                    "set either `inputCol` and `outputCol`, or `inputCols` and `outputCols`.",
                ));
            }
        };
        if inputs.len() != outputs.len() {
            let (inputs, outputs) = (inputs.len(), outputs.len());
            return Err(self.invalid(format!("`inputCols` has {inputs} names and `outputCols` has {outputs}. Give one output for each input.")));
        }
        Ok(inputs.into_iter().zip(outputs).collect())
    }
}
