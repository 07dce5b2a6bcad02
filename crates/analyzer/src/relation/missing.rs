//! `df.na`: dropping, filling and replacing values. NaN counts as missing, as null does.

use hashbrown::HashMap;
use tindra_expr::{ColumnId, Expr};
use tindra_plan::{DataType, Expression, Result, ensure};

use crate::Scope;
use crate::block::Block;
use crate::fields::Field;

/// Numbers go with numeric columns, text with strings, and booleans with booleans.
fn same_family(a: &DataType, b: &DataType) -> bool {
    a == b || (a.is_numeric() && b.is_numeric())
}

impl Block<'_> {
    pub(super) fn drop_nulls(
        mut self,
        names: Option<&[String]>,
        all: bool,
        threshold: Option<u32>,
    ) -> Result<Scope> {
        let analyzer = self.analyzer;
        let columns = match names {
            Some(names) => names
                .iter()
                .map(|name| self.column_named(name))
                .collect::<Result<_>>()?,
            None => self.scope.columns(),
        };
        let is_present = |column: Expr| {
            let not_null = analyzer.call("isnotnull", [column.clone()])?;
            if column.data_type.is_floating() {
                analyzer.call(
                    "and",
                    [
                        not_null,
                        analyzer.call("not", [analyzer.call("isnan", [column])?])?,
                    ],
                )
            } else {
                Ok(not_null)
            }
        };
        let present = columns
            .into_iter()
            .map(is_present)
            .collect::<Result<Vec<_>>>()?;
        let condition = match threshold {
            None => analyzer
                .context
                .connect(if all { "or" } else { "and" }, &present)?,
            Some(threshold) => Expr::call(DataType::Boolean, present, move |values, rows| {
                let flags: Vec<_> = values.iter().map(|value| value.read::<bool>()).collect();
                tindra_expr::collect_values(rows, |row| {
                    Ok(Some(
                        flags
                            .iter()
                            .filter(|flag| flag.get(row) == Some(true))
                            .count()
                            >= threshold as usize,
                    ))
                })
            })
            .named(format!("at least {threshold} values")),
        };
        self.filter(&condition)?;
        Ok(self.scope)
    }

    /// The attributes of the named columns. Nested fields are passed over, as in Spark.
    fn attributes(&mut self, names: Option<&[String]>) -> Result<Vec<Option<ColumnId>>> {
        match names {
            Some(names) => names
                .iter()
                .map(|name| Ok(self.found_named(name)?.field.map(|field| field.attribute)))
                .collect(),
            None => Ok(self
                .scope
                .fields
                .iter()
                .map(|field| Some(field.attribute))
                .collect()),
        }
    }

    /// Replaces each column for which `change` gives an expression.
    fn change_columns(mut self, change: impl Fn(&Field) -> Result<Option<Expr>>) -> Result<Scope> {
        let mut fields = self.scope.fields.clone();
        for (position, field) in self.scope.fields.clone().iter().enumerate() {
            if let Some(expr) = change(field)? {
                fields.set(
                    position,
                    Field::new(self.scope.define(expr.named(field.column.name.clone()))),
                );
            }
        }
        self.scope.show(fields);
        Ok(self.scope)
    }

    pub(super) fn fill_nulls(
        mut self,
        names: Option<&[String]>,
        values: &[Expression],
        per_column: bool,
    ) -> Result<Scope> {
        let (analyzer, values) = (self.analyzer, self.resolve_all(values)?);
        let attributes = self
            .attributes(names)?
            .into_iter()
            .zip(values.iter().cycle());
        let values: HashMap<_, _> = attributes
            .filter_map(|(attribute, value)| Some((attribute?, value)))
            .collect();
        self.change_columns(
            |Field {
                 column, attribute, ..
             }| {
                let Some(value) = values
                    .get(attribute)
                    .filter(|value| per_column || same_family(&value.data_type, &column.data_type))
                else {
                    return Ok(None);
                };
                let known = if column.data_type.is_floating() {
                    analyzer.call(
                        "nanvl",
                        [column.clone(), Expr::null(column.data_type.clone())],
                    )?
                } else {
                    column.clone()
                };
                // PySpark passes a lone number as a double, whose cast to a whole number or a decimal counts as nullable.
                let narrowed =
                    !per_column && column.data_type.is_numeric() && !column.data_type.is_floating();
                let filled = analyzer.call(
                    "coalesce",
                    [known, analyzer.cast(Expr::clone(value), &column.data_type)?],
                )?;
                let nullable = filled.nullable || (narrowed && column.nullable);
                Ok(Some(filled.with_nullable(nullable)))
            },
        )
    }

    pub(super) fn replace(
        mut self,
        names: Option<&[String]>,
        replacements: &[(Expression, Expression)],
    ) -> Result<Scope> {
        let analyzer = self.analyzer;
        let pairs = replacements
            .iter()
            .map(|(from, to)| Ok((self.resolve(from)?, self.resolve(to)?)))
            .collect::<Result<Vec<_>>>()?;
        let attributes = self.attributes(names)?;
        ensure!(
            attributes.iter().all(Option::is_some),
            "UNSUPPORTED_FEATURE.REPLACE_NESTED_COLUMN",
            "`replace` works on whole columns, not on nested fields. Use `withField`."
        );
        self.change_columns(
            |Field {
                 column, attribute, ..
             }| {
                let mut branches = Vec::new();
                for (from, to) in pairs.iter().filter(|(from, _)| {
                    attributes.contains(&Some(*attribute))
                        && same_family(&from.data_type, &column.data_type)
                }) {
                    // Spark takes every number for a double here.
                    let widened = |value: &Expr| {
                        if value.data_type.is_numeric() {
                            analyzer.cast(value.clone(), &DataType::Double)
                        } else {
                            Ok(value.clone())
                        }
                    };
                    branches.extend([
                        analyzer.call("=", [column.clone(), widened(from)?])?,
                        analyzer.cast(widened(to)?, &column.data_type)?,
                    ]);
                }
                (!branches.is_empty())
                    .then(|| analyzer.call("when", branches.into_iter().chain([column.clone()])))
                    .transpose()
            },
        )
    }
}
