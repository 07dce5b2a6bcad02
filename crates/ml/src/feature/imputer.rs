//! Imputer.

use std::sync::Arc;

use tindra_expr::{Expr, Frame};
use tindra_plan::{Attachment, DataType, Result, bail, ensure};

use crate::column;
use crate::stage::{Datum, Declaration, Fit, INVALID_DATA, Job, Model, Params, Role, Saved, Table};
use crate::stat::query::{Quantiles, aggregate_each};
use crate::training;

pub const IMPUTER: Declaration = Declaration(
    "Imputer",
    Role::Estimator {
        fit: Fit::Frame(fit),
        load,
    },
);

struct ImputerModel {
    /// Each input's name and what replaces its missing values.
    surrogates: Vec<(String, f64)>,
    table: Attachment,
}

fn table_of(surrogates: &[(String, f64)]) -> Result<Table> {
    Table::of_row(
        surrogates
            .iter()
            .map(|(name, value)| (&**name, DataType::Double, (*value).into())),
    )
}

fn model(surrogates: Vec<(String, f64)>) -> Result<Arc<dyn Model>> {
    let table = Attachment::holding(table_of(&surrogates)?.into_source());
    Ok(Arc::new(ImputerModel { surrogates, table }))
}

/// The column as doubles, with null for `missingValue`.
fn present(params: &Params, frame: &dyn Frame, name: &str) -> Result<Expr> {
    frame.context().call(
        "nullif",
        [
            column::numeric(params, frame, name)?,
            Expr::double(params.number("missingValue")?),
        ],
    )
}

fn fit(_: &Job, params: &Params, frame: &dyn Frame) -> Result<Arc<dyn Model>> {
    let (pairs, strategy, quantiles) = (
        params.column_pairs()?,
        params.text("strategy")?,
        Quantiles::of(params)?,
    );
    let mut inputs = Vec::new();
    for (at, (input, output)) in pairs.iter().enumerate() {
        if pairs[..at]
            .iter()
            .any(|earlier| earlier.0 == *input || earlier.1 == *output)
        {
            return Err(params.invalid(format!(
                "`{input}` or its output `{output}` is listed twice. List each column once."
            )));
        }
        inputs.push(present(params, frame, input)?);
    }
    let found = aggregate_each(frame, inputs, |_, column| match strategy {
        "mean" => format!("avg({column})"),
        "median" => format!("{}[0]", quantiles.at(column, [0.5])),
        // Of equally frequent values, the least.
        _ => format!("mode({column}, true)"),
    })?;
    let mut surrogates = Vec::new();
    for ((name, _), value) in pairs
        .into_iter()
        .zip(found.ok_or_else(|| training::empty(params))?)
    {
        ensure!(
            value != Datum::Null,
            INVALID_DATA,
            "Every value of the column `{name}` is null, NaN or missing, so it has no {strategy}. Leave the column out."
        );
        surrogates.push((name.to_owned(), value.number()?));
    }
    model(surrogates)
}

fn load(_: &Params, saved: &Saved) -> Result<Arc<dyn Model>> {
    let Datum::Record(fields) = saved.row()? else {
        bail!(INVALID_DATA, "`data` is not a row of numbers.")
    };
    model(
        fields
            .into_iter()
            .map(|(name, value)| Ok((name, value.number()?)))
            .collect::<Result<_>>()?,
    )
}

impl Model for ImputerModel {
    /// Unlike most stages, Spark's lets an output replace a column, and tutorials impute in place.
    fn transform(self: Arc<Self>, params: &Params, frame: &mut dyn Frame) -> Result<()> {
        let (context, mut outputs) = (frame.context(), Vec::new());
        for (name, output) in params.column_pairs()? {
            let Some((_, surrogate)) = self
                .surrogates
                .iter()
                .find(|(fitted, _)| context.settings.same_name(fitted, name))
            else {
                return Err(
                    params.invalid(format!("the model was not fitted on the column `{name}`."))
                );
            };
            let (is_missing, input) = (
                context.call("isnull", [present(params, frame, name)?])?,
                frame.column(name)?,
            );
            let surrogate = context.cast(Expr::double(*surrogate), &input.data_type)?;
            outputs.push((
                output,
                context.call("when", [is_missing, surrogate, input])?,
            ));
        }
        outputs
            .into_iter()
            .try_for_each(|(name, filled)| frame.with_column(name, filled))
    }

    fn attributes(&self) -> Datum {
        Datum::record([("surrogateDF", Datum::Table(self.table.clone()))])
    }

    fn save(&self, _: &Params, saved: &Saved) -> Result<()> {
        saved.write("data", table_of(&self.surrogates)?)
    }
}
