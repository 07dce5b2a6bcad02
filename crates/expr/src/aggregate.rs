//! The calls that read many rows or give many: aggregates, window functions and generators.

use std::ops::Range;
use std::sync::Arc;

use arrow::array::ArrayRef;
use arrow::buffer::NullBuffer;
use datafusion_common::DataFusionError;
use datafusion_expr::AggregateUDF;
use tindra_plan::{Error, Result, WindowFrame};

use crate::{Expr, Kind};

/// An aggregate. `DISTINCT` and `WITHIN GROUP` are the function's own business; the analyzer adds `FILTER`.
///
/// Rows reach the accumulator in input order, and partial states are merged in that order too.
#[derive(Clone)]
pub struct Aggregate {
    /// Its return type must be exactly the Arrow type of the expression.
    pub function: Arc<AggregateUDF>,
    /// The same function under `OVER`.
    pub over_frames: Arc<WindowKernel>,
    /// At least one. When `filtered`, the last is the `FILTER` condition and is not passed to the function.
    pub arguments: Vec<Expr>,
    pub filtered: bool,
}

impl Aggregate {
    /// The function's arguments, and the `FILTER` condition.
    pub fn parts(&self) -> (&[Expr], Option<&Expr>) {
        let (arguments, filter) = self
            .arguments
            .split_at(self.arguments.len() - usize::from(self.filtered));
        (arguments, filter.first())
    }
}

/// How the rows of a sorted batch of whole partitions relate to each other.
pub struct WindowLayout<'a> {
    /// The first row of each partition, then the number of rows.
    pub partitions: &'a [usize],
    /// The first row of each run that ties in the window's order, then the number of rows.
    pub peers: &'a [usize],
    /// Each row's frame; neither end ever moves back. Left empty for a function with a fixed frame.
    pub frames: &'a [Range<usize>],
    /// The rows that pass an aggregate's `FILTER`.
    pub kept: Option<&'a NullBuffer>,
}

/// Gives a value for each row from a function's evaluated arguments.
pub type WindowKernel = dyn Fn(&[ArrayRef], &WindowLayout<'_>) -> Result<ArrayRef> + Send + Sync;

/// A function that exists only with `OVER`.
#[derive(Clone)]
pub struct WindowFunction {
    pub function: Arc<WindowKernel>,
    pub arguments: Vec<Expr>,
    /// The frame that it always uses, as `rank` and `lag` do. Another frame is an error.
    pub fixed_frame: Option<WindowFrame>,
}

/// A function that gives several rows for each input row.
#[derive(Clone)]
pub struct Generator {
    /// An array of structs: a row for each element, and a column for each field, under the field's name.
    pub rows: Expr,
    /// A null or empty array gives one row of nulls.
    pub outer: bool,
}

#[derive(Clone, Debug)]
pub struct SortKey {
    pub expr: Expr,
    pub ascending: bool,
    pub nulls_first: bool,
}

impl SortKey {
    pub fn ascending(expr: Expr) -> Self {
        Self {
            expr,
            ascending: true,
            nulls_first: true,
        }
    }
}

impl Expr {
    pub fn generator(rows: Expr, outer: bool) -> Self {
        let data_type = rows.data_type.clone();
        Self::new(Kind::Generator(Generator { rows, outer }), data_type, true)
    }
}

/// Carries our error through a DataFusion operator.
pub fn to_datafusion(error: Error) -> DataFusionError {
    DataFusionError::External(Box::new(error))
}

/// Recovers our error from inside DataFusion's wrappers.
pub fn from_datafusion(error: DataFusionError) -> Error {
    let mut cause: Option<&(dyn std::error::Error + 'static)> = Some(&error);
    while let Some(inner) = cause {
        if let Some(ours) = inner.downcast_ref::<Error>() {
            return ours.clone();
        }
        cause = inner.source();
    }
    match error.find_root() {
        DataFusionError::ResourcesExhausted(detail) => {
            Error::new("UNABLE_TO_ACQUIRE_MEMORY", detail.clone())
        }
        root => Error::internal(root),
    }
}
