//! Statistics that SQL's aggregate functions compute.

use tindra_expr::{Expr, Frame};
use tindra_plan::{Result, StructField};

use crate::stage::{Datum, Params, Table};

/// The rows of a query, in which `__THIS__` has these columns, named `c0`, `c1` and so on.
pub fn rows_of(frame: &dyn Frame, columns: Vec<Expr>, sql: &str) -> Result<Vec<Datum>> {
    let mut this = frame.fork();
    this.select(
        columns
            .into_iter()
            .enumerate()
            .map(|(at, column)| column.named(format!("c{at}")))
            .collect(),
    )?;
    let answer = this.query(sql)?;
    let columns = answer.columns();
    let schema: Vec<_> = columns
        .iter()
        .map(|column| StructField::new(&*column.name, column.data_type.clone(), true))
        .collect();
    let batches = answer.map_batches(&columns, move |batch| {
        Table {
            schema: schema.clone(),
            batch,
        }
        .rows()
    })?;
    Ok(batches.collect::<Result<Vec<_>>>()?.concat())
}

/// One aggregate of each column of doubles, without its NaNs. `aggregate` gets the column's position and its SQL.
/// It is none if there are no rows.
pub fn aggregate_each(
    frame: &dyn Frame,
    columns: Vec<Expr>,
    aggregate: impl Fn(usize, &str) -> String,
) -> Result<Option<Vec<Datum>>> {
    let count = columns.len();
    let calls: String = (0..count)
        .map(|at| {
            format!(
                ", {} AS a{at}",
                aggregate(at, &without_nan(&format!("c{at}")))
            )
        })
        .collect();
    match rows_of(
        frame,
        columns,
        &format!("SELECT count(*) AS size{calls} FROM __THIS__"),
    )?
    .first()
    {
        Some(row) if row.field("size")?.count()? > 0 => (0..count)
            .map(|at| row.field(&format!("a{at}")).cloned().map(Some))
            .collect(),
        _ => Ok(None),
    }
}

pub fn without_nan(column: &str) -> String {
    format!("nanvl({column}, NULL)")
}

/// The SQL for Spark's approximate quantiles.
pub struct Quantiles {
    accuracy: i32,
}

impl Quantiles {
    /// Within the stage's `relativeError`.
    pub fn of(params: &Params) -> Result<Self> {
        Ok(Self {
            accuracy: params.number("relativeError")?.recip().ceil() as i32,
        })
    }

    /// An array with a value for each fraction, or null if the column has no values.
    pub fn at(&self, column: &str, fractions: impl IntoIterator<Item = f64>) -> String {
        let fractions: Vec<_> = fractions
            .into_iter()
            .map(|fraction| format!("{fraction:e}D"))
            .collect();
        format!(
            "percentile_approx({column}, array({}), {})",
            fractions.join(", "),
            self.accuracy
        )
    }
}
