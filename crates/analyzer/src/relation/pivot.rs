//! Pivots: an output column for each value of a column, and each aggregate.

use std::sync::Arc;

use tindra_algebra::{ColumnSet, Definition, Node};
use tindra_expr::{Expr, SortKey};
use tindra_plan::{Aggregates, DataType, Expression, Grouping, PivotColumn, Result, ensure};

use super::select::Clauses;
use crate::Scope;
use crate::block::{Block, Groups};
use crate::expression::Item;

/// Spark's default for `spark.sql.pivotMaxValues`.
const MAX_VALUES: usize = 10_000;

impl Block<'_> {
    pub(super) fn pivot_groups(
        mut self,
        grouping: &Grouping,
        aggregates: &Aggregates,
        pivot: &PivotColumn,
    ) -> Result<Scope> {
        let (groups, keys) = self.groups_and_items(grouping, None)?;
        let column = self.resolve(&pivot.column)?;
        let values = match &pivot.values {
            Some(values) => self.pivot_values(values)?,
            None => self.distinct_values(&column)?,
        };
        let aggregates = self.aggregate_items(aggregates)?;
        self.pivot(groups, keys, &column, &values, &aggregates)
    }

    pub(super) fn pivot_table(
        mut self,
        aggregates: &[Expression],
        columns: &[Expression],
        values: &[Expression],
    ) -> Result<Scope> {
        let column = match columns {
            [only] => self.resolve(only)?,
            several => self.resolve(&Expression::call("struct", several.to_vec()))?,
        };
        let (aggregates, values) = (self.select_list(aggregates)?, self.pivot_values(values)?);
        let mut mentioned = ColumnSet::new();
        for expr in aggregates.iter().map(|item| &item.expr).chain([&column]) {
            self.written_out(expr)
                .for_each_column(&mut |id| _ = mentioned.insert(id));
        }
        let is_key = |field: &&crate::fields::Field| {
            field
                .column
                .column_id()
                .is_some_and(|id| !mentioned.contains(&id))
        };
        let keys: Vec<_> = self
            .scope
            .fields
            .iter()
            .filter(is_key)
            .map(Item::passing)
            .collect();
        let mut groups = Groups::default();
        keys.iter().for_each(|key| _ = groups.add(key.expr.clone()));
        self.pivot(groups, keys, &column, &values, &aggregates)
    }

    /// Each value under the name of its column: its alias, or its text.
    fn pivot_values(&mut self, values: &[Expression]) -> Result<Vec<Expr>> {
        let value = |value: &Expression| {
            let constant = self.constant(value, "NON_LITERAL_PIVOT_VALUES", "A pivot value")?;
            match value.bare() {
                Expression::Alias { names, .. } => Ok(constant.named(names.concat())),
                _ => self.named_by_text(constant),
            }
        };
        values.iter().map(value).collect()
    }

    fn named_by_text(&self, constant: Expr) -> Result<Expr> {
        let name = self
            .analyzer
            .text_of(&constant)?
            .unwrap_or_else(|| "null".into());
        Ok(constant.named(name))
    }

    /// The column's values in order, as constants named by their text.
    pub(super) fn distinct_values(&mut self, column: &Expr) -> Result<Vec<Expr>> {
        let most = self
            .analyzer
            .settings()
            .all
            .get("spark.sql.pivotMaxValues")
            .and_then(|text| text.parse().ok())
            .unwrap_or(MAX_VALUES);
        let key = Definition::new(self.lower(column)?);
        let distinct = Node::Aggregate {
            input: self.scope.plan.clone(),
            keys: vec![key.clone()],
            aggregates: Vec::new(),
        };
        let first = Node::Limit {
            input: Arc::new(distinct),
            skip: 0,
            fetch: Some(most.saturating_add(1)),
        };
        ensure!(
            column.data_type.is_orderable(),
            "INCOMPARABLE_PIVOT_COLUMN",
            "`{}` is {}, which cannot be compared.",
            column.name,
            column.data_type.sql()
        );
        let sorted = Node::Sort {
            input: Arc::new(first),
            keys: vec![SortKey::ascending(key.column())],
            fetch: None,
        };
        let values = self
            .analyzer
            .host
            .collect(&Arc::new(sorted), &[key.column()])?;
        ensure!(
            values.num_rows() <= most,
            "PIVOT_VALUE_LIMIT_EXCEEDED",
            "`{}` has more than {most} values, and each would be a column. List the ones you want, or raise `spark.sql.pivotMaxValues`.",
            column.name
        );
        (0..values.num_rows())
            .map(|row| {
                self.named_by_text(Expr::from_array(
                    column.data_type.clone(),
                    values.column(0).slice(row, 1),
                )?)
            })
            .collect()
    }

    fn pivot(
        mut self,
        groups: Groups,
        mut items: Vec<Item>,
        column: &Expr,
        values: &[Expr],
        aggregates: &[Item],
    ) -> Result<Scope> {
        let analyzer = self.analyzer;
        let exprs: Vec<_> = aggregates
            .iter()
            .map(|item| self.written_out(&item.expr).named(item.expr.name.clone()))
            .collect();
        self.pending
            .retain(|_, pending| !matches!(pending, crate::block::Pending::Item(_)));
        for expr in &exprs {
            ensure!(
                expr.has_aggregate(),
                "PIVOT_REQUIRES_AGGREGATE",
                "A pivot computes aggregates, and `{}` is not one.",
                expr.name
            );
        }
        // When all the aggregates are numbers or booleans, Spark gives null for a pair that has no rows, even for `count`.
        let null_when_absent = exprs
            .iter()
            .all(|expr| expr.data_type.is_numeric() || expr.data_type == DataType::Boolean);
        let count = analyzer.call("count", [Expr::integer(1)])?;
        for value in values {
            let typed = analyzer
                .cast(value.clone(), &column.data_type)
                .map_err(|_| {
                    tindra_plan::error!(
                        "PIVOT_VALUE_DATA_TYPE_MISMATCH",
                        "The pivot value `{}` does not fit `{}`, which is {}.",
                        value.name,
                        column.name,
                        column.data_type.sql()
                    )
                })?;
            let matches = analyzer.call("<=>", [column.clone(), typed])?;
            for expr in &exprs {
                let mut cell = analyzer.filtered(expr, &matches)?;
                if null_when_absent {
                    cell = analyzer.call(
                        "when",
                        [
                            analyzer
                                .call(">", [analyzer.filtered(&count, &matches)?, Expr::long(0)])?,
                            cell,
                        ],
                    )?;
                }
                items.push(Item::labelled(cell.named(if exprs.len() == 1 {
                    value.name.to_string()
                } else {
                    format!("{}_{}", value.name, expr.name)
                })));
            }
        }
        self.finish(items, Some(groups), &Clauses::default())
    }
}
