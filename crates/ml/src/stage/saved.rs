//! The Parquet tables of a model in Spark's saved format. TypeScript handles the metadata and makes the save atomic.

use std::path::Path;

use tindra_expr::Context;
use tindra_plan::{Error, Result, ensure, error};

use super::{Datum, INVALID_DATA, Table};

const DAMAGED: &str = "ML_DAMAGED_MODEL";

/// The folder of one saved model.
pub struct Saved<'a> {
    context: &'a Context,
    folder: &'a Path,
    row: Option<Datum>,
}

impl<'a> Saved<'a> {
    pub(crate) fn new(context: &'a Context, folder: &'a Path) -> Self {
        Self {
            context,
            folder,
            row: None,
        }
    }

    /// Stands in for a folder whose `data` is this row.
    pub(crate) fn of_row(context: &'a Context, row: Datum) -> Self {
        Self {
            context,
            folder: Path::new(""),
            row: Some(row),
        }
    }

    /// Writes a table. Most models have just `data`.
    pub fn write(&self, name: &str, table: Table) -> Result<()> {
        self.write_for("ml", name, table)
    }

    /// [`Self::write`], for a model whose vectors and matrices Spark reads as those of its older `mllib` package.
    pub fn write_mllib(&self, name: &str, table: Table) -> Result<()> {
        self.write_for("mllib", name, table)
    }

    fn write_for(&self, package: &str, name: &str, table: Table) -> Result<()> {
        let folder = self.folder.join(name);
        let failed = |cause| {
            error!(
                "TASK_WRITE_FAILED",
                "`{}` cannot be written: {cause}.",
                folder.display()
            )
        };
        std::fs::create_dir_all(&folder).map_err(failed)?;
        tindra_io::write_parquet_file(
            &folder.join("part-00000.snappy.parquet"),
            &table.schema,
            &[table.batch],
            package,
        )?;
        std::fs::write(folder.join("_SUCCESS"), "").map_err(failed)
    }

    pub fn read(&self, name: &str) -> Result<Table> {
        let (schema, batch) =
            tindra_io::read_parquet_folder(self.context, &self.folder.join(name))?;
        Ok(Table { schema, batch })
    }

    /// The one row of `data`, as a record.
    pub fn row(&self) -> Result<Datum> {
        if let Some(row) = &self.row {
            return Ok(row.clone());
        }
        let mut rows = self.read("data")?.rows()?;
        ensure!(
            rows.len() == 1,
            INVALID_DATA,
            "`data` has {} rows, and should have one.",
            rows.len()
        );
        Ok(rows.remove(0))
    }

    /// Adds the folder's name to any failure of a load.
    pub(crate) fn damaged(&self, cause: Error) -> Error {
        match self.context.interrupt.check() {
            Ok(()) => error!(
                DAMAGED,
                "The model saved in `{}` cannot be loaded. {}",
                self.folder.display(),
                cause.message
            ),
            Err(cancelled) => cancelled,
        }
    }
}
