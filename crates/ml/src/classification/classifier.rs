//! The output columns that all classifiers share.

use std::sync::Arc;

use tindra_expr::{Expr, Frame, collect_values};
use tindra_kernels::VectorView;
use tindra_plan::{DataType, Result};

use crate::column::{self, Attribute, AttributeGroup, VectorColumn, dense_vectors};
use crate::stage::Params;

pub trait Classifier: Send + Sync + 'static {
    fn classes(&self) -> usize;

    fn features(&self) -> usize;

    /// Refuses features that the model has no meaning for.
    fn check(&self, _vectors: &[VectorView], _column: &str) -> Result<()> {
        Ok(())
    }

    /// Writes `classes` raw predictions for each vector, into zeros.
    fn raw(&self, vectors: &[VectorView], raw: &mut [f64]);

    /// Turns one row's raw predictions into probabilities.
    fn to_probabilities(&self, raw: &mut [f64]);
}

/// How a row's class follows from its raw predictions.
#[derive(Clone, Debug)]
pub enum Decision {
    /// The first of the largest.
    Largest,
    /// The class whose probability is largest against its threshold.
    Thresholds(Vec<f64>),
    /// Class 1 if its probability is strictly above this.
    ProbabilityAbove(f64),
}

impl Decision {
    /// Follows the `thresholds` parameter.
    pub fn of(params: &Params, classes: usize) -> Result<Self> {
        match params.optional("thresholds", Params::numbers)? {
            None => Ok(Self::Largest),
            Some(thresholds) if thresholds.len() == classes => Ok(Self::Thresholds(thresholds)),
            Some(thresholds) => Err(params.invalid(format!(
                "`thresholds` has {} values, and needs one for each of {classes} classes.",
                thresholds.len()
            ))),
        }
    }

    /// It may overwrite `raw`.
    pub fn class(&self, model: &dyn Classifier, raw: &mut [f64]) -> usize {
        if !matches!(self, Self::Largest) {
            model.to_probabilities(raw);
        }
        match self {
            Self::Largest => {}
            Self::Thresholds(thresholds) => raw
                .iter_mut()
                .zip(thresholds)
                .for_each(|(probability, threshold)| *probability /= threshold),
            Self::ProbabilityAbove(threshold) => return usize::from(raw[1] > *threshold),
        }
        (1..raw.len()).fold(0, |best, class| {
            if raw[class] > raw[best] || raw[best].is_nan() {
                class
            } else {
                best
            }
        })
    }
}

/// Adds whichever of `rawPredictionCol`, `probabilityCol` and `predictionCol` have a name.
pub fn add_predictions(
    params: &Params,
    frame: &mut dyn Frame,
    model: Arc<dyn Classifier>,
    decision: Decision,
) -> Result<()> {
    let features = column::vector(params, frame, params.text("featuresCol")?)?;
    let (name, classes) = (features.name.clone(), model.classes());
    let per_class = |expr: Expr| {
        expr.with_nullable(true)
            .with_metadata(AttributeGroup::of_size(classes).metadata())
    };

    let shared = model.clone();
    let raw = frame.define(per_class(Expr::call(
        DataType::Vector,
        vec![features],
        move |values, rows| {
            let vectors =
                VectorColumn::new(values[0].inner())?.present(&name, Some(shared.features()))?;
            shared.check(&vectors, &name)?;
            let mut raw = vec![0.0; rows * classes];
            shared.raw(&vectors, &mut raw);
            dense_vectors(rows, raw)
        },
    )))?;
    if let Some(output) = params.column_name("rawPredictionCol") {
        column::append(params, frame, output, per_class(raw.clone()))?;
    }
    if let Some(output) = params.column_name("probabilityCol") {
        let model = model.clone();
        let probability = Expr::call(DataType::Vector, vec![raw.clone()], move |values, rows| {
            let mut all = concatenated(values[0].inner())?;
            all.chunks_exact_mut(classes)
                .for_each(|row| model.to_probabilities(row));
            dense_vectors(rows, all)
        });
        column::append(params, frame, output, per_class(probability))?;
    }
    if let Some(output) = params.column_name("predictionCol") {
        let prediction = Expr::call(DataType::Double, vec![raw], move |values, rows| {
            let mut all = concatenated(values[0].inner())?;
            collect_values(rows, |row| {
                Ok(Some(
                    decision.class(&*model, &mut all[row * classes..][..classes]) as f64,
                ))
            })
        });
        column::append(
            params,
            frame,
            output,
            prediction
                .with_nullable(false)
                .with_metadata(Attribute::categories(classes).metadata()),
        )?;
    }
    Ok(())
}

fn concatenated(dense: &arrow::array::ArrayRef) -> Result<Vec<f64>> {
    let mut all = Vec::new();
    VectorColumn::new(dense)?
        .iter()
        .flatten()
        .for_each(|vector| all.extend_from_slice(vector.values));
    Ok(all)
}

/// Turns log-odds into probabilities.
pub fn softmax(raw: &mut [f64]) {
    let largest = raw.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    raw.iter_mut().for_each(|value| {
        *value = if *value == largest {
            1.0
        } else {
            (*value - largest).exp()
        }
    });
    let total: f64 = raw.iter().sum();
    raw.iter_mut().for_each(|value| *value /= total);
}
