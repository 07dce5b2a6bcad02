//! Aggregates that keep a digest of bounded size for each group.

use std::sync::Arc;

use arrow::array::{ArrayRef, AsArray, LargeBinaryBuilder};
use bytemuck::Pod;
use tindra_expr::{Element, Reader};
use tindra_plan::Result;

use super::{Accumulator, Batch, for_each_row, present};

/// It reads the first argument. Rows with a null argument are skipped.
pub trait Summary: Clone + Send + Sync + 'static {
    type Input: Element + ?Sized;

    fn add(&mut self, value: <Self::Input as Element>::Item<'_>);
    fn into_bytes(self) -> Vec<u8>;
    /// Adds what [`Self::into_bytes`] gave.
    fn merge(&mut self, bytes: &[u8]);
    fn heap_size(&self) -> usize;
}

pub fn from_words<T: Pod>(words: &[T]) -> Vec<u8> {
    bytemuck::cast_slice(words).to_vec()
}

pub fn to_words<T: Pod>(bytes: &[u8]) -> impl Iterator<Item = T> {
    bytes
        .chunks_exact(size_of::<T>())
        .map(bytemuck::pod_read_unaligned)
}

type Finish<S> = dyn Fn(Vec<S>) -> Result<ArrayRef> + Send + Sync;

pub struct Summaries<S> {
    empty: S,
    finish: Arc<Finish<S>>,
    groups: Vec<S>,
    heap_size: usize,
}

impl<S: Summary> Summaries<S> {
    pub fn of(
        empty: S,
        finish: impl Fn(Vec<S>) -> Result<ArrayRef> + Send + Sync + 'static,
    ) -> Box<dyn Accumulator> {
        Box::new(Self {
            empty,
            finish: Arc::new(finish),
            groups: Vec::new(),
            heap_size: 0,
        })
    }

    fn grow(&mut self, total: usize) {
        self.groups.resize(total, self.empty.clone());
    }

    #[inline]
    fn change(&mut self, group: usize, change: impl FnOnce(&mut S)) {
        let summary = &mut self.groups[group];
        let before = summary.heap_size();
        change(summary);
        self.heap_size = self.heap_size + summary.heap_size() - before;
    }
}

impl<S: Summary> Accumulator for Summaries<S> {
    fn fresh(&self) -> Box<dyn Accumulator> {
        Box::new(Self {
            empty: self.empty.clone(),
            finish: self.finish.clone(),
            groups: Vec::new(),
            heap_size: 0,
        })
    }

    fn update(&mut self, batch: &Batch) -> Result<()> {
        self.grow(batch.total);
        let values = Reader::<S::Input>::of(&batch.columns[0]);
        for_each_row(
            batch.groups.len(),
            present(batch.columns, batch.kept).as_ref(),
            |row| {
                if let Some(value) = values.get(row) {
                    self.change(batch.groups[row], |summary| summary.add(value));
                }
            },
        );
        Ok(())
    }

    fn merge(&mut self, states: &ArrayRef, groups: &[usize], total: usize) -> Result<()> {
        self.grow(total);
        let states = states.as_binary::<i64>();
        for (row, &group) in groups.iter().enumerate() {
            self.change(group, |summary| summary.merge(states.value(row)));
        }
        Ok(())
    }

    fn state(mut self: Box<Self>, total: usize) -> Result<ArrayRef> {
        self.grow(total);
        let mut states = LargeBinaryBuilder::new();
        self.groups
            .into_iter()
            .for_each(|summary| states.append_value(summary.into_bytes()));
        Ok(Arc::new(states.finish()))
    }

    fn finish(mut self: Box<Self>, total: usize) -> Result<ArrayRef> {
        self.grow(total);
        (self.finish)(self.groups)
    }

    fn size(&self) -> usize {
        self.heap_size + self.groups.capacity() * size_of::<S>()
    }
}
