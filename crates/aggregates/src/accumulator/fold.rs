//! Aggregates whose state is a few numbers.

use std::ops::Range;
use std::sync::Arc;

use arrow::array::{ArrayRef, AsArray, FixedSizeBinaryArray};
use arrow::buffer::{Buffer, NullBuffer};
use arrow::datatypes::Decimal128Type;
use bytemuck::{Pod, Zeroable};
use tindra_expr::{Output, collect_values};
use tindra_plan::Result;

use super::{Accumulator, Batch, for_each_row, present};
use crate::storage::{doubles, longs};

/// What a fold reads from each row.
pub trait Input: Sized {
    fn reader(columns: &[ArrayRef]) -> Result<impl Fn(usize) -> Self>;
}

impl Input for () {
    fn reader(_: &[ArrayRef]) -> Result<impl Fn(usize)> {
        Ok(|_| ())
    }
}

impl Input for i64 {
    fn reader(columns: &[ArrayRef]) -> Result<impl Fn(usize) -> Self> {
        longs(&columns[0]).map(|values| move |row| values[row])
    }
}

impl Input for i128 {
    fn reader(columns: &[ArrayRef]) -> Result<impl Fn(usize) -> Self> {
        let values = columns[0].as_primitive::<Decimal128Type>().values();
        Ok(|row| values[row])
    }
}

impl Input for f64 {
    fn reader(columns: &[ArrayRef]) -> Result<impl Fn(usize) -> Self> {
        doubles(&columns[0]).map(|values| move |row| values[row])
    }
}

impl Input for (f64, f64) {
    fn reader(columns: &[ArrayRef]) -> Result<impl Fn(usize) -> Self> {
        let (xs, ys) = (doubles(&columns[0])?, doubles(&columns[1])?);
        Ok(move |row| (xs[row], ys[row]))
    }
}

/// Rows with a null argument are skipped.
pub trait Fold: Copy + Send + Sync + 'static {
    type Input: Input;
    /// All zeros for no rows.
    type State: Pod + Send + Sync;
    type Output: Output + Copy;

    /// Sliding frames up to this long are added up afresh, so that they round as in Spark.
    /// Longer ones are merged from two parts, in constant time.
    const RECOMPUTED: usize = 128;

    fn add(&self, state: &mut Self::State, input: Self::Input);
    fn merge(&self, state: &mut Self::State, later: &Self::State);
    fn finish(&self, state: &Self::State) -> Result<Option<Self::Output>>;
}

pub struct Folding<F: Fold> {
    fold: F,
    states: Vec<F::State>,
}

impl<F: Fold> Folding<F> {
    pub fn of(fold: F) -> Box<dyn Accumulator> {
        Box::new(Self {
            fold,
            states: Vec::new(),
        })
    }

    fn grow(&mut self, total: usize) -> &mut [F::State] {
        self.states.resize(total, Zeroable::zeroed());
        &mut self.states
    }
}

impl<F: Fold> Accumulator for Folding<F> {
    fn fresh(&self) -> Box<dyn Accumulator> {
        Self::of(self.fold)
    }

    fn update(&mut self, batch: &Batch) -> Result<()> {
        let (fold, groups) = (self.fold, batch.groups);
        let (read, kept) = (
            F::Input::reader(batch.columns)?,
            present(batch.columns, batch.kept),
        );
        match self.grow(batch.total) {
            [only] => {
                // A local copy stays in registers.
                let mut state = *only;
                for_each_row(groups.len(), kept.as_ref(), |row| {
                    fold.add(&mut state, read(row))
                });
                *only = state;
            }
            states => for_each_row(groups.len(), kept.as_ref(), |row| {
                fold.add(&mut states[groups[row]], read(row))
            }),
        }
        Ok(())
    }

    fn merge(&mut self, later: &ArrayRef, groups: &[usize], total: usize) -> Result<()> {
        let (fold, later) = (self.fold, later.as_fixed_size_binary());
        let states = self.grow(total);
        for (row, &group) in groups.iter().enumerate() {
            fold.merge(
                &mut states[group],
                &bytemuck::pod_read_unaligned(later.value(row)),
            );
        }
        Ok(())
    }

    fn state(mut self: Box<Self>, total: usize) -> Result<ArrayRef> {
        let bytes = Buffer::from(bytemuck::cast_slice::<_, u8>(self.grow(total)));
        Ok(Arc::new(FixedSizeBinaryArray::try_new(
            size_of::<F::State>() as i32,
            bytes,
            None,
        )?))
    }

    fn finish(mut self: Box<Self>, total: usize) -> Result<ArrayRef> {
        self.grow(total);
        collect_values(total, |group| self.fold.finish(&self.states[group]))
    }

    fn size(&self) -> usize {
        self.states.capacity() * size_of::<F::State>()
    }

    /// A frame is the rows before `middle`, whose state is in `suffixes`, and the rows from there on, in `running`.
    /// No row is ever subtracted, so an infinity or an overflow is forgotten once it leaves the frame.
    fn slide(
        &self,
        columns: &[ArrayRef],
        kept: Option<&NullBuffer>,
        frames: &[Range<usize>],
    ) -> Result<Option<ArrayRef>> {
        let (fold, empty) = (self.fold, F::State::zeroed());
        let (read, kept) = (F::Input::reader(columns)?, present(columns, kept));
        let with = |mut state: F::State, row: usize| {
            if kept.as_ref().is_none_or(|kept| kept.is_valid(row)) {
                fold.add(&mut state, read(row));
            }
            state
        };
        let (mut suffixes, mut middle, mut running) = (Vec::new(), 0, empty);
        let (mut last, mut answer) = (0..0, fold.finish(&empty)?);
        let answers = collect_values(frames.len(), |row| {
            let frame = &frames[row];
            if *frame == last {
                return Ok(answer);
            }
            let mut added = last.end;
            if frame.start != last.start
                && (frame.len() <= F::RECOMPUTED || frame.start >= last.end)
            {
                (middle, added, running) = (frame.start, frame.start, empty);
            } else if frame.start > middle {
                suffixes.clear();
                for row in frame.clone().rev() {
                    let mut suffix = with(empty, row);
                    fold.merge(&mut suffix, suffixes.last().unwrap_or(&empty));
                    suffixes.push(suffix);
                }
                (middle, added, running) = (frame.end, frame.end, empty);
            }
            running = (added..frame.end).fold(running, with);
            let mut state = running;
            if frame.start < middle {
                state = suffixes[middle - frame.start - 1];
                fold.merge(&mut state, &running);
            }
            (last, answer) = (frame.clone(), fold.finish(&state)?);
            Ok(answer)
        });
        answers.map(Some)
    }
}
