//! A table held in memory.

use std::sync::Arc;

use arrow::array::RecordBatch;
use tindra_plan::{Result, StructField};

use crate::{BATCH_ROWS, Batches, Partition, ScanRequest, Source, SourceSize};

/// Rows in one partition of a table that has no partitions of its own.
pub const PARTITION_ROWS: usize = 16 * BATCH_ROWS;

pub struct MemoryTable {
    schema: Vec<StructField>,
    partitions: Vec<Arc<[RecordBatch]>>,
}

impl MemoryTable {
    /// Keeps the partitions and batches as they are.
    pub fn partitioned(schema: Vec<StructField>, partitions: Vec<Vec<RecordBatch>>) -> Self {
        Self {
            schema,
            partitions: partitions.into_iter().map(Arc::from).collect(),
        }
    }

    /// Cuts the rows into batches and partitions. The columns must have the schema's Arrow types.
    pub fn new(schema: Vec<StructField>, batches: impl IntoIterator<Item = RecordBatch>) -> Self {
        let (mut partitions, mut rows) = (vec![Vec::new()], 0);
        for batch in batches {
            for start in (0..batch.num_rows()).step_by(BATCH_ROWS) {
                if rows >= PARTITION_ROWS {
                    partitions.push(Vec::new());
                    rows = 0;
                }
                let len = BATCH_ROWS.min(batch.num_rows() - start);
                let last = partitions.len() - 1;
                partitions[last].push(batch.slice(start, len));
                rows += len;
            }
        }
        Self::partitioned(schema, partitions)
    }

    pub fn batches(&self) -> impl Iterator<Item = &RecordBatch> {
        self.partitions
            .iter()
            .flat_map(|partition| partition.iter())
    }
}

impl Source for MemoryTable {
    fn describe(&self) -> String {
        "rows in memory".into()
    }

    fn schema(&self) -> &[StructField] {
        &self.schema
    }

    fn size(&self) -> SourceSize {
        SourceSize {
            rows: self.batches().map(RecordBatch::num_rows).sum::<usize>() as f64,
        }
    }

    fn scan(&self, request: &ScanRequest) -> Result<Vec<Partition>> {
        let columns: Arc<[usize]> = request.columns.as_slice().into();
        let partition = |batches: &Arc<[RecordBatch]>| -> Partition {
            let (batches, columns) = (batches.clone(), columns.clone());
            Box::new(move || {
                Ok(
                    Box::new((0..batches.len()).map(move |i| Ok(batches[i].project(&columns)?)))
                        as Batches,
                )
            })
        };
        Ok(self.partitions.iter().map(partition).collect())
    }
}
