//! What `from_json` and `from_csv` do with text that does not fit the schema.

use std::sync::Arc;

use arrow::array::{ArrayRef, StructArray};
use arrow::buffer::NullBuffer;
use tindra_expr::{Call, Output, Reader, collect_values, retype};
use tindra_plan::{DataType, Result, StructField, bail, ensure, struct_fields};

use super::options::Options;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Whole,
    /// The value stands, with nulls for some of the fields inside it.
    Partial,
    /// The value is null.
    Failed,
}

/// Reads a column from its cells, and marks the rows whose cell cannot be read.
pub fn read_column<C: Copy, R: Output>(
    cells: &[Option<C>],
    fits: &mut [Fit],
    read: impl Fn(C) -> Option<R>,
) -> Result<ArrayRef> {
    collect_values(cells.len(), |row| {
        let value = cells[row].and_then(&read);
        if value.is_none() && cells[row].is_some() {
            fits[row] = Fit::Failed;
        }
        Ok(value)
    })
}

pub fn build_struct(
    fields: &[StructField],
    columns: Vec<ArrayRef>,
    present: NullBuffer,
) -> Result<ArrayRef> {
    let layout = struct_fields(fields);
    let columns = columns
        .into_iter()
        .zip(&layout)
        .map(|(column, field)| retype(column, field.data_type()));
    let (columns, rows) = (columns.collect::<Result<_>>()?, present.len());
    Ok(Arc::new(StructArray::try_new_with_length(
        layout,
        columns,
        Some(present),
        rows,
    )?))
}

/// The options `mode` and `columnNameOfCorruptRecord`.
pub struct Leniency {
    fail_fast: bool,
    /// The field that receives the text of a malformed record, and is not read from the text.
    pub corrupt_field: Option<usize>,
}

impl Leniency {
    pub fn new(call: &Call, options: &Options, fields: &[StructField]) -> Result<Self> {
        let mode = options.text("mode", "PERMISSIVE").to_uppercase();
        ensure!(
            mode != "DROPMALFORMED",
            "PARSE_MODE_UNSUPPORTED",
            "`{}` cannot drop rows. Use the mode PERMISSIVE or FAILFAST.",
            call.name
        );
        let setting = call
            .context
            .settings
            .all
            .get("spark.sql.columnNameOfCorruptRecord");
        let name = options.text(
            "columnNameOfCorruptRecord",
            setting.map_or("_corrupt_record", String::as_str),
        );
        let corrupt_field = fields.iter().position(|field| *field.name == name);
        ensure!(
            corrupt_field.is_none_or(|index| fields[index].data_type == DataType::String),
            "INVALID_CORRUPT_RECORD_TYPE",
            "The field `{name}` receives malformed records, so it must be a STRING."
        );
        Ok(Self {
            fail_fast: mode == "FAILFAST",
            corrupt_field,
        })
    }

    pub fn check(&self, texts: &Reader<str>, fits: &[Fit]) -> Result<()> {
        if self.fail_fast
            && let Some(row) = fits.iter().position(|fit| *fit != Fit::Whole)
        {
            let start: String = texts
                .get(row)
                .unwrap_or_default()
                .chars()
                .take(200)
                .collect();
            bail!(
                "MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION",
                "The record `{start}` does not fit the schema. Use the mode PERMISSIVE to get nulls for it."
            );
        }
        Ok(())
    }

    /// Puts the text of the malformed records in their field, if the schema has one.
    pub fn keep_malformed(
        &self,
        columns: &mut [ArrayRef],
        texts: &Reader<str>,
        fits: &[Fit],
    ) -> Result<()> {
        if let Some(field) = self.corrupt_field {
            columns[field] = collect_values(fits.len(), |row| {
                Ok(texts.get(row).filter(|_| fits[row] != Fit::Whole))
            })?;
        }
        Ok(())
    }
}
