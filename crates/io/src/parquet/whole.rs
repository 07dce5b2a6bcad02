//! Small tables written and read in one go, as saved models are.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use arrow::array::{ArrayData, RecordBatch, make_array};
use arrow::compute::concat_batches;
use arrow::datatypes::{DataType as Arrow, Field, Schema};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::ArrowWriterOptions;
use parquet::basic::Compression;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;
use tindra_expr::{Context, ScanRequest};
use tindra_plan::{DataType, Result, StructField, error};

use super::spark_schema::{FOOTER_KEY, to_json};
use crate::files::unsupported_type;
use crate::layout::arrow_schema;

/// Writes batches in the engine's layout as one Parquet file that Spark reads with the same schema.
/// `package` is where Spark finds the classes of vectors and matrices: `ml`, or the older `mllib`.
pub fn write_parquet_file(
    path: &Path,
    schema: &[StructField],
    batches: &[RecordBatch],
    package: &str,
) -> Result<()> {
    let fields = schema
        .iter()
        .map(|field| stored_field(field, field))
        .collect::<Result<Vec<_>>>()?;
    let stored = Arc::new(Schema::new(fields));
    let footer = KeyValue::new(
        FOOTER_KEY.into(),
        to_json(&DataType::structure(schema.to_vec()))
            .to_string()
            .replace("spark.ml.linalg.", &format!("spark.{package}.linalg.")),
    );
    let properties = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_key_value_metadata(Some(vec![footer]));
    let options = ArrowWriterOptions::new()
        .with_properties(properties.build())
        .with_skip_arrow_metadata(true);
    let write = || -> Result<(), Box<dyn std::error::Error>> {
        let mut writer =
            ArrowWriter::try_new_with_options(File::create(path)?, stored.clone(), options)?;
        for batch in batches {
            let columns = batch.columns().iter().zip(stored.fields());
            let columns = columns
                .map(|(array, field)| relabel(array.to_data(), field.data_type()).map(make_array));
            writer.write(&RecordBatch::try_new(
                stored.clone(),
                columns.collect::<Result<_>>()?,
            )?)?;
        }
        Ok(writer.into_inner()?.sync_all()?)
    };
    write().map_err(|cause| {
        error!(
            "TASK_WRITE_FAILED",
            "{} cannot be written: {cause}.",
            path.display()
        )
    })
}

/// The field as Spark stores it: with its true nullability, and with Parquet's standard names inside maps.
fn stored_field(field: &StructField, column: &StructField) -> Result<Field> {
    let inner = |name: &str, data_type: &DataType, nullable| {
        stored_field(&StructField::new(name, data_type.clone(), nullable), column)
    };
    let data_type = match field.data_type.storage() {
        DataType::Array {
            element,
            contains_null,
        } => Arrow::List(inner("element", &element, contains_null)?.into()),
        DataType::Map {
            key,
            value,
            value_contains_null,
        } => {
            let pair = vec![
                inner("key", &key, false)?,
                inner("value", &value, value_contains_null)?,
            ];
            Arrow::Map(Field::new_struct("key_value", pair, false).into(), false)
        }
        DataType::Struct { fields } => Arrow::Struct(
            fields
                .iter()
                .map(|field| stored_field(field, column))
                .collect::<Result<_>>()?,
        ),
        DataType::YearMonthInterval { .. } => Arrow::Int32,
        DataType::DayTimeInterval { .. } => Arrow::Int64,
        DataType::CalendarInterval => return Err(unsupported_type(column, "Parquet")),
        other => other.arrow(),
    };
    Ok(Field::new(&*field.name, data_type, field.nullable))
}

/// The same buffers under a type of the same shape.
fn relabel(data: ArrayData, to: &Arrow) -> Result<ArrayData> {
    let inner: Vec<&Arrow> = match to {
        Arrow::List(field) | Arrow::Map(field, _) => vec![field.data_type()],
        Arrow::Struct(fields) => fields.iter().map(|field| field.data_type()).collect(),
        _ => Vec::new(),
    };
    let children = data
        .child_data()
        .iter()
        .zip(inner)
        .map(|(child, to)| relabel(child.clone(), to));
    let children = children.collect::<Result<_>>()?;
    Ok(data
        .into_builder()
        .data_type(to.clone())
        .child_data(children)
        .build()?)
}

/// Reads every row of a Parquet file or folder into one batch in the engine's layout.
pub fn read_parquet_folder(
    context: &Context,
    path: &Path,
) -> Result<(Vec<StructField>, RecordBatch)> {
    let source = crate::open(
        context,
        "parquet",
        &[path.to_string_lossy().into_owned()],
        &BTreeMap::new(),
        None,
    )?
    .source;
    let schema = source.schema().to_vec();
    let columns = (0..schema.len()).collect();
    let mut batches = Vec::new();
    for partition in source.scan(&ScanRequest {
        columns,
        comparisons: Vec::new(),
        limit: None,
        context: context.clone(),
    })? {
        batches.extend(partition()?.collect::<Result<Vec<_>>>()?);
    }
    let rows = concat_batches(&arrow_schema(&schema), &batches)?;
    Ok((schema, rows))
}
