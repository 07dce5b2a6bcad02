//! Steps that add, rename and drop columns.

use std::sync::Arc;

use hashbrown::HashSet;
use tindra_expr::Expr;
use tindra_plan::{DataType, Expression, Result, StructField, TypeSpec, bail, ensure};

use crate::block::{Block, Groups};
use crate::fields::Field;
use crate::{Analyzer, Scope};

pub fn rename_all(scope: Scope, names: &[String]) -> Result<Scope> {
    ensure!(
        names.len() == scope.fields.len(),
        "ASSIGNMENT_ARITY_MISMATCH",
        "{} names were given for {} columns.",
        names.len(),
        scope.fields.len()
    );
    let fields = scope
        .fields
        .iter()
        .zip(names)
        .map(|(field, name)| Field::new(field.column.clone().named(name.as_str())));
    Ok(Scope::new(scope.plan.clone(), fields.collect()))
}

pub fn alias(scope: Scope, name: &str, columns: &[String]) -> Result<Scope> {
    let scope = if columns.is_empty() {
        scope
    } else {
        rename_all(scope, columns)?
    };
    let qualifier: Arc<str> = name.into();
    Ok(Scope::new(
        scope.plan,
        scope.fields.map(|field| Field {
            qualifier: Some(qualifier.clone()),
            ..field.clone()
        }),
    ))
}

impl Analyzer {
    /// Each field replaces the columns of its name, or else goes last.
    pub(crate) fn put_columns(&self, scope: &mut Scope, new: Vec<Field>) {
        let (mut fields, mut replaced) = (scope.fields.clone(), false);
        for field in new {
            let positions: Vec<_> = scope
                .fields
                .named(self.settings(), field.name())
                .into_iter()
                .map(|(position, _)| position)
                .collect();
            replaced |= !positions.is_empty();
            positions
                .iter()
                .for_each(|position| fields.set(*position, field.clone()));
            fields.extend(positions.is_empty().then_some(field));
        }
        if replaced {
            scope.show(fields)
        } else {
            scope.fields = fields
        }
    }

    pub(super) fn rename(&self, mut scope: Scope, renames: &[(String, String)]) -> Scope {
        let mut fields = scope.fields.clone();
        for (from, to) in renames {
            let renamed = |(position, field): (usize, &Field)| {
                (
                    position,
                    Field::new(field.column.clone().named(to.as_str())),
                )
            };
            let changes: Vec<_> = fields
                .named(self.settings(), from)
                .into_iter()
                .map(renamed)
                .collect();
            changes
                .into_iter()
                .for_each(|(position, field)| fields.set(position, field));
        }
        scope.show(fields);
        scope
    }
}

impl Block<'_> {
    pub(super) fn with_columns(mut self, columns: &[Expression]) -> Result<Scope> {
        let mut items = self.select_list(columns)?;
        let mut seen = HashSet::new();
        for item in &items {
            let name = if self.analyzer.settings().case_sensitive {
                item.expr.name.to_string()
            } else {
                item.expr.name.to_lowercase()
            };
            ensure!(
                seen.insert(name),
                "COLUMN_ALREADY_EXISTS",
                "The column `{}` is given twice.",
                item.expr.name
            );
        }
        if self.aggregates(items.iter().map(|item| &item.expr)) {
            let mut others = self.scope.columns();
            others.retain(|column| {
                !items.iter().any(|item| {
                    self.analyzer
                        .settings()
                        .same_name(&item.expr.name, &column.name)
                })
            });
            self.aggregate(
                &Groups::default(),
                others
                    .iter_mut()
                    .chain(items.iter_mut().map(|item| &mut item.expr))
                    .collect(),
            )?;
        }
        let fields = self.output(&items)?.iter().cloned().collect();
        self.analyzer.put_columns(&mut self.scope, fields);
        Ok(self.scope)
    }

    /// Dropping a column that is not there does nothing, as in Spark.
    pub(super) fn drop_columns(
        mut self,
        names: &[String],
        columns: &[Expression],
    ) -> Result<Scope> {
        let named = names
            .iter()
            .flat_map(|name| self.scope.fields.named(self.analyzer.settings(), name));
        let mut dropped: HashSet<_> = named.map(|(_, field)| field.attribute).collect();
        for column in columns {
            let Expression::Column { name, relation } = column.bare() else {
                continue;
            };
            match self.column(name, relation.as_deref()) {
                Ok(found) => dropped.extend(found.field.map(|field| field.attribute)),
                Err(error) if error.condition.starts_with("AMBIGUOUS") => return Err(error),
                Err(_) => {}
            }
        }
        let kept = self
            .scope
            .fields
            .iter()
            .filter(|field| !dropped.contains(&field.attribute))
            .cloned()
            .collect();
        self.scope.show(kept);
        Ok(self.scope)
    }

    pub(super) fn conform(mut self, schema: &TypeSpec) -> Result<Scope> {
        let columns = self
            .analyzer
            .conform(&self.scope.columns(), &Analyzer::schema_fields(schema)?)?;
        let fields = columns
            .into_iter()
            .map(|column| Field::new(self.scope.define(column)))
            .collect();
        Ok(Scope::new(self.scope.plan, fields))
    }

    pub(super) fn lateral_view(
        mut self,
        generator: &Expression,
        outer: bool,
        alias: Option<&str>,
        names: &[String],
    ) -> Result<Scope> {
        let generator = self.resolve(generator)?;
        let items = self.generated(&generator, names, outer)?;
        self.attach_generators()?;
        self.scope
            .fields
            .extend(items.into_iter().map(|item| Field {
                qualifier: alias.map(Arc::from),
                ..Field::new(item.expr)
            }));
        Ok(self.scope)
    }

    /// For steps that mean nothing on one machine, but whose columns must exist.
    pub(super) fn check_only(mut self, columns: &[Expression]) -> Result<Scope> {
        self.names.dropped = true;
        for column in columns {
            self.resolve(if let Expression::Sort(order) = column.bare() {
                &order.child
            } else {
                column
            })?;
        }
        Ok(self.scope)
    }
}

impl Analyzer {
    /// Picks values by name for the wanted fields, at every depth of structs. A nullable field that is missing is null.
    pub(super) fn conform(&self, values: &[Expr], wanted: &[StructField]) -> Result<Vec<Expr>> {
        let one = |field: &StructField| {
            let mut same = values
                .iter()
                .filter(|value| self.settings().same_name(&value.name, &field.name));
            let value = match (same.next(), same.next()) {
                (Some(value), None) => value.clone(),
                (None, _) if field.nullable => Expr::null(field.data_type.clone()),
                (None, _) => bail!(
                    "UNRESOLVED_COLUMN.WITH_SUGGESTION",
                    "There is no column `{}`.{}",
                    field.name,
                    tindra_plan::did_you_mean(&field.name, values.iter().map(|v| &*v.name))
                ),
                _ => bail!(
                    "AMBIGUOUS_COLUMN_OR_FIELD",
                    "Several columns are called `{}`.",
                    field.name
                ),
            };
            ensure!(
                field.nullable || !value.nullable,
                "NULLABLE_COLUMN_OR_FIELD",
                "`{}` may hold nulls, and the schema says that it does not.",
                field.name
            );
            let metadata = match (&value.metadata, &field.metadata) {
                (Some(old), Some(new)) => Some(Arc::new(
                    old.iter()
                        .chain(new.iter())
                        .map(|(k, v)| (k.clone(), v.clone()))
                        .collect(),
                )),
                (old, new) => new.clone().or_else(|| old.clone()),
            };
            Ok(self
                .conform_value(value, &field.data_type)?
                .named(field.name.clone())
                .with_metadata(metadata))
        };
        wanted.iter().map(one).collect()
    }

    fn conform_value(&self, value: Expr, to: &DataType) -> Result<Expr> {
        if let (DataType::Struct { .. }, DataType::Struct { fields }) = (&value.data_type, to) {
            return self.rebuild_struct(&value, self.conform(&self.struct_parts(&value)?, fields)?);
        }
        // Spark's store assignment: text does not become a number here.
        let allowed = value.data_type != DataType::String || *to == DataType::String;
        match self.context.library.cast(
            &self.context,
            value.clone(),
            to,
            tindra_expr::CastMode::Ansi,
        ) {
            Ok(cast) if allowed => Ok(cast),
            _ => bail!(
                "INVALID_COLUMN_OR_FIELD_DATA_TYPE",
                "`{}` is {}, and the schema wants {}. Cast it first.",
                value.name,
                value.data_type.sql(),
                to.sql()
            ),
        }
    }

    /// A struct's fields, each under its own name, as they are where the struct is not null.
    pub(super) fn struct_parts(&self, value: &Expr) -> Result<Vec<Expr>> {
        let DataType::Struct { fields } = &value.data_type else {
            return Ok(Vec::new());
        };
        let part = |(field, i): (&StructField, i32)| {
            Ok(self
                .call("$field", [value.clone(), Expr::integer(i)])?
                .named(field.name.clone())
                .with_nullable(field.nullable))
        };
        fields.iter().zip(0..).map(part).collect()
    }

    /// A struct of the parts, which is null where the original is.
    pub(super) fn rebuild_struct(&self, original: &Expr, parts: Vec<Expr>) -> Result<Expr> {
        let rebuilt = self.call(
            "named_struct",
            parts
                .into_iter()
                .flat_map(|part| [Expr::string(&part.name), part]),
        )?;
        let rebuilt = if original.nullable {
            self.call(
                "when",
                [self.call("isnotnull", [original.clone()])?, rebuilt],
            )?
        } else {
            rebuilt
        };
        Ok(rebuilt.named(original.name.clone()))
    }
}
