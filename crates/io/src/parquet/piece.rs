//! Reads some rows of one row group.

use std::ops::Range;
use std::sync::Arc;

use arrow::array::{ArrayRef, new_null_array};
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use parquet::arrow::arrow_reader::statistics::StatisticsConverter;
use tindra_expr::{BATCH_ROWS, Comparison, ScanRequest};
use tindra_plan::{DataType, Result, StructField, bail, ensure};

use super::calendar::has_ancient_values;
use super::evolve::reads_as;
use super::footer::{Footer, guarded};
use crate::files::{Columns, DataFile, Pull, may_hold};
use crate::layout::{conform, find_field, spark_field};

pub struct Rows {
    pub group: usize,
    pub range: Range<usize>,
}

/// Where a file keeps a column, if it has it.
fn locate(
    footer: &Footer,
    file: &DataFile,
    request: &ScanRequest,
    wanted: &StructField,
) -> Result<Option<usize>> {
    let fields = footer.reader.schema().fields();
    let found = find_field(fields, &wanted.name);
    let Some(at) = found.filter(|at| {
        request
            .context
            .settings
            .same_name(fields[*at].name(), &wanted.name)
    }) else {
        return Ok(None);
    };
    let stored = spark_field(&fields[at])?.data_type;
    ensure!(
        reads_as(&stored, &wanted.data_type),
        "FAILED_READ_FILE.PARQUET_COLUMN_DATA_TYPE_MISMATCH",
        "The column `{}` of {file} is {}, which cannot be read as {}. Give a schema with a type that holds it.",
        wanted.name,
        stored.sql(),
        wanted.data_type.sql()
    );
    Ok(Some(at))
}

/// Whether the statistics of a row group leave room for a row that satisfies the comparison.
fn may_match(
    footer: &Footer,
    group: usize,
    at: usize,
    data_type: &DataType,
    comparison: &Comparison,
) -> bool {
    let (reader, metadata) = (&footer.reader, footer.reader.metadata());
    let judge = || {
        let name = reader.schema().field(at).name();
        let statistics =
            StatisticsConverter::try_new(name, reader.schema(), reader.parquet_schema())
                .ok()?
                .with_column_orders(metadata.file_metadata().column_orders().map(Vec::as_slice));
        let group = metadata.row_group(group);
        // Old writers compared bytes as signed, and INT96 has no order at all.
        let chunk = group.column(statistics.parquet_column_index()?);
        if chunk.statistics()?.is_min_max_deprecated()
            || chunk.column_type() == parquet::basic::Type::INT96
        {
            return None;
        }
        let least = conform(&statistics.row_group_mins([group]).ok()?, data_type).ok()?;
        let greatest = conform(&statistics.row_group_maxes([group]).ok()?, data_type).ok()?;
        Some(may_hold(comparison, &least, &greatest, 0))
    };
    data_type.is_nested() || judge().unwrap_or(true)
}

pub fn open(
    file: Arc<DataFile>,
    footer: &Footer,
    schema: &[StructField],
    request: &ScanRequest,
    rows: Rows,
) -> Result<Pull> {
    for comparison in &request.comparisons {
        let field = &schema[comparison.column];
        let at = locate(footer, &file, request, field)?;
        if !at.is_some_and(|at| may_match(footer, rows.group, at, &field.data_type, comparison)) {
            return Ok(Box::new(|| Ok(None)));
        }
    }
    let place = |column: &usize| {
        Ok((
            locate(footer, &file, request, &schema[*column])?,
            schema[*column].clone(),
        ))
    };
    let wanted = request
        .columns
        .iter()
        .map(place)
        .collect::<Result<Vec<_>>>()?;
    let mut stored: Vec<usize> = wanted.iter().filter_map(|(at, _)| *at).collect();
    stored.sort_unstable();
    stored.dedup();

    let handle = file.open()?;
    if handle
        .metadata()
        .and_then(|metadata| metadata.modified())
        .ok()
        != file.modified
    {
        return Err(file.changed());
    }
    let builder = ParquetRecordBatchReaderBuilder::new_with_metadata(handle, footer.reader.clone())
        .with_projection(ProjectionMask::roots(
            footer.reader.parquet_schema(),
            stored.iter().copied(),
        ))
        .with_row_groups(vec![rows.group])
        .with_batch_size(BATCH_ROWS);
    let is_whole =
        rows.range.len() as i64 == footer.reader.metadata().row_group(rows.group).num_rows();
    let builder = if is_whole {
        builder
    } else {
        builder
            .with_offset(rows.range.start)
            .with_limit(rows.range.len())
    };
    let mut reader = guarded(|| builder.build()).map_err(|cause| file.failure(cause))?;
    let (is_julian, mut left) = (footer.uses_julian_calendar(), rows.range.len());
    Ok(Box::new(move || {
        let Some(batch) =
            guarded(|| reader.next().transpose()).map_err(|cause| file.failure(cause))?
        else {
            return if left == 0 {
                Ok(None)
            } else {
                Err(file.failure("it has fewer rows than its footer says"))
            };
        };
        let rows = batch.num_rows();
        left = left.saturating_sub(rows);
        let column = |(at, field): &(Option<usize>, StructField)| -> Result<ArrayRef> {
            let Some(at) = at.and_then(|at| stored.binary_search(&at).ok()) else {
                return Ok(new_null_array(&field.data_type.arrow(), rows));
            };
            let array = conform(batch.column(at), &field.data_type)
                .map_err(|cause| file.failure(&cause.message))?;
            if is_julian && has_ancient_values(&array.to_data()) {
                bail!(
                    "INCONSISTENT_BEHAVIOR_CROSS_VERSION.READ_ANCIENT_DATETIME",
                    "The column `{}` of {file} has dates before 1582 or times before 1900 in the calendar of Spark 2, \
                     which Tindra does not convert. Write the file again with Spark 3 or later.",
                    field.name
                );
            }
            Ok(array)
        };
        Ok(Some(Columns {
            arrays: wanted.iter().map(column).collect::<Result<_>>()?,
            rows,
        }))
    }))
}
