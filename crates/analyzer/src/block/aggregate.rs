//! Splitting a block's expressions into what is computed before and after an aggregation.

use std::sync::Arc;

use hashbrown::HashMap;
use tindra_algebra::{ColumnSet, Definition, Node};
use tindra_expr::{ColumnId, Expr, Kind};
use tindra_plan::{DataType, Error, Result, bail, ensure};

use super::{Block, Pending};

/// Resolved grouping keys. Each set lists positions among the keys.
#[derive(Default)]
pub struct Groups {
    pub keys: Vec<Expr>,
    pub sets: Option<Vec<Vec<usize>>>,
}

impl Groups {
    /// The position of a key, which is added if it is new.
    pub fn add(&mut self, key: Expr) -> usize {
        self.keys
            .iter()
            .position(|other| other.identity() == key.identity())
            .unwrap_or_else(|| {
                self.keys.push(key);
                self.keys.len() - 1
            })
    }
}

/// Restates expressions in terms of an aggregation's output.
struct Rewriter {
    input: ColumnSet,
    /// The output column of each key and of each aggregate met so far, by identity.
    outputs: HashMap<u128, Expr>,
    aggregates: Vec<Definition>,
    grouped: bool,
}

impl Rewriter {
    fn rewrite(&mut self, expr: &Expr) -> Result<Expr> {
        expr.rewrite(&mut |part| {
            if let Some(output) = self.outputs.get(&part.identity()) {
                return Ok(Some(output.clone().named(part.name.clone()).with_metadata(part.metadata.clone())));
            }
            match part.kind() {
                Kind::Aggregate(_) => {
                    let aggregate = Definition::new(part.clone());
                    let column = aggregate.column();
                    self.outputs.insert(part.identity(), column.clone());
                    self.aggregates.push(aggregate);
                    Ok(Some(column))
                }
                Kind::Column(id) if self.input.contains(id) && self.grouped => bail!(
                    "MISSING_AGGREGATION",
                    "`{0}` is neither grouped by nor aggregated. Add it to the grouping, or take one of its values with `any_value({0})`.",
                    part.name
                ),
                Kind::Column(id) if self.input.contains(id) => bail!(
                    "MISSING_GROUP_BY",
                    "`{}` stands beside an aggregate of all the rows. Group by it, or give the aggregate a window.",
                    part.name
                ),
                _ => Ok(None),
            }
        })
    }
}

impl Block<'_> {
    /// Whether any of the expressions, or a pending column, holds an aggregate that has no window.
    pub fn aggregates<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> bool {
        exprs.into_iter().any(Expr::has_aggregate)
            || self.pending.values_mut().any(|pending| {
                let is_window = matches!(pending, Pending::Window { .. });
                let mut inputs = pending.inputs();
                let function = inputs.pop_if(|_| is_window);
                function.is_some_and(|f| f.children().iter().any(Expr::has_aggregate))
                    || inputs.iter().any(|input| input.has_aggregate())
            })
    }

    /// Whether the expression reads a window's result, also through select items.
    pub fn reads_window(&self, expr: &Expr) -> bool {
        self.pending_in(expr)
            .iter()
            .any(|id| match &self.pending[id] {
                Pending::Item(item) => self.reads_window(item),
                other => matches!(other, Pending::Window { .. }),
            })
    }

    /// `clause` starts the error's sentence.
    pub fn refuse_window(&self, condition: &Expr, clause: &str) -> Result<()> {
        ensure!(
            !self.reads_window(condition),
            "WINDOW_FUNCTION_NOT_ALLOWED_IN_CLAUSE",
            "{clause} cannot test the window function in `{}`. Select it first, and use its column.",
            condition.name
        );
        Ok(())
    }

    /// The expression with the select items that it mentions written out.
    pub fn written_out(&self, expr: &Expr) -> Expr {
        expr.substitute(&|id| match self.pending.get(&id) {
            Some(Pending::Item(item)) => Some(self.written_out(item)),
            _ => None,
        })
    }

    /// Aggregates the scope, and restates the expressions and the pending columns on the result.
    pub fn aggregate(&mut self, groups: &Groups, exprs: Vec<&mut Expr>) -> Result<()> {
        self.aggregate_with_clauses(groups, exprs, Vec::new())
    }

    /// The clauses are `HAVING` and `ORDER BY`, to which a column that is not grouped by is simply unknown.
    pub fn aggregate_with_clauses(
        &mut self,
        groups: &Groups,
        exprs: Vec<&mut Expr>,
        clauses: Vec<&mut Expr>,
    ) -> Result<()> {
        let mut keys = Vec::new();
        for key in &groups.keys {
            ensure!(
                !key.has_aggregate(),
                "GROUP_BY_AGGREGATE",
                "`{}` holds an aggregate, so it cannot be grouped by.",
                key.name
            );
            ensure!(
                !self.reads_window(key),
                "UNSUPPORTED_EXPR_FOR_OPERATOR",
                "`{}` holds a window function. Select it first, and group by its column.",
                key.name
            );
            let expr = self.lower(key)?;
            // A plain column keeps its id, so a subquery that reads it finds it after the aggregation too.
            keys.push(Definition {
                id: expr
                    .column_id()
                    .filter(|_| groups.sets.is_none())
                    .unwrap_or_else(ColumnId::fresh),
                expr,
            });
        }
        let nullable = |key: &Definition| key.expr.nullable || groups.sets.is_some();
        let columns: Vec<Expr> = keys
            .iter()
            .map(|key| key.column().with_nullable(nullable(key)))
            .collect();
        // One empty set is a plain aggregate, which gives a row even for no input.
        let sets = groups
            .sets
            .as_ref()
            .filter(|sets| sets.len() > 1 || !keys.is_empty());
        let set_id = sets.map_or_else(
            || Expr::long(0),
            |_| Expr::column(ColumnId::fresh(), DataType::Long, false),
        );

        let mut rewriter = Rewriter {
            input: self.scope.plan.outputs(),
            outputs: groups
                .keys
                .iter()
                .zip(&columns)
                .filter(|(key, _)| !key.is_constant() || groups.sets.is_some())
                .map(|(key, column)| (key.identity(), column.clone()))
                .collect(),
            aggregates: Vec::new(),
            grouped: !keys.is_empty(),
        };
        for expr in exprs {
            *expr = rewriter.rewrite(expr)?;
        }
        for clause in clauses {
            *clause = rewriter
                .rewrite(clause)
                .map_err(|error| Error::new("UNRESOLVED_COLUMN.WITH_SUGGESTION", &error.message))?;
        }
        let before = self.restate_pending(&mut rewriter)?;
        if groups.sets.is_some() {
            self.resolve_grouping_calls(groups, &set_id)?;
        }

        let after = std::mem::replace(&mut self.pending, before);
        let mut aggregates = rewriter.aggregates;
        for aggregate in &mut aggregates {
            let arguments = aggregate
                .expr
                .children()
                .iter()
                .map(|argument| self.aggregate_argument(argument))
                .collect::<Result<_>>()?;
            aggregate.expr = aggregate.expr.with_children(arguments);
        }
        self.pending = after;

        if let Some(sets) = sets {
            keys = self.expand(&keys, sets, &set_id)?;
        }
        self.scope.wrap(|input| {
            Arc::new(Node::Aggregate {
                input,
                keys,
                aggregates,
            })
        });
        (self.row_index, self.scope.dropped) = (None, None);
        self.scope.join_keys.clear();
        Ok(())
    }

    fn aggregate_argument(&mut self, argument: &Expr) -> Result<Expr> {
        ensure!(
            !argument.has_aggregate(),
            "NESTED_AGGREGATE_FUNCTION",
            "`{}` is an aggregate inside another. Compute the inner one in a step of its own.",
            argument.name
        );
        self.lower(argument)
    }

    /// Restates the pending columns, but for the subqueries inside aggregates, which it takes out and gives.
    fn restate_pending(
        &mut self,
        rewriter: &mut Rewriter,
    ) -> Result<indexmap::IndexMap<ColumnId, Pending>> {
        let mut before = indexmap::IndexMap::new();
        let mut claimed = 0;
        // An item is registered after the subqueries inside it, so going backwards meets each aggregate before them.
        self.pending.sort_unstable_keys();
        for id in self.pending.keys().rev().copied().collect::<Vec<_>>() {
            for aggregate in &rewriter.aggregates[claimed..] {
                for inner in self.pending_in(&aggregate.expr) {
                    ensure!(
                        !matches!(self.pending.get(&inner), Some(Pending::Window { .. })),
                        "UNSUPPORTED_FEATURE.WINDOW_IN_AGGREGATE",
                        "`{}` aggregates a window function. Select the window function first, and aggregate its column.",
                        aggregate.expr.name
                    );
                    before.extend(self.pending.shift_remove_entry(&inner));
                }
            }
            claimed = rewriter.aggregates.len();
            let Some(pending) = self.pending.get_mut(&id) else {
                continue;
            };
            let is_window = matches!(pending, Pending::Window { .. });
            let mut inputs = pending.inputs();
            if let Some(function) = inputs.pop_if(|_| is_window) {
                *function = function.with_children(
                    function
                        .children()
                        .iter()
                        .map(|a| rewriter.rewrite(a))
                        .collect::<Result<_>>()?,
                );
            }
            for input in inputs {
                *input = rewriter.rewrite(input)?;
            }
        }
        Ok(before)
    }

    /// A key's bit in the set's id is 1 where the set leaves the key out. The first key has the highest bit.
    fn resolve_grouping_calls(&mut self, groups: &Groups, set_id: &Expr) -> Result<()> {
        let identities = |exprs: &[Expr]| exprs.iter().map(Expr::identity).collect::<Vec<_>>();
        let keys = identities(&groups.keys);
        for pending in self.pending.values_mut() {
            let Pending::Grouping { arguments, whole } = pending else {
                continue;
            };
            let item = if *whole {
                ensure!(
                    arguments.is_empty() || identities(arguments) == keys,
                    "GROUPING_ID_COLUMN_MISMATCH",
                    "`grouping_id` takes no arguments, or all the grouping keys in their order."
                );
                set_id.clone()
            } else {
                let Some(position) = keys.iter().position(|key| *key == arguments[0].identity())
                else {
                    bail!(
                        "GROUPING_COLUMN_MISMATCH",
                        "`grouping` takes one of the grouping keys, and `{}` is not one.",
                        arguments[0].name
                    );
                };
                let bit = keys.len() - 1 - position;
                Expr::map1::<i64, i8>(DataType::Byte, set_id.clone(), move |id| {
                    Ok(Some(((id >> bit) & 1) as i8))
                })
            };
            *pending = Pending::Item(item);
        }
        Ok(())
    }

    /// Copies each row once for each grouping set, and gives the keys to group those copies by.
    fn expand(
        &mut self,
        keys: &[Definition],
        sets: &[Vec<usize>],
        set_id: &Expr,
    ) -> Result<Vec<Definition>> {
        ensure!(
            keys.len() <= 64,
            "GROUPING_SIZE_LIMIT_EXCEEDED",
            "Grouping sets take at most 64 keys, and these have {}.",
            keys.len()
        );
        let sources: Vec<_> = keys
            .iter()
            .map(|key| self.scope.define(key.expr.clone()))
            .collect();
        let copy = |(position, set): (usize, &Vec<usize>)| {
            let value = |(i, source): (usize, &Expr)| {
                if set.contains(&i) {
                    source.clone()
                } else {
                    Expr::null(source.data_type.clone())
                }
            };
            let id = (0..keys.len()).fold(0i64, |id, i| (id << 1) | i64::from(!set.contains(&i)));
            // The position keeps a set that is listed twice apart from itself.
            sources
                .iter()
                .enumerate()
                .map(value)
                .chain([Expr::long(id), Expr::long(position as i64)])
                .collect()
        };
        let values = sets.iter().enumerate().map(copy).collect();
        let position = Expr::column(ColumnId::fresh(), DataType::Long, false);
        let outputs: Vec<_> = keys
            .iter()
            .map(|key| key.column().with_nullable(true))
            .chain([set_id.clone(), position])
            .collect();
        let columns: Vec<_> = outputs.iter().filter_map(Expr::column_id).collect();
        let grouped = columns
            .iter()
            .zip(outputs)
            .map(|(id, expr)| Definition { id: *id, expr })
            .collect();
        self.scope.wrap(|input| {
            Arc::new(Node::Expand {
                input,
                columns,
                values,
            })
        });
        Ok(grouped)
    }
}
