//! Grouping keys, and `groupBy(…).agg(…)`.

use tindra_expr::Expr;
use tindra_plan::{Aggregates, DataType, Expression, Grouping, Result, SortOrder, bail, ensure};

use super::select::Clauses;
use crate::Scope;
use crate::block::{Block, Groups};
use crate::expression::Item;

impl Block<'_> {
    /// A position counts among the select list in SQL, and among the input's columns for a DataFrame, which has no list.
    fn key_items(&mut self, key: &Expression, selected: Option<&[Item]>) -> Result<Vec<Item>> {
        let Expression::Ordinal(position) = key.bare() else {
            return self.items(key);
        };
        let index = usize::try_from(*position)
            .ok()
            .and_then(|position| position.checked_sub(1));
        let (item, count) = match selected {
            Some(items) => (
                index.and_then(|index| items.get(index).cloned()),
                items.len(),
            ),
            None => (
                index.and_then(|index| self.scope.fields.get(index).map(Item::passing)),
                self.scope.fields.len(),
            ),
        };
        let Some(item) = item else {
            bail!(
                "GROUP_BY_POS_OUT_OF_RANGE",
                "There is no column {position} to group by: positions run from 1 to {count}."
            )
        };
        ensure!(
            !self.written_out(&item.expr).has_aggregate(),
            "GROUP_BY_POS_AGGREGATE",
            "Column {position}, `{}`, holds an aggregate, so it cannot be grouped by.",
            item.expr.name
        );
        Ok(vec![item])
    }

    pub(super) fn groups(
        &mut self,
        grouping: &Grouping,
        selected: Option<&[Item]>,
    ) -> Result<Groups> {
        self.groups_and_items(grouping, selected)
            .map(|(groups, _)| groups)
    }

    /// The groups, and the keys as they were listed.
    pub(super) fn groups_and_items(
        &mut self,
        grouping: &Grouping,
        selected: Option<&[Item]>,
    ) -> Result<(Groups, Vec<Item>)> {
        let (mut groups, mut items) = (Groups::default(), Vec::new());
        match grouping {
            Grouping::Keys(keys) | Grouping::Sets { keys, .. } => {
                for key in keys {
                    items.extend(self.key_items(key, selected)?);
                }
            }
            Grouping::All => {
                let is_key = |expr: Expr| !expr.has_aggregate() && !self.reads_window(&expr);
                items.extend(
                    selected
                        .into_iter()
                        .flatten()
                        .filter(|item| is_key(self.written_out(&item.expr)))
                        .cloned(),
                );
            }
        }
        // A generator among a DataFrame's keys runs before the grouping.
        if selected.is_none() {
            self.attach_generators()?;
        }
        items
            .iter()
            .for_each(|item| _ = groups.add(self.written_out(&item.expr)));
        if let Grouping::Sets { sets, .. } = grouping {
            let mut resolved = Vec::new();
            for set in sets {
                let mut positions = Vec::new();
                for key in set {
                    positions.extend(
                        self.key_items(key, selected)?
                            .iter()
                            .map(|item| groups.add(self.written_out(&item.expr))),
                    );
                }
                resolved.push(positions);
            }
            groups.sets = Some(resolved);
        }
        Ok((groups, items))
    }

    pub(super) fn aggregate_items(&mut self, aggregates: &Aggregates) -> Result<Vec<Item>> {
        let (function, names) = match aggregates {
            Aggregates::Expressions(expressions) => return self.select_list(expressions),
            Aggregates::Numeric { function, columns } => (function, columns),
        };
        let mut columns = names
            .iter()
            .map(|name| self.column_named(name))
            .collect::<Result<Vec<_>>>()?;
        if names.is_empty() {
            columns = self.scope.columns();
            columns.retain(|column| column.data_type.is_numeric());
        }
        let item = |column: Expr| {
            // Unlike Spark, we take text here, as `agg` does.
            let accepted = column.data_type.is_numeric() || column.data_type == DataType::String;
            ensure!(
                accepted,
                "DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE",
                "`{function}` here takes numeric columns, and `{}` is {}.",
                column.name,
                column.data_type.sql()
            );
            Ok(Item {
                expr: self.analyzer.call(function, [column])?,
                source: None,
                labelled: false,
            })
        };
        columns.into_iter().map(item).collect()
    }

    /// A `filter` or `sort` straight after it may use aggregates too, as `HAVING` and `ORDER BY` do.
    pub(super) fn group(
        mut self,
        grouping: &Grouping,
        aggregates: &Aggregates,
        having: Option<&Expression>,
        order: &[SortOrder],
    ) -> Result<Scope> {
        let (groups, mut items) = self.groups_and_items(grouping, None)?;
        items.extend(self.aggregate_items(aggregates)?);
        self.finish(
            items,
            Some(groups),
            &Clauses {
                having,
                order,
                ..Clauses::default()
            },
        )
    }
}
