//! ChiSquareTest.

use std::collections::BTreeMap;

use arrow::array::RecordBatch;
use hashbrown::HashMap;
use statrs::distribution::{ChiSquared, ContinuousCDF};
use tindra_expr::{Frame, FrameSource};
use tindra_plan::{DataType, Result, bail, ensure};

use super::per_feature::check_width;
use crate::column::{self, VectorColumn};
use crate::stage::{Call, Datum, Declaration, INVALID_DATA, Role, Table};
use crate::training;

pub const CHI_SQUARE_TEST: Declaration = Declaration("ChiSquareTest", Role::Query(test));

/// Spark's limit, which catches a continuous column.
const MOST_CATEGORIES: usize = 10_000;

/// Rows by the bits of their label.
type ByLabel = BTreeMap<u64, usize>;

/// One batch's rows by label, and its entries other than zero by feature, value and label.
#[derive(Default)]
struct Counts {
    width: Option<usize>,
    labels: HashMap<u64, usize>,
    entries: HashMap<(usize, u64, u64), usize>,
}

fn count(batch: &RecordBatch, features: &str, label: &str) -> Result<Counts> {
    let (column, mut counts) = (VectorColumn::new(batch.column(0))?, Counts::default());
    column.check_finite(features)?;
    for (vector, label) in column
        .uniform(features)?
        .into_iter()
        .zip(column::finite_values(batch.column(1), label)?)
    {
        let label = (label + 0.0).to_bits();
        counts.width = Some(vector.size);
        *counts.labels.entry(label).or_default() += 1;
        vector.for_each(|feature, value| {
            if value != 0.0 {
                *counts
                    .entries
                    .entry((feature, value.to_bits(), label))
                    .or_default() += 1;
            }
        });
    }
    Ok(counts)
}

struct Outcome {
    p_value: f64,
    freedom: usize,
    statistic: f64,
}

/// Pearson's test of one feature, from the labels of each of its values other than zero.
fn independence(values: &BTreeMap<u64, ByLabel>, labels: &ByLabel) -> Outcome {
    let mut zeros = labels.clone();
    for (label, count) in values.values().flatten() {
        zeros.entry(*label).and_modify(|left| *left -= count);
    }
    let rows = labels.values().sum::<usize>() as f64;
    let (mut categories, mut statistic) = (0, 0.0);
    for observed in values.values().chain([&zeros]) {
        let total = observed.values().sum::<usize>() as f64;
        if total > 0.0 {
            categories += 1;
            for (label, &count) in labels {
                let expected = total * count as f64 / rows;
                statistic += (observed.get(label).map_or(0.0, |&seen| seen as f64) - expected)
                    .powi(2)
                    / expected;
            }
        }
    }
    let freedom = (categories - 1) * (labels.len() - 1);
    match ChiSquared::new(freedom as f64) {
        Ok(distribution) => Outcome {
            p_value: distribution.sf(statistic),
            freedom,
            statistic,
        },
        Err(_) => Outcome {
            p_value: 1.0,
            freedom: 0,
            statistic: 0.0,
        },
    }
}

fn test(frames: &dyn FrameSource, mut call: Call) -> Result<Box<dyn Frame>> {
    let (frame, params) = (call.input()?, &call.params);
    let (name, label) = (params.text("featuresCol")?, params.text("labelCol")?);
    let columns = [
        column::vector(params, &*frame, name)?,
        column::numeric(params, &*frame, label)?,
    ];
    let names = (name.to_owned(), label.to_owned());
    let (mut labels, mut features) = (ByLabel::new(), Vec::<BTreeMap<u64, ByLabel>>::new());
    let advice = "The test is for categories: bin continuous values with Bucketizer first.";
    for counts in frame.map_batches(&columns, move |batch| count(&batch, &names.0, &names.1))? {
        let counts = counts?;
        match counts.width {
            Some(width) if labels.is_empty() => {
                check_width(width, name)?;
                features.resize_with(width, BTreeMap::new);
            }
            Some(width) if width != features.len() => {
                return Err(VectorColumn::ragged(name, width, features.len()));
            }
            _ => {}
        }
        counts
            .labels
            .into_iter()
            .for_each(|(label, count)| *labels.entry(label).or_default() += count);
        ensure!(
            labels.len() <= MOST_CATEGORIES,
            INVALID_DATA,
            "The column `{label}` has over {MOST_CATEGORIES} distinct values. {advice}"
        );
        for ((feature, value, label), count) in counts.entries {
            *features[feature]
                .entry(value)
                .or_default()
                .entry(label)
                .or_default() += count;
        }
        if let Some(feature) = features
            .iter()
            .position(|values| values.len() > MOST_CATEGORIES)
        {
            bail!(
                INVALID_DATA,
                "Feature {feature} of `{name}` has over {MOST_CATEGORIES} distinct values. {advice}"
            );
        }
    }
    if labels.is_empty() {
        return Err(training::empty(params));
    }
    let outcomes = features.iter().map(|values| {
        frames
            .context()
            .interrupt
            .check()
            .map(|()| independence(values, &labels))
    });
    let outcomes = outcomes.collect::<Result<Vec<_>>>()?;
    let numbers = |read: fn(&Outcome) -> f64| outcomes.iter().map(read);
    let freedoms = outcomes.iter().map(|outcome| Datum::from(outcome.freedom));
    let (p_values, statistics) = (
        numbers(|outcome| outcome.p_value),
        numbers(|outcome| outcome.statistic),
    );
    let table = match params.flag("flatten")? {
        true => Table::of_columns([
            (
                "featureIndex",
                DataType::Integer,
                (0..outcomes.len()).map(Datum::from).collect(),
            ),
            (
                "pValue",
                DataType::Double,
                p_values.map(Datum::from).collect(),
            ),
            ("degreesOfFreedom", DataType::Integer, freedoms.collect()),
            (
                "statistic",
                DataType::Double,
                statistics.map(Datum::from).collect(),
            ),
        ]),
        false => Table::of_row([
            (
                "pValues",
                DataType::Vector,
                Datum::dense_vector(Vec::from_iter(p_values)),
            ),
            (
                "degreesOfFreedom",
                DataType::array(DataType::Integer, false),
                Datum::list(freedoms),
            ),
            (
                "statistics",
                DataType::Vector,
                Datum::dense_vector(Vec::from_iter(statistics)),
            ),
        ]),
    };
    Ok(frames.scan(table?.into_source()))
}
