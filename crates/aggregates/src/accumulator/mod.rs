//! The state of one aggregate for many groups.
//!
//! - [`Fold`]: a few numbers for each group, as `sum` keeps.
//! - [`Pick`]: one row for each group, as `first` keeps.
//! - [`Summary`]: a growing but bounded digest for each group, as `percentile_approx` keeps.
//! - [`Gather`]: every row, or every distinct row, as `median` keeps.

mod adapter;
mod fold;
mod frames;
mod gather;
mod pick;
mod shelf;
mod summary;
mod tally;

use std::ops::Range;
use std::sync::Arc;

use arrow::array::{Array, ArrayRef};
use arrow::buffer::NullBuffer;
use datafusion_expr::AggregateUDF;
use tindra_expr::{Aggregate, Call, Expr, Kind, WindowLayout};
use tindra_plan::{DataType, Result};

pub use fold::{Fold, Folding, Input};
pub use gather::{Gather, Gathered};
pub use pick::{Pick, Rule};
pub use summary::{Summaries, Summary, from_words, to_words};

use crate::storage::convert;

/// Input rows and the group of each.
pub struct Batch<'a> {
    pub columns: &'a [ArrayRef],
    pub groups: &'a [usize],
    /// The rows that pass `FILTER`.
    pub kept: Option<&'a NullBuffer>,
    /// How many groups there are so far.
    pub total: usize,
}

pub trait Accumulator: Send + Sync {
    /// The same function with no rows.
    fn fresh(&self) -> Box<dyn Accumulator>;

    fn update(&mut self, batch: &Batch) -> Result<()>;

    /// Adds what [`Self::state`] gave for later rows.
    fn merge(&mut self, states: &ArrayRef, groups: &[usize], total: usize) -> Result<()>;

    fn state(self: Box<Self>, total: usize) -> Result<ArrayRef>;

    /// The answer for each group, in the result's type or a wider one.
    fn finish(self: Box<Self>, total: usize) -> Result<ArrayRef>;

    /// Bytes held.
    fn size(&self) -> usize;

    /// The answer for each frame, if there is a faster way than to treat the frames as groups.
    fn slide(
        &self,
        _columns: &[ArrayRef],
        _kept: Option<&NullBuffer>,
        _frames: &[Range<usize>],
    ) -> Result<Option<ArrayRef>> {
        Ok(None)
    }
}

/// Builds the call's expression, which is nullable. It honours `DISTINCT`.
pub fn aggregate(
    call: &mut Call,
    data_type: DataType,
    arguments: Vec<Expr>,
    accumulator: Box<dyn Accumulator>,
) -> Result<Expr> {
    let blank: Arc<dyn Accumulator> = match std::mem::take(&mut call.distinct) {
        true => Arc::<Gather>::from(Gather::distinct(&arguments, move |rows| {
            rows.feed(accumulator.fresh())
        })),
        false => Arc::from(accumulator),
    };
    let (result, interrupt) = (data_type.arrow(), call.context.interrupt.clone());
    let function = adapter::Function::new(&call.name, blank.clone(), result.clone())?;
    let over_frames = Arc::new(move |columns: &[ArrayRef], layout: &WindowLayout| {
        let answers = match blank.slide(columns, layout.kept, layout.frames)? {
            Some(answers) => answers,
            None => frames::as_groups(&*blank, columns, layout, &interrupt)?,
        };
        convert(answers, &result)
    });
    let function = Arc::new(AggregateUDF::new_from_impl(function));
    Ok(Expr::new(
        Kind::Aggregate(Aggregate {
            function,
            over_frames,
            arguments,
            filtered: false,
        }),
        data_type,
        true,
    ))
}

/// The kept rows in which none of the columns is null.
fn present(columns: &[ArrayRef], kept: Option<&NullBuffer>) -> Option<NullBuffer> {
    let both = |rows: Option<NullBuffer>, column: &ArrayRef| {
        NullBuffer::union(rows.as_ref(), column.logical_nulls().as_ref())
    };
    columns
        .iter()
        .fold(kept.cloned(), both)
        .filter(|rows| rows.null_count() > 0)
}

#[inline(always)]
fn for_each_row(len: usize, kept: Option<&NullBuffer>, visit: impl FnMut(usize)) {
    match kept {
        Some(kept) => kept.valid_indices().for_each(visit),
        None => (0..len).for_each(visit),
    }
}
