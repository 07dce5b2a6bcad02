//! The figures behind a generalised linear model's `summary()` and `evaluate`.

use tindra_expr::{Expr, Frame};
use tindra_kernels::VectorView;
use tindra_kernels::design::Chunk;
use tindra_kernels::glm::Glm;
use tindra_kernels::linear::Rows;
use tindra_kernels::linear::least_squares::Curvature;
use tindra_plan::Result;

use super::{check_label, glm, of_numbers, offsets};
use crate::column;
use crate::regression::inference;
use crate::regression::linear::{self, Linear};
use crate::stage::{Call, Datum, Job, Params};
use crate::training;

/// The label, the prediction and the weight.
fn columns(params: &Params, frame: &dyn Frame) -> Result<[Expr; 3]> {
    let numeric = |name| column::numeric(params, frame, params.text(name)?);
    let weights = column::weights(params, frame)?.unwrap_or_else(|| Expr::double(1.0));
    Ok([numeric("labelCol")?, numeric("predictionCol")?, weights])
}

pub(super) fn residuals(call: &Call, frame: &dyn Frame) -> Result<Expr> {
    let residual: fn(Glm, f64, f64, f64) -> f64 = match call.method {
        "deviance" => |glm, y, mean, weight| {
            (weight * glm.family.deviance(y, mean))
                .max(0.0)
                .sqrt()
                .copysign(y - mean)
        },
        "pearson" => {
            |glm, y, mean, weight| (y - mean) * (weight / glm.family.variance(mean)).sqrt()
        }
        "working" => |glm, y, mean, _| (y - mean) * glm.link.slope(mean),
        "response" => |_, y, mean, _| y - mean,
        _ => return Err(call.unknown()),
    };
    let glm = glm(&call.params)?;
    let residuals = of_numbers(columns(&call.params, frame)?, move |[y, mean, weight]| {
        residual(glm, y, mean, weight)
    });
    Ok(residuals.named(format!("{}Residuals", call.method)))
}

/// Each row's label, prediction and weight, and apart from them its offset, if there are any.
fn read(params: &Params, frame: &dyn Frame) -> Result<(Vec<[f64; 3]>, Vec<f64>)> {
    let columns: Vec<_> = columns(params, frame)?
        .into_iter()
        .chain(offsets(params, frame)?)
        .collect();
    let names: Vec<_> = columns.iter().map(|column| column.name.clone()).collect();
    let batches = frame.map_batches(&columns, move |batch| {
        let values = |at: usize| column::finite_values(batch.column(at), &names[at]);
        let (labels, means, weights) = (
            values(0)?,
            values(1)?,
            column::weight_values(batch.column(2), &names[2])?,
        );
        let rows: Vec<_> = (0..labels.len())
            .map(|row| [labels[row], means[row], weights[row]])
            .collect();
        Ok((
            rows,
            if names.len() > 3 {
                values(3)?.to_vec()
            } else {
                Vec::new()
            },
        ))
    })?;
    let (mut rows, mut offsets) = (Vec::new(), Vec::new());
    for batch in batches {
        let batch = batch?;
        rows.extend(batch.0);
        offsets.extend(batch.1);
    }
    match rows.iter().any(|&[_, _, weight]| weight > 0.0) {
        true => Ok((rows, offsets)),
        false => Err(training::empty(params)),
    }
}

/// The margin of the best model without features, before any offset. With offsets it takes a fit of its own.
fn null_margin(job: &Job, params: &Params, rows: &[[f64; 3]], offsets: &[f64]) -> Result<f64> {
    const CHUNK_ROWS: usize = 8192;
    let (glm, settings) = (glm(params)?, linear::settings(params)?);
    if !settings.intercept {
        return Ok(0.0);
    }
    if offsets.is_empty() {
        let (sum, weight) = rows.iter().fold((0.0, 0.0), |(sum, all), [y, _, weight]| {
            (sum + y * weight, all + weight)
        });
        return Ok(glm.link.margin(sum / weight));
    }
    let weighed: Vec<usize> = (0..rows.len()).filter(|&row| rows[row][2] > 0.0).collect();
    let pack = |members: &[usize]| {
        let vectors: Vec<_> = members
            .iter()
            .map(|&row| VectorView::dense(&offsets[row..=row]))
            .collect();
        let pick = |at: usize| members.iter().map(|&row| rows[row][at]).collect();
        Chunk::new(1, &vectors, pick(0), Some(pick(2)))
    };
    let chunks: Vec<_> = weighed.chunks(CHUNK_ROWS).map(pack).collect();
    Ok(job
        .compute(|stop| {
            glm.fit(
                &Rows::new(chunks.iter().collect(), 1, stop)?,
                &settings,
                true,
            )
        })?
        .table[0])
}

pub(super) fn measure(
    job: &Job,
    params: &Params,
    predictions: &dyn Frame,
    model: &Linear,
    curvature: Option<&Curvature>,
) -> Result<Datum> {
    let (Glm { family, link }, (rows, offsets)) = (glm(params)?, read(params, predictions)?);
    let null_margin = null_margin(job, params, &rows, &offsets)?;
    let (mut deviance, mut null_deviance, mut pearson) = (0.0, 0.0, 0.0);
    for (row, &[y, mean, weight]) in rows.iter().enumerate().filter(|(_, row)| row[2] > 0.0) {
        check_label(params, family, y)?;
        deviance += weight * family.deviance(y, mean);
        null_deviance +=
            weight * family.deviance(y, link.mean(null_margin + offsets.get(row).unwrap_or(&0.0)));
        pearson += weight * (y - mean).powi(2) / family.variance(mean);
    }
    let (count, intercepts) = (rows.len() as f64, f64::from(params.flag("fitIntercept")?));
    let rank = model.coefficients().len() as f64 + intercepts;
    let (dispersion, freedom) = match params.text("family")? {
        "binomial" | "poisson" => (1.0, f64::INFINITY),
        _ => (pearson / (count - rank), count - rank),
    };
    Ok(Datum::record([
        ("numInstances", count.into()),
        ("rank", rank.into()),
        ("residualDegreeOfFreedomNull", (count - intercepts).into()),
        ("deviance", deviance.into()),
        ("nullDeviance", null_deviance.into()),
        ("dispersion", dispersion.into()),
        (
            "aic",
            family
                .information(&rows, deviance)
                .map(|fit| fit + 2.0 * rank)
                .into(),
        ),
        (
            "tests",
            inference::tests(job, curvature, model.table(), dispersion, freedom)?,
        ),
    ]))
}
