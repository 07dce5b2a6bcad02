//! Stable sorting. DataFusion's sort is not stable, so each row's position is its last key.

use std::sync::Arc;

use arrow::array::{RecordBatch, UInt64Array};
use arrow::compute::SortOptions;
use arrow::datatypes::{DataType as Arrow, Field, Schema, SchemaRef};
use datafusion_physical_expr::{LexOrdering, PhysicalSortExpr};
use datafusion_physical_plan::sorts::sort::SortExec;
use datafusion_physical_plan::sorts::sort_preserving_merge::SortPreservingMergeExec;
use tindra_algebra::Plan;
use tindra_expr::{PARTITION_ROWS, SortKey};
use tindra_plan::{DataType, Result};

use crate::bridge::{column, feed};
use crate::columns::{Columns, Layout};
use crate::executor::{Executor, Part, map_part, map_parts, ready};
use crate::shuffle::row_count;

/// A large input is sorted in this many runs, which are then merged.
const RUNS: usize = 8;

/// Appends a column with each row's position in its partition, and gives the order of that column.
pub fn with_positions(
    schema: &SchemaRef,
    parts: Vec<Part<RecordBatch>>,
) -> (SchemaRef, Vec<Part<RecordBatch>>, PhysicalSortExpr) {
    let position = Arc::new(Field::new("position", Arrow::UInt64, false));
    let schema = Arc::new(Schema::new(
        schema
            .fields()
            .iter()
            .cloned()
            .chain([position])
            .collect::<Vec<_>>(),
    ));
    let number = |part| {
        let (schema, mut next) = (schema.clone(), 0);
        map_part(part, move |batch: RecordBatch| {
            let (start, mut columns) = (next, batch.columns().to_vec());
            next += batch.num_rows() as u64;
            columns.push(Arc::new(UInt64Array::from_iter_values(start..next)));
            Ok(RecordBatch::try_new(schema.clone(), columns)?)
        })
    };
    let parts = parts.into_iter().map(number).collect();
    let order = PhysicalSortExpr::new_default(column(&schema, schema.fields().len() - 1));
    (schema, parts, order)
}

/// Sort keys as columns of a layout.
pub struct Order(Vec<PhysicalSortExpr>);

impl Order {
    pub fn new<'a>(layout: &Layout, keys: impl IntoIterator<Item = (usize, &'a SortKey)>) -> Self {
        let key = |(position, key): (usize, &SortKey)| {
            PhysicalSortExpr::new(
                column(&layout.schema, position),
                SortOptions::new(!key.ascending, key.nulls_first),
            )
        };
        Self(keys.into_iter().map(key).collect())
    }
}

impl Executor {
    /// Sorts each partition on its own.
    pub(crate) fn sort_each(
        &self,
        layout: &Layout,
        parts: Vec<Part<RecordBatch>>,
        order: &Order,
        fetch: Option<usize>,
    ) -> Result<Vec<Part<RecordBatch>>> {
        let width = layout.ids.len();
        let (schema, parts, position) = with_positions(&layout.schema, parts);
        let mut sorted = Vec::new();
        // One operator each: the partitions of one would share a top-k threshold, in whatever order they ran.
        for part in parts {
            let Some(keys) = LexOrdering::new(order.0.iter().cloned().chain([position.clone()]))
            else {
                continue;
            };
            sorted.extend(self.drain(Arc::new(
                SortExec::new(keys, feed(&schema, vec![part], None)?).with_fetch(fetch),
            )));
        }
        let kept: Vec<usize> = (0..width).collect();
        Ok(map_parts(sorted, move |batch| Ok(batch.project(&kept)?)))
    }

    pub(crate) fn sort(
        &self,
        input: &Plan,
        keys: &[SortKey],
        fetch: Option<usize>,
        needed: &Columns,
    ) -> Result<Vec<Part>> {
        let keys: Vec<_> = keys
            .iter()
            .filter(|key| !key.expr.is_constant() && key.expr.data_type != DataType::Null)
            .collect();
        if keys.is_empty() {
            return self.start(input, needed, None);
        }
        let mut columns = needed.clone();
        let (parts, ids) =
            self.start_with(input, keys.iter().map(|key| &key.expr), &mut columns)?;
        let layout = columns.layout();
        let order = Order::new(
            &layout,
            ids.iter().filter_map(|id| columns.position(*id)).zip(keys),
        );
        let by_position = layout.clone();
        let mut parts = map_parts(parts, move |rows| by_position.batch(&rows));

        let sorted = match fetch.filter(|fetch| (1..=PARTITION_ROWS).contains(fetch)) {
            Some(fetch) => {
                if parts.len() > 1 {
                    parts =
                        vec![self.gather(self.sort_each(&layout, parts, &order, Some(fetch))?)];
                }
                self.sort_each(&layout, parts, &order, Some(fetch))?
            }
            None => self.sort_all(&layout, self.collect(parts)?, &order)?,
        };
        Ok(map_parts(sorted, move |batch| Ok(layout.rows(&batch))))
    }

    fn sort_all(
        &self,
        layout: &Layout,
        batches: Vec<RecordBatch>,
        order: &Order,
    ) -> Result<Vec<Part<RecordBatch>>> {
        let keys =
            LexOrdering::new(order.0.clone()).filter(|_| row_count(&batches) > PARTITION_ROWS);
        let Some(keys) = keys else {
            return self.sort_each(layout, vec![ready(batches)], order, None);
        };
        let runs = batches
            .chunks(batches.len().div_ceil(RUNS))
            .map(|run| ready(run.to_vec()))
            .collect();
        let runs = feed(
            &layout.schema,
            self.sort_each(layout, runs, order, None)?,
            Some(keys.clone()),
        )?;
        // Without the round robin, a tie goes to the earlier run.
        Ok(self.drain(Arc::new(
            SortPreservingMergeExec::new(keys, runs).with_round_robin_repartition(false),
        )))
    }
}
