//! Joins. One side is held in memory and the other streams past it, keeping its order, as in Spark's broadcast joins.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use arrow::array::{BooleanArray, RecordBatch};
use arrow::datatypes::{DataType as Arrow, Schema};
use datafusion_common::{JoinSide, JoinType as Mode, NullEquality};
use datafusion_expr::ColumnarValue;
use datafusion_physical_expr::{LexOrdering, PhysicalExpr};
use datafusion_physical_plan::joins::utils::{ColumnIndex, JoinFilter};
use datafusion_physical_plan::joins::{HashJoinExec, NestedLoopJoinExec, PartitionMode};
use tindra_algebra::{Join, JoinKey, JoinType, Plan, estimate, join_key};
use tindra_expr::{ColumnId, Expr, Rows, to_datafusion};
use tindra_plan::Result;

use crate::bridge::{Operator, column, feed, ours};
use crate::columns::{Columns, Layout};
use crate::executor::{Executor, Part, map_parts};
use crate::pipeline::rows_passing;
use crate::sort::with_positions;

/// Up to this size, a side is picked for the order of the result rather than for speed.
const LARGE_ROWS: f64 = 100_000.0;

/// The conditions that are not hash keys, in DataFusion's clothes.
struct Residual {
    layout: Layout,
    conditions: Vec<Expr>,
}

impl PhysicalExpr for Residual {
    fn data_type(&self, _: &Schema) -> datafusion_common::Result<Arrow> {
        Ok(Arrow::Boolean)
    }

    fn nullable(&self, _: &Schema) -> datafusion_common::Result<bool> {
        Ok(false)
    }

    fn evaluate(&self, batch: &RecordBatch) -> datafusion_common::Result<ColumnarValue> {
        let passing =
            rows_passing(&self.conditions, &self.layout.rows(batch)).map_err(to_datafusion)?;
        Ok(ColumnarValue::Array(Arc::new(BooleanArray::new(
            passing, None,
        ))))
    }

    fn children(&self) -> Vec<&Arc<dyn PhysicalExpr>> {
        Vec::new()
    }

    fn with_new_children(
        self: Arc<Self>,
        _: Vec<Arc<dyn PhysicalExpr>>,
    ) -> datafusion_common::Result<Arc<dyn PhysicalExpr>> {
        Ok(self)
    }

    fn fmt_sql(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.conditions
            .iter()
            .try_for_each(|condition| write!(f, "{condition:?} "))
    }
}

impl fmt::Display for Residual {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.fmt_sql(f)
    }
}

impl fmt::Debug for Residual {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.fmt_sql(f)
    }
}

impl PartialEq for Residual {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Residual {}

impl Hash for Residual {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.layout.ids.hash(state);
    }
}

struct Side {
    columns: Columns,
    keys: Vec<usize>,
    layout: Layout,
    parts: Vec<Part<RecordBatch>>,
}

/// Whether to hold the left side rather than the right.
fn holds_left(join: &Join, hashed: bool) -> bool {
    let (left, right) = (estimate(&join.left).rows, estimate(&join.right).rows);
    match join.kind {
        // The held side is the outer loop, and Spark's product goes by left row.
        JoinType::Inner if !hashed => right > 1.0 && (left <= LARGE_ROWS / 10.0 || left < right),
        JoinType::Inner => right > 2.0 * left,
        JoinType::Right => left <= LARGE_ROWS || left <= 4.0 * right,
        _ => right > LARGE_ROWS && right > 4.0 * left,
    }
}

/// DataFusion's left side is the one that is held.
fn mode(kind: JoinType, holds_left: bool) -> Mode {
    let mode = match kind {
        JoinType::Inner => Mode::Inner,
        JoinType::Left => Mode::Left,
        JoinType::Right => Mode::Right,
        JoinType::Full => Mode::Full,
        JoinType::Semi => Mode::LeftSemi,
        JoinType::Anti => Mode::LeftAnti,
        JoinType::Mark(_) => Mode::LeftMark,
    };
    if holds_left { mode } else { mode.swap() }
}

fn residual_filter(
    conditions: Vec<Expr>,
    held: &Columns,
    streamed: &Columns,
) -> Option<JoinFilter> {
    let layout = Columns::read_by(&conditions).layout();
    let index = |id: &ColumnId| match held.position(*id) {
        Some(index) => Some(ColumnIndex {
            index,
            side: JoinSide::Left,
        }),
        None => Some(ColumnIndex {
            index: streamed.position(*id)?,
            side: JoinSide::Right,
        }),
    };
    let (indices, schema) = (
        layout.ids.iter().filter_map(index).collect(),
        layout.schema.clone(),
    );
    (!conditions.is_empty())
        .then(|| JoinFilter::new(Arc::new(Residual { layout, conditions }), indices, schema))
}

impl Executor {
    fn side<'a>(
        &self,
        plan: &Plan,
        mut columns: Columns,
        keys: impl Iterator<Item = &'a Expr>,
    ) -> Result<Side> {
        let mut exprs: Vec<Expr> = keys.cloned().collect();
        let count = exprs.len();
        if count == 0 && columns.len() == 0 {
            // DataFusion counts a join's rows by its columns.
            exprs.push(Expr::boolean(true));
        }
        let (parts, ids) = self.start_with(plan, &exprs, &mut columns)?;
        let (layout, keys) = (
            columns.layout(),
            ids[..count]
                .iter()
                .filter_map(|id| columns.position(*id))
                .collect(),
        );
        let by_position = layout.clone();
        Ok(Side {
            columns,
            keys,
            layout,
            parts: map_parts(parts, move |rows| by_position.batch(&rows)),
        })
    }

    pub(crate) fn join(&self, join: &Join, needed: &Columns) -> Result<Vec<Part>> {
        let left_columns = join.left.outputs();
        let found: Vec<_> = join
            .conditions
            .iter()
            .map(|condition| join_key(condition, &left_columns))
            .collect();
        // Nulls match in all keys or in none, so a plain equality beside a null-safe one is checked again.
        let null_safe = found.iter().flatten().any(|key| key.null_safe);
        let checked =
            |key: &Option<JoinKey>| key.as_ref().is_none_or(|key| null_safe && !key.null_safe);
        let residual: Vec<Expr> = join
            .conditions
            .iter()
            .zip(&found)
            .filter(|(_, key)| checked(key))
            .map(|(c, _)| c.clone())
            .collect();
        let keys: Vec<JoinKey> = found.into_iter().flatten().collect();

        let mark = if let JoinType::Mark(id) = join.kind {
            Some(id)
        } else {
            None
        };
        let read = needed.only(|id| Some(id) != mark).with(&residual);
        let left = self.side(
            &join.left,
            read.only(|id| left_columns.contains(&id)),
            keys.iter().map(|key| &key.left),
        )?;
        let right = self.side(
            &join.right,
            read.only(|id| !left_columns.contains(&id)),
            keys.iter().map(|key| &key.right),
        )?;
        let holds_left = holds_left(join, !keys.is_empty());
        let (mode, (held, mut streamed)) = (
            mode(join.kind, holds_left),
            if holds_left {
                (left, right)
            } else {
                (right, left)
            },
        );

        // The held side's unmatched rows come from whichever partition ends last, so there must be just one.
        if matches!(mode, Mode::Left | Mode::Full) {
            streamed.parts = vec![self.merge(streamed.parts)];
        }
        // DataFusion keeps the streamed side's unmatched rows in place only if that side is sorted.
        let (streamed_schema, streamed_parts, position) =
            with_positions(&streamed.layout.schema, streamed.parts);
        let streamed_input = feed(
            &streamed_schema,
            streamed_parts,
            LexOrdering::new([position]),
        )?;
        let held_input = feed(&held.layout.schema, vec![self.gather(held.parts)], None)?;

        let held_ids = held.layout.ids.iter().copied().map(Some);
        let streamed_ids = streamed.layout.ids.iter().copied().map(Some).chain([None]);
        let output: Vec<Option<ColumnId>> = match mode {
            Mode::LeftSemi | Mode::LeftAnti | Mode::LeftMark => {
                held_ids.chain(mark.map(Some)).collect()
            }
            Mode::RightSemi | Mode::RightAnti | Mode::RightMark => {
                streamed_ids.chain(mark.map(Some)).collect()
            }
            _ => held_ids.chain(streamed_ids).collect(),
        };
        let (mut projection, ids): (Vec<usize>, Vec<ColumnId>) = output
            .into_iter()
            .enumerate()
            .filter_map(|(i, id)| Some((i, id.filter(|id| needed.contains(*id))?)))
            .unzip();
        if projection.is_empty() {
            projection.push(0);
        }

        let filter = residual_filter(residual, &held.columns, &streamed.columns);
        let operator: Operator = if keys.is_empty() {
            Arc::new(ours(NestedLoopJoinExec::try_new(
                held_input,
                streamed_input,
                filter,
                &mode,
                Some(projection),
            ))?)
        } else {
            let on = held.keys.iter().zip(&streamed.keys).map(|(a, b)| {
                (
                    column(&held.layout.schema, *a),
                    column(&streamed_schema, *b),
                )
            });
            let nulls = if null_safe {
                NullEquality::NullEqualsNull
            } else {
                NullEquality::NullEqualsNothing
            };
            let shared = PartitionMode::CollectLeft;
            Arc::new(ours(HashJoinExec::try_new(
                held_input,
                streamed_input,
                on.collect(),
                filter,
                &mode,
                Some(projection),
                shared,
                nulls,
                false,
            ))?)
        };
        let mut parts = self.drain(operator);
        if matches!(mode, Mode::LeftSemi | Mode::LeftAnti | Mode::LeftMark) {
            parts = vec![self.merge(parts)];
        }
        Ok(map_parts(parts, move |batch| Ok(Rows::of(&ids, &batch))))
    }
}
