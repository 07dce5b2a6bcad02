//! The type of a JSON value.

use std::collections::BTreeMap;

use tindra_plan::{DataType, StructField};

use super::{Node, Token};
use crate::number::DecimalText;

pub type TextTest = Box<dyn Fn(&str) -> bool + Send + Sync>;

/// The options `primitivesAsString`, `prefersDecimal`, `dropFieldIfAllNull` and `inferTimestamp`.
pub struct Inference {
    pub as_strings: bool,
    pub decimals: bool,
    pub drop_nulls: bool,
    pub is_timestamp: Option<TextTest>,
}

impl Inference {
    /// What is null or empty stays so, until [`Self::settle`].
    pub fn infer(&self, node: Node) -> DataType {
        match node.token() {
            Token::Null => DataType::Null,
            Token::Array => DataType::array(
                node.elements()
                    .fold(DataType::Null, |seen, next| merge(seen, self.infer(next))),
                true,
            ),
            Token::Object => {
                let mut fields: Vec<_> = node
                    .members()
                    .map(|(name, value)| StructField::new(name, self.infer(value), true))
                    .collect();
                fields.sort_by(|a, b| a.name.cmp(&b.name));
                DataType::structure(fields)
            }
            Token::Text(text) => self.infer_text(text),
            _ if self.as_strings => DataType::String,
            Token::Boolean(_) => DataType::Boolean,
            Token::Integer(text) if text.parse::<i64>().is_ok() => DataType::Long,
            Token::Float(_) if !self.decimals => DataType::Double,
            Token::Integer(text) | Token::Float(text) => {
                decimal_type(text).unwrap_or(DataType::Double)
            }
        }
    }

    fn infer_text(&self, text: &str) -> DataType {
        match self
            .decimals
            .then(|| decimal_type(&text.replace(',', "")))
            .flatten()
        {
            Some(decimal) => decimal,
            None if text.is_empty() => DataType::Null,
            None if self.is_timestamp.as_ref().is_some_and(|test| test(text)) => {
                DataType::Timestamp
            }
            None => DataType::String,
        }
    }

    /// Drops empty structs, and drops or makes strings of what was always null.
    pub fn settle(&self, data_type: &DataType) -> Option<DataType> {
        match data_type {
            DataType::Null => (!self.drop_nulls).then_some(DataType::String),
            DataType::Array { element, .. } => Some(DataType::array(self.settle(element)?, true)),
            DataType::Struct { fields } => {
                let settled = |field: &StructField| {
                    Some(StructField::new(
                        field.name.clone(),
                        self.settle(&field.data_type)?,
                        true,
                    ))
                };
                let fields: Vec<_> = fields.iter().filter_map(settled).collect();
                (!fields.is_empty()).then(|| DataType::structure(fields))
            }
            other => Some(other.clone()),
        }
    }
}

/// The type that holds both, which is a string when nothing else does.
pub fn merge(a: DataType, b: DataType) -> DataType {
    let digits = |data_type: &DataType| match *data_type {
        DataType::Decimal { precision, scale } => (precision as i8 - scale, scale),
        _ => (20, 0),
    };
    match (a, b) {
        (DataType::Null, other) | (other, DataType::Null) => other,
        (a, b) if a == b => a,
        (DataType::Array { element: a, .. }, DataType::Array { element: b, .. }) => {
            DataType::array(merge((*a).clone(), (*b).clone()), true)
        }
        (DataType::Struct { fields: a }, DataType::Struct { fields: b }) => {
            let mut fields = BTreeMap::new();
            for field in a.iter().chain(b.iter()) {
                let seen = fields.remove(&field.name).unwrap_or(DataType::Null);
                fields.insert(field.name.clone(), merge(seen, field.data_type.clone()));
            }
            DataType::structure(
                fields
                    .into_iter()
                    .map(|(name, data_type)| StructField::new(name, data_type, true)),
            )
        }
        (a, b) if a.is_numeric() && b.is_numeric() => {
            let (whole, scale) = (
                digits(&a).0.max(digits(&b).0),
                digits(&a).1.max(digits(&b).1),
            );
            let precision = (whole + scale) as u8;
            let exact =
                !a.is_floating() && !b.is_floating() && precision <= DataType::MAX_PRECISION;
            if exact {
                DataType::decimal(precision, scale)
            } else {
                DataType::Double
            }
        }
        _ => DataType::String,
    }
}

/// The narrowest decimal type that holds the number, if any does.
pub fn decimal_type(text: &str) -> Option<DataType> {
    let number = DecimalText::parse(text.as_bytes())?;
    let (precision, scale) = (number.precision().max(number.scale()), number.scale());
    (scale >= 0 && precision <= DataType::MAX_PRECISION.into())
        .then(|| DataType::decimal(precision as u8, scale as i8))
}
