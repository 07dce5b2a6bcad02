//! A resolved DataFrame, as an ML stage sees it.

use std::any::Any;
use std::sync::Arc;

use arrow::array::RecordBatch;
use tindra_plan::{Error, Result};

use crate::{Context, Expr, Source};

pub type BatchMap = dyn Fn(RecordBatch) -> Result<Box<dyn Any + Send>> + Send + Sync;

pub type Mapped = Box<dyn Iterator<Item = Result<Box<dyn Any + Send>>>>;

/// A transformer adds expressions to a frame, so a fitted pipeline is part of the plan and unused columns are
/// never computed. An estimator reads it with `map_batches`.
pub trait Frame: Any + Send + Sync {
    fn context(&self) -> &Context;

    /// The visible columns, each with its name, type and metadata.
    fn columns(&self) -> Vec<Expr>;

    /// A column or nested field by name, or `UNRESOLVED_COLUMN` with a suggestion.
    fn column(&self, name: &str) -> Result<Expr>;

    /// Computes an expression once, and gives a reference to it that is not a visible column.
    fn define(&mut self, expr: Expr) -> Result<Expr>;

    /// Appends a column, or replaces the one of that name. The expression's metadata becomes the column's.
    fn with_column(&mut self, name: &str, expr: Expr) -> Result<()>;

    /// Makes these the visible columns, under their own names.
    fn select(&mut self, columns: Vec<Expr>) -> Result<()>;

    fn filter(&mut self, condition: Expr) -> Result<()>;

    /// Runs a SQL query in which the table `__THIS__` is this frame.
    fn query(&self, sql: &str) -> Result<Box<dyn Frame>>;

    fn fork(&self) -> Box<dyn Frame>;

    /// Runs the plan for these expressions. `map` sees each batch on a worker thread, and its results come back in
    /// row order. Batches are the same on any number of threads. Call this outside rayon's workers: it blocks.
    fn map_erased(&self, columns: &[Expr], map: Arc<BatchMap>) -> Result<Mapped>;
}

impl dyn Frame {
    /// [`Frame::map_erased`] with its type. Only a few partitions' results wait at any time.
    pub fn map_batches<T: Send + 'static>(
        &self,
        columns: &[Expr],
        map: impl Fn(RecordBatch) -> Result<T> + Send + Sync + 'static,
    ) -> Result<Box<dyn Iterator<Item = Result<T>>>> {
        let results = self.map_erased(columns, Arc::new(move |batch| Ok(Box::new(map(batch)?))))?;
        let typed = |result: Box<dyn Any + Send>| {
            result
                .downcast()
                .map(|t| *t)
                .map_err(|_| Error::internal("A batch changed type."))
        };
        Ok(Box::new(results.map(move |result| typed(result?))))
    }
}

/// Starts new frames.
pub trait FrameSource: Send + Sync {
    fn context(&self) -> &Context;

    fn scan(&self, source: Arc<dyn Source>) -> Box<dyn Frame>;

    /// Runs a kernel in the session's rayon pool.
    fn on_threads(&self, kernel: &mut (dyn FnMut() + Send));
}
