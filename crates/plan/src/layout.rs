//! The one Arrow type that holds each Spark type inside the engine.
//!
//! Everything nested is nullable and has fixed field names, so two arrays of one Spark type always have
//! equal Arrow types. Spark's nullability is tracked in [`DataType`] alone.

use std::sync::Arc;

use arrow_schema::{DataType as Arrow, Field, FieldRef, Fields, IntervalUnit, TimeUnit};

use crate::{DataType, StructField};

pub fn list_field(element: Arrow) -> FieldRef {
    Arc::new(Field::new("element", element, true))
}

pub fn map_entries_field(key: Arrow, value: Arrow) -> FieldRef {
    let entry = vec![
        Field::new("key", key, false),
        Field::new("value", value, true),
    ];
    Arc::new(Field::new("entries", Arrow::Struct(entry.into()), false))
}

pub fn struct_fields(fields: &[StructField]) -> Fields {
    fields
        .iter()
        .map(|field| Field::new(&*field.name, field.data_type.arrow(), true))
        .collect()
}

impl DataType {
    pub fn arrow(&self) -> Arrow {
        match self {
            Self::Null => Arrow::Null,
            Self::Boolean => Arrow::Boolean,
            Self::Byte => Arrow::Int8,
            Self::Short => Arrow::Int16,
            Self::Integer => Arrow::Int32,
            Self::Long => Arrow::Int64,
            Self::Float => Arrow::Float32,
            Self::Double => Arrow::Float64,
            Self::Decimal { precision, scale } => Arrow::Decimal128(*precision, *scale),
            Self::String => Arrow::Utf8View,
            Self::Binary => Arrow::BinaryView,
            Self::Date => Arrow::Date32,
            Self::Timestamp => Arrow::Timestamp(TimeUnit::Microsecond, Some("UTC".into())),
            Self::TimestampNtz => Arrow::Timestamp(TimeUnit::Microsecond, None),
            Self::DayTimeInterval { .. } => Arrow::Duration(TimeUnit::Microsecond),
            Self::YearMonthInterval { .. } => Arrow::Interval(IntervalUnit::YearMonth),
            Self::CalendarInterval => Arrow::Interval(IntervalUnit::MonthDayNano),
            Self::Array { element, .. } => Arrow::List(list_field(element.arrow())),
            Self::Map { key, value, .. } => {
                Arrow::Map(map_entries_field(key.arrow(), value.arrow()), false)
            }
            Self::Struct { fields } => Arrow::Struct(struct_fields(fields)),
            Self::Vector | Self::Matrix => self.storage().arrow(),
        }
    }

    /// The struct that Spark stores a vector or a matrix as (`type` is 0 for sparse, 1 for dense); other types are their own.
    pub fn storage(&self) -> DataType {
        let field = StructField::new;
        let integers = || Self::array(Self::Integer, false);
        let doubles = || Self::array(Self::Double, false);
        match self {
            Self::Vector => Self::structure([
                field("type", Self::Byte, false),
                field("size", Self::Integer, true),
                field("indices", integers(), true),
                field("values", doubles(), true),
            ]),
            Self::Matrix => Self::structure([
                field("type", Self::Byte, false),
                field("numRows", Self::Integer, false),
                field("numCols", Self::Integer, false),
                field("colPtrs", integers(), true),
                field("rowIndices", integers(), true),
                field("values", doubles(), true),
                field("isTransposed", Self::Boolean, false),
            ]),
            other => other.clone(),
        }
    }
}
