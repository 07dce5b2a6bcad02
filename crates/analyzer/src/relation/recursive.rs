//! `WITH RECURSIVE`.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tindra_algebra::{Branch, Node};
use tindra_expr::ColumnId;
use tindra_plan::{Input, Operation, Result, SetKind, ensure};

use super::project::alias;
use crate::environment::{Environment, TableDefinition};
use crate::fields::Field;
use crate::{Analyzer, Scope};

/// Spark's default for `spark.sql.cteRecursionLevelLimit`.
const MAX_ROUNDS: usize = 100;

impl Analyzer {
    /// The query is `anchor UNION ALL step`, where the step reads the CTE's own name. The anchor fixes the types.
    pub(super) fn recursive(
        &self,
        name: &str,
        names: &[String],
        query: &Input,
        environment: &Environment,
    ) -> Result<Scope> {
        let Operation::SetOperation {
            left,
            right,
            kind: SetKind::Union,
            all,
            ..
        } = &query.operation
        else {
            return self.relation(query, environment);
        };
        let mut anchor = alias(self.relation(left, environment)?, name, names)?;
        anchor.fields = anchor.fields.map(|field| {
            let mut column = field.column.clone().with_nullable(true);
            column.data_type = column.data_type.as_nullable();
            Field {
                column,
                ..field.clone()
            }
        });
        let working = ColumnId::fresh();
        let previous = anchor
            .clone()
            .through(|_, columns| Node::Working { working, columns });
        let inside = environment.with_table(
            name,
            TableDefinition::Resolved {
                scope: previous,
                used: AtomicBool::new(false),
            },
        );
        let step = self.relation(right, &inside)?;
        let definition = inside.tables.as_ref().map(|table| &table.definition);
        if !matches!(definition, Some(TableDefinition::Resolved { used, .. }) if used.load(Ordering::Relaxed))
        {
            return self.relation(query, environment);
        }

        ensure!(
            *all,
            "UNION_NOT_SUPPORTED_IN_RECURSIVE_CTE",
            "The recursive query `{name}` must use UNION ALL."
        );
        ensure!(
            step.fields.len() == anchor.fields.len(),
            "NUM_COLUMNS_MISMATCH",
            "The first part of `{name}` has {} columns, and its recursive part has {}.",
            anchor.fields.len(),
            step.fields.len()
        );
        let mut values = Vec::new();
        for (first, later) in anchor.columns().into_iter().zip(step.columns()) {
            ensure!(
                self.wider_type([&first, &later], true)
                    .is_some_and(|wider| wider.arrow() == first.data_type.arrow()),
                "CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE",
                "In `{name}`, `{}` starts as {} and becomes {}. Cast it in the first part.",
                first.name,
                first.data_type.sql(),
                later.data_type.sql()
            );
            values.push(self.cast(later, &first.data_type)?);
        }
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
