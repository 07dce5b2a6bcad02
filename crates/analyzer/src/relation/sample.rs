//! `sample` and `randomSplit`.

use std::sync::Arc;

use arrow::array::{Array, ListArray, StructArray};
use arrow::buffer::OffsetBuffer;
use tindra_algebra::Node;
use tindra_expr::random::{SPARK_ROWS, uniform};
use tindra_expr::{Expr, SortKey};
use tindra_plan::{Attachment, DataType, Result, ensure, list_field};

use super::poisson;
use super::range::whole_number;
use crate::block::Block;
use crate::{Analyzer, Scope};

/// Copies of one row, on average, in a sample with replacement.
const MAX_FRACTION: f64 = 10_000.0;

impl Block<'_> {
    pub(super) fn sample(
        mut self,
        lower: f64,
        upper: f64,
        with_replacement: bool,
        seed: &str,
    ) -> Result<Scope> {
        let (seed, fraction) = (whole_number(seed, "A seed")?, upper - lower);
        let most = if with_replacement {
            MAX_FRACTION
        } else {
            1.0 + 1e-6
        };
        ensure!(
            (0.0..=most).contains(&fraction),
            "INVALID_FRACTION_VALUE",
            "The fraction must be from 0 to {}, and is {fraction}.",
            most.floor()
        );
        if with_replacement {
            let counts =
                self.in_each_partition(|partition| Ok(poisson::counts(seed, partition, fraction)))?;
            let copies = Expr::call(
                DataType::array(DataType::structure([]), false),
                vec![counts],
                |values, rows| {
                    let counts = values[0].read::<f64>();
                    let offsets = OffsetBuffer::<i32>::from_lengths(
                        (0..rows).map(|row| counts.get(row).unwrap_or(0.0) as usize),
                    );
                    let nothing = StructArray::new_empty_fields(offsets[rows] as usize, None);
                    Ok(Arc::new(ListArray::try_new(
                        list_field(nothing.data_type().clone()),
                        offsets,
                        Arc::new(nothing),
                        None,
                    )?))
                },
            );
            let rows = self.lower(&copies)?;
            return Ok(self.scope.with(|input| Node::Generate {
                input,
                rows,
                outer: false,
                columns: Vec::new(),
            }));
        }
        let draws =
            self.in_each_partition(|partition| Ok(uniform(seed.wrapping_add(partition))))?;
        let kept = Expr::map1::<f64, bool>(DataType::Boolean, draws, move |draw| {
            Ok(Some((lower..upper).contains(&draw)))
        });
        self.filter(&kept.named(format!("sample({lower}, {upper})")))?;
        Ok(self.scope)
    }
}

impl Analyzer {
    /// Spark sorts by every column that has an order before it draws. We do too where that makes our rows the same as
    /// Spark's; a larger input is drawn on as it comes, since its order is the same in every query.
    pub(super) fn split_order(&self, scope: Scope, state: &Attachment) -> Result<Scope> {
        if self.host.schema_only() {
            return Ok(scope);
        }
        let is_small = state.get_or_make(|_| {
            let first = Arc::new(Node::Limit {
                input: scope.plan.clone(),
                skip: 0,
                fetch: Some(SPARK_ROWS + 1),
            });
            Ok(self.host.collect(&first, &[])?.num_rows() <= SPARK_ROWS)
        })?;
        if !*is_small {
            return Ok(scope);
        }
        let partitioning = self.partitioning(&scope.plan);
        let keys = partitioning
            .iter()
            .map(|partitioning| partitioning.column.clone())
            .chain(scope.columns())
            .filter(|column| column.data_type.is_orderable())
            .map(SortKey::ascending)
            .collect();
        let mut sorted = scope.with(|input| Node::Sort {
            input,
            keys,
            fetch: None,
        });
        if let Some(partitioning) = partitioning {
            self.partition_by(&mut sorted, partitioning.column, partitioning.count);
        }
        Ok(sorted)
    }
}
