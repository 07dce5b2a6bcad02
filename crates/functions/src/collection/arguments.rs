//! Checking and widening the arguments of collection functions.

use tindra_expr::{Call, Context, Expr};
use tindra_plan::{DataType, Error, Result};

use crate::coerce::wider_type;

/// An argument that is an array or a map, with the types inside it. An array's keys are its indices.
pub struct Collection {
    pub expr: Expr,
    pub key: DataType,
    pub element: DataType,
    pub contains_null: bool,
}

impl Collection {
    fn of(expr: Expr) -> Option<Self> {
        let (key, element, contains_null) = match &expr.data_type {
            DataType::Array {
                element,
                contains_null,
            } => (&DataType::Integer, element, contains_null),
            DataType::Map {
                key,
                value,
                value_contains_null,
            } => (&**key, value, value_contains_null),
            _ => return None,
        };
        Some(Self {
            key: key.clone(),
            element: (**element).clone(),
            contains_null: *contains_null,
            expr,
        })
    }

    /// A bare `NULL` is not taken.
    pub fn strict_array(call: &Call, index: usize) -> Result<Self> {
        let found = Self::of(call.argument(index)).filter(|found| !found.is_map());
        found.ok_or_else(|| call.wrong_type(index, "an ARRAY"))
    }

    pub fn strict_map(call: &Call, index: usize) -> Result<Self> {
        Self::of(call.argument(index))
            .filter(Self::is_map)
            .ok_or_else(|| call.wrong_type(index, "a MAP"))
    }

    pub fn array(call: &Call, index: usize) -> Result<Self> {
        Self::null(call, index, DataType::array(DataType::Null, true))
            .map_or_else(|| Self::strict_array(call, index), Ok)
    }

    pub fn map(call: &Call, index: usize) -> Result<Self> {
        let data_type = DataType::map(DataType::Null, DataType::Null, true);
        Self::null(call, index, data_type).map_or_else(|| Self::strict_map(call, index), Ok)
    }

    fn null(call: &Call, index: usize, data_type: DataType) -> Option<Self> {
        (*call.data_type(index) == DataType::Null).then(|| Self::of(Expr::null(data_type)))?
    }

    pub fn is_map(&self) -> bool {
        matches!(self.expr.data_type, DataType::Map { .. })
    }

    /// Casts an array's elements or a map's keys.
    pub fn widen(self, call: &Call, to: &DataType) -> Result<Self> {
        let (data_type, key, element) = match self.is_map() {
            true => (
                DataType::map(to.clone(), self.element.clone(), self.contains_null),
                to.clone(),
                self.element,
            ),
            false => (
                DataType::array(to.clone(), self.contains_null),
                self.key,
                to.clone(),
            ),
        };
        Ok(Self {
            expr: call.context.cast(self.expr, &data_type)?,
            key,
            element,
            contains_null: self.contains_null,
        })
    }

    /// The type that a search looks at: an array's elements or a map's keys.
    pub fn searched(&self) -> &DataType {
        if self.is_map() {
            &self.key
        } else {
            &self.element
        }
    }
}

/// A rule for the type that two others meet in.
pub type Widening = fn(&Context, &DataType, &DataType) -> Option<DataType>;

pub fn wider(context: &Context, a: &DataType, b: &DataType) -> Option<DataType> {
    wider_type(context, &[a.clone(), b.clone()], false)
}

/// Brings the first argument's elements (or keys) and another argument to one type.
pub fn with_item(
    call: &Call,
    is_map: bool,
    index: usize,
    widening: Widening,
) -> Result<(Collection, Expr)> {
    let (found, subclass) = match is_map {
        true => (Collection::strict_map(call, 0), "MAP_FUNCTION_DIFF_TYPES"),
        false => (
            Collection::strict_array(call, 0),
            "ARRAY_FUNCTION_DIFF_TYPES",
        ),
    };
    let mismatch = || {
        let (collection, item) = (call.data_type(0).sql(), call.data_type(index).sql());
        call.mismatch(
            subclass,
            &format!(
                "it needs {} and a value of the type inside it, and has {collection} and {item}",
                if is_map { "a map" } else { "an array" }
            ),
        )
    };
    let collection = found.map_err(|_| mismatch())?;
    let common = widening(call.context, collection.searched(), call.data_type(index))
        .ok_or_else(mismatch)?;
    Ok((
        collection.widen(call, &common)?,
        call.context.cast(call.argument(index), &common)?,
    ))
}

pub fn different_types(call: &Call, exprs: &[Expr], subclass: &str) -> Error {
    let types: Vec<_> = exprs.iter().map(|expr| expr.data_type.sql()).collect();
    call.mismatch(
        subclass,
        &format!(
            "these must be of one type that it takes, and are {}",
            types.join(", ")
        ),
    )
}

/// An argument that Spark takes as an INT but never narrows or parses.
pub fn small_integer(call: &Call, index: usize) -> Result<Expr> {
    match call.data_type(index) {
        DataType::Byte | DataType::Short | DataType::Integer => {
            call.expect(index, &DataType::Integer)
        }
        _ => Err(call.wrong_type(index, "INT")),
    }
}
