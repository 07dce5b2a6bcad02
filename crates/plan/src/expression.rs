//! Unresolved expressions.
//!
//! Enums are tagged from outside (`{ "call": { … } }`): serde buffers the content of other taggings at every
//! level, which is quadratic in the depth of an expression.

use serde::Deserialize;
use ts_rs::TS;

use crate::{Attachment, DataType, Input, Metadata, Origin, TypeSpec};

#[derive(Clone, Debug, PartialEq, Deserialize, TS)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Expression {
    Literal(Literal),
    /// A column or a nested field, split at the dots. `relation` is the DataFrame of `df.col(name)`.
    Column {
        name: Vec<String>,
        relation: Option<Input>,
    },
    /// `*`, `t.*` or `* EXCEPT (a, b)`.
    Star {
        target: Vec<String>,
        except: Vec<Vec<String>>,
        relation: Option<Input>,
    },
    /// The columns whose whole name matches a Java regular expression.
    Regex {
        pattern: String,
    },
    /// The column at a position counted from 1, as in `GROUP BY 1` or `df.sort(1)`.
    Ordinal(i32),
    /// A function or an operator. Operators go by their symbol; see `docs/architecture.md` for the list.
    Call(Box<Call>),
    /// `name => value` among a function's arguments.
    NamedArgument {
        name: String,
        value: Box<Expression>,
    },
    /// Several names go with a generator.
    Alias {
        child: Box<Expression>,
        names: Vec<String>,
        #[ts(optional, type = "Record<string, unknown>")]
        metadata: Option<Metadata>,
    },
    Cast {
        child: Box<Expression>,
        to: TypeSpec,
        or_null: bool,
    },
    /// `child[key]` or `child.key`: an array's element, a map's value or a struct's field.
    Extract {
        child: Box<Expression>,
        key: Box<Expression>,
    },
    /// `withField`, or `dropFields` when there is no value.
    UpdateField {
        child: Box<Expression>,
        path: Vec<String>,
        value: Option<Box<Expression>>,
    },
    Sort(Box<SortOrder>),
    Window {
        function: Box<Expression>,
        window: Box<WindowSpec>,
    },
    Lambda {
        parameters: Vec<String>,
        body: Box<Expression>,
    },
    Subquery {
        query: Input,
        test: SubqueryTest,
    },
    /// A column marked by `Column.outer()`: it may belong to the enclosing query.
    Outer(Box<Expression>),
    /// An expression in SQL text, as in `F.expr`.
    Sql(String),
    /// `:name`, or `?` with its position from 0 as the name.
    Parameter(String),
    /// A JavaScript function applied to columns. `function` holds the callback.
    Callback {
        name: String,
        function: Attachment,
        arguments: Vec<Expression>,
        returns: TypeSpec,
    },
    /// Marks where the child stands in SQL text.
    #[serde(skip)]
    At {
        origin: Origin,
        child: Box<Expression>,
    },
}

#[derive(Clone, Debug, PartialEq, Deserialize, TS)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Literal {
    Null,
    Boolean(bool),
    Integer(i32),
    String(String),
    Binary(Vec<u8>),
    /// Any other scalar, as text that Spark's strict cast turns into the type: `12` for a bigint, `NaN` for a
    /// double, `2020-01-01T00:00:00Z` for a timestamp, `INTERVAL '1' DAY` for an interval.
    Typed {
        text: String,
        data_type: DataType,
    },
    /// An interval by its parts. The type says which of them count.
    Interval {
        months: i32,
        days: i32,
        #[ts(type = "number")]
        microseconds: i64,
        data_type: DataType,
    },
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Call {
    pub name: String,
    pub arguments: Vec<Expression>,
    #[serde(default)]
    #[ts(as = "Option<bool>", optional)]
    pub distinct: bool,
    /// `IGNORE NULLS` or `RESPECT NULLS`.
    #[ts(optional)]
    pub ignore_nulls: Option<bool>,
    /// `FILTER (WHERE …)`.
    #[ts(optional)]
    pub filter: Option<Expression>,
    /// `WITHIN GROUP (ORDER BY …)`.
    #[serde(default)]
    #[ts(as = "Option<Vec<SortOrder>>", optional)]
    pub within_group: Vec<SortOrder>,
}

#[derive(Clone, Debug, PartialEq, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct SortOrder {
    pub child: Expression,
    pub ascending: bool,
    pub nulls_first: bool,
}

/// Named windows are already written out here.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct WindowSpec {
    pub partition_by: Vec<Expression>,
    pub order_by: Vec<SortOrder>,
    #[ts(optional)]
    pub frame: Option<WindowFrame>,
}

#[derive(Clone, Debug, PartialEq, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct WindowFrame {
    /// `ROWS` rather than `RANGE`.
    pub rows: bool,
    pub lower: FrameBound,
    pub upper: FrameBound,
}

#[derive(Clone, Debug, PartialEq, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum FrameBound {
    Unbounded,
    CurrentRow,
    Preceding(Expression),
    Following(Expression),
}

#[derive(Clone, Debug, PartialEq, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum SubqueryTest {
    Scalar,
    Exists,
    In(Vec<Expression>),
}

impl Expression {
    pub fn column(name: impl Into<String>) -> Self {
        Self::Column {
            name: vec![name.into()],
            relation: None,
        }
    }

    pub fn star() -> Self {
        Self::Star {
            target: Vec::new(),
            except: Vec::new(),
            relation: None,
        }
    }

    pub fn call(name: impl Into<String>, arguments: impl IntoIterator<Item = Expression>) -> Self {
        Self::Call(Box::new(Call {
            name: name.into(),
            arguments: arguments.into_iter().collect(),
            ..Call::default()
        }))
    }

    pub fn string(text: impl Into<String>) -> Self {
        Self::Literal(Literal::String(text.into()))
    }

    pub fn integer(value: i32) -> Self {
        Self::Literal(Literal::Integer(value))
    }

    pub fn alias(self, name: impl Into<String>) -> Self {
        Self::Alias {
            child: Box::new(self),
            names: vec![name.into()],
            metadata: None,
        }
    }

    /// The expression without the marks of where it was written.
    pub fn bare(&self) -> &Expression {
        match self {
            Self::At { child, .. } => child.bare(),
            other => other,
        }
    }
}
