//! What every format shares: the listing, partition folders, and the cutting of files into partitions.

mod bounds;
mod data_file;
mod folders;
mod listing;
mod pattern;
mod table;

use std::sync::Arc;

use arrow::array::ArrayRef;
use tindra_expr::{Context, ScanRequest};
use tindra_plan::{Error, Result, StructField, error};
use tindra_text::time::Zone;

pub use bounds::may_hold;
pub use data_file::DataFile;
pub use folders::discover;
pub use listing::{Lister, Listing};
pub use table::FileTable;

use crate::options::Options;

/// What a format is opened with. It takes its options, and calls [`Options::finish`] before it reads anything.
pub struct Opening<'a> {
    pub context: &'a Context,
    pub options: Options,
    pub zone: Zone,
    pub files: Arc<[Arc<DataFile>]>,
    /// The user's schema, without the columns that folders give.
    pub schema: Option<Vec<StructField>>,
}

/// Files of one format whose schema is settled.
pub trait Format: Send + Sync {
    fn schema(&self) -> &[StructField];

    /// A cheap guess at the number of rows.
    fn rows(&self) -> f64;

    /// Cuts the files into pieces, in order, and in places that do not depend on the request.
    fn pieces(self: Arc<Self>, request: &Arc<ScanRequest>) -> Result<Vec<Piece>>;
}

/// The requested columns of some rows.
pub struct Columns {
    pub arrays: Vec<ArrayRef>,
    pub rows: usize,
}

/// Gives the next rows of a piece, until there are none.
pub type Pull = Box<dyn FnMut() -> Result<Option<Columns>> + Send>;

/// A part of one file.
pub struct Piece {
    pub file: usize,
    /// The share of a partition that it fills. Small neighbours are read as one partition.
    pub weight: f64,
    pub open: Box<dyn FnOnce() -> Result<Pull> + Send>,
}

pub fn no_schema(format: &str) -> Error {
    error!(
        "UNABLE_TO_INFER_SCHEMA",
        "There are no {format} files to take a schema from. Give a schema, or set `recursiveFileLookup` if the files \
         are in subfolders. Names that begin with `_` or `.` are skipped."
    )
}

pub fn unsupported_type(field: &StructField, format: &str) -> Error {
    let (name, data_type) = (&field.name, field.data_type.sql());
    error!(
        "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
        "The column `{name}` is {data_type}, which {format} cannot hold."
    )
}
