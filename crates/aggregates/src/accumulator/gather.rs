//! Aggregates that need all of a group's rows, or all its distinct rows.

use std::ops::Range;
use std::sync::Arc;

use arrow::array::{ArrayRef, AsArray, Int64Array, UInt32Array};
use arrow::compute::take;
use arrow::datatypes::Int64Type;
use tindra_expr::Expr;
use tindra_plan::Result;

use super::shelf::{Shelf, bundle};
use super::tally::Tally;
use super::{Accumulator, Batch, for_each_row, present};
use crate::keys::normalized;
use crate::storage::lists;

/// Rows by group, and in input order within each group.
pub struct Gathered {
    pub columns: Vec<ArrayRef>,
    pub groups: Vec<Range<usize>>,
    /// How often each row came, when only distinct rows were gathered.
    pub counts: Vec<i64>,
}

impl Gathered {
    /// Runs another aggregate on these rows.
    pub fn feed(&self, mut accumulator: Box<dyn Accumulator>) -> Result<ArrayRef> {
        let (mut groups, total) = (Vec::new(), self.groups.len());
        self.groups
            .iter()
            .enumerate()
            .for_each(|(group, rows)| groups.resize(rows.end, group));
        accumulator.update(&Batch {
            columns: &self.columns,
            groups: &groups,
            kept: None,
            total,
        })?;
        accumulator.finish(total)
    }

    /// A list for each group from the first column. `arrange` reorders or drops a group's rows, and answers
    /// whether the group has a list at all.
    pub fn lists(&self, mut arrange: impl FnMut(&mut Vec<usize>) -> bool) -> Result<ArrayRef> {
        let (mut all, mut rows) = (Vec::new(), Vec::new());
        let length = |group: &Range<usize>| {
            rows.clear();
            rows.extend(group.clone());
            arrange(&mut rows).then(|| {
                all.extend(rows.iter().map(|&row| row as u32));
                rows.len()
            })
        };
        let lengths: Vec<_> = self.groups.iter().map(length).collect();
        lists(
            take(&self.columns[0], &UInt32Array::from(all), None)?,
            &lengths,
        )
    }
}

type Finish = dyn Fn(Gathered) -> Result<ArrayRef> + Send + Sync;

pub struct Gather {
    finish: Arc<Finish>,
    /// The columns in which a null drops the row.
    required: Range<usize>,
    tally: Option<Tally>,
    shelf: Shelf,
    /// The group of each row on the shelf.
    groups: Vec<u32>,
}

impl Gather {
    pub fn all(
        arguments: &[Expr],
        finish: impl Fn(Gathered) -> Result<ArrayRef> + Send + Sync + 'static,
    ) -> Box<Self> {
        let shelf = Shelf::new(arguments.iter().map(|argument| argument.data_type.arrow()));
        Box::new(Self {
            finish: Arc::new(finish),
            required: 0..0,
            tally: None,
            shelf,
            groups: Vec::new(),
        })
    }

    pub fn distinct(
        arguments: &[Expr],
        finish: impl Fn(Gathered) -> Result<ArrayRef> + Send + Sync + 'static,
    ) -> Box<Self> {
        Box::new(Self {
            tally: Some(Tally::default()),
            ..*Self::all(arguments, finish)
        })
    }

    /// Drops the rows that have a null in one of these arguments.
    pub fn requiring(mut self: Box<Self>, arguments: Range<usize>) -> Box<Self> {
        self.required = arguments;
        self
    }

    fn add(
        &mut self,
        columns: &[ArrayRef],
        groups: &[usize],
        weights: Option<&[i64]>,
        mut rows: Vec<u32>,
    ) -> Result<()> {
        if let Some(tally) = &mut self.tally {
            tally.keep_new(columns, groups, weights, &mut rows)?;
        }
        self.groups
            .extend(rows.iter().map(|&row| groups[row as usize] as u32));
        self.shelf.add(columns, rows)
    }

    fn gathered(self, total: usize) -> Result<Gathered> {
        let mut groups = vec![0..0; total];
        self.groups
            .iter()
            .for_each(|&group| groups[group as usize].end += 1);
        let mut start = 0;
        for rows in &mut groups {
            (*rows, start) = (start..start, start + rows.end);
        }
        let mut order = vec![0; self.groups.len()];
        for (&group, row) in self.groups.iter().zip(0..) {
            let end = &mut groups[group as usize].end;
            order[*end] = row;
            *end += 1;
        }
        let order = UInt32Array::from(order);
        let columns = self
            .shelf
            .read((!self.groups.is_sorted()).then_some(&order))?;
        let Some(tally) = self.tally else {
            return Ok(Gathered {
                columns,
                groups,
                counts: Vec::new(),
            });
        };
        let counts = order
            .values()
            .iter()
            .map(|&row| tally.counts[row as usize])
            .collect();
        Ok(Gathered {
            columns: columns.iter().map(normalized).collect::<Result<_>>()?,
            groups,
            counts,
        })
    }
}

impl Accumulator for Gather {
    fn fresh(&self) -> Box<dyn Accumulator> {
        Box::new(Self {
            finish: self.finish.clone(),
            required: self.required.clone(),
            tally: self.tally.as_ref().map(|_| Tally::default()),
            shelf: self.shelf.emptied(),
            groups: Vec::new(),
        })
    }

    fn update(&mut self, batch: &Batch) -> Result<()> {
        let kept = present(&batch.columns[self.required.clone()], batch.kept);
        let mut rows = Vec::with_capacity(batch.groups.len());
        for_each_row(batch.groups.len(), kept.as_ref(), |row| {
            rows.push(row as u32)
        });
        self.add(batch.columns, batch.groups, None, rows)
    }

    fn merge(&mut self, states: &ArrayRef, groups: &[usize], _total: usize) -> Result<()> {
        let (offsets, rows) = (
            states.as_list::<i32>().offsets(),
            states.as_list::<i32>().values(),
        );
        let mut row_groups = Vec::new();
        offsets
            .lengths()
            .zip(groups)
            .for_each(|(length, &group)| row_groups.extend(std::iter::repeat_n(group, length)));
        let (_, mut columns, _) = rows
            .as_struct()
            .slice(offsets[0] as usize, row_groups.len())
            .into_parts();
        let counts = columns.pop_if(|_| self.tally.is_some());
        let weights = counts
            .as_ref()
            .map(|counts| &**counts.as_primitive::<Int64Type>().values());
        self.add(
            &columns,
            &row_groups,
            weights,
            (0..row_groups.len() as u32).collect(),
        )
    }

    fn state(self: Box<Self>, total: usize) -> Result<ArrayRef> {
        let counted = self.tally.is_some();
        let Gathered {
            mut columns,
            groups,
            counts,
        } = self.gathered(total)?;
        if counted {
            columns.push(Arc::new(Int64Array::from(counts)));
        }
        lists(
            Arc::new(bundle(columns, None)?),
            &groups
                .iter()
                .map(|rows| Some(rows.len()))
                .collect::<Vec<_>>(),
        )
    }

    fn finish(self: Box<Self>, total: usize) -> Result<ArrayRef> {
        self.finish.clone()(self.gathered(total)?)
    }

    fn size(&self) -> usize {
        self.shelf.bytes()
            + self.groups.capacity() * size_of::<u32>()
            + self.tally.as_ref().map_or(0, Tally::size)
    }
}
