//! Subqueries in expressions. Each becomes a lateral join, which the optimizer unnests.

use std::sync::Arc;

use tindra_algebra::{Definition, JoinType, Node, Plan, depends};
use tindra_expr::{ColumnId, Expr};
use tindra_plan::{DataType, Input, Result, SubqueryTest, bail, ensure};

use crate::Scope;
use crate::block::{Block, Pending};

fn has_at_most_one_row(plan: &Node) -> bool {
    match plan {
        Node::OneRow
        | Node::Limit {
            fetch: Some(0 | 1), ..
        } => true,
        Node::Aggregate { keys, .. } => keys.is_empty(),
        Node::Extend { input, .. } | Node::Filter { input, .. } | Node::Sort { input, .. } => {
            has_at_most_one_row(input)
        }
        _ => false,
    }
}

impl Block<'_> {
    pub(super) fn subquery(
        &mut self,
        query: &Input,
        test: &SubqueryTest,
        filters: bool,
    ) -> Result<Expr> {
        let inner = self
            .analyzer
            .relation(query, &self.environment.inside(&self.scope))?;
        let read = |column: &&Expr| depends(&inner.plan, &column.column_id().into_iter().collect());
        let is_correlated = depends(&inner.plan, &self.scope.plan.outputs());
        let columns = if is_correlated {
            self.scope.columns()
        } else {
            Vec::new()
        };
        let outer = columns
            .iter()
            .filter(read)
            .map(|column| &*column.name)
            .collect::<Vec<_>>()
            .join(", ");
        match test {
            SubqueryTest::Exists => Ok(self
                .exists(inner.plan, Vec::new())
                .named(format!("exists({outer})"))),
            SubqueryTest::Scalar => Ok(self
                .scalar(inner)?
                .named(format!("scalarsubquery({outer})"))),
            SubqueryTest::In(values) => {
                let values = self.resolve_all(values)?;
                let names: Vec<_> = values.iter().map(|value| &*value.name).collect();
                let row = match names[..] {
                    [only] => only.to_owned(),
                    _ => format!(
                        "named_struct({})",
                        names
                            .iter()
                            .map(|name| format!("'{name}', {name}"))
                            .collect::<Vec<_>>()
                            .join(", ")
                    ),
                };
                let name = format!("({row} IN (listquery({outer})))");
                Ok(self.contains(inner, values, filters)?.named(name))
            }
        }
    }

    fn exists(&mut self, plan: Plan, conditions: Vec<Expr>) -> Expr {
        let id = ColumnId::fresh();
        self.postpone(
            id,
            &Expr::boolean(true),
            Pending::Subquery {
                plan,
                kind: JoinType::Mark(id),
                conditions,
            },
        )
    }

    fn scalar(&mut self, inner: Scope) -> Result<Expr> {
        let [value] = &inner.columns()[..] else {
            bail!(
                "INVALID_SUBQUERY_EXPRESSION.SCALAR_SUBQUERY_RETURN_MORE_THAN_ONE_OUTPUT_COLUMN",
                "A subquery used as a value must have one column, and this one has {}.",
                inner.fields.len()
            );
        };
        let (plan, value) = if has_at_most_one_row(&inner.plan) {
            (inner.plan, value.clone())
        } else {
            self.only_row(inner.plan, value)?
        };
        let value = Definition::new(value.with_nullable(true).with_metadata(None));
        let pending = Pending::Subquery {
            plan: Node::extend(plan, vec![value.clone()]),
            kind: JoinType::Left,
            conditions: Vec::new(),
        };
        Ok(self.postpone(value.id, &value.expr, pending))
    }

    /// The value in a plan's one row, or null; an error if it has more.
    fn only_row(&self, input: Plan, value: &Expr) -> Result<(Plan, Expr)> {
        let first = Definition::new(self.analyzer.call("first", [value.clone()])?);
        let count = Definition::new(self.analyzer.call("count", [Expr::integer(1)])?);
        let checked = Expr::call(
            value.data_type.clone(),
            vec![first.column(), count.column()],
            |values, rows| {
                let counts = values[1].read::<i64>();
                ensure!(
                    (0..rows).all(|row| counts.get(row) <= Some(1)),
                    "SCALAR_SUBQUERY_TOO_MANY_ROWS",
                    "A subquery used as a value gave more than one row. Aggregate it, or use IN or EXISTS."
                );
                values[0].to_array(rows)
            },
        );
        Ok((
            Arc::new(Node::Aggregate {
                input,
                keys: Vec::new(),
                aggregates: vec![first, count],
            }),
            checked,
        ))
    }

    /// `IN` is true if a row equals the values, otherwise null if a row might, were its nulls known.
    fn contains(&mut self, inner: Scope, mut values: Vec<Expr>, filters: bool) -> Result<Expr> {
        let (analyzer, mut columns) = (self.analyzer, inner.columns());
        if let ([row], true) = (&values.clone()[..], columns.len() > 1)
            && let DataType::Struct { fields } = &row.data_type
        {
            values = (0..fields.len() as i32)
                .map(|i| analyzer.call("$field", [row.clone(), Expr::integer(i)]))
                .collect::<Result<_>>()?;
        }
        ensure!(
            values.len() == columns.len(),
            "DATATYPE_MISMATCH.IN_SUBQUERY_LENGTH_MISMATCH",
            "IN compares {} values with a subquery of {} columns.",
            values.len(),
            columns.len()
        );
        let mut equalities = Vec::new();
        for (value, column) in values.iter_mut().zip(&mut columns) {
            let Some(common) = analyzer.wider_type([&*value, column], true) else {
                bail!(
                    "DATATYPE_MISMATCH.IN_SUBQUERY_DATA_TYPE_MISMATCH",
                    "IN compares `{}`, which is {}, with a column of {}.",
                    value.name,
                    value.data_type.sql(),
                    column.data_type.sql()
                );
            };
            (*value, *column) = (
                analyzer.cast(value.clone(), &common)?,
                analyzer.cast(column.clone(), &common)?,
            );
            equalities.push(analyzer.call("=", [value.clone(), column.clone()])?);
        }
        let found = self.exists(inner.plan.clone(), equalities.clone());
        if filters || equalities.iter().all(|equality| !equality.nullable) {
            return Ok(found);
        }

        let possible = if let ([value], [column]) = (&values[..], &columns[..]) {
            // Only whether there are rows and nulls matters, so two rows at most stand for the subquery.
            let has_null = Definition::new(analyzer.call("isnull", [column.clone()])?);
            let condition = analyzer.call(
                "or",
                [analyzer.call("isnull", [value.clone()])?, has_null.column()],
            )?;
            self.exists(
                Arc::new(Node::Aggregate {
                    input: inner.plan,
                    keys: vec![has_null],
                    aggregates: Vec::new(),
                }),
                vec![condition],
            )
        } else {
            let not_false = equalities
                .into_iter()
                .map(|equality| analyzer.call("coalesce", [equality, Expr::boolean(true)]));
            self.exists(inner.plan, not_false.collect::<Result<_>>()?)
        };
        analyzer.call(
            "or",
            [
                found,
                analyzer.call("and", [possible, Expr::null(DataType::Boolean)])?,
            ],
        )
    }
}
