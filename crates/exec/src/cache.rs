//! `cache()`: rows computed once and kept in memory.

use arrow::array::RecordBatch;
use arrow::compute::BatchCoalescer;
use arrow::datatypes::SchemaRef;
use futures::{StreamExt, TryStreamExt, stream};
use tindra_algebra::{Branch, optimize};
use tindra_expr::{BATCH_ROWS, ColumnId, MemoryTable};
use tindra_plan::{Attachment, Result, StructField};

use crate::columns::{Columns, Projection};
use crate::executor::{Executor, Part};

/// Copies a partition into full batches, so that it holds on to no buffer of rows that were filtered out.
async fn compact(mut part: Part<RecordBatch>, schema: SchemaRef) -> Result<Vec<RecordBatch>> {
    let mut batches = BatchCoalescer::new(schema, BATCH_ROWS);
    while let Some(batch) = part.try_next().await? {
        batches.push_batch(batch)?;
    }
    batches.finish_buffered_batch()?;
    Ok(std::iter::from_fn(|| batches.next_completed_batch()).collect())
}

impl Executor {
    /// The partitions stay as they were, so caching changes no seeded draw.
    pub(crate) fn cache(
        &self,
        input: &Branch,
        columns: &[ColumnId],
        store: &Attachment,
        needed: &Columns,
    ) -> Result<Vec<Part>> {
        let table = store.get_or_make(|_| {
            let schema = Projection::new(&input.values).schema;
            let parts =
                self.project(&*optimize(&self.context, &input.plan)?, &input.values, None)?;
            let partitions = self.collect(
                parts
                    .into_iter()
                    .map(|part| stream::once(compact(part, schema.clone())).boxed())
                    .collect(),
            )?;
            let fields = input
                .values
                .iter()
                .map(|value| StructField::new(value.name.clone(), value.data_type.clone(), true));
            Ok(MemoryTable::partitioned(fields.collect(), partitions))
        })?;
        // A setting such as ANSI mode can change a DataFrame's types after it was cached.
        let stored = tindra_expr::Source::schema(&*table)
            .iter()
            .map(|field| &field.data_type);
        if !stored.eq(input.values.iter().map(|value| &value.data_type)) {
            store.clear();
            return self.cache(input, columns, store, needed);
        }
        self.scan(&*table, columns, &[], needed, None)
    }
}
