//! A validator's grid, searched on one design matrix.

use std::sync::Arc;

use rayon::prelude::*;
use serde::Deserialize;
use tindra_plan::{Input, Metadata, Result, Stage, bail};
use ts_rs::TS;

use crate::request::{describe, miscast};
use crate::stage::{
    Datum, Declaration, EvaluateHeldOut, Fit, HeldOut, INVALID_DATA, Job, Model, Params, Role,
    fit_whole,
};
use crate::training::{Parts, Training};

/// The answer is `null` if the estimator cannot share a matrix. Otherwise it is `{ metrics, models, best }`, the first
/// two by fold and grid point. `metrics` is null if the evaluator needs a DataFrame, and `models` unless they are needed.
#[derive(Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Tuning {
    estimator: Stage,
    /// All the estimator's parameters at each point. The points agree on which columns to read.
    #[ts(type = "Record<string, unknown>[]")]
    grid: Vec<Metadata>,
    split: TuningSplit,
    /// Null for one that is written in TypeScript.
    evaluator: Option<Stage>,
    collect_models: bool,
    /// Asks for `best`: the point with the best mean metric, and its model on all the rows.
    refit: Option<TuningGoal>,
}

#[derive(Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
enum TuningSplit {
    /// `column` holds each row's part, from 0 to `parts`. The first `rounds` parts are held out in turn.
    Folds {
        input: Input,
        column: String,
        parts: usize,
        rounds: usize,
    },
    Holdout {
        validation: Input,
        training: Input,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
enum TuningGoal {
    Largest,
    Smallest,
}

pub(crate) fn run(job: &Job, tuning: &Tuning) -> Result<Datum> {
    let Role::Estimator {
        fit: Fit::Grid(labels, check, fit),
        ..
    } = Declaration::find(&tuning.estimator.class)?
    else {
        return Ok(Datum::Null);
    };
    let grid: Vec<_> = tuning
        .grid
        .iter()
        .map(|values| Params::of(&tuning.estimator).with_values(values))
        .collect();
    grid.iter().try_for_each(check)?;
    let first = grid
        .first()
        .ok_or_else(|| miscast(&tuning.estimator, "be tuned on an empty grid"))?;
    let (inputs, folds, rounds) = match &tuning.split {
        TuningSplit::Folds {
            input,
            column,
            parts,
            rounds,
        } => (vec![input], Some((column.as_str(), *parts)), *rounds),
        TuningSplit::Holdout {
            validation,
            training,
        } => (vec![validation, training], None, 1),
    };
    let frames = inputs
        .into_iter()
        .map(|input| job.host.frame(input))
        .collect::<Result<Vec<_>>>()?;
    let frames: Vec<_> = frames.iter().map(|frame| &**frame).collect();
    let training = Training::read_parts(
        first,
        &Parts {
            frames: &frames,
            folds,
        },
        *labels,
    )?;
    if training.design.parts.iter().any(Vec::is_empty) {
        bail!(
            INVALID_DATA,
            "A fold has no rows to train or to validate on. Use more rows or fewer folds, or check `foldCol`."
        );
    }

    let held_out: Vec<usize> = (0..rounds).collect();
    let models = fit(job, &grid, &training, &held_out)?;
    let metrics = match &tuning.evaluator {
        Some(evaluator) => score(job, evaluator, &grid, &models.folds, &training)?,
        None => None,
    };
    let mut best = Datum::Null;
    if let (Some(metrics), Some(goal)) = (&metrics, tuning.refit) {
        let point = best_point(metrics, goal);
        let model = models
            .whole
            .get(point)
            .cloned()
            .map_or_else(|| fit_whole(*fit, job, &grid[point], &training), Ok)?;
        best = Datum::record([("point", point.into()), ("model", describe(model))]);
    }
    let wanted = tuning.collect_models || metrics.is_none();
    let described = wanted.then(|| {
        Datum::list(
            models
                .folds
                .into_iter()
                .map(|fold| Datum::list(fold.into_iter().map(describe))),
        )
    });
    Ok(Datum::record([
        ("metrics", metrics.into()),
        ("models", described.into()),
        ("best", best),
    ]))
}

/// The first of the best means. NaN is never the best.
fn best_point(metrics: &[Vec<f64>], goal: TuningGoal) -> usize {
    let sign = if goal == TuningGoal::Largest {
        1.0
    } else {
        -1.0
    };
    let merit = |point: usize| {
        sign * metrics.iter().map(|fold| fold[point]).sum::<f64>() / metrics.len() as f64
    };
    (1..metrics[0].len()).fold(0, |best, point| {
        if merit(point) > merit(best) || merit(best).is_nan() {
            point
        } else {
            best
        }
    })
}

/// Each model's metric on the part that it did not see, if that needs no query.
fn score(
    job: &Job,
    evaluator: &Stage,
    grid: &[Params],
    folds: &[Vec<Arc<dyn Model>>],
    training: &Training,
) -> Result<Option<Vec<Vec<f64>>>> {
    let Role::Evaluator {
        held_out: Some(evaluate),
        ..
    } = Declaration::find(&evaluator.class)?
    else {
        return Ok(None);
    };
    let (evaluate, evaluator): (EvaluateHeldOut, _) = (*evaluate, Params::of(evaluator));
    // The matrix holds the estimator's labels and weights, and lacks the rows that it weighs at 0.
    if ["labelCol", "weightCol"]
        .iter()
        .any(|name| evaluator.column_name(name) != grid[0].column_name(name))
    {
        return Ok(None);
    }
    let interrupt = &job.host.context().interrupt;
    let mut metrics = Vec::new();
    for (models, chunks) in folds.iter().zip(&training.design.parts) {
        let metric = |(model, params): (&Arc<dyn Model>, &Params)| {
            interrupt.check()?;
            evaluate(
                &evaluator,
                &HeldOut {
                    model: &**model,
                    params,
                    chunks,
                },
            )
        };
        let fold: Vec<Result<_>> = job.compute(|_| {
            Ok(models
                .par_iter()
                .zip(grid)
                .with_max_len(1)
                .map(metric)
                .collect())
        })?;
        let Some(fold) = fold.into_iter().collect::<Result<Option<Vec<f64>>>>()? else {
            return Ok(None);
        };
        metrics.push(fold);
        job.host.progress(
            "grid points",
            (metrics.len() * grid.len()) as u64,
            (folds.len() * grid.len()) as u64,
        );
    }
    Ok(Some(metrics))
}
