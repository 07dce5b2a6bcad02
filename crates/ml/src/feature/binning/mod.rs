//! Stages that turn numbers into the numbers of their bins.

mod binarizer;
mod bucketizer;
mod quantile_discretizer;

use tindra_plan::Result;

pub use binarizer::BINARIZER;
pub use bucketizer::BUCKETIZER;
pub use quantile_discretizer::QUANTILE_DISCRETIZER;

use crate::stage::Params;

/// A setting for each input: `single` for all of them, or else one each from `plural`, which goes with `inputCols`.
fn for_each_input<'a, T: Clone>(
    params: &Params<'a>,
    (single, read_single): (&str, impl FnOnce(&Params<'a>, &str) -> Result<T>),
    (plural, read_plural): (&str, impl FnOnce(&Params<'a>, &str) -> Result<Vec<T>>),
) -> Result<Vec<T>> {
    let inputs = params.column_pairs()?.len();
    match params.optional(plural, read_plural)? {
        None => Ok(vec![read_single(params, single)?; inputs]),
        Some(_) if params.has("inputCol") => Err(params.invalid(format!(
            "`{plural}` goes with `inputCols`. With `inputCol`, set `{single}`."
        ))),
        Some(each) if each.len() == inputs => Ok(each),
        Some(each) => Err(params.invalid(format!(
            "`{plural}` has {} items and `inputCols` has {inputs}. Give one for each input.",
            each.len()
        ))),
    }
}
