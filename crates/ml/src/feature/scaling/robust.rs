//! RobustScaler.

use std::sync::Arc;

use tindra_expr::Frame;
use tindra_plan::{Result, ensure};

use super::scaler::{Scaler, standardized};
use crate::column;
use crate::feature::vector::mapping::input;
use crate::stage::{Datum, Declaration, Fit, INVALID_DATA, Job, Model, Params, Role};
use crate::stat::query::{Quantiles, rows_of, without_nan};
use crate::training;

pub const ROBUST_SCALER: Declaration = Declaration(
    "RobustScaler",
    Role::Estimator {
        fit: Fit::Frame(fit),
        load: |_, saved| SCALER.load(saved),
    },
);

const SCALER: Scaler<2> = Scaler {
    names: ["range", "median"],
    scale: |params, input, statistics| {
        Ok(standardized(
            input,
            statistics,
            params.flag("withCentering")?,
            params.flag("withScaling")?,
        ))
    },
};

fn fit(_: &Job, params: &Params, frame: &dyn Frame) -> Result<Arc<dyn Model>> {
    let (name, lower, upper) = (
        params.text("inputCol")?,
        params.number("lower")?,
        params.number("upper")?,
    );
    if lower >= upper {
        return Err(params.invalid(format!(
            "`lower` is {lower} and `upper` is {upper}. `lower` must be the smaller."
        )));
    }
    column::check_free(params, frame, params.text("outputCol")?)?;
    let values = frame
        .context()
        .call("$vector_to_doubles", [input(params, frame)?])?;
    let quantiles = Quantiles::of(params)?.at(&without_nan("col"), [lower, 0.5, upper]);
    let sql = format!(
        "SELECT pos, count(*) AS size, {quantiles} AS quantiles FROM (SELECT posexplode(c0) FROM __THIS__) GROUP BY pos ORDER BY pos"
    );
    let features = rows_of(frame, vec![values], &sql)?;
    let rows = features
        .first()
        .ok_or_else(|| training::empty(params))?
        .field("size")?;
    let (mut ranges, mut medians) = (Vec::new(), Vec::new());
    for (index, feature) in features.iter().enumerate() {
        ensure!(
            feature.field("size")? == rows,
            INVALID_DATA,
            "The column `{name}` holds vectors of size {index} and of size {}. Build them all with the same fitted stages.",
            features.len()
        );
        let quantiles = feature.field("quantiles")?;
        ensure!(
            *quantiles != Datum::Null,
            INVALID_DATA,
            "Feature {index} of `{name}` is NaN in every row, so it has no median. Leave it out."
        );
        let quantiles = quantiles.items(Datum::number)?;
        ranges.push(quantiles[2] - quantiles[0]);
        medians.push(quantiles[1]);
    }
    SCALER.model([ranges, medians])
}
