//! The columns of OneVsRest. TypeScript drives it, because its classifier may be a user's own.

use tindra_expr::{Expr, Frame, FrameSource, collect_values};
use tindra_plan::{DataType, Result, ensure};

use crate::column::{self, Attribute, AttributeGroup, VectorColumn, dense_vectors};
use crate::stage::{Call, Datum, Declaration, INVALID_DATA, Job, Params, Role};
use crate::training::{self, check_classes};

/// Checks the schema and the labels, and counts the classes.
pub const ONE_VS_REST: Declaration = Declaration("OneVsRest", Role::Statistic(count_classes));

/// `label` gives one class's training rows, `score` keeps one model's score, and `vote` compares the scores.
pub const ONE_VS_REST_STEP: Declaration = Declaration("OneVsRestStep", Role::Query(step));

fn count_classes(_: &Job, mut call: Call) -> Result<Datum> {
    let (frame, params) = (call.input()?, &call.params);
    for output in ["predictionCol", "rawPredictionCol"]
        .into_iter()
        .filter_map(|name| params.column_name(name))
    {
        column::check_free(params, &*frame, output)?;
    }
    column::weights(params, &*frame)?;
    // A user's classifier may read other columns.
    if call.arguments.flag("readsFeatures")? {
        column::vector(params, &*frame, params.text("featuresCol")?)?;
    }
    let labels = column::numeric(params, &*frame, params.text("labelCol")?)?;
    let name = labels.name.clone();
    let batches = frame.map_batches(&[labels], move |batch| {
        let labels = column::finite_values(batch.column(0), &name)?;
        check_classes(labels, &name)?;
        Ok(labels.iter().map(|&label| label as usize + 1).max())
    })?;
    let mut classes = None;
    for batch in batches {
        classes = classes.max(batch?);
    }
    classes
        .map(Datum::from)
        .ok_or_else(|| training::empty(params))
}

fn step(_: &dyn FrameSource, mut call: Call) -> Result<Box<dyn Frame>> {
    let mut frame = call.input()?;
    let mut params = call.params;
    params.class = "OneVsRest";
    match call.method {
        "label" => label(&params, &mut *frame, call.arguments.number("class")?)?,
        "score" => score(
            &params,
            &mut *frame,
            call.arguments.text("raw")?,
            call.arguments.text("score")?,
        )?,
        "vote" => vote(&params, &mut *frame, &call.arguments.texts("scores")?)?,
        _ => return Err(call.unknown()),
    }
    Ok(frame)
}

/// The metadata tells the classifier of both classes, even if one never occurs.
fn label(params: &Params, frame: &mut dyn Frame, class: f64) -> Result<()> {
    let name = params.text("labelCol")?;
    let labels = column::numeric(params, frame, name)?;
    let binary = Expr::map1::<f64, _>(DataType::Double, labels, move |label| {
        Ok(Some(f64::from(label == class)))
    });
    frame.with_column(
        name,
        binary.with_metadata(Attribute::categories(2).metadata()),
    )
}

/// Puts the score in the column that holds its place, and drops whatever the model added after that.
fn score(params: &Params, frame: &mut dyn Frame, raw: &str, place: &str) -> Result<()> {
    let raw = column::typed(
        params,
        frame,
        raw,
        "a vector with a score for each of two classes",
        |found| *found == DataType::Vector,
    )?;
    let name = raw.name.clone();
    let second = Expr::call(DataType::Double, vec![raw], move |values, rows| {
        let vectors = VectorColumn::new(values[0].inner())?.present(&name, None)?;
        collect_values(rows, |row| {
            ensure!(
                vectors[row].size > 1,
                INVALID_DATA,
                "The classifier's column `{name}` has no score for class 1."
            );
            Ok(Some(vectors[row].get(1)))
        })
    });
    let mut columns: Vec<_> = frame
        .columns()
        .into_iter()
        .take_while(|column| *column.name != *place)
        .collect();
    columns.push(second.named(place));
    frame.select(columns)
}

fn vote(params: &Params, frame: &mut dyn Frame, names: &[&str]) -> Result<()> {
    let scores = names
        .iter()
        .map(|name| frame.column(name))
        .collect::<Result<Vec<_>>>()?;
    let raw = Expr::call(DataType::Vector, scores.clone(), |values, rows| {
        let scores: Vec<_> = values.iter().map(|value| value.read::<f64>()).collect();
        dense_vectors(
            rows,
            (0..rows)
                .flat_map(|row| {
                    scores
                        .iter()
                        .map(move |score| score.get(row).unwrap_or(f64::NAN))
                })
                .collect(),
        )
    });
    let prediction = Expr::call(DataType::Double, scores, |values, rows| {
        let scores: Vec<_> = values.iter().map(|value| value.read::<f64>()).collect();
        let better =
            |row, best: usize, class: usize| scores[class].get(row) > scores[best].get(row);
        collect_values(rows, |row| {
            Ok(Some((1..scores.len()).fold(0, |best, class| {
                if better(row, best, class) {
                    class
                } else {
                    best
                }
            }) as f64))
        })
    });
    let outputs = [
        (
            "rawPredictionCol",
            raw.with_metadata(AttributeGroup::of_size(names.len()).metadata()),
        ),
        (
            "predictionCol",
            prediction.with_metadata(Attribute::categories(names.len()).metadata()),
        ),
    ];
    for (parameter, output) in outputs {
        if let Some(name) = params.column_name(parameter) {
            column::append(params, frame, name, output.with_nullable(true))?;
        }
    }
    let kept = frame
        .columns()
        .into_iter()
        .filter(|column| !names.contains(&&*column.name));
    frame.select(kept.collect())
}
