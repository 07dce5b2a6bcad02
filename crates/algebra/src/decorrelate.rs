//! Turning a correlated subquery into a join.
//!
//! The subquery is run once for all the distinct values of the outer columns that it reads (its domain), which
//! travel through it as extra columns, and the result is joined back on them. This is Neumann and Kemper's
//! general unnesting, so any shape of correlation works.

use std::sync::Arc;

use arrow::array::new_null_array;
use hashbrown::HashMap;
use indexmap::IndexMap;
use tindra_expr::{ColumnId, Context, Expr, Kind, SortKey, WindowLayout};
use tindra_plan::{Error, Result};

use crate::{
    Bound, ColumnSet, Definition, Frame, Join, JoinType, Node, Plan, WindowCall, reads_any,
};

/// Gives a plan for a lateral join whose own right side no longer reads the left.
pub fn decorrelate(context: &Context, mut join: Join) -> Result<Plan> {
    join.lateral = false;
    let mut outer = IndexMap::new();
    references(&join.right, &join.left.outputs(), &mut outer);
    let ids: ColumnSet = outer.keys().copied().collect();
    if ids.is_empty() {
        return Ok(Arc::new(Node::Join(join)));
    }
    if let Some(right) = lift_conditions(&join.right, &ids, &mut join.conditions) {
        return Ok(Arc::new(Node::Join(Join { right, ..join })));
    }
    let domain = Domain::new(
        context,
        narrowest_source(&join.left, &ids),
        outer.into_values().collect(),
    );
    join.right = domain.carry(&join.right)?;
    join.conditions.extend(domain.matches(&domain.outer)?);
    Ok(Arc::new(Node::Join(join)))
}

/// Collects the plan's references to these columns.
fn references(plan: &Node, columns: &ColumnSet, found: &mut IndexMap<ColumnId, Expr>) {
    for expr in plan.expressions() {
        expr.for_each_reference(&mut |id, column| {
            if columns.contains(&id) {
                found.entry(id).or_insert_with(|| column.clone());
            }
        });
    }
    plan.inputs()
        .into_iter()
        .for_each(|input| references(input, columns, found));
}

/// Whether the plan reads any of these columns.
pub fn depends(plan: &Node, columns: &ColumnSet) -> bool {
    plan.expressions()
        .iter()
        .any(|expr| reads_any(expr, columns))
        || plan.inputs().iter().any(|input| depends(input, columns))
}

/// The usual `EXISTS (… WHERE inner = outer)`: the correlated conditions become the join's own.
fn lift_conditions(plan: &Plan, outer: &ColumnSet, lifted: &mut Vec<Expr>) -> Option<Plan> {
    match &**plan {
        _ if !depends(plan, outer) => Some(plan.clone()),
        Node::Filter { input, conditions } => {
            let input = lift_conditions(input, outer, lifted)?;
            lifted.extend(conditions.iter().cloned());
            Some(input)
        }
        Node::Extend { input, definitions }
            if !definitions.iter().any(|d| reads_any(&d.expr, outer)) =>
        {
            Some(Node::extend(
                lift_conditions(input, outer, lifted)?,
                definitions.clone(),
            ))
        }
        _ => None,
    }
}

/// Skips the steps that only add other columns, so that each of several subqueries does not repeat the ones before it.
fn narrowest_source(plan: &Plan, columns: &ColumnSet) -> Plan {
    match &**plan {
        Node::Extend { input, .. }
        | Node::Join(Join {
            left: input,
            kind: JoinType::Left | JoinType::Mark(_),
            ..
        }) if columns.is_subset(&input.outputs()) => narrowest_source(input, columns),
        _ => plan.clone(),
    }
}

/// An aggregate's answer when it sees no rows: 0 for `count`, null for `sum`.
fn of_no_rows(aggregate: &Expr) -> Result<Expr> {
    let Kind::Aggregate(call) = aggregate.kind() else {
        return Err(Error::internal("Not an aggregate."));
    };
    let nulls: Vec<_> = call
        .parts()
        .0
        .iter()
        .map(|argument| new_null_array(&argument.data_type.arrow(), 1))
        .collect();
    let layout = WindowLayout {
        partitions: &[0, 1],
        peers: &[0, 1],
        frames: std::slice::from_ref(&(0..0)),
        kept: None,
    };
    Expr::from_array(
        aggregate.data_type.clone(),
        (call.over_frames)(&nulls, &layout)?,
    )
}

struct Domain<'a> {
    context: &'a Context,
    source: Plan,
    outer: Vec<Expr>,
    /// The columns that stand for `outer` inside the subquery.
    keys: Vec<Definition>,
}

impl<'a> Domain<'a> {
    fn new(context: &'a Context, source: Plan, outer: Vec<Expr>) -> Self {
        Self {
            context,
            source,
            keys: outer.iter().cloned().map(Definition::new).collect(),
            outer,
        }
    }

    /// The same values under new ids, for the other side of a join.
    fn copy(&self) -> Self {
        Self::new(self.context, self.source.clone(), self.outer.clone())
    }

    fn values(&self) -> Plan {
        Arc::new(Node::Aggregate {
            input: self.source.clone(),
            keys: self.keys.clone(),
            aggregates: Vec::new(),
        })
    }

    fn columns(&self) -> Vec<Expr> {
        self.keys.iter().map(Definition::column).collect()
    }

    fn outer_ids(&self) -> ColumnSet {
        self.outer.iter().filter_map(Expr::column_id).collect()
    }

    fn matches(&self, others: &[Expr]) -> Result<Vec<Expr>> {
        self.columns()
            .into_iter()
            .zip(others)
            .map(|(own, other)| self.context.call("<=>", [other.clone(), own]))
            .collect()
    }

    /// Makes the node's own expressions read the domain in place of the outer columns.
    fn bind(&self, node: &mut Node) {
        let inner: HashMap<_, _> = self
            .outer
            .iter()
            .filter_map(Expr::column_id)
            .zip(self.columns())
            .collect();
        node.expressions_mut()
            .into_iter()
            .for_each(|expr| *expr = expr.substitute(&|id| inner.get(&id).cloned()));
    }

    /// The plan's rows for each value of the domain, with the domain's columns.
    fn carry(&self, plan: &Plan) -> Result<Plan> {
        if !depends(plan, &self.outer_ids()) {
            return Ok(Node::join(
                plan.clone(),
                self.values(),
                JoinType::Inner,
                Vec::new(),
            ));
        }
        let mut node = Node::clone(plan);
        match &mut node {
            Node::Join(join) => return self.carry_through_join(join.clone()),
            Node::Limit { input, skip, fetch } => return self.limit_each(input, *skip, *fetch),
            Node::Aggregate {
                input,
                keys,
                aggregates,
            } if keys.is_empty() => return self.aggregate_each(input, aggregates),
            Node::Aggregate { keys, .. } => keys.extend(self.keys.iter().map(|key| Definition {
                id: key.id,
                expr: key.column(),
            })),
            Node::Window { partition_by, .. } => partition_by.extend(self.columns()),
            Node::Union { branches, columns } => {
                columns.extend(self.keys.iter().map(|key| key.id));
                branches
                    .iter_mut()
                    .for_each(|branch| branch.values.extend(self.columns()));
            }
            Node::Tail { .. } | Node::Recursive { .. } => {
                return Err(Error::unsupported(
                    "an outer column inside a recursive query or `tail`",
                ));
            }
            _ => {}
        }
        for input in node.inputs_mut() {
            *input = self.carry(input)?;
        }
        self.bind(&mut node);
        Ok(Arc::new(node))
    }

    fn carry_through_join(&self, mut join: Join) -> Result<Plan> {
        let keeps_right = matches!(join.kind, JoinType::Right | JoinType::Full);
        let mut merged = Vec::new();
        if join.lateral {
            join.left = self.carry(&join.left)?;
            join.right = self.bind_all(&join.right);
        } else if !keeps_right && !depends(&join.right, &self.outer_ids()) {
            join.left = self.carry(&join.left)?;
        } else {
            let (left, right) = (self.copy(), self.copy());
            (join.left, join.right) = (left.carry(&join.left)?, right.carry(&join.right)?);
            let mut node = Node::Filter {
                input: join.left.clone(),
                conditions: join.conditions,
            };
            left.bind(&mut node);
            join.conditions = node.expressions();
            join.conditions.extend(right.matches(&left.columns())?);
            for ((key, left), right) in self.keys.iter().zip(left.columns()).zip(right.columns()) {
                let expr = if keeps_right {
                    self.context
                        .call("coalesce", [left.with_nullable(true), right])?
                } else {
                    left
                };
                merged.push(Definition { id: key.id, expr });
            }
        }
        let mut node = Node::Join(join);
        self.bind(&mut node);
        Ok(Node::extend(Arc::new(node), merged))
    }

    /// A nested subquery now finds the outer columns on its own left side.
    fn bind_all(&self, plan: &Plan) -> Plan {
        let mut node = Node::clone(plan);
        node.inputs_mut()
            .into_iter()
            .for_each(|input| *input = self.bind_all(input));
        self.bind(&mut node);
        Arc::new(node)
    }

    /// An aggregate without keys gives a row even for no input, so values of the domain that match nothing get its empty answer.
    fn aggregate_each(&self, input: &Plan, aggregates: &[Definition]) -> Result<Plan> {
        let inner = self.copy();
        let computed: Vec<_> = aggregates
            .iter()
            .map(|aggregate| Definition::new(aggregate.expr.clone()))
            .collect();
        let keys = inner
            .keys
            .iter()
            .map(|key| Definition {
                id: key.id,
                expr: key.column(),
            })
            .collect();
        let mut node = Node::Aggregate {
            input: inner.carry(input)?,
            keys,
            aggregates: computed.clone(),
        };
        inner.bind(&mut node);
        let found = Definition::new(Expr::boolean(true));
        let grouped = Node::extend(Arc::new(node), vec![found.clone()]);
        let joined = Node::join(
            self.values(),
            grouped,
            JoinType::Left,
            inner.matches(&self.columns())?,
        );

        let mut results = Vec::new();
        for (aggregate, computed) in aggregates.iter().zip(computed) {
            let empty = of_no_rows(&aggregate.expr)?;
            let expr = self.context.call(
                "if",
                [found.column().with_nullable(true), computed.column(), empty],
            )?;
            results.push(Definition {
                id: aggregate.id,
                expr,
            });
        }
        Ok(Node::extend(joined, results))
    }

    /// A limit applies to each value of the domain. The window keeps the order of its input, as sorts are stable.
    fn limit_each(&self, input: &Plan, skip: usize, fetch: Option<usize>) -> Result<Plan> {
        let number = Definition::new(self.context.call("row_number", [])?);
        let frame = Frame {
            rows: true,
            lower: Bound::Unbounded,
            upper: Bound::CurrentRow,
        };
        let calls = vec![WindowCall {
            id: number.id,
            function: number.expr.clone(),
            frame,
        }];
        let order_by = vec![SortKey::ascending(Expr::integer(0))];
        let numbered = Node::Window {
            input: self.carry(input)?,
            partition_by: self.columns(),
            order_by,
            calls,
        };
        let bound = |operator, count: usize| {
            self.context
                .call(operator, [number.column(), Expr::long(count as i64)])
        };
        let mut conditions = vec![bound(">", skip)?];
        conditions.extend(fetch.map(|fetch| bound("<=", skip + fetch)).transpose()?);
        Ok(Node::filter(Arc::new(numbered), conditions))
    }
}
