//! Spark's data types.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// Column metadata, in Spark's JSON form. ML attributes live under `ml_attr`.
pub type Metadata = serde_json::Map<String, serde_json::Value>;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, TS)]
#[serde(
    tag = "kind",
    rename_all = "camelCase",
    rename_all_fields = "camelCase"
)]
pub enum DataType {
    Null,
    Boolean,
    Byte,
    Short,
    Integer,
    Long,
    Float,
    Double,
    Decimal {
        precision: u8,
        scale: i8,
    },
    String,
    Binary,
    Date,
    Timestamp,
    TimestampNtz,
    DayTimeInterval {
        start: IntervalUnit,
        end: IntervalUnit,
    },
    YearMonthInterval {
        start: IntervalUnit,
        end: IntervalUnit,
    },
    CalendarInterval,
    Array {
        element: Arc<DataType>,
        contains_null: bool,
    },
    Map {
        key: Arc<DataType>,
        value: Arc<DataType>,
        value_contains_null: bool,
    },
    Struct {
        fields: Arc<Vec<StructField>>,
    },
    /// The ML vector, dense or sparse.
    Vector,
    /// The ML matrix, dense or sparse.
    Matrix,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum IntervalUnit {
    Year,
    Month,
    Day,
    Hour,
    Minute,
    Second,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct StructField {
    pub name: Arc<str>,
    pub data_type: DataType,
    pub nullable: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[ts(optional, type = "Record<string, unknown>")]
    pub metadata: Option<Arc<Metadata>>,
}

impl StructField {
    pub fn new(name: impl Into<Arc<str>>, data_type: DataType, nullable: bool) -> Self {
        Self {
            name: name.into(),
            data_type,
            nullable,
            metadata: None,
        }
    }
}

/// A type as the user gave it: built, or as DDL text that the engine parses.
#[derive(Clone, Debug, PartialEq, Deserialize, TS)]
#[serde(untagged)]
pub enum TypeSpec {
    Ddl(String),
    Type(DataType),
}

impl DataType {
    pub const MAX_PRECISION: u8 = 38;

    pub fn decimal(precision: u8, scale: i8) -> Self {
        Self::Decimal { precision, scale }
    }

    pub fn array(element: DataType, contains_null: bool) -> Self {
        Self::Array {
            element: Arc::new(element),
            contains_null,
        }
    }

    pub fn map(key: DataType, value: DataType, value_contains_null: bool) -> Self {
        Self::Map {
            key: Arc::new(key),
            value: Arc::new(value),
            value_contains_null,
        }
    }

    pub fn structure(fields: impl IntoIterator<Item = StructField>) -> Self {
        Self::Struct {
            fields: Arc::new(fields.into_iter().collect()),
        }
    }

    pub fn is_integral(&self) -> bool {
        matches!(self, Self::Byte | Self::Short | Self::Integer | Self::Long)
    }

    pub fn is_floating(&self) -> bool {
        matches!(self, Self::Float | Self::Double)
    }

    pub fn is_numeric(&self) -> bool {
        self.is_integral() || self.is_floating() || matches!(self, Self::Decimal { .. })
    }

    pub fn is_nested(&self) -> bool {
        matches!(
            self,
            Self::Array { .. }
                | Self::Map { .. }
                | Self::Struct { .. }
                | Self::Vector
                | Self::Matrix
        )
    }

    /// Whether this type, or any type inside it, passes the test.
    pub fn contains(&self, test: &dyn Fn(&DataType) -> bool) -> bool {
        test(self)
            || match self {
                Self::Array { element, .. } => element.contains(test),
                Self::Map { key, value, .. } => key.contains(test) || value.contains(test),
                Self::Struct { fields } => {
                    fields.iter().any(|field| field.data_type.contains(test))
                }
                _ => false,
            }
    }

    /// Maps and calendar intervals have no order, at any depth.
    pub fn is_orderable(&self) -> bool {
        !self.contains(&|t| matches!(t, Self::Map { .. } | Self::CalendarInterval))
    }

    /// The type with everything inside it nullable, as a file's columns are.
    pub fn as_nullable(&self) -> Self {
        match self {
            Self::Array { element, .. } => Self::array(element.as_nullable(), true),
            Self::Map { key, value, .. } => Self::map(key.as_nullable(), value.as_nullable(), true),
            Self::Struct { fields } => Self::structure(fields.iter().map(|field| StructField {
                data_type: field.data_type.as_nullable(),
                nullable: true,
                ..field.clone()
            })),
            other => other.clone(),
        }
    }

    /// The spelling in column names and messages: `ARRAY<INT>`, `STRUCT<a: INT>`.
    pub fn sql(&self) -> String {
        match self {
            Self::Array { element, .. } => format!("ARRAY<{}>", element.sql()),
            Self::Map { key, value, .. } => format!("MAP<{}, {}>", key.sql(), value.sql()),
            Self::Struct { fields } => {
                let field = |f: &StructField| {
                    let constraint = if f.nullable { "" } else { " NOT NULL" };
                    format!(
                        "{}: {}{constraint}",
                        quote_if_needed(&f.name),
                        f.data_type.sql()
                    )
                };
                format!(
                    "STRUCT<{}>",
                    fields.iter().map(field).collect::<Vec<_>>().join(", ")
                )
            }
            other => other.to_string().to_uppercase(),
        }
    }
}

/// Puts a name in backticks unless it is a plain identifier.
pub fn quote_if_needed(name: &str) -> String {
    let plain = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if plain {
        name.to_owned()
    } else {
        format!("`{}`", name.replace('`', "``"))
    }
}

impl fmt::Display for IntervalUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["year", "month", "day", "hour", "minute", "second"][*self as usize])
    }
}

/// Spark's `simpleString`: `bigint`, `array<int>`, `struct<a:int>`.
impl fmt::Display for DataType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Null => "void",
            Self::Boolean => "boolean",
            Self::Byte => "tinyint",
            Self::Short => "smallint",
            Self::Integer => "int",
            Self::Long => "bigint",
            Self::Float => "float",
            Self::Double => "double",
            Self::String => "string",
            Self::Binary => "binary",
            Self::Date => "date",
            Self::Timestamp => "timestamp",
            Self::TimestampNtz => "timestamp_ntz",
            Self::CalendarInterval => "interval",
            Self::Vector => "vector",
            Self::Matrix => "matrix",
            Self::Decimal { precision, scale } => return write!(f, "decimal({precision},{scale})"),
            Self::DayTimeInterval { start, end } | Self::YearMonthInterval { start, end } => {
                return if start == end {
                    write!(f, "interval {start}")
                } else {
                    write!(f, "interval {start} to {end}")
                };
            }
            Self::Array { element, .. } => return write!(f, "array<{element}>"),
            Self::Map { key, value, .. } => return write!(f, "map<{key},{value}>"),
            Self::Struct { fields } => {
                let fields: Vec<_> = fields
                    .iter()
                    .map(|f| format!("{}:{}", f.name, f.data_type))
                    .collect();
                return write!(f, "struct<{}>", fields.join(","));
            }
        })
    }
}
