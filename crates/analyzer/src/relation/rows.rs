//! Steps that keep the columns and pick or order the rows.

use std::sync::Arc;

use hashbrown::HashSet;
use tindra_algebra::{Definition, Node};
use tindra_expr::{Expr, FunctionKind};
use tindra_plan::{DataType, Expression, Input, Operation, Result, SortOrder, ensure};

use crate::block::{Block, Groups};
use crate::environment::Environment;
use crate::expression::Item;
use crate::{Analyzer, Scope};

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

    pub(super) fn filter(
        &self,
        input: &Input,
        condition: &Expression,
        environment: &Environment,
    ) -> Result<Scope> {
        if let Operation::Aggregate {
            input,
            grouping,
            aggregates,
            pivot: None,
        } = &input.operation
            && self.mentions_aggregate(condition)
        {
            return Block::new(self, environment, self.relation(input, environment)?).group(
                grouping,
                aggregates,
                Some(condition),
                &[],
            );
        }
        let mut block = Block::new(self, environment, self.relation(input, environment)?);
        block.names.dropped = true;
        let condition = block.condition(condition, "DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN")?;
        ensure!(
            !condition.has_aggregate(),
            "INVALID_WHERE_CONDITION",
            "The condition `{}` holds an aggregate. Use HAVING, or filter after `agg`.",
            condition.name
        );
        ensure!(
            !block.reads_window(&condition),
            "UNSUPPORTED_EXPR_FOR_OPERATOR",
            "The condition `{}` holds a window function. Select it first, and filter on its column.",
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
        if let Operation::Aggregate {
            input,
            grouping,
            aggregates,
            pivot: None,
        } = &input.operation
            && order.iter().any(|key| self.mentions_aggregate(&key.child))
        {
            return Block::new(self, environment, self.relation(input, environment)?)
                .group(grouping, aggregates, None, order);
        }
        let mut block = Block::new(self, environment, self.relation(input, environment)?);
        block.names.dropped = true;
        let items: Vec<_> = block.scope.fields.iter().map(Item::passing).collect();
        let keys = block.order(order, &items)?;
        block.sorted(keys)
    }

    pub(super) fn row_count(
        &self,
        count: &Expression,
        clause: &str,
        environment: &Environment,
    ) -> Result<usize> {
        let invalid = |reason: &str| format!("INVALID_LIMIT_LIKE_EXPRESSION.{reason}");
        let count = self.constant(
            count,
            environment,
            &invalid("IS_UNFOLDABLE"),
            &format!("The {clause}"),
        )?;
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
}

impl Block<'_> {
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
    }

    /// Keeps the first row for each value of the columns.
    pub(super) fn deduplicate(mut self, names: Option<&[String]>) -> Result<Scope> {
        let Some(names) = names else {
            self.refuse_maps("DISTINCT")?;
            self.distinct();
            return Ok(self.scope);
        };
        let mut groups = Groups::default();
        for name in names {
            let fields = self.scope.fields.named(self.analyzer.settings(), name);
            if fields.is_empty() {
                return Err(self.unknown_column(name));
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

    pub(super) fn refuse_maps(&self, operation: &str) -> Result<()> {
        for field in self.scope.fields.iter() {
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
