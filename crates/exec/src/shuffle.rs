//! Splitting rows by key, so that each key's rows can be finished on one worker.

use arrow::array::RecordBatch;
use arrow::compute::take_record_batch;
use datafusion_common::hash_utils::{QualityRandomState, create_hashes};
use tindra_expr::PARTITION_ROWS;
use tindra_plan::Result;

use crate::bridge::ours;
use crate::executor::{Executor, Part, map_parts, ready};

/// Fixed, as the order of the result follows it.
const WAYS: usize = 16;

pub fn row_count(batches: &[RecordBatch]) -> usize {
    batches.iter().map(RecordBatch::num_rows).sum()
}

fn split(batch: &RecordBatch, keys: &[usize]) -> Result<Vec<RecordBatch>> {
    let mut hashes = vec![0; batch.num_rows()];
    let keys = keys
        .iter()
        .map(|&key| batch.column(key).clone())
        .collect::<Vec<_>>();
    ours(create_hashes(
        &keys,
        &QualityRandomState::with_seed(0x7469_6e64),
        &mut hashes,
    ))?;
    let mut rows = vec![Vec::new(); WAYS];
    hashes
        .iter()
        .zip(0u32..)
        .for_each(|(hash, row)| rows[*hash as usize % WAYS].push(row));
    rows.into_iter()
        .map(|rows| {
            Ok(take_record_batch(
                batch,
                &arrow::array::UInt32Array::from(rows),
            )?)
        })
        .collect()
}

impl Executor {
    /// Within a partition, rows keep their order. A small input stays whole.
    pub(crate) fn shuffle(
        &self,
        batches: Vec<RecordBatch>,
        keys: Vec<usize>,
    ) -> Result<Vec<Part<RecordBatch>>> {
        if keys.is_empty() || row_count(&batches) <= PARTITION_ROWS {
            return Ok(vec![ready(batches)]);
        }
        let parts = batches.into_iter().map(|batch| ready([batch])).collect();
        let mut ways = vec![Vec::new(); WAYS];
        for pieces in self.collect(map_parts(parts, move |batch| split(&batch, &keys)))? {
            ways.iter_mut()
                .zip(pieces)
                .filter(|(_, piece)| piece.num_rows() > 0)
                .for_each(|(way, piece)| way.push(piece));
        }
        Ok(ways.into_iter().map(ready).collect())
    }
}
