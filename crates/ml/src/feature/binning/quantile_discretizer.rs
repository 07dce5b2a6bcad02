//! QuantileDiscretizer. Its model is a Bucketizer, so its fit gives only the splits.

use tindra_plan::{Result, ensure};

use super::for_each_input;
use crate::column;
use crate::stage::{Call, Datum, Declaration, INVALID_DATA, Job, Params, Role};
use crate::stat::query::{Quantiles, aggregate_each};
use crate::training;

pub const QUANTILE_DISCRETIZER: Declaration =
    Declaration("QuantileDiscretizer", Role::Statistic(splits));

const MOST_BUCKETS: f64 = 100_000.0;

fn splits(_: &Job, mut call: Call) -> Result<Datum> {
    let (frame, params) = (call.input()?, &call.params);
    let buckets = for_each_input(
        params,
        ("numBuckets", Params::number),
        ("numBucketsArray", Params::numbers),
    )?;
    if buckets.iter().any(|&count| count > MOST_BUCKETS) {
        return Err(params.invalid(format!(
            "a column can have at most {MOST_BUCKETS} buckets. Lower `numBuckets`."
        )));
    }
    let (pairs, quantiles, mut inputs) =
        (params.column_pairs()?, Quantiles::of(params)?, Vec::new());
    for (input, output) in &pairs {
        column::check_free(params, &*frame, output)?;
        inputs.push(column::numeric(params, &*frame, input)?);
    }
    let found = aggregate_each(&*frame, inputs, |at, column| {
        quantiles.at(
            column,
            (1..buckets[at] as u32).map(|step| f64::from(step) / buckets[at]),
        )
    })?;
    let mut all = Vec::new();
    for ((name, _), inner) in pairs
        .into_iter()
        .zip(found.ok_or_else(|| training::empty(params))?)
    {
        let mut splits = vec![f64::NEG_INFINITY];
        if inner != Datum::Null {
            // Adding 0 turns −0 into 0.
            splits.extend(inner.items(|value| Ok(value.number()? + 0.0))?);
        }
        splits.push(f64::INFINITY);
        splits.dedup();
        ensure!(
            splits.len() > 2,
            INVALID_DATA,
            "The column `{name}` has no finite quantile to split at: its values are null, NaN or infinite. Leave it out."
        );
        all.push(splits);
    }
    Ok(all.into())
}
