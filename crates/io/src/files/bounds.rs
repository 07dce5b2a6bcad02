//! Whether a comparison can hold for values that are known only by their bounds.

use std::cmp::Ordering::{Equal, Greater, Less};

use arrow::array::{Array, make_comparator};
use arrow::compute::SortOptions;
use tindra_expr::{Comparison, Operator};

/// False only when no value from `least[at]` to `greatest[at]` satisfies the comparison. A null bound is unknown.
///
/// Floating-point columns are never ruled out: bounds leave out NaN, which Spark holds to be the largest value.
pub fn may_hold(
    comparison: &Comparison,
    least: &dyn Array,
    greatest: &dyn Array,
    at: usize,
) -> bool {
    let order = |bounds: &dyn Array| {
        let usable = bounds.is_valid(at) && !bounds.data_type().is_floating();
        let compare = make_comparator(bounds, &comparison.value, SortOptions::default())
            .ok()
            .filter(|_| usable)?;
        Some(compare(at, 0))
    };
    match comparison.operator {
        Operator::Equal | Operator::NullSafeEqual => {
            order(least) != Some(Greater) && order(greatest) != Some(Less)
        }
        Operator::Less => !matches!(order(least), Some(Greater | Equal)),
        Operator::LessOrEqual => order(least) != Some(Greater),
        Operator::Greater => !matches!(order(greatest), Some(Less | Equal)),
        Operator::GreaterOrEqual => order(greatest) != Some(Less),
        _ => true,
    }
}
