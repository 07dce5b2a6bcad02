//! `UNION`, `INTERSECT` and `EXCEPT`.

use std::sync::Arc;

use tindra_algebra::{Bound, Branch, Definition, Frame, JoinType, Node, WindowCall};
use tindra_expr::Expr;
use tindra_plan::{DataType, Result, SetKind, bail, did_you_mean, ensure};

use crate::block::Block;
use crate::environment::Environment;
use crate::fields::Field;
use crate::{Analyzer, Scope};

impl Analyzer {
    pub(super) fn set_operation(
        &self,
        mut left: Scope,
        mut right: Scope,
        kind: SetKind,
        all: bool,
        environment: &Environment,
    ) -> Result<Scope> {
        let name = format!("{kind:?}").to_uppercase();
        self.widen(&mut left, &mut right, &name)?;
        let scope = match kind {
            SetKind::Union => union(left, right),
            _ => self.intersect_or_except(left, right, kind == SetKind::Intersect, all)?,
        };
        let mut block = Block::new(self, environment, scope);
        if !all || kind != SetKind::Union {
            block.refuse_maps(&name)?;
        }
        if !all {
            block.distinct();
        }
        Ok(block.scope)
    }

    /// Brings the columns at each position to their common type.
    fn widen(&self, left: &mut Scope, right: &mut Scope, operation: &str) -> Result<()> {
        let (a, b) = (left.fields.len(), right.fields.len());
        ensure!(
            a == b,
            "NUM_COLUMNS_MISMATCH",
            "{operation} needs the same number of columns on both sides, and they have {a} and {b}."
        );
        for (position, (l, r)) in left.columns().into_iter().zip(right.columns()).enumerate() {
            if l.data_type == r.data_type {
                continue;
            }
            let Some(common) = self.wider_type([&l, &r], true) else {
                bail!(
                    "INCOMPATIBLE_COLUMN_TYPE",
                    "Column {} of {operation}, `{}`, is {} on one side and {} on the other. Cast one, or match the columns by name with `unionByName`.",
                    position + 1,
                    l.name,
                    l.data_type.sql(),
                    r.data_type.sql()
                );
            };
            for (side, column) in [(&mut *left, l), (&mut *right, r)] {
                let cast = side.define(self.cast(column, &common)?);
                let moved = side.fields.get(position).map(|field| field.moved_to(cast));
                moved
                    .into_iter()
                    .for_each(|field| side.fields.set(position, field));
            }
        }
        Ok(())
    }

    /// With `ALL`, the n-th copy of a row on the left is matched with the n-th on the right.
    fn intersect_or_except(
        &self,
        mut left: Scope,
        mut right: Scope,
        intersect: bool,
        all: bool,
    ) -> Result<Scope> {
        let (mut l, mut r) = (left.columns(), right.columns());
        if all {
            for (side, columns) in [(&mut left, &mut l), (&mut right, &mut r)] {
                let copy = Definition::new(self.call("row_number", [])?);
                let frame = Frame {
                    rows: true,
                    lower: Bound::Unbounded,
                    upper: Bound::CurrentRow,
                };
                let (partition_by, calls) = (
                    columns.clone(),
                    vec![WindowCall {
                        id: copy.id,
                        function: copy.expr.clone(),
                        frame,
                    }],
                );
                side.wrap(|input| {
                    Arc::new(Node::Window {
                        input,
                        partition_by,
                        order_by: Vec::new(),
                        calls,
                    })
                });
                columns.push(copy.column());
            }
        }
        let conditions = l
            .into_iter()
            .zip(r)
            .map(|(l, r)| self.call("<=>", [l, r]))
            .collect::<Result<_>>()?;
        let plan = Node::join(
            left.plan,
            right.plan,
            if intersect {
                JoinType::Semi
            } else {
                JoinType::Anti
            },
            conditions,
        );
        let nullable = |(l, r): (&Field, &Field)| {
            l.moved_to(
                l.column
                    .clone()
                    .with_nullable(l.column.nullable && (!intersect || r.column.nullable)),
            )
        };
        Ok(Scope::new(
            plan,
            left.fields
                .iter()
                .zip(right.fields.iter())
                .map(nullable)
                .collect(),
        ))
    }

    /// Puts the right side's columns in the left side's order. The ones that only the right has go last.
    pub(super) fn align_by_name(
        &self,
        left: &mut Scope,
        right: &mut Scope,
        allow_missing: bool,
    ) -> Result<()> {
        let (l, r) = self.aligned(left.columns(), right.columns(), allow_missing)?;
        for (side, columns) in [(left, l), (right, r)] {
            let old = side.fields.clone();
            let field = |column: Expr| {
                let same = old
                    .named(self.settings(), &column.name)
                    .first()
                    .map(|(_, field)| Field::clone(field));
                let column = side.define(column);
                same.map_or_else(
                    || Field::new(column.clone()),
                    |field| field.moved_to(column.clone()),
                )
            };
            let fields = columns.into_iter().map(field).collect();
            side.fields = fields;
        }
        Ok(())
    }

    fn aligned(
        &self,
        left: Vec<Expr>,
        right: Vec<Expr>,
        allow_missing: bool,
    ) -> Result<(Vec<Expr>, Vec<Expr>)> {
        let key = |column: &Expr| {
            if self.settings().case_sensitive {
                column.name.to_string()
            } else {
                column.name.to_lowercase()
            }
        };
        let [left, mut right] = [left, right].map(|columns| {
            let count = columns.len();
            let by_name: indexmap::IndexMap<_, _> = columns
                .into_iter()
                .map(|column| (key(&column), Some(column)))
                .collect();
            (by_name.len() == count).then_some(by_name)
        });
        let (Some(left), Some(right)) = (left, right.as_mut()) else {
            bail!(
                "COLUMN_ALREADY_EXISTS",
                "`unionByName` needs distinct column names on each side. Rename or drop the repeated ones."
            );
        };
        let null_like =
            |column: &Expr| Expr::null(column.data_type.clone()).named(column.name.clone());
        let mut pairs = Vec::new();
        for (name, l) in left
            .into_iter()
            .filter_map(|(name, column)| Some((name, column?)))
        {
            pairs.push(match right.get_mut(&name).and_then(Option::take) {
                Some(r) if matches!((&l.data_type, &r.data_type), (DataType::Struct { fields: a }, DataType::Struct { fields: b }) if a != b) => {
                    let (a, b) = self.aligned(self.struct_parts(&l)?, self.struct_parts(&r)?, allow_missing)?;
                    (self.rebuild_struct(&l, a)?, self.rebuild_struct(&r, b)?)
                }
                Some(r) => (l, r),
                None if allow_missing => (l.clone(), null_like(&l)),
                None => bail!(
                    "UNRESOLVED_COLUMN_AMONG_FIELD_NAMES",
                    "The other side of `unionByName` has no column `{}`.{} Pass `allowMissingColumns` to fill it with nulls.",
                    l.name,
                    did_you_mean(&l.name, right.values().flatten().map(|column| &*column.name))
                ),
            });
        }
        for r in right.values_mut().filter_map(Option::take) {
            ensure!(
                allow_missing,
                "NUM_COLUMNS_MISMATCH",
                "Only the other side of `unionByName` has `{}`. Pass `allowMissingColumns` to fill it with nulls.",
                r.name
            );
            pairs.push((null_like(&r), r));
        }
        Ok(pairs.into_iter().unzip())
    }
}

/// A chain of unions becomes one operator.
fn union(left: Scope, right: Scope) -> Scope {
    let ids: Vec<_> = left
        .fields
        .iter()
        .filter_map(|field| field.column.column_id())
        .collect();
    let is_union = matches!(&*left.plan, Node::Union { columns, .. } if *columns == ids);
    let mut scope = if is_union {
        left.sealed()
    } else {
        left.through(|branch, columns| Node::Union {
            branches: vec![branch],
            columns,
        })
    };
    let nullable = |(l, r): (&Field, &Field)| {
        l.moved_to(
            l.column
                .clone()
                .with_nullable(l.column.nullable || r.column.nullable),
        )
    };
    scope.fields = scope
        .fields
        .iter()
        .zip(right.fields.iter())
        .map(nullable)
        .collect();
    if let Node::Union { branches, .. } = Arc::make_mut(&mut scope.plan) {
        branches.push(Branch {
            values: right.columns(),
            plan: right.plan,
        });
    }
    scope
}
