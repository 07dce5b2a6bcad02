//! Adding the operators that pending columns stand for.

use std::sync::Arc;

use tindra_algebra::{Bound, Definition, Join, JoinType, Node, Plan, WindowCall};
use tindra_expr::{ColumnId, Expr, Generator, Kind, SortKey};
use tindra_plan::{Result, bail};

use super::Block;

/// A subquery to join with. The pending column is one of its own, or the join's mark.
pub struct Subquery {
    pub plan: Plan,
    pub kind: JoinType,
    pub conditions: Vec<Expr>,
    /// What each column that it reads from this block stands for, which an aggregation changes.
    pub parameters: Vec<Definition>,
}

impl Subquery {
    pub fn join_to(self, left: Plan) -> Plan {
        let (mut definitions, mut moved) = (Vec::new(), hashbrown::HashMap::new());
        for parameter in self.parameters {
            match parameter.expr.column_id() {
                Some(id) if id == parameter.id => {}
                Some(_) => _ = moved.insert(parameter.id, parameter.expr),
                None => {
                    let definition = Definition::new(parameter.expr);
                    moved.insert(parameter.id, definition.column());
                    definitions.push(definition);
                }
            }
        }
        Arc::new(Node::Join(Join {
            left: Node::extend(left, definitions),
            right: if moved.is_empty() {
                self.plan
            } else {
                tindra_algebra::substitute(&self.plan, &moved)
            },
            kind: self.kind,
            conditions: self.conditions,
            lateral: true,
        }))
    }
}

pub enum Pending {
    /// An item of the select list, which later items, `HAVING` and `ORDER BY` may mention.
    Item(Expr),
    Subquery(Subquery),
    Window {
        partition_by: Vec<Expr>,
        order_by: Vec<SortKey>,
        call: WindowCall,
    },
    Generator {
        generator: Generator,
        columns: Vec<ColumnId>,
    },
    /// `grouping(key)`, or `grouping_id(keys…)`. The aggregation turns it into an `Item`.
    Grouping {
        arguments: Vec<Expr>,
        whole: bool,
    },
}

impl Pending {
    /// The expressions that it reads from this block.
    pub fn inputs(&mut self) -> Vec<&mut Expr> {
        match self {
            Self::Item(expr)
            | Self::Generator {
                generator: Generator { rows: expr, .. },
                ..
            } => vec![expr],
            Self::Subquery(Subquery {
                conditions,
                parameters,
                ..
            }) => conditions
                .iter_mut()
                .chain(parameters.iter_mut().map(|parameter| &mut parameter.expr))
                .collect(),
            Self::Window {
                partition_by,
                order_by,
                call,
            } => {
                let WindowCall {
                    function, frame, ..
                } = call;
                let bounds = [&mut frame.lower, &mut frame.upper].into_iter();
                let bounds = bounds.filter_map(|bound| {
                    if let Bound::Value(value) = bound {
                        Some(value)
                    } else {
                        None
                    }
                });
                partition_by
                    .iter_mut()
                    .chain(order_by.iter_mut().map(|key| &mut key.expr))
                    .chain(bounds)
                    .chain([function])
                    .collect()
            }
            Self::Grouping { .. } => Vec::new(),
        }
    }

    /// Equal for windows that one sort serves.
    fn window_key(&self) -> Option<impl PartialEq + use<>> {
        let Self::Window {
            partition_by,
            order_by,
            ..
        } = self
        else {
            return None;
        };
        let order = order_by
            .iter()
            .map(|key| (key.expr.identity(), key.ascending, key.nulls_first));
        Some((
            partition_by.iter().map(Expr::identity).collect::<Vec<_>>(),
            order.collect::<Vec<_>>(),
        ))
    }
}

impl Block<'_> {
    /// Registers a pending column, and gives a reference to it that looks like `like`.
    pub fn postpone(&mut self, id: ColumnId, like: &Expr, pending: Pending) -> Expr {
        self.pending.insert(id, pending);
        like.as_column(id)
    }

    /// Adds the operators that the expression needs, and gives it in a form that can be computed row by row.
    pub fn lower(&mut self, expr: &Expr) -> Result<Expr> {
        self.attach_for(expr)?;
        if !expr.needs_operator() && !expr.has_aggregate() {
            return Ok(expr.clone());
        }
        expr.rewrite(&mut |part| match part.kind() {
            Kind::RowIndex => self.row_index().map(Some),
            Kind::Aggregate(_) => bail!(
                "UNSUPPORTED_EXPR_FOR_OPERATOR",
                "The aggregate in `{}` cannot be used here. Compute it with `agg` or `GROUP BY` first, or give it a window.",
                expr.name
            ),
            Kind::Window(_) => bail!("WINDOW_FUNCTION_WITHOUT_OVER_CLAUSE", "`{}` needs a window: add `OVER (…)` or `.over(window)`.", part.name),
            Kind::Generator(_) => bail!(
                "UNSUPPORTED_GENERATOR.NESTED_IN_EXPRESSIONS",
                "`{}` gives several rows, so it must be a whole item of a select list. Select it first, and use its column.",
                part.name
            ),
            _ => Ok(None),
        })
    }

    /// Generators come first, so that the other items see their rows.
    pub fn attach_generators(&mut self) -> Result<()> {
        let generators = self
            .pending
            .iter()
            .filter(|(_, pending)| matches!(pending, Pending::Generator { .. }));
        generators
            .map(|(id, _)| *id)
            .collect::<Vec<_>>()
            .into_iter()
            .try_for_each(|id| self.attach(id))
    }

    /// The pending columns that the expression reads directly.
    pub fn pending_in(&self, expr: &Expr) -> Vec<ColumnId> {
        let mut ids = Vec::new();
        if !self.pending.is_empty() {
            expr.for_each_column(&mut |id| {
                ids.extend(self.pending.contains_key(&id).then_some(id))
            });
        }
        ids
    }

    fn attach_for(&mut self, expr: &Expr) -> Result<()> {
        self.pending_in(expr)
            .into_iter()
            .try_for_each(|id| self.attach(id))
    }

    fn row_index(&mut self) -> Result<Expr> {
        let index = self
            .row_index
            .take()
            .map_or_else(|| self.number_rows(), Ok)?;
        Ok(self.row_index.insert(index).clone())
    }

    fn take_lowered(&mut self, id: ColumnId) -> Result<Option<Pending>> {
        let Some(mut pending) = self.pending.swap_remove(&id) else {
            return Ok(None);
        };
        let is_window = matches!(pending, Pending::Window { .. });
        let mut inputs = pending.inputs();
        // A window's function is the one place where an aggregate or a window function stays as it is.
        if let Some(function) = inputs.pop_if(|_| is_window) {
            let arguments = function
                .children()
                .iter()
                .map(|argument| self.lower(argument))
                .collect::<Result<_>>()?;
            *function = function.with_children(arguments);
        }
        for input in inputs {
            *input = self.lower(input)?;
        }
        Ok(Some(pending))
    }

    fn attach(&mut self, id: ColumnId) -> Result<()> {
        let key = self.pending.get(&id).and_then(Pending::window_key);
        match self.take_lowered(id)? {
            None => {}
            Some(Pending::Item(expr)) => self
                .scope
                .wrap(|input| Node::extend(input, vec![Definition { id, expr }])),
            Some(Pending::Subquery(subquery)) => self.scope.wrap(|left| subquery.join_to(left)),
            Some(Pending::Generator {
                generator: Generator { rows, outer },
                columns,
            }) => {
                self.scope.wrap(|input| {
                    Arc::new(Node::Generate {
                        input,
                        rows,
                        outer,
                        columns,
                    })
                });
                self.row_index = None;
            }
            Some(Pending::Window {
                partition_by,
                order_by,
                call,
            }) => {
                let alike = self
                    .pending
                    .iter()
                    .filter(|(_, other)| other.window_key() == key);
                let independent = |(id, other): (&ColumnId, &Pending)| match other {
                    Pending::Window { call: other, .. } => {
                        let mut reads_pending = false;
                        other.function.for_each_column(&mut |read| {
                            reads_pending |= read == call.id || self.pending.contains_key(&read)
                        });
                        (!reads_pending).then_some(*id)
                    }
                    _ => None,
                };
                let others: Vec<_> = alike.filter_map(independent).collect();
                let mut calls = vec![call];
                for other in others {
                    if let Some(Pending::Window { call, .. }) = self.take_lowered(other)? {
                        calls.push(call);
                    }
                }
                self.scope.wrap(|input| {
                    Arc::new(Node::Window {
                        input,
                        partition_by,
                        order_by,
                        calls,
                    })
                });
            }
            Some(Pending::Grouping { .. }) => {
                bail!(
                    "UNSUPPORTED_GROUPING_EXPRESSION",
                    "`grouping` and `grouping_id` need a rollup, a cube or grouping sets."
                )
            }
        }
        Ok(())
    }
}
