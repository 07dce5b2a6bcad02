//! Grouping and aggregation. Each partition is aggregated alone, and the partial states are merged in partition order.

mod distinct;
mod groups;
mod states;

use std::sync::Arc;

use arrow::array::RecordBatch;
use datafusion_physical_expr::PhysicalExpr;
use datafusion_physical_expr::aggregate::AggregateExprBuilder;
use datafusion_physical_expr::expressions::Column;
use futures::{StreamExt, TryStreamExt, stream};
use hashbrown::HashMap;
use tindra_algebra::{Definition, Node};
use tindra_expr::{Allowance, ColumnId, Expr, Kind, Rows, from_datafusion};
use tindra_plan::{Error, Result};

use crate::columns::{Columns, Projection};
use crate::executor::Executor;
use crate::part::{Part, Steps, flat_map_parts, in_batches, paced, ready};
use crate::spill::{Stash, Stored, Working, batch_bytes, total_bytes};
use distinct::is_distinct_count;
use groups::{Call, Grouping, Groups};
use states::{Gathered, States};

/// How a refusal begins. Only one group's values, as `collect_list` and `median` keep them, cannot be split up.
const GROUPS: &str = "Keeping all the values of an aggregate's largest group";

/// The grouping, and the expressions that it reads, each computed once.
fn plan(keys: &[Definition], aggregates: &[&Definition]) -> Result<(Grouping, Vec<Expr>)> {
    let mut inputs: Vec<Expr> = keys.iter().map(|key| key.expr.clone()).collect();
    let mut known = HashMap::new();
    let mut position = |expr: &Expr| {
        *known.entry(expr.identity()).or_insert_with(|| {
            inputs.push(expr.clone());
            inputs.len() - 1
        })
    };
    let mut placed = Vec::new();
    for aggregate in aggregates {
        let Kind::Aggregate(call) = aggregate.expr.kind() else {
            return Err(Error::internal("Not an aggregate."));
        };
        let (arguments, filter) = call.parts();
        let arguments: Vec<_> = arguments.iter().map(&mut position).collect();
        placed.push((call.function.clone(), arguments, filter.map(&mut position)));
    }
    let input = Projection::new(&inputs).schema;
    let column =
        |at: &usize| Arc::new(Column::new(input.field(*at).name(), *at)) as Arc<dyn PhysicalExpr>;
    let mut calls = Vec::new();
    for (function, arguments, filter) in placed {
        let builder = AggregateExprBuilder::new(function, arguments.iter().map(column).collect());
        let function = builder.schema(input.clone()).alias("aggregate").build();
        calls.push(Call {
            function: Arc::new(function.map_err(from_datafusion)?),
            arguments,
            filter,
        });
    }
    let keys = keys.len();
    Ok((Grouping { input, keys, calls }, inputs))
}

/// Aggregates one partition, and starts afresh whenever its table outgrows `most_bytes`.
struct Partial {
    grouping: Arc<Grouping>,
    stash: Arc<Stash>,
    memory: Working,
    allowance: Allowance,
    most_bytes: usize,
    /// There is no other partition to merge with.
    is_alone: bool,
}

enum Outcome {
    /// With the bytes of their input.
    States(Vec<Stored>, usize),
    Answers(RecordBatch),
}

impl Partial {
    async fn run(mut self, mut part: Part<RecordBatch>) -> Result<Outcome> {
        let (mut groups, mut states) = (Groups::new(&self.grouping)?, Vec::new());
        let mut input_bytes = 0;
        while let Some(rows) = part.try_next().await? {
            if rows.num_rows() > 0 {
                let bytes = batch_bytes(&rows);
                // Keys and gathered values are copied, and one long string may stand in every row.
                self.allowance.check_size(bytes)?;
                input_bytes += bytes;
                groups.update(&rows)?;
            }
            let bytes = groups.bytes();
            self.memory.set(bytes);
            if groups.has_rows && bytes > self.most_bytes {
                let full = std::mem::replace(&mut groups, Groups::new(&self.grouping)?);
                states.push(self.stash.put(&full.into_states()?)?);
            }
        }
        if groups.has_rows && self.is_alone && states.is_empty() {
            return groups.into_answers().map(Outcome::Answers);
        }
        if groups.has_rows {
            states.push(self.stash.put(&groups.into_states()?)?);
        }
        Ok(Outcome::States(states, input_bytes))
    }
}

/// Merges a way's states, and then gives its answers, if it has a group.
fn finish(groups: Groups, states: Vec<Stored>, mut memory: Working) -> Steps<RecordBatch> {
    let (mut groups, mut states) = (Some(groups), states.into_iter());
    Box::new(std::iter::from_fn(move || match states.next() {
        Some(stored) => {
            let groups = groups.as_mut()?;
            let merged = stored.load().and_then(|states| groups.merge(&states));
            Some(
                merged
                    .and_then(|()| memory.require(groups.bytes()))
                    .map(|()| None),
            )
        }
        None => Some(
            groups
                .take()
                .filter(|groups| groups.len() > 0)?
                .into_answers()
                .map(Some),
        ),
    }))
}

impl Executor {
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
        let (grouping, inputs) = plan(keys, &aggregates)?;
        let on_keys = self.key_filters.iter().filter_map(|filter| {
            let key = keys.iter().find(|key| key.id == filter.column)?;
            filter
                .on(&key.expr)
                .filter(|_| !inputs.iter().any(Expr::is_opaque))
        });
        let parts = self
            .filtering(on_keys.collect())
            .project(input, &inputs, None)?;
        let answers = self.group(&Arc::new(grouping), parts)?;
        let ids: Vec<ColumnId> = keys
            .iter()
            .chain(aggregates)
            .map(|column| column.id)
            .collect();
        Ok(flat_map_parts(
            answers,
            &self.context.interrupt,
            move |batch| Ok(in_batches(Rows::of(&ids, &batch))),
        ))
    }

    fn group(
        &self,
        grouping: &Arc<Grouping>,
        parts: Vec<Part<RecordBatch>>,
    ) -> Result<Vec<Part<RecordBatch>>> {
        let (stash, is_alone, piece) = (self.stash(), parts.len() == 1, self.piece_bytes());
        let partial = |part| {
            let partial = Partial {
                grouping: grouping.clone(),
                stash: stash.clone(),
                memory: Working::new(&self.budget, GROUPS),
                allowance: Allowance::of(&self.context),
                most_bytes: if is_alone { 4 * piece } else { piece },
                is_alone,
            };
            stream::once(partial.run(part)).boxed()
        };
        let outcomes = self.merge(parts.into_iter().map(partial).collect());
        let gathered = States::new(self, grouping)?.gather(outcomes, stash);
        let states = match self
            .collect(vec![stream::once(gathered).boxed()])?
            .remove(0)
        {
            Gathered::Answers(answers) => return Ok(vec![ready([answers])]),
            Gathered::Kept(states) => states,
            Gathered::Merged(groups, memory) => {
                let steps = finish(groups, Vec::new(), memory);
                return Ok(vec![paced(steps, &self.context.interrupt)]);
            }
        };
        let finished = |way: Vec<Stored>| {
            if total_bytes(&way) > 2 * piece && grouping.calls.iter().any(is_distinct_count) {
                return Ok(ready([self.finish_apart(grouping, way)?]));
            }
            let steps = finish(
                Groups::new(grouping)?,
                way,
                Working::new(&self.budget, GROUPS),
            );
            Ok(paced(steps, &self.context.interrupt))
        };
        let ways = self.shuffle(states, &Vec::from_iter(0..grouping.keys))?;
        ways.into_iter().map(finished).collect()
    }
}
