//! Bucketizer.

use tindra_expr::{Expr, Frame, collect_values};
use tindra_plan::{DataType, Result, bail};
use tindra_text::number::double_text;

use super::for_each_input;
use crate::column::{self, Attribute};
use crate::stage::{Declaration, HandleInvalid, INVALID_DATA, Params, Role};

pub const BUCKETIZER: Declaration = Declaration("Bucketizer", Role::Transformer(transform));

fn transform(params: &Params, frame: &mut dyn Frame) -> Result<()> {
    let invalid = params.handle_invalid()?;
    let splits = for_each_input(
        params,
        ("splits", Params::numbers),
        ("splitsArray", Params::number_lists),
    )?;
    let pairs = params.column_pairs()?;
    let inputs = pairs
        .iter()
        .map(|(name, _)| column::numeric(params, frame, name))
        .collect::<Result<Vec<_>>>()?;
    if invalid == HandleInvalid::Skip {
        for input in &inputs {
            frame.filter(Expr::call(
                DataType::Boolean,
                vec![input.clone()],
                |values, rows| {
                    let numbers = values[0].read::<f64>();
                    collect_values(rows, |row| {
                        Ok(Some(numbers.get(row).is_some_and(|value| !value.is_nan())))
                    })
                },
            ))?;
        }
    }
    for ((input, (name, output)), splits) in inputs.into_iter().zip(pairs).zip(splits) {
        let ranges = splits
            .windows(2)
            .map(|ends| format!("{}, {}", double_text(ends[0]), double_text(ends[1])));
        let attribute = Attribute {
            ordinal: Some(true),
            ..Attribute::nominal(ranges.collect())
        };
        let name = name.to_owned();
        let buckets = Expr::call(DataType::Double, vec![input], move |values, rows| {
            let numbers = values[0].read::<f64>();
            let bucket = |value| bucket(value, &splits, invalid, &name).map(|index| index as f64);
            collect_values(rows, |row| numbers.get(row).map(bucket).transpose())
        });
        column::append(
            params,
            frame,
            output,
            buckets
                .with_nullable(true)
                .with_metadata(attribute.metadata()),
        )?;
    }
    Ok(())
}

/// A bucket holds its lower end, and the last holds its upper end too. As in Java's search, −0 is below 0.
#[inline]
fn bucket(value: f64, splits: &[f64], invalid: HandleInvalid, column: &str) -> Result<usize> {
    let last = splits.len() - 1;
    match splits.partition_point(|split| split.total_cmp(&value).is_le()) {
        _ if value.is_nan() && invalid != HandleInvalid::Error => Ok(last),
        _ if value.is_nan() => bail!(
            INVALID_DATA,
            "The column `{column}` holds NaN, which is in no bucket. Set `handleInvalid` to \"keep\" or \"skip\"."
        ),
        _ if value == splits[last] => Ok(last - 1),
        reached if (1..=last).contains(&reached) => Ok(reached - 1),
        _ => bail!(
            INVALID_DATA,
            "The column `{column}` holds {value}, and the splits run from {} to {}. Add -Infinity or Infinity to them.",
            splits[0],
            splits[last]
        ),
    }
}
