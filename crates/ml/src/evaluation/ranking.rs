//! RankingEvaluator.

use tindra_expr::Frame;
use tindra_plan::{DataType, Result};

use crate::column::{self, doubles_at};
use crate::stage::{Declaration, Job, Params, Role};
use crate::training;

pub const RANKING_EVALUATOR: Declaration = Declaration(
    "RankingEvaluator",
    Role::Evaluator {
        evaluate,
        held_out: None,
    },
);

/// Takes the places, from 0 and below `k`, of the relevant predictions; the number of relevant items; and `k`.
type Metric = fn(&[usize], usize, usize) -> f64;

fn average_precision(hits: &[usize], relevant: usize, k: usize) -> f64 {
    let precisions = hits
        .iter()
        .zip(1..)
        .map(|(&place, found)| f64::from(found) / (place + 1) as f64);
    precisions.sum::<f64>() / relevant.min(k) as f64
}

fn discounted_gain(hits: &[usize], relevant: usize, k: usize) -> f64 {
    let gain = |place: usize| 1.0 / ((place + 2) as f64).ln();
    hits.iter().copied().map(gain).sum::<f64>() / (0..relevant.min(k)).map(gain).sum::<f64>()
}

fn evaluate(_: &Job, params: &Params, frame: &dyn Frame) -> Result<f64> {
    let list = |name: &str| {
        let expected = "an array of doubles. Cast it to `array<double>`";
        column::typed(
            params,
            frame,
            params.text(name)?,
            expected,
            |found| matches!(found, DataType::Array { element, .. } if **element == DataType::Double),
        )
    };
    let columns = [list("predictionCol")?, list("labelCol")?];
    let names = columns.clone().map(|column| column.name);
    let k = params.count("k")?;
    let (metric, k): (Metric, usize) = match params.text("metricName")? {
        "precisionAtK" => (|hits, _, k| hits.len() as f64 / k as f64, k),
        "recallAtK" => (|hits, relevant, _| hits.len() as f64 / relevant as f64, k),
        "ndcgAtK" => (discounted_gain, k),
        "meanAveragePrecisionAtK" => (average_precision, k),
        _ => (average_precision, usize::MAX),
    };
    let batches = frame.map_batches(&columns, move |batch| {
        let (mut sum, mut relevant, mut hits) = (0.0, Vec::new(), Vec::new());
        // Adding zero turns -0 into 0.
        let key = |item: &f64| (item + 0.0).to_bits();
        for row in 0..batch.num_rows() {
            relevant.clear();
            relevant.extend(doubles_at(batch.column(1), row, &names[1])?.iter().map(key));
            relevant.sort_unstable();
            relevant.dedup();
            let ranked = doubles_at(batch.column(0), row, &names[0])?;
            hits.clear();
            hits.extend(
                (0..ranked.len().min(k))
                    .filter(|&place| relevant.binary_search(&key(&ranked[place])).is_ok()),
            );
            // A row with nothing relevant counts as 0.
            if !hits.is_empty() {
                sum += metric(&hits, relevant.len(), k);
            }
        }
        Ok((batch.num_rows(), sum))
    })?;
    let (mut rows, mut sum) = (0, 0.0);
    for batch in batches {
        let batch = batch?;
        (rows, sum) = (rows + batch.0, sum + batch.1);
    }
    if rows == 0 {
        return Err(training::empty(params));
    }
    Ok(sum / rows as f64)
}
