//! Steps that keep the columns and pick or order the rows.

use std::sync::Arc;

use hashbrown::HashSet;
use tindra_algebra::{Definition, Node};
use tindra_expr::{Expr, FunctionKind};
use tindra_plan::{DataType, Error, Expression, Input, Operation, Result, SortOrder, ensure};

use crate::block::{Block, Groups};
use crate::environment::Environment;
use crate::expression::Item;
use crate::{Analyzer, Scope};

/// A name that an `agg` does not give may still be part of one of its keys.
fn or_by_keys(error: Error, grouped: impl Fn() -> Option<Result<Scope>>) -> Result<Scope> {
    error
        .condition
        .starts_with("UNRESOLVED_COLUMN")
        .then(grouped)
        .flatten()
        .and_then(Result::ok)
        .ok_or(error)
}

impl Analyzer {
    fn mentions_aggregate(&self, expression: &Expression) -> bool {
        match expression.bare() {
            Expression::Call(call) => {
                self.context
                    .registry
                    .get(&call.name.to_lowercase())
                    .is_ok_and(|function| function.kind == FunctionKind::Aggregate)
                    || call
                        .arguments
                        .iter()
                        .any(|argument| self.mentions_aggregate(argument))
            }
            Expression::Alias { child, .. } | Expression::Cast { child, .. } => {
                self.mentions_aggregate(child)
            }
            Expression::Sql(text) => tindra_sql::parse_expression(text)
                .is_ok_and(|parsed| self.mentions_aggregate(&parsed)),
            _ => false,
        }
    }

    /// Resolves a `filter` or a `sort` together with the `agg` beneath it, as `HAVING` and `ORDER BY` are.
    fn with_aggregate(
        &self,
        step: &Input,
        having: Option<&Expression>,
        order: &[SortOrder],
        environment: &Environment,
    ) -> Option<Result<Scope>> {
        let grouped = match &step.operation {
            Operation::Aggregate {
                input,
                grouping,
                aggregates,
                pivot: None,
            } => self.relation(input, environment).and_then(|scope| {
                Block::new(self, environment, scope).group(grouping, aggregates, having, order)
            }),
            Operation::Filter { input, condition } if having.is_none() => {
                self.with_aggregate(input, Some(condition), order, environment)?
            }
            _ => return None,
        };
        Some(grouped.inspect(|scope| self.record(step, environment, scope)))
    }

    pub(super) fn filter(
        &self,
        input: &Input,
        condition: &Expression,
        environment: &Environment,
    ) -> Result<Scope> {
        let grouped = || self.with_aggregate(input, Some(condition), &[], environment);
        if let Some(scope) = self.mentions_aggregate(condition).then(grouped).flatten() {
            return scope;
        }
        let mut block = Block::new(self, environment, self.relation(input, environment)?);
        block.names.dropped = true;
        let condition = match block.condition(condition, "DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN") {
            Ok(condition) => condition,
            Err(error) => return or_by_keys(error, grouped),
        };
        block.refuse_window(&condition, "A filter")?;
        ensure!(
            !block.aggregates([&condition]),
            "INVALID_WHERE_CONDITION",
            "The condition `{}` holds an aggregate. Use HAVING, or filter after `agg`.",
            condition.name
        );
        block.filter(&condition)?;
        Ok(block.scope)
    }

    pub(super) fn sort(
        &self,
        input: &Input,
        order: &[SortOrder],
        environment: &Environment,
    ) -> Result<Scope> {
        let grouped = || self.with_aggregate(input, None, order, environment);
        if let Some(scope) = order
            .iter()
            .any(|key| self.mentions_aggregate(&key.child))
            .then(grouped)
            .flatten()
        {
            return scope;
        }
        let mut block = Block::new(self, environment, self.relation(input, environment)?);
        block.names.dropped = true;
        let items: Vec<_> = block.scope.fields.iter().map(Item::passing).collect();
        match block.order(order, &items) {
            Ok(keys) => block.sorted(keys),
            Err(error) => or_by_keys(error, grouped),
        }
    }
}

impl Block<'_> {
    pub(super) fn row_count(&mut self, count: &Expression, clause: &str) -> Result<usize> {
        let invalid = |reason: &str| format!("INVALID_LIMIT_LIKE_EXPRESSION.{reason}");
        let count = self.constant(count, &invalid("IS_UNFOLDABLE"), &format!("The {clause}"))?;
        ensure!(
            count.data_type == DataType::Integer,
            invalid("DATA_TYPE"),
            "The {clause} must be an INT, and `{}` is {}.",
            count.name,
            count.data_type.sql()
        );
        let value = count
            .constant()?
            .and_then(|value| value.read::<i32>().get(0));
        ensure!(
            value.is_some(),
            invalid("IS_NULL"),
            "The {clause} cannot be null."
        );
        value
            .and_then(|value| usize::try_from(value).ok())
            .ok_or_else(|| {
                tindra_plan::error!(invalid("IS_NEGATIVE"), "The {clause} cannot be negative.")
            })
    }
    /// Groups by the visible columns, which keep their ids.
    pub(super) fn distinct(&mut self) {
        let mut seen = HashSet::new();
        let key = |expr: Expr| {
            Some(Definition {
                id: expr.column_id().filter(|id| seen.insert(*id))?,
                expr,
            })
        };
        let mut keys: Vec<_> = self.scope.columns().into_iter().filter_map(key).collect();
        if keys.is_empty() {
            keys.push(Definition::new(Expr::boolean(true)));
        }
        self.scope.wrap(|input| {
            Arc::new(Node::Aggregate {
                input,
                keys,
                aggregates: Vec::new(),
            })
        });
        self.scope = self.scope.clone().sealed();
        self.row_index = None;
    }

    /// Keeps the first row for each value of the columns.
    pub(super) fn deduplicate(mut self, names: Option<&[String]>) -> Result<Scope> {
        let Some(names) = names else {
            self.scope.refuse_maps("DISTINCT")?;
            self.distinct();
            return Ok(self.scope);
        };
        let mut groups = Groups::default();
        for name in names {
            let fields = self.scope.fields.named(self.analyzer.settings(), name);
            if fields.is_empty() {
                return Err(Error::new(
                    "UNRESOLVED_COLUMN_AMONG_FIELD_NAMES",
                    &self.unknown_column(name).message,
                ));
            }
            fields
                .into_iter()
                .for_each(|(_, field)| _ = groups.add(field.column.clone()));
        }
        if names.is_empty() {
            groups.add(Expr::boolean(true));
        }
        let kept = |column: Expr| match groups
            .keys
            .iter()
            .any(|key| key.identity() == column.identity())
        {
            true => Ok(column),
            false => Ok(self
                .analyzer
                .call("first", [column.clone()])?
                .with_nullable(column.nullable)),
        };
        let mut columns = self
            .scope
            .columns()
            .into_iter()
            .map(kept)
            .collect::<Result<Vec<_>>>()?;
        self.aggregate(&groups, columns.iter_mut().collect())?;
        let fields = self
            .scope
            .fields
            .clone()
            .iter()
            .zip(columns)
            .map(|(field, column)| field.moved_to(self.scope.define(column)))
            .collect();
        Ok(Scope::new(self.scope.plan, fields))
    }
}

impl Scope {
    pub(super) fn refuse_maps(&self, operation: &str) -> Result<()> {
        for field in self.fields.iter() {
            ensure!(
                !field
                    .column
                    .data_type
                    .contains(&|t| matches!(t, DataType::Map { .. })),
                "UNSUPPORTED_FEATURE.SET_OPERATION_ON_MAP_TYPE",
                "{operation} cannot compare `{}`, which holds a map. Turn it into an array with `map_entries`, or drop it.",
                field.name()
            );
        }
        Ok(())
    }
}
