//! `WITH RECURSIVE`.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use tindra_algebra::{Branch, Node};
use tindra_expr::{ColumnId, Expr};
use tindra_plan::{Input, Operation, Result, SetKind, bail, ensure, error};

use super::project::alias;
use crate::environment::{Environment, TableDefinition};
use crate::fields::{Field, Fields};
use crate::{Analyzer, Scope};

/// Spark's default for `spark.sql.cteRecursionLevelLimit`.
const MAX_ROUNDS: usize = 100;

impl Analyzer {
    fn without_recursion(
        &self,
        name: &str,
        query: &Input,
        environment: &Environment,
    ) -> Result<Scope> {
        self.relation(query, environment).map_err(|error| {
if error.condition == "TABLE_OR_VIEW_NOT_FOUND" && error.message.starts_with(&format!("There is no table or view `{name}`")) {
error!("INVALID_RECURSIVE_CTE", "`{name}` can read itself only after UNION ALL, once a first query has given it rows.")
} else { error }
})
    }

    /// The anchor's fields, made nullable where the step's values are.
    fn admitting(&self, name: &str, fields: &Fields, values: &[Expr]) -> Result<Fields> {
        ensure!(
            values.len() == fields.len(),
            "NUM_COLUMNS_MISMATCH",
            "The first part of `{name}` has {} columns, and its recursive part has {}.",
            fields.len(),
            values.len()
        );
        let widened = |(field, later): (&Field, &Expr)| {
            let first = &field.column;
            let Some(data_type) = self
                .wider_type([first, later], true)
                .filter(|wider| wider.arrow() == first.data_type.arrow())
            else {
                bail!(
                    "CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE",
                    "In `{name}`, `{}` starts as {} and becomes {}. Cast it in the first part.",
                    first.name,
                    first.data_type.sql(),
                    later.data_type.sql()
                );
            };
            let mut column = first
                .clone()
                .with_nullable(first.nullable || later.nullable);
            column.data_type = data_type;
            Ok(field.moved_to(column))
        };
        fields.iter().zip(values).map(widened).collect()
    }

    /// The query is `anchor UNION ALL step`, where the step reads the CTE's own name. The anchor fixes the types.
    pub(super) fn recursive(
        &self,
        name: &str,
        names: &[String],
        query: &Input,
        environment: &Environment,
    ) -> Result<Scope> {
        if let Operation::With {
            definitions,
            recursive,
            query,
        } = &query.operation
        {
            return self.recursive(
                name,
                names,
                query,
                &self.define_tables(definitions, *recursive, environment)?,
            );
        }
        let Operation::SetOperation {
            left,
            right,
            kind: SetKind::Union,
            all,
            ..
        } = &query.operation
        else {
            return self.without_recursion(name, query, environment);
        };
        let mut anchor = alias(
            self.without_recursion(name, left, environment)?,
            name,
            names,
        )?;
        let working = ColumnId::fresh();
        // A null that the step makes comes back to it, so it is resolved again until no column becomes nullable.
        let step = loop {
            let previous = anchor
                .clone()
                .through(|_, columns| Node::Working { working, columns });
            let inside = environment.with_table(name, TableDefinition::Resolved(previous));
            let step = self.relation(right, &inside)?;
            if !inside
                .tables
                .as_ref()
                .is_some_and(|table| table.used.load(Ordering::Relaxed))
            {
                return self.relation(query, environment);
            }
            ensure!(
                *all,
                "UNION_NOT_SUPPORTED_IN_RECURSIVE_CTE",
                "The recursive query `{name}` must use UNION ALL."
            );
            let before = anchor.schema();
            anchor.fields = self.admitting(name, &anchor.fields, &step.columns())?;
            if anchor.schema() == before {
                break step;
            }
        };
        let values = step
            .columns()
            .into_iter()
            .zip(anchor.columns())
            .map(|(later, first)| self.cast(later, &first.data_type))
            .collect::<Result<_>>()?;
        let limit = self
            .settings()
            .all
            .get("spark.sql.cteRecursionLevelLimit")
            .and_then(|text| text.parse::<i64>().ok());
        let max_rounds = limit.map_or(MAX_ROUNDS, |limit| {
            usize::try_from(limit).unwrap_or(usize::MAX)
        });
        let step = Branch {
            plan: Arc::clone(&step.plan),
            values,
        };
        Ok(anchor.through(|anchor, columns| Node::Recursive {
            anchor,
            step,
            columns,
            working,
            max_rounds,
        }))
    }
}
