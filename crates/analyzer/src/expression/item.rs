//! The items of a select list: their names, and generators, which give several.

use std::sync::Arc;

use tindra_expr::{ColumnId, Expr, Kind};
use tindra_plan::{DataType, Expression, Literal, Result, bail, ensure};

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

/// The values of an enclosing query's column, in a form that gets a column of its own when it is selected.
/// An outer join can then make that one null and leave the original.
pub fn copy_of(column: Expr) -> Expr {
    let (name, identity) = (column.name.clone(), column.identity());
    Expr::form(column.data_type.clone(), vec![column], |arguments, rows| {
        arguments[0].evaluate(rows)
    })
    .identified_by(("copy", identity))
    .named(name)
}

/// The column or the alias directly under a cast, or under several of `Column.cast`.
fn under_cast(expression: &Expression) -> Option<&Expression> {
    let child: &Expression = match expression {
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
    match child {
        Expression::Cast { .. } => under_cast(child),
        _ => Some(child.bare()),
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

    pub(super) fn single_item(&mut self, expression: &Expression) -> Result<Item> {
        if let Expression::Column { name, relation } = expression.bare() {
            let origin = if let Expression::At { origin, .. } = expression {
                Some(origin)
            } else {
                None
            };
            let outer_reads = self.names.outer_reads;
            let mut found = self
                .column(name, relation.as_deref())
                .map_err(|error| error.at(origin))?;
            let is_outer = self.names.outer_reads > outer_reads;
            if is_outer {
                found.expr = copy_of(found.expr);
            }
            let is_function = found.expr.is_constant() && name.len() == 1;
            let expr = match name.last() {
                Some(last) if !is_function => found.expr.named(last.as_str()),
                _ => found.expr,
            };
            return Ok(Item {
                expr,
                source: found.field,
                labelled: !is_function && !is_outer,
            });
        }
        let expr = self.resolve(expression)?;
        // A cast of a whole column is named after the column.
        let name = match under_cast(expression.bare()) {
            Some(Expression::Alias { names, .. }) => names.last(),
            Some(Expression::Column { name, relation })
                if name.len() == 1
                    || relation.is_some()
                    || self.column(name, None)?.field.is_some() =>
            {
                name.last()
            }
            _ => None,
        };
        let expr = match name {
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
}
