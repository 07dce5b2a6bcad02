//! The partial states of an aggregate, in partition order.

use std::sync::Arc;

use arrow::array::RecordBatch;
use futures::TryStreamExt;
use tindra_expr::PARTITION_ROWS;
use tindra_plan::Result;

use super::groups::{Grouping, Groups};
use super::{GROUPS, Outcome};
use crate::executor::Executor;
use crate::part::Part;
use crate::spill::{Stash, Stored, Working, total_bytes};

/// States must be this many times smaller than their input for one thread to keep up with merging them.
const LEAST_REDUCTION: usize = 4;

/// Where a few groups recur in every partition, their states are merged as they come, and never held together. From
/// the first states that are too large for that, all are kept for the workers to merge.
pub struct States {
    merged: Groups,
    memory: Working,
    most_bytes: usize,
    input_bytes: usize,
    state_bytes: usize,
    kept: Vec<Stored>,
}

pub enum Gathered {
    Answers(RecordBatch),
    Merged(Groups, Working),
    Kept(Vec<Stored>),
}

impl States {
    pub fn new(executor: &Executor, grouping: &Arc<Grouping>) -> Result<Self> {
        Ok(Self {
            merged: Groups::new(grouping)?,
            memory: Working::new(&executor.budget, GROUPS),
            most_bytes: executor.piece_bytes(),
            input_bytes: 0,
            state_bytes: 0,
            kept: Vec::new(),
        })
    }

    /// Adds the states of the next partition, which had so many bytes of input.
    fn add(&mut self, states: Vec<Stored>, input_bytes: usize) -> Result<()> {
        let bytes = total_bytes(&states);
        self.input_bytes += input_bytes;
        self.state_bytes += bytes;
        let is_small = LEAST_REDUCTION * self.state_bytes <= self.input_bytes
            && self.merged.len() <= PARTITION_ROWS
            && self.merged.bytes() + bytes <= self.most_bytes;
        if !(is_small && self.kept.is_empty()) {
            self.kept.extend(states);
            return Ok(());
        }
        for stored in states {
            self.merged.merge(&stored.load()?)?;
        }
        self.memory.set(self.merged.bytes());
        Ok(())
    }

    pub(super) async fn gather(
        mut self,
        mut outcomes: Part<Outcome>,
        stash: Arc<Stash>,
    ) -> Result<Gathered> {
        while let Some(outcome) = outcomes.try_next().await? {
            match outcome {
                Outcome::States(states, input_bytes) => self.add(states, input_bytes)?,
                Outcome::Answers(answers) => return Ok(Gathered::Answers(answers)),
            }
        }
        if self.kept.is_empty() {
            return Ok(Gathered::Merged(self.merged, self.memory));
        }
        if self.merged.has_rows {
            self.kept.insert(0, stash.put(&self.merged.into_states()?)?);
        }
        Ok(Gathered::Kept(self.kept))
    }
}
