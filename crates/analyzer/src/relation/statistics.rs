//! `describe`, `summary`, `crosstab` and `freqItems`.

use tindra_algebra::Node;
use tindra_expr::{CastMode, ColumnId, Expr};
use tindra_plan::{DataType, Result, bail, ensure};

use super::select::Clauses;
use crate::Scope;
use crate::block::{Block, Groups};
use crate::expression::Item;
use crate::fields::Field;

const DEFAULT_STATISTICS: [&str; 8] =
    ["count", "mean", "stddev", "min", "25%", "50%", "75%", "max"];

impl Block<'_> {
    fn statistic(&mut self, name: &str, column: &Expr) -> Result<Expr> {
        let (analyzer, context) = (self.analyzer, &self.analyzer.context);
        let number = || match column.data_type {
            DataType::String => {
                context
                    .library
                    .cast(context, column.clone(), &DataType::Double, CastMode::Try)
            }
            _ => Ok(column.clone()),
        };
        let value = match name.to_lowercase().as_str() {
            function @ ("count" | "min" | "max" | "approx_count_distinct") => {
                analyzer.call(function, [column.clone()])?
            }
            function @ ("mean" | "stddev") => analyzer.call(function, [number()?])?,
            "count_distinct" => {
                let mut call = tindra_expr::Call::new(context, "count", vec![column.clone()]);
                call.distinct = true;
                call.resolve()?
            }
            other => {
                let Some(percent) = other
                    .strip_suffix('%')
                    .and_then(|text| text.parse::<f64>().ok())
                    .filter(|p| (0.0..=100.0).contains(p))
                else {
                    bail!(
                        "INVALID_ARGUMENT",
                        "`{name}` is not a statistic. Use count, mean, stddev, min, max, count_distinct, approx_count_distinct or a percentile such as 75%."
                    );
                };
                analyzer.call(
                    "percentile_approx",
                    [number()?, Expr::double(percent / 100.0)],
                )?
            }
        };
        analyzer.cast(value, &DataType::String)
    }

    /// A row for each statistic, as text, of the numeric and string columns.
    pub(super) fn summary(mut self, names: &[String], statistics: &[String]) -> Result<Scope> {
        let mut columns = if names.is_empty() {
            self.scope.columns()
        } else {
            names
                .iter()
                .map(|name| self.column_named(name))
                .collect::<Result<_>>()?
        };
        columns
            .retain(|column| column.data_type.is_numeric() || column.data_type == DataType::String);
        let statistics: Vec<&str> = if statistics.is_empty() {
            DEFAULT_STATISTICS.into()
        } else {
            statistics.iter().map(String::as_str).collect()
        };
        let mut values = Vec::new();
        for statistic in statistics {
            let cells = columns
                .iter()
                .map(|column| self.statistic(statistic, column));
            values.push(
                [Ok(Expr::string(statistic))]
                    .into_iter()
                    .chain(cells)
                    .collect::<Result<Vec<_>>>()?,
            );
        }
        self.aggregate(&Groups::default(), values.iter_mut().flatten().collect())?;

        let field = |name: &str| {
            Field::new(Expr::column(ColumnId::fresh(), DataType::String, true).named(name))
        };
        self.scope.fields = ["summary"]
            .into_iter()
            .chain(columns.iter().map(|column| &*column.name))
            .map(field)
            .collect();
        let columns = self
            .scope
            .fields
            .iter()
            .filter_map(|field| field.column.column_id())
            .collect();
        Ok(self.scope.with(|input| Node::Expand {
            input,
            columns,
            values,
        }))
    }

    pub(super) fn crosstab(mut self, first: &str, second: &str) -> Result<Scope> {
        let analyzer = self.analyzer;
        let mut text = |name: &str| {
            analyzer.call(
                "coalesce",
                [
                    analyzer.cast(self.column_named(name)?, &DataType::String)?,
                    Expr::string("null"),
                ],
            )
        };
        let (rows, columns) = (
            text(first)?,
            analyzer.call(
                "replace",
                [text(second)?, Expr::string("`"), Expr::string("")],
            )?,
        );
        let (columns, count) = (
            self.define(&columns)?,
            analyzer.call("count", [Expr::integer(1)])?,
        );
        let rows = rows.with_nullable(true);
        let mut items = vec![Item::labelled(
            rows.clone().named(format!("{first}_{second}")),
        )];
        for value in self.distinct_values(&columns)? {
            let matches = analyzer.call("=", [columns.clone(), value.clone()])?;
            items.push(Item::labelled(
                analyzer.filtered(&count, &matches)?.named(value.name),
            ));
        }
        self.finish(
            items,
            Some(Groups {
                keys: vec![rows],
                sets: None,
            }),
            &Clauses::default(),
        )
    }

    pub(super) fn frequent_items(mut self, names: &[String], support: f64) -> Result<Scope> {
        ensure!(
            (1e-4..=1.0).contains(&support),
            "INVALID_ARGUMENT",
            "The support of `freqItems` must be from 0.0001 to 1, and is {support}."
        );
        let analyzer = self.analyzer;
        let item = |name: &String| {
            let items = analyzer.call(
                "$frequent_items",
                [self.column_named(name)?, Expr::double(support)],
            )?;
            Ok(Item::labelled(items.named(format!("{name}_freqItems"))))
        };
        let items = names.iter().map(item).collect::<Result<_>>()?;
        self.finish(items, Some(Groups::default()), &Clauses::default())
    }
}
