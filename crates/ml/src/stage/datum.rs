//! A value that leaves a model: an attribute for TypeScript, or a cell of a saved table.

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::Value;
use tindra_kernels::Vector;
use tindra_plan::{Attachment, Error, Result, error};

use super::{INVALID_DATA, Table};

/// A dense matrix, stored row by row.
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix {
    pub rows: usize,
    pub columns: usize,
    pub values: Vec<f64>,
}

impl Matrix {
    pub fn row(&self, row: usize) -> &[f64] {
        &self.values[row * self.columns..][..self.columns]
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Datum {
    Null,
    Flag(bool),
    Integer(i64),
    Number(f64),
    Text(String),
    List(Vec<Datum>),
    /// An object in TypeScript, and a row or a struct in a table.
    Record(Vec<(String, Datum)>),
    Vector(Box<Vector>),
    Matrix(Box<Matrix>),
    /// A DataFrame in TypeScript.
    Table(Attachment),
    Attachment(Attachment),
    /// A `Uint8Array` in TypeScript, for what is too large for JSON.
    Bytes(Vec<u8>),
}

macro_rules! conversions {
    ($($source:ty => |$value:ident| $datum:expr;)*) => {$(
        impl From<$source> for Datum {
            fn from($value: $source) -> Self {
                $datum
            }
        }
    )*};
}

conversions! {
    bool => |value| Self::Flag(value);
    i32 => |value| Self::Integer(value.into());
    i64 => |value| Self::Integer(value);
    usize => |value| Self::Integer(value as i64);
    f64 => |value| Self::Number(value);
    &str => |value| Self::Text(value.into());
    String => |value| Self::Text(value);
    Vector => |value| Self::Vector(Box::new(value));
    Matrix => |value| Self::Matrix(Box::new(value));
    Table => |value| Self::Table(Attachment::holding(value.into_source()));
}

impl<T: Into<Datum>> From<Vec<T>> for Datum {
    fn from(items: Vec<T>) -> Self {
        Self::list(items)
    }
}

impl<T: Into<Datum>> From<Option<T>> for Datum {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

impl From<&Value> for Datum {
    fn from(value: &Value) -> Self {
        match value {
            Value::Null => Self::Null,
            Value::Bool(flag) => Self::Flag(*flag),
            Value::Number(number) => number
                .as_i64()
                .map_or_else(|| number.as_f64().into(), Self::Integer),
            Value::String(text) => Self::Text(text.clone()),
            Value::Array(items) => Self::list(items),
            Value::Object(fields) => Self::record(
                fields
                    .iter()
                    .map(|(name, field)| (name.as_str(), field.into())),
            ),
        }
    }
}

/// A vector, a matrix or a plain list with more values than this sends them as bytes.
const MOST_IN_JSON: usize = 1024;

fn doubles(values: &[f64]) -> Datum {
    Datum::Bytes(
        values
            .iter()
            .flat_map(|value| value.to_ne_bytes())
            .collect(),
    )
}

/// The JSON of a long list of texts or whole numbers, such as a vocabulary. TypeScript parses it if anyone reads it.
fn long_plain_list(items: &[Datum]) -> Option<Vec<u8>> {
    let is_plain = |item: &Datum| matches!(item, Datum::Text(_) | Datum::Integer(_));
    (items.len() > MOST_IN_JSON && items.iter().all(is_plain))
        .then(|| serde_json::to_vec(items).ok())?
}

fn not_a(kind: &str) -> Error {
    error!(
        INVALID_DATA,
        "A value that should be {kind} is something else."
    )
}

impl Datum {
    pub fn record<'a>(fields: impl IntoIterator<Item = (&'a str, Datum)>) -> Self {
        Self::Record(
            fields
                .into_iter()
                .map(|(name, value)| (name.to_owned(), value))
                .collect(),
        )
    }

    pub fn list<T: Into<Datum>>(items: impl IntoIterator<Item = T>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }

    pub fn dense_vector(values: impl Into<Vec<f64>>) -> Self {
        Vector::dense(values.into()).into()
    }

    /// About how much memory the value takes.
    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>()
            + match self {
                Self::Text(text) => text.len(),
                Self::List(items) => items.iter().map(Self::bytes).sum(),
                Self::Record(fields) => fields.iter().map(|(_, field)| field.bytes()).sum(),
                Self::Vector(vector) => size_of_val(&*vector.values),
                Self::Matrix(matrix) => size_of_val(&*matrix.values),
                Self::Bytes(bytes) => bytes.len(),
                _ => 0,
            }
    }

    /// Moves bytes out to the buffers that travel beside a reply, leaving their positions.
    pub(crate) fn detach_bytes(&mut self, buffers: &mut Vec<Vec<u8>>) {
        match self {
            Self::List(items) => match long_plain_list(items) {
                Some(json) => {
                    *self = Self::record([("$list", Self::Bytes(json))]);
                    self.detach_bytes(buffers);
                }
                None => items.iter_mut().for_each(|item| item.detach_bytes(buffers)),
            },
            Self::Record(fields) => fields
                .iter_mut()
                .for_each(|(_, field)| field.detach_bytes(buffers)),
            Self::Vector(vector) if vector.values.len() > MOST_IN_JSON => {
                let parts = [
                    vector.size.into(),
                    vector.indices.take().into(),
                    doubles(&vector.values),
                ];
                *self = Self::record([("$vector", Self::list(parts))]);
                self.detach_bytes(buffers);
            }
            Self::Matrix(matrix) if matrix.values.len() > MOST_IN_JSON => {
                let parts = [
                    matrix.rows.into(),
                    matrix.columns.into(),
                    doubles(&matrix.values),
                ];
                *self = Self::record([("$matrix", Self::list(parts))]);
                self.detach_bytes(buffers);
            }
            Self::Bytes(bytes) => {
                buffers.push(std::mem::take(bytes));
                *self = Self::record([("$bytes", (buffers.len() - 1).into())]);
            }
            _ => {}
        }
    }

    pub fn field(&self, name: &str) -> Result<&Datum> {
        let Self::Record(fields) = self else {
            return Err(not_a("a struct"));
        };
        let found = fields.iter().find(|(field, _)| field == name);
        found
            .map(|(_, value)| value)
            .ok_or_else(|| error!(INVALID_DATA, "The column `{name}` is missing."))
    }

    pub fn flag(&self) -> Result<bool> {
        if let Self::Flag(value) = self {
            Ok(*value)
        } else {
            Err(not_a("a boolean"))
        }
    }

    pub fn integer(&self) -> Result<i64> {
        if let Self::Integer(value) = self {
            Ok(*value)
        } else {
            Err(not_a("a whole number"))
        }
    }

    pub fn count(&self) -> Result<usize> {
        usize::try_from(self.integer()?).map_err(|_| not_a("a count"))
    }

    pub fn number(&self) -> Result<f64> {
        if let Self::Number(value) = self {
            Ok(*value)
        } else {
            Err(not_a("a number"))
        }
    }

    pub fn text(&self) -> Result<String> {
        if let Self::Text(value) = self {
            Ok(value.clone())
        } else {
            Err(not_a("text"))
        }
    }

    /// Reads each item of a list: `datum.items(Datum::text)`.
    pub fn items<T>(&self, read: impl FnMut(&Datum) -> Result<T>) -> Result<Vec<T>> {
        if let Self::List(items) = self {
            items.iter().map(read).collect()
        } else {
            Err(not_a("an array"))
        }
    }

    pub fn vector(&self) -> Result<&Vector> {
        if let Self::Vector(value) = self {
            Ok(value)
        } else {
            Err(not_a("a vector"))
        }
    }

    pub fn matrix(&self) -> Result<&Matrix> {
        if let Self::Matrix(value) = self {
            Ok(value)
        } else {
            Err(not_a("a matrix"))
        }
    }
}

/// What JSON has no form for is an object with one key that starts with `$`. `ts/ml/stage/engine.ts` reads them.
impl Serialize for Datum {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        fn tagged<S: Serializer>(
            serializer: S,
            tag: &str,
            value: &impl Serialize,
        ) -> Result<S::Ok, S::Error> {
            let mut map = serializer.serialize_map(Some(1))?;
            map.serialize_entry(tag, value)?;
            map.end()
        }
        let numbers = |values: &[f64]| Self::list(values.iter().copied());
        match self {
            Self::Null => serializer.serialize_unit(),
            Self::Flag(value) => value.serialize(serializer),
            Self::Integer(value) => value.serialize(serializer),
            Self::Number(value) if value.is_finite() => value.serialize(serializer),
            Self::Number(value) => tagged(
                serializer,
                "$number",
                &value.to_string().replace("inf", "Infinity"),
            ),
            Self::Text(value) => value.serialize(serializer),
            Self::List(items) => items.serialize(serializer),
            Self::Record(fields) => {
                serializer.collect_map(fields.iter().map(|(name, value)| (name, value)))
            }
            Self::Vector(vector) => tagged(
                serializer,
                "$vector",
                &(vector.size, &vector.indices, numbers(&vector.values)),
            ),
            Self::Matrix(matrix) => tagged(
                serializer,
                "$matrix",
                &(matrix.rows, matrix.columns, numbers(&matrix.values)),
            ),
            Self::Table(table) => tagged(serializer, "$table", table),
            Self::Attachment(attachment) => attachment.serialize(serializer),
            Self::Bytes(bytes) => bytes.serialize(serializer),
        }
    }
}
