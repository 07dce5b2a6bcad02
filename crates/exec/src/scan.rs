//! Reading a source.

use std::sync::Arc;

use futures::{StreamExt, TryStreamExt, stream};
use tindra_expr::{
    ColumnId, Comparison, Expr, Kind, Operator, Partition, Rows, ScanRequest, Source,
};
use tindra_plan::Result;

use crate::columns::Columns;
use crate::executor::{Executor, Part};

/// Reads a condition as `column <operator> literal`.
fn comparison(condition: &Expr, columns: &[ColumnId]) -> Option<Comparison> {
    use Operator::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual};
    let (operator, [a, b]) = condition.operator()? else {
        return None;
    };
    let mirrored = match operator {
        Equal => Equal,
        Less => Greater,
        LessOrEqual => GreaterOrEqual,
        Greater => Less,
        GreaterOrEqual => LessOrEqual,
        _ => return None,
    };
    let (id, operator, value) = match (a.kind(), b.kind()) {
        (Kind::Column(id), Kind::Literal(value)) => (id, operator, value),
        (Kind::Literal(value), Kind::Column(id)) => (id, mirrored, value),
        _ => return None,
    };
    let column = columns.iter().position(|column| column == id)?;
    (value.logical_null_count() == 0 && a.data_type == b.data_type).then(|| Comparison {
        column,
        operator,
        value: value.clone(),
    })
}

impl Executor {
    pub(crate) fn scan(
        &self,
        source: &dyn Source,
        columns: &[ColumnId],
        filters: &[Expr],
        needed: &Columns,
        limit: Option<usize>,
    ) -> Result<Vec<Part>> {
        let (positions, ids): (Vec<usize>, Vec<ColumnId>) = columns
            .iter()
            .copied()
            .enumerate()
            .filter(|(_, id)| needed.contains(*id))
            .unzip();
        let comparisons = filters
            .iter()
            .filter_map(|filter| comparison(filter, columns))
            .collect();
        let request = ScanRequest {
            columns: positions,
            comparisons,
            limit,
            context: self.context.clone(),
        };
        let partitions = self.workers.pool.install(|| source.scan(&request))?;
        let ids: Arc<[ColumnId]> = ids.into();
        let part = |open: Partition| {
            let (ids, interrupt) = (ids.clone(), self.context.interrupt.clone());
            let batches = stream::once(async move { open().map(stream::iter) }).try_flatten();
            // Yielding after each batch lets other queries in, and lets a dropped query stop.
            let yielding = batches.then(|batch| async move {
                tokio::task::yield_now().await;
                batch
            });
            yielding
                .map(move |batch| {
                    interrupt
                        .check()
                        .and(batch)
                        .map(|batch| Rows::of(&ids, &batch))
                })
                .boxed()
        };
        Ok(partitions.into_iter().map(part).collect())
    }
}
