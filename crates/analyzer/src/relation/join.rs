//! Joins.

use std::sync::Arc;

use tindra_algebra::{Join, JoinType, Node, Plan, depends, reads_any};
use tindra_expr::Expr;
use tindra_plan::{Error, Expression, Input, JoinKind, JoinOn, Result, bail, did_you_mean, ensure};

use crate::block::{Block, Pending};
use crate::environment::Environment;
use crate::expression::depends_on_place;
use crate::fields::{Field, Fields};
use crate::{Analyzer, Scope};

fn nullable_if(field: &Field, nullable: bool) -> Field {
    Field {
        column: field
            .column
            .clone()
            .with_nullable(field.column.nullable || nullable),
        ..field.clone()
    }
}

/// The two sides' columns side by side. An outer join makes the other side's nullable.
fn combine(plan: Plan, left: &Scope, right: &Scope, kind: JoinType) -> Scope {
    let mut scope = Scope::new(plan, Fields::default());
    let right = kind
        .keeps_right_columns()
        .then_some((right, matches!(kind, JoinType::Left | JoinType::Full)));
    for (side, nullable) in [(left, matches!(kind, JoinType::Right | JoinType::Full))]
        .into_iter()
        .chain(right)
    {
        scope
            .fields
            .extend(side.fields.iter().map(|field| nullable_if(field, nullable)));
        scope.join_keys.extend(
            side.join_keys
                .iter()
                .map(|field| nullable_if(field, nullable)),
        );
    }
    scope
}

impl Analyzer {
    pub(super) fn join(
        &self,
        left: Scope,
        right: &Input,
        kind: JoinKind,
        on: &JoinOn,
        lateral: bool,
        environment: &Environment,
    ) -> Result<Scope> {
        let inside = lateral.then(|| environment.inside(&left, Fields::default()));
        let right = self.relation(right, inside.as_ref().unwrap_or(environment))?;
        let outer = inside.as_ref().and_then(|inside| inside.outer.as_deref());
        ensure!(
            outer.is_none_or(|outer| outer.aggregates.lock().is_ok_and(|held| held.is_empty())),
            "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.CORRELATED_REFERENCE",
            "A lateral subquery cannot aggregate the columns of the left side alone. Aggregate that side first."
        );
        let kind = match kind {
            JoinKind::Inner | JoinKind::Cross => JoinType::Inner,
            JoinKind::Left => JoinType::Left,
            JoinKind::Right => JoinType::Right,
            JoinKind::Full => JoinType::Full,
            JoinKind::Semi => JoinType::Semi,
            JoinKind::Anti => JoinType::Anti,
        };
        ensure!(
            !lateral || matches!(kind, JoinType::Inner | JoinType::Left),
            "INVALID_LATERAL_JOIN_TYPE",
            "A lateral join must be inner, cross or left."
        );
        let join = Join {
            left: left.plan.clone(),
            right: right.plan.clone(),
            kind,
            conditions: Vec::new(),
            lateral,
        };
        match on {
            JoinOn::Nothing => Ok(combine(Arc::new(Node::Join(join)), &left, &right, kind)),
            JoinOn::Condition(condition) => {
                self.join_on(join, &left, &right, condition, environment)
            }
            JoinOn::Using(names) => self.join_using(join, &left, &right, names),
            JoinOn::Natural => {
                let shared = left
                    .fields
                    .iter()
                    .filter(|field| !right.fields.named(self.settings(), field.name()).is_empty());
                self.join_using(
                    join,
                    &left,
                    &right,
                    &shared
                        .map(|field| field.name().to_owned())
                        .collect::<Vec<_>>(),
                )
            }
        }
    }

    fn join_on(
        &self,
        mut join: Join,
        left: &Scope,
        right: &Scope,
        condition: &Expression,
        environment: &Environment,
    ) -> Result<Scope> {
        let product = Arc::new(Node::Join(Join {
            kind: JoinType::Inner,
            ..join.clone()
        }));
        let mut block = Block::new(
            self,
            environment,
            combine(product, left, right, JoinType::Inner),
        );
        let condition = block.condition(condition, "JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE")?;
        ensure!(
            !depends_on_place(&condition),
            "INVALID_NON_DETERMINISTIC_EXPRESSIONS",
            "The join condition `{}` holds a random draw or a row id. Select that first, and join on its column.",
            condition.name
        );
        block.refuse_window(&condition, "A join condition")?;
        ensure!(
            !condition.needs_operator()
                && !block.aggregates([&condition])
                && block.names.time_window.is_none(),
            "UNSUPPORTED_EXPR_FOR_OPERATOR",
            "The join condition `{}` holds an aggregate, a generator or a time window. Select that first, and join on its column.",
            condition.name
        );
        if join.kind == JoinType::Inner && !block.pending.is_empty() {
            block.filter(&condition)?;
            return Ok(block.scope);
        }
        // In any other join, a subquery is computed on the side that it reads.
        for (_, pending) in std::mem::take(&mut block.pending) {
            let Pending::Subquery(subquery) = pending else {
                bail!(
                    "UNSUPPORTED_GROUPING_EXPRESSION",
                    "A join condition cannot use `grouping` or `grouping_id`."
                );
            };
            let reads = |side: &Plan| {
                let columns = side.outputs();
                depends(&subquery.plan, &columns)
                    || subquery
                        .conditions
                        .iter()
                        .any(|condition| reads_any(condition, &columns))
            };
            let side = match (reads(&join.left), reads(&join.right)) {
                (true, true) => {
                    return Err(Error::unsupported(
                        "a subquery that reads both sides of an outer, semi or anti join",
                    ));
                }
                (true, false) => &mut join.left,
                (false, _) => &mut join.right,
            };
            *side = subquery.join_to(side.clone());
        }
        let kind = join.kind;
        Ok(combine(
            Arc::new(Node::Join(Join {
                conditions: vec![condition],
                ..join
            })),
            left,
            right,
            kind,
        ))
    }

    /// Of several columns with the name, Spark takes the first.
    fn key_position(&self, side: &Scope, name: &str, which: &str) -> Result<usize> {
        match side.fields.named(self.settings(), name)[..] {
            [(position, _), ..] => Ok(position),
            [] => bail!(
                "UNRESOLVED_USING_COLUMN_FOR_JOIN",
                "The {which} side of the join has no column `{name}`.{}",
                did_you_mean(name, side.fields.iter().map(Field::name))
            ),
        }
    }

    /// The output has one column for each key, then the left side's others, then the right side's.
    fn join_using(
        &self,
        mut join: Join,
        left: &Scope,
        right: &Scope,
        names: &[String],
    ) -> Result<Scope> {
        let (kind, width) = (join.kind, left.fields.len());
        let both = combine(
            join.left.clone(),
            left,
            right,
            if kind.keeps_right_columns() {
                kind
            } else {
                JoinType::Inner
            },
        );
        let fields: Vec<Field> = both.fields.iter().cloned().collect();
        let mut pairs = Vec::new();
        for name in names {
            let (l, r) = (
                self.key_position(left, name, "left")?,
                width + self.key_position(right, name, "right")?,
            );
            join.conditions
                .push(self.call("=", [fields[l].column.clone(), fields[r].column.clone()])?);
            pairs.push((l, r));
        }
        let mut scope = combine(Arc::new(Node::Join(join)), left, right, kind);
        let mut output = Fields::default();
        for &(l, r) in &pairs {
            let (l, r) = (fields[l].clone(), fields[r].clone());
            let (shown, hidden) = match kind {
                JoinType::Right => (r, vec![l]),
                JoinType::Full => {
                    let either: Expr = self
                        .call("coalesce", [l.column.clone(), r.column.clone()])?
                        .named(l.column.name.clone());
                    (Field::new(scope.define(either)), vec![l, r])
                }
                JoinType::Inner | JoinType::Left => (l, vec![r]),
                _ => (l, Vec::new()),
            };
            output.push(shown);
            scope.join_keys.extend(hidden);
        }
        let others = scope
            .fields
            .iter()
            .enumerate()
            .filter(|(i, _)| !pairs.iter().any(|(l, r)| l == i || r == i));
        output.extend(others.map(|(_, field)| field.clone()));
        scope.fields = output;
        Ok(scope)
    }
}
