//! The items of a select list: their names, and stars and generators, which give several.

use std::sync::Arc;

use tindra_expr::{ColumnId, Expr, Kind};
use tindra_plan::{DataType, Expression, Literal, Relation, Result, bail, did_you_mean, ensure};
use tindra_text::regex::JavaRegex;

use crate::block::{Block, Pending};
use crate::fields::Field;

/// An output column. Its expression has its name and metadata.
#[derive(Clone)]
pub struct Item {
    pub expr: Expr,
    /// The input field, when the item passes it on as it is.
    pub source: Option<Field>,
    /// Whether the user or a column gave the name, rather than Spark's text for the expression.
    pub labelled: bool,
}

impl Item {
    pub fn passing(field: &Field) -> Self {
        Self {
            expr: field.column.clone(),
            source: Some(field.clone()),
            labelled: true,
        }
    }

    pub fn labelled(expr: Expr) -> Self {
        Self {
            expr,
            source: None,
            labelled: true,
        }
    }

    /// The item as a field that is held in `column`.
    pub fn field(&self, column: Expr) -> Field {
        let column = column
            .named(self.expr.name.clone())
            .with_metadata(self.expr.metadata.clone());
        self.source.clone().map_or_else(
            || Field::new(column.clone()),
            |source| Field {
                column: column.clone(),
                ..source
            },
        )
    }
}

/// Functions that are casts by another name.
const CASTS: [&str; 14] = [
    "boolean",
    "tinyint",
    "smallint",
    "int",
    "bigint",
    "float",
    "double",
    "decimal",
    "date",
    "timestamp",
    "timestamp_ntz",
    "binary",
    "string",
    "long",
];

/// A cast of a column is named after the column.
fn name_under_cast(expression: &Expression) -> Option<&String> {
    let child = match expression {
        Expression::Cast { child, .. } => child,
        Expression::Call(call)
            if call.arguments.len() == 1
                && CASTS
                    .iter()
                    .any(|name| call.name.eq_ignore_ascii_case(name)) =>
        {
            &call.arguments[0]
        }
        _ => return None,
    };
    match child.bare() {
        Expression::Column { name, .. } | Expression::Alias { names: name, .. } => name.last(),
        _ => None,
    }
}

impl Block<'_> {
    pub fn items(&mut self, expression: &Expression) -> Result<Vec<Item>> {
        self.items_named(expression, &[])
    }

    pub fn items_named(&mut self, expression: &Expression, names: &[String]) -> Result<Vec<Item>> {
        let item = match expression.bare() {
            Expression::Sql(text) => {
                return self.items_named(&tindra_sql::parse_expression(text)?, names);
            }
            Expression::Star { .. } | Expression::Regex { .. } if names.is_empty() => {
                return self.expand_star(expression);
            }
            Expression::Alias {
                child,
                names: own,
                metadata,
            } => {
                let mut items =
                    self.items_named(child, if names.is_empty() { own } else { names })?;
                if let Some(metadata) = metadata {
                    items
                        .iter_mut()
                        .for_each(|item| item.expr.metadata = Some(Arc::new(metadata.clone())));
                }
                return Ok(items);
            }
            _ => self.single_item(expression)?,
        };
        if let Kind::Generator(_) = item.expr.kind() {
            return self.generated(&item.expr, names, false);
        }
        match names {
            [] => Ok(vec![item]),
            [name] => Ok(vec![Item::labelled(item.expr.named(name.as_str()))]),
            _ => bail!(
                "MULTI_ALIAS_WITHOUT_GENERATOR",
                "`{}` is one column, and was given the names ({}).",
                item.expr.name,
                names.join(", ")
            ),
        }
    }

    fn single_item(&mut self, expression: &Expression) -> Result<Item> {
        if let Expression::Column { name, relation } = expression.bare() {
            let origin = if let Expression::At { origin, .. } = expression {
                Some(origin)
            } else {
                None
            };
            let found = self
                .column(name, relation.as_deref())
                .map_err(|error| error.at(origin))?;
            let is_function = found.expr.is_constant() && name.len() == 1;
            let expr = match name.last() {
                Some(last) if !is_function => found.expr.named(last.as_str()),
                _ => found.expr,
            };
            return Ok(Item {
                expr,
                source: found.field,
                labelled: !is_function,
            });
        }
        let expr = self.resolve(expression)?;
        let expr = match name_under_cast(expression.bare()) {
            Some(name) => expr.named(name.as_str()),
            None => expr,
        };
        Ok(Item {
            expr,
            source: None,
            labelled: false,
        })
    }

    /// The name that `struct` gives an argument, if it has one of its own.
    pub fn label(expression: &Expression) -> Option<Arc<str>> {
        match expression.bare() {
            Expression::Column { name, .. } | Expression::Alias { names: name, .. } => {
                name.last().map(|name| name.as_str().into())
            }
            Expression::Extract { key, .. } => match key.bare() {
                Expression::Literal(Literal::String(name)) => Some(name.as_str().into()),
                _ => None,
            },
            Expression::Sql(text) => Self::label(&tindra_sql::parse_expression(text).ok()?),
            _ => None,
        }
    }

    /// The columns of a generator, under the given names or its own.
    pub fn generated(&mut self, expr: &Expr, names: &[String], outer: bool) -> Result<Vec<Item>> {
        let (
            Kind::Generator(generator),
            DataType::Array {
                element,
                contains_null,
            },
        ) = (expr.kind(), &expr.data_type)
        else {
            bail!(
                "UNSUPPORTED_GENERATOR.NOT_GENERATOR",
                "`{}` gives one value, and a function that gives rows, such as `explode`, is needed here.",
                expr.name
            );
        };
        let DataType::Struct { fields } = &**element else {
            return Err(tindra_plan::Error::internal("A generator gives structs."));
        };
        ensure!(
            names.is_empty() || names.len() == fields.len(),
            "UDTF_ALIAS_NUMBER_MISMATCH",
            "`{}` gives {} columns, and was given {} names.",
            expr.name,
            fields.len(),
            names.len()
        );
        let generator = tindra_expr::Generator {
            outer: outer || generator.outer,
            ..generator.clone()
        };
        let columns: Vec<_> = fields.iter().map(|_| ColumnId::fresh()).collect();
        let item = |(i, field): (usize, &tindra_plan::StructField)| {
            let column = Expr::column(
                columns[i],
                field.data_type.clone(),
                field.nullable || *contains_null || generator.outer,
            );
            Item::labelled(
                column
                    .named(names.get(i).map_or(&*field.name, String::as_str))
                    .with_metadata(field.metadata.clone()),
            )
        };
        let items = fields.iter().enumerate().map(item).collect();
        self.pending.insert(
            columns.first().copied().unwrap_or_else(ColumnId::fresh),
            Pending::Generator { generator, columns },
        );
        Ok(items)
    }

    pub fn expand_star(&mut self, star: &Expression) -> Result<Vec<Item>> {
        match star {
            Expression::At { origin, child } => self
                .expand_star(child)
                .map_err(|error| error.at(Some(origin))),
            Expression::Regex { pattern } => {
                let flags = if self.analyzer.settings().case_sensitive {
                    ""
                } else {
                    "(?i)"
                };
                let pattern = JavaRegex::new(&format!("{flags}{pattern}"))?;
                let matching = |field: &Field| {
                    pattern
                        .matches_whole(field.name())
                        .map(|matches| matches.then(|| Item::passing(field)))
                        .transpose()
                };
                self.scope.fields.iter().filter_map(matching).collect()
            }
            Expression::Star {
                target,
                except,
                relation,
            } => {
                let mut items = self.star(target, relation.as_deref())?;
                for path in except {
                    self.leave_out(&mut items, path)?;
                }
                Ok(items)
            }
            other => Ok(vec![self.single_item(other)?]),
        }
    }

    fn star(&mut self, target: &[String], relation: Option<&Relation>) -> Result<Vec<Item>> {
        let settings = self.analyzer.settings();
        let Some(table) = target.last() else {
            let Some(nearest) = relation.and_then(|relation| {
                self.analyzer
                    .occurrences(relation)
                    .into_iter()
                    .rev()
                    .min_by_key(|o| o.depth)
            }) else {
                return Ok(self.scope.fields.iter().map(Item::passing).collect());
            };
            let own = |field: &Field| {
                let same_name = self
                    .scope
                    .fields
                    .named(settings, field.name())
                    .into_iter()
                    .map(|(_, field)| field);
                let found = same_name
                    .chain(&self.scope.join_keys)
                    .find(|other| other.attribute == field.attribute);
                found
                    .map(Item::passing)
                    .ok_or_else(|| self.unknown_column(field.name()))
            };
            return nearest.fields.iter().map(own).collect();
        };
        let is_table = target.len() == 1
            || (target.len() == 2 && target[0].eq_ignore_ascii_case("global_temp"));
        let qualified = |field: &&Field| {
            is_table
                && field
                    .qualifier
                    .as_ref()
                    .is_some_and(|qualifier| settings.same_name(qualifier, table))
        };
        let items: Vec<_> = self
            .scope
            .join_keys
            .iter()
            .chain(self.scope.fields.iter())
            .filter(qualified)
            .map(Item::passing)
            .collect();
        if !items.is_empty() {
            return Ok(items);
        }
        let name = target.join(".");
        let Ok(parent) = self.column(target, relation) else {
            let hint = did_you_mean(
                &name,
                self.scope
                    .fields
                    .iter()
                    .flat_map(|field| field.qualifier.as_deref().into_iter().chain([field.name()])),
            );
            bail!(
                "CANNOT_RESOLVE_STAR_EXPAND",
                "`{name}.*` names no table or struct.{hint}"
            );
        };
        let DataType::Struct { fields } = &parent.expr.data_type else {
            bail!(
                "CANNOT_RESOLVE_STAR_EXPAND",
                "`{name}.*` needs a struct, and `{name}` is {}.",
                parent.expr.data_type.sql()
            );
        };
        let item = |(field, i): (&tindra_plan::StructField, i32)| {
            let value = self
                .analyzer
                .call("$field", [parent.expr.clone(), Expr::integer(i)])?;
            Ok(Item::labelled(
                value
                    .named(field.name.clone())
                    .with_metadata(field.metadata.clone()),
            ))
        };
        fields.iter().zip(0..).map(item).collect()
    }

    /// Applies one name of `* EXCEPT (…)`: a column, or a field inside one.
    fn leave_out(&mut self, items: &mut Vec<Item>, path: &[String]) -> Result<()> {
        let settings = self.analyzer.settings();
        let qualifies = |item: &Item| {
            item.source
                .as_ref()
                .and_then(|f| f.qualifier.as_ref())
                .is_some_and(|q| settings.same_name(q, &path[0]))
        };
        let start = |item: &Item| {
            usize::from(
                path.len() > 1 && qualifies(item) && settings.same_name(&item.expr.name, &path[1]),
            )
        };
        let mut named = items
            .iter()
            .enumerate()
            .filter(|(_, item)| settings.same_name(&item.expr.name, &path[start(item)]));
        let Some((position, inner)) = named
            .next()
            .map(|(position, item)| (position, &path[start(item) + 1..]))
        else {
            return Err(self.unknown_column(&path.join(".")));
        };
        ensure!(
            named.next().is_none(),
            "AMBIGUOUS_REFERENCE",
            "Several columns are called `{}`. Put a table's alias before it.",
            path.join(".")
        );
        if inner.is_empty() {
            items.remove(position);
        } else {
            let whole = items[position].expr.clone();
            self.nested(whole.clone(), inner)?;
            items[position] = Item::labelled(
                self.update_field(whole.clone(), inner, None)?
                    .named(whole.name),
            );
        }
        Ok(())
    }
}
