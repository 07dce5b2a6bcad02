//! Feeding partitions to DataFusion's operators and reading theirs.

use std::fmt;
use std::sync::{Arc, Mutex};

use arrow::array::RecordBatch;
use arrow::datatypes::SchemaRef;
use datafusion_common::DataFusionError;
use datafusion_execution::{SendableRecordBatchStream, TaskContext};
use datafusion_physical_expr::expressions::Column;
use datafusion_physical_expr::{LexOrdering, PhysicalExpr};
use datafusion_physical_plan::stream::RecordBatchStreamAdapter;
use datafusion_physical_plan::streaming::{PartitionStream, StreamingTableExec};
use datafusion_physical_plan::{ExecutionPlan, ExecutionPlanProperties};
use futures::{StreamExt, TryStreamExt, future, stream};
use tindra_expr::{from_datafusion, to_datafusion};
use tindra_plan::{Error, Result};

use crate::executor::{Executor, Part, ready};

pub type Operator = Arc<dyn ExecutionPlan>;

struct Feed {
    schema: SchemaRef,
    part: Mutex<Option<Part<RecordBatch>>>,
}

impl fmt::Debug for Feed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Feed")
    }
}

impl PartitionStream for Feed {
    fn schema(&self) -> &SchemaRef {
        &self.schema
    }

    fn execute(&self, _: Arc<TaskContext>) -> SendableRecordBatchStream {
        let part = self.part.lock().ok().and_then(|mut part| part.take());
        let part = part.unwrap_or_else(|| {
            stream::iter([Err(Error::internal("A partition was read twice."))]).boxed()
        });
        Box::pin(RecordBatchStreamAdapter::new(
            self.schema.clone(),
            part.map_err(to_datafusion),
        ))
    }
}

/// Our error type for a DataFusion result.
pub fn ours<T>(result: Result<T, DataFusionError>) -> Result<T> {
    result.map_err(from_datafusion)
}

pub fn column(schema: &SchemaRef, position: usize) -> Arc<dyn PhysicalExpr> {
    Arc::new(Column::new(schema.field(position).name(), position))
}

/// A leaf operator over partitions that are each in the given order, if any.
pub fn feed(
    schema: &SchemaRef,
    mut parts: Vec<Part<RecordBatch>>,
    order: Option<LexOrdering>,
) -> Result<Operator> {
    if parts.is_empty() {
        parts.push(ready([]));
    }
    let feed = |part| {
        Arc::new(Feed {
            schema: schema.clone(),
            part: Mutex::new(Some(part)),
        }) as Arc<dyn PartitionStream>
    };
    Ok(Arc::new(ours(StreamingTableExec::try_new(
        schema.clone(),
        parts.into_iter().map(feed).collect(),
        None,
        order,
        false,
        None,
    ))?))
}

impl Executor {
    /// An operator's partitions.
    pub(crate) fn drain(&self, operator: Operator) -> Vec<Part<RecordBatch>> {
        let part = |index| {
            let (operator, task, interrupt) = (
                operator.clone(),
                self.task(),
                self.context.interrupt.clone(),
            );
            let batches = stream::once(async move { operator.execute(index, task) }).try_flatten();
            let batches = batches.map(move |batch| interrupt.check().and(ours(batch)));
            batches
                .try_filter(|batch| future::ready(batch.num_rows() > 0))
                .boxed()
        };
        (0..operator.output_partitioning().partition_count())
            .map(part)
            .collect()
    }
}
