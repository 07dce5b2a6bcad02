//! Bringing each window partition together, in order, for `window` to evaluate.

use arrow::array::RecordBatch;
use arrow::compute::concat_batches;
use futures::{StreamExt, TryStreamExt, stream};
use tindra_algebra::{Bound, Plan, WindowCall};
use tindra_expr::{Expr, SortKey};
use tindra_plan::Result;

use crate::bundle::in_batches;
use crate::columns::Columns;
use crate::executor::{Executor, Part, flat_map_parts, map_parts};
use crate::sort::Order;
use crate::window::evaluate;

impl Executor {
    pub(crate) fn window(
        &self,
        input: &Plan,
        partition_by: &[Expr],
        order_by: &[SortKey],
        calls: &[WindowCall],
        needed: &Columns,
    ) -> Result<Vec<Part>> {
        let mut columns = needed.clone();
        let calls: Vec<_> = calls
            .iter()
            .filter(|call| columns.remove(call.id))
            .cloned()
            .collect();
        for call in &calls {
            columns.add_read_by(&call.function);
            for bound in [&call.frame.lower, &call.frame.upper] {
                if let Bound::Value(value) = bound {
                    columns.add_read_by(value);
                }
            }
        }
        let mut keys: Vec<_> = partition_by
            .iter()
            .cloned()
            .map(SortKey::ascending)
            .chain(order_by.iter().cloned())
            .collect();
        let (parts, ids) =
            self.start_with(input, keys.iter().map(|key| &key.expr), &mut columns)?;
        keys.iter_mut()
            .zip(&ids)
            .for_each(|(key, id)| key.expr = key.expr.as_column(*id));

        let layout = columns.layout();
        let positions: Vec<usize> = ids.iter().filter_map(|id| columns.position(*id)).collect();
        let by_position = layout.clone();
        let batches = self.collect(map_parts(parts, move |rows| by_position.batch(&rows)))?;
        let mut parts = self.shuffle(batches, positions[..partition_by.len()].to_vec())?;
        if !keys.is_empty() {
            parts = self.sort_each(
                &layout,
                parts,
                &Order::new(&layout, positions.into_iter().zip(&keys)),
                None,
            )?;
        }

        let whole = parts
            .into_iter()
            .map(|part| stream::once(part.try_collect::<Vec<RecordBatch>>()).boxed())
            .collect();
        let width = partition_by.len();
        Ok(flat_map_parts(whole, move |batches| {
            let mut rows = layout.rows(&concat_batches(&layout.schema, &batches)?);
            if !rows.is_empty() {
                let results = evaluate(&rows, &ids[..width], &keys[width..], &calls)?;
                calls
                    .iter()
                    .zip(results)
                    .for_each(|(call, result)| rows.insert(call.id, result));
            }
            Ok(in_batches(rows))
        }))
    }
}
