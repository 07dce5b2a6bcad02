//! Grouping and aggregation.

use std::sync::Arc;

use datafusion_physical_expr::aggregate::AggregateExprBuilder;
use datafusion_physical_plan::aggregates::{AggregateExec, AggregateMode, PhysicalGroupBy};
use hashbrown::HashMap;
use tindra_algebra::{Definition, Node};
use tindra_expr::{ColumnId, Expr, Kind, Rows};
use tindra_plan::{Error, Result};

use crate::bridge::{Operator, column, feed, ours};
use crate::columns::{Columns, Projection};
use crate::executor::{Executor, Part, map_parts, ready};

/// The expressions that the operator reads, each computed once.
#[derive(Default)]
struct Inputs {
    exprs: Vec<Expr>,
    positions: HashMap<u128, usize>,
}

impl Inputs {
    fn position(&mut self, expr: &Expr) -> usize {
        *self.positions.entry(expr.identity()).or_insert_with(|| {
            self.exprs.push(expr.clone());
            self.exprs.len() - 1
        })
    }
}

impl Executor {
    /// Each partition is aggregated alone, and the partial states are merged in partition order.
    pub(crate) fn aggregate(
        &self,
        input: &Node,
        keys: &[Definition],
        aggregates: &[Definition],
        needed: &Columns,
    ) -> Result<Vec<Part>> {
        let aggregates: Vec<_> = aggregates
            .iter()
            .filter(|aggregate| needed.contains(aggregate.id))
            .collect();
        if keys.is_empty() && aggregates.is_empty() {
            return Ok(vec![ready([Rows::new(1)])]);
        }
        let mut inputs = Inputs {
            exprs: keys.iter().map(|key| key.expr.clone()).collect(),
            ..Inputs::default()
        };
        let mut calls = Vec::new();
        for aggregate in &aggregates {
            let Kind::Aggregate(call) = aggregate.expr.kind() else {
                return Err(Error::internal("Not an aggregate."));
            };
            let (arguments, filter) = call.parts();
            let arguments: Vec<_> = arguments
                .iter()
                .map(|argument| inputs.position(argument))
                .collect();
            calls.push((
                aggregate.id,
                call.function.clone(),
                arguments,
                filter.map(|filter| inputs.position(filter)),
            ));
        }

        let schema = Projection::new(&inputs.exprs).schema;
        let (mut functions, mut filters) = (Vec::new(), Vec::new());
        for (id, function, arguments, filter) in calls {
            let arguments = arguments
                .into_iter()
                .map(|position| column(&schema, position))
                .collect();
            functions.push(Arc::new(ours(
                AggregateExprBuilder::new(function, arguments)
                    .schema(schema.clone())
                    .alias(id.to_string())
                    .build(),
            )?));
            filters.push(filter.map(|position| column(&schema, position)));
        }
        let groups = PhysicalGroupBy::new_single(
            (0..keys.len())
                .map(|i| (column(&schema, i), i.to_string()))
                .collect(),
        );
        let operator = |mode, groups: &PhysicalGroupBy, filters: &[_], input| -> Result<Operator> {
            Ok(Arc::new(ours(AggregateExec::try_new(
                mode,
                groups.clone(),
                functions.clone(),
                filters.to_vec(),
                input,
                schema.clone(),
            ))?))
        };

        let parts = self.project(input, &inputs.exprs, None)?;
        let finished = if parts.len() <= 1 {
            operator(
                AggregateMode::Single,
                &groups,
                &filters,
                feed(&schema, parts, None)?,
            )?
        } else {
            let partial = operator(
                AggregateMode::Partial,
                &groups,
                &filters,
                feed(&schema, parts, None)?,
            )?;
            let state_schema = partial.schema();
            let states = self.shuffle(
                self.collect(self.drain(partial))?,
                (0..keys.len()).collect(),
            )?;
            let mode = if states.len() == 1 {
                AggregateMode::Final
            } else {
                AggregateMode::FinalPartitioned
            };
            operator(
                mode,
                &groups.as_final(),
                &vec![None; filters.len()],
                feed(&state_schema, states, None)?,
            )?
        };
        let ids: Vec<ColumnId> = keys
            .iter()
            .chain(aggregates)
            .map(|definition| definition.id)
            .collect();
        Ok(map_parts(self.drain(finished), move |batch| {
            Ok(Rows::of(&ids, &batch))
        }))
    }
}
