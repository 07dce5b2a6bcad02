//! Turning columns into rows: `unpivot` and `transpose`.

use std::sync::Arc;

use tindra_algebra::{ColumnSet, Node};
use tindra_expr::{Expr, SortKey};
use tindra_plan::{DataType, Expression, Result, Unpivot, bail, ensure};

use crate::Scope;
use crate::block::Block;
use crate::expression::Item;
use crate::fields::Field;

/// Spark's default for `spark.sql.transposeMaxValues`.
const MAX_TRANSPOSED_ROWS: usize = 500;

impl Block<'_> {
    fn all_items(&mut self, expressions: &[Expression]) -> Result<Vec<Item>> {
        Ok(expressions
            .iter()
            .map(|expression| self.items(expression))
            .collect::<Result<Vec<_>>>()?
            .concat())
    }

    /// The input's columns that none of the expressions is.
    fn other_than<'e>(&self, taken: impl Iterator<Item = &'e Expr>) -> Vec<Item> {
        let taken: ColumnSet = taken.filter_map(Expr::column_id).collect();
        self.scope
            .fields
            .iter()
            .filter(|field| {
                field
                    .column
                    .column_id()
                    .is_none_or(|id| !taken.contains(&id))
            })
            .map(Item::passing)
            .collect()
    }

    pub(super) fn unpivot(mut self, unpivot: &Unpivot) -> Result<Scope> {
        let (analyzer, width) = (self.analyzer, unpivot.value_names.len());
        let ids = unpivot
            .ids
            .as_ref()
            .map(|ids| self.all_items(ids))
            .transpose()?;
        let mut groups: Vec<(Option<&str>, Vec<Expr>)> = Vec::new();
        for group in unpivot.values.iter().flatten() {
            let columns: Vec<_> = self
                .all_items(&group.columns)?
                .into_iter()
                .map(|item| item.expr)
                .collect();
            // A star among the values stands for several groups.
            let size = if group.columns.len() == 1 {
                1
            } else {
                columns.len().max(1)
            };
            groups.extend(
                columns
                    .chunks(size)
                    .map(|columns| (group.alias.as_deref(), columns.to_vec())),
            );
        }
        if unpivot.values.is_none() {
            groups.extend(
                self.other_than(ids.iter().flatten().map(|id| &id.expr))
                    .into_iter()
                    .map(|item| (None, vec![item.expr])),
            );
        }
        let ids =
            ids.unwrap_or_else(|| self.other_than(groups.iter().flat_map(|(_, columns)| columns)));
        ensure!(
            !groups.is_empty(),
            "UNPIVOT_REQUIRES_VALUE_COLUMNS",
            "`unpivot` needs at least one column that is not an id."
        );
        ensure!(
            groups.iter().all(|(_, columns)| columns.len() == width),
            "UNPIVOT_VALUE_SIZE_MISMATCH",
            "Each group of UNPIVOT must have {width} columns, one for each value name."
        );

        let common = |i: usize| {
            let types = || {
                groups
                    .iter()
                    .map(|(_, columns)| columns[i].data_type.sql())
                    .collect::<indexmap::IndexSet<_>>()
                    .into_iter()
                    .collect::<Vec<_>>()
                    .join(", ")
            };
            analyzer
                .wider_type(groups.iter().map(|(_, columns)| &columns[i]), false)
                .ok_or_else(|| {
                    tindra_plan::error!(
                        "UNPIVOT_VALUE_DATA_TYPE_MISMATCH",
                        "The columns to unpivot have no common type: {}. Cast them to one.",
                        types()
                    )
                })
        };
        let types = (0..width).map(common).collect::<Result<Vec<_>>>()?;
        let mut rows = Vec::new();
        for (alias, columns) in &groups {
            let name = alias.map_or_else(
                || {
                    columns
                        .iter()
                        .map(|column| &*column.name)
                        .collect::<Vec<_>>()
                        .join("_")
                },
                str::to_owned,
            );
            let mut parts = vec![Expr::string(&unpivot.variable_name), Expr::string(&name)];
            for ((column, data_type), name) in columns.iter().zip(&types).zip(&unpivot.value_names)
            {
                parts.extend([
                    Expr::string(name),
                    analyzer
                        .cast(column.clone(), data_type)?
                        .with_metadata(None),
                ]);
            }
            rows.push(analyzer.call("named_struct", parts)?);
        }
        let mut items = ids;
        let generated = self.generated(
            &Expr::generator(analyzer.call("array", rows)?, false),
            &[],
            false,
        )?;
        let present = generated[1..]
            .iter()
            .map(|item| analyzer.call("isnotnull", [item.expr.clone()]))
            .collect::<Result<Vec<_>>>()?;
        items.extend(generated);
        let fields = self.output(&items)?;
        if !unpivot.include_nulls {
            self.filter(&analyzer.context.connect("or", &present)?)?;
        }
        Ok(Scope::new(self.scope.plan, fields))
    }

    /// The index column's values, in order and without nulls, name the new columns.
    pub(super) fn transpose(mut self, index: Option<&Expression>) -> Result<Scope> {
        let analyzer = self.analyzer;
        let index = match index {
            Some(index) => self.resolve(index)?,
            None => match self.scope.fields.get(0) {
                Some(Field { column, .. }) => column.clone(),
                None => return Ok(self.scope),
            },
        };
        ensure!(
            !index.data_type.is_nested(),
            "TRANSPOSE_INVALID_INDEX_COLUMN",
            "The index `{}` is {}, and must be a plain value.",
            index.name,
            index.data_type.sql()
        );
        let others: Vec<_> = self
            .other_than([&index].into_iter())
            .into_iter()
            .map(|item| item.expr)
            .collect();
        let Some(common) = analyzer
            .wider_type(&others, false)
            .or_else(|| others.is_empty().then_some(DataType::String))
        else {
            bail!(
                "TRANSPOSE_NO_LEAST_COMMON_TYPE",
                "The columns to transpose have no common type. Cast them to one."
            );
        };
        let index = self.lower(&index)?;
        self.filter(&analyzer.call("isnotnull", [index.clone()])?)?;

        let most = analyzer
            .settings()
            .all
            .get("spark.sql.transposeMaxValues")
            .and_then(|text| text.parse().ok())
            .unwrap_or(MAX_TRANSPOSED_ROWS);
        let first = Arc::new(Node::Limit {
            input: self.scope.plan,
            skip: 0,
            fetch: Some(most.saturating_add(1)),
        });
        let sorted = Arc::new(Node::Sort {
            input: first,
            keys: vec![SortKey::ascending(index.clone())],
            fetch: None,
        });
        let values = others
            .iter()
            .map(|column| analyzer.cast(column.clone(), &common));
        let rows = analyzer.host.collect(
            &sorted,
            &[analyzer.cast(index, &DataType::String)]
                .into_iter()
                .chain(values)
                .collect::<Result<Vec<_>>>()?,
        )?;
        ensure!(
            rows.num_rows() <= most,
            "TRANSPOSE_EXCEED_ROW_LIMIT",
            "There are more than {most} rows to transpose. Filter them, or raise `spark.sql.transposeMaxValues`."
        );

        let mut columns = vec![(
            "key".to_owned(),
            DataType::String,
            others
                .iter()
                .map(|column| Expr::string(&column.name))
                .collect(),
        )];
        for row in 0..rows.num_rows() {
            let name = tindra_expr::Reader::<str>::of(rows.column(0))
                .get(row)
                .unwrap_or_default()
                .to_owned();
            let cells = rows.columns()[1..].iter().map(|column| {
                Ok(Expr::from_array(common.clone(), column.slice(row, 1))?.with_nullable(true))
            });
            columns.push((name, common.clone(), cells.collect::<Result<_>>()?));
        }
        analyzer.constant_table(columns, others.len())
    }
}
