//! A Parquet file's footer, and its schema in Spark's types.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::slice::Iter;
use std::sync::Arc;

use arrow::datatypes::{DataType as Arrow, Field, FieldRef, Schema, TimeUnit};
use parquet::arrow::arrow_reader::{ArrowReaderMetadata, ArrowReaderOptions};
use parquet::basic::Type;
use parquet::schema::types::ColumnDescPtr;
use tindra_plan::{DataType, Result, StructField, error};

use super::spark_schema::{FOOTER_KEY, refine};
use crate::files::DataFile;
use crate::layout::spark_field;

pub struct Footer {
    /// Set up to decode straight into the engine's layout where the decoder can.
    pub reader: ArrowReaderMetadata,
}

impl Footer {
    pub fn read(file: &DataFile) -> Result<Self> {
        let handle = file.open()?;
        let load = || {
            // Spark goes by Parquet's own types, not by the Arrow schema that some writers add.
            let plain = ArrowReaderMetadata::load(
                &handle,
                ArrowReaderOptions::new().with_skip_arrow_metadata(true),
            )?;
            let mut leaves = plain.parquet_schema().columns().iter();
            let fields: Vec<_> = plain
                .schema()
                .fields()
                .iter()
                .map(|field| decoded_as(field, &mut leaves))
                .collect();
            let options = ArrowReaderOptions::new().with_schema(Arc::new(Schema::new(fields)));
            ArrowReaderMetadata::try_new(plain.metadata().clone(), options)
        };
        let reader = guarded(load).map_err(|cause| {
            error!(
                "FAILED_READ_FILE.CANNOT_READ_FILE_FOOTER",
                "{file} is damaged, or is not a Parquet file: {cause}."
            )
        })?;
        Ok(Self { reader })
    }

    pub fn property(&self, key: &str) -> Option<&str> {
        let properties = self
            .reader
            .metadata()
            .file_metadata()
            .key_value_metadata()?;
        Some(
            properties
                .iter()
                .find(|property| property.key == key)?
                .value
                .as_deref()
                .unwrap_or_default(),
        )
    }

    /// The file's columns, as a struct.
    pub fn schema(&self) -> Result<DataType> {
        let fields = self
            .reader
            .schema()
            .fields()
            .iter()
            .map(|field| spark_field(field));
        let stored =
            DataType::structure(fields.collect::<Result<Vec<StructField>>>()?).as_nullable();
        let json = self
            .property(FOOTER_KEY)
            .and_then(|text| serde_json::from_str(text).ok());
        Ok(json.map_or(stored.clone(), |json| refine(&stored, &json)))
    }
}

/// Asks for views, and for INT96 as the instants in microseconds that Spark means by it.
fn decoded_as(field: &FieldRef, leaves: &mut Iter<ColumnDescPtr>) -> FieldRef {
    let data_type = match field.data_type() {
        Arrow::List(element) => Arrow::List(decoded_as(element, leaves)),
        Arrow::Map(entries, sorted) => Arrow::Map(decoded_as(entries, leaves), *sorted),
        Arrow::Struct(fields) => Arrow::Struct(
            fields
                .iter()
                .map(|field| decoded_as(field, leaves))
                .collect(),
        ),
        leaf => match (leaf, leaves.next().map(|column| column.physical_type())) {
            (_, Some(Type::INT96)) => Arrow::Timestamp(TimeUnit::Microsecond, Some("UTC".into())),
            (Arrow::Utf8, _) => Arrow::Utf8View,
            (Arrow::Binary, _) => Arrow::BinaryView,
            _ => leaf.clone(),
        },
    };
    Arc::new(Field::clone(field).with_data_type(data_type))
}

/// Runs the decoder, which answers some kinds of damage with a panic.
pub fn guarded<T, E: Display>(decode: impl FnOnce() -> Result<T, E>) -> Result<T, String> {
    match catch_unwind(AssertUnwindSafe(decode)) {
        Ok(result) => result.map_err(|cause| cause.to_string()),
        Err(_) => Err("its contents contradict each other".into()),
    }
}
