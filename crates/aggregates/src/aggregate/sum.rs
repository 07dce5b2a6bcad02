//! Sums, means and products.

use arrow::datatypes::i256;
use num_traits::ops::overflowing::OverflowingAdd;
use num_traits::{PrimInt, WrappingAdd};
use tindra_expr::{Call, Expr, Function};
use tindra_plan::{DataType, Error, Result, error};

use super::function;
use crate::accumulator::{Fold, Folding, aggregate};
use crate::arguments::{finest_interval, is_interval};

pub static FUNCTIONS: &[Function] = &[
    function(
        &["sum"],
        1..=1,
        "Adds up the values that are not null.",
        &[
            "sum(col)",
            "sum_distinct(col) => sum(DISTINCT col)",
            "sumDistinct(col) => sum(DISTINCT col)",
        ],
        |call| total(call, Statistic::Sum, false),
    ),
    function(
        &["try_sum"],
        1..=1,
        "Adds up the values, and gives null if the sum overflows.",
        &["try_sum(col)"],
        |call| total(call, Statistic::Sum, true),
    ),
    function(
        &["avg", "mean"],
        1..=1,
        "Gives the mean of the values that are not null.",
        &["avg(col)", "mean(col) => avg(col)"],
        mean,
    ),
    function(
        &["try_avg"],
        1..=1,
        "Gives the mean of the values, or null if their sum overflows.",
        &["try_avg(col)"],
        |call| total(call, Statistic::Mean, true),
    ),
    function(
        &["product"],
        1..=1,
        "Multiplies the values that are not null, as doubles.",
        &["product(col)"],
        |call| {
            aggregate(
                call,
                DataType::Double,
                vec![call.expect(0, &DataType::Double)?],
                Folding::of(Product),
            )
        },
    ),
];

pub fn mean(call: &mut Call) -> Result<Expr> {
    total(call, Statistic::Mean, false)
}

#[derive(Clone, Copy, PartialEq)]
enum Statistic {
    Sum,
    Mean,
}

#[derive(Clone, Copy, PartialEq)]
enum Overflow {
    Wrap,
    Null,
    Raise,
}

impl Overflow {
    fn answer<T>(self, error: impl FnOnce() -> Error) -> Result<Option<T>> {
        if self == Self::Raise {
            Err(error())
        } else {
            Ok(None)
        }
    }
}

fn total(call: &mut Call, statistic: Statistic, tolerant: bool) -> Result<Expr> {
    let (value, mean) = (call.argument(0), statistic == Statistic::Mean);
    let overflow = match () {
        () if tolerant => Overflow::Null,
        () if call.ansi() || is_interval(&value.data_type) => Overflow::Raise,
        () => Overflow::Wrap,
    };
    let (data_type, accumulator) = match &value.data_type {
        &DataType::Decimal { precision, scale } => {
            let bounded = |precision: u8| precision.min(DataType::MAX_PRECISION);
            let extra = if mean { 4 } else { 0 };
            let result = bounded(precision + if mean { 4 } else { 10 });
            let result_scale = bounded(scale as u8 + extra) as i8;
            let fold = DecimalSum {
                statistic,
                overflow,
                sum_limit: 10_u128.pow(bounded(precision + 10).into()),
                result_limit: 10_u128.pow(result.into()),
                rescale: 10_i128.pow((result_scale - scale) as u32),
            };
            (DataType::decimal(result, result_scale), Folding::of(fold))
        }
        interval if is_interval(interval) => {
            let months = matches!(interval, DataType::YearMonthInterval { .. });
            let data_type = finest_interval(interval)
                .filter(|_| mean)
                .unwrap_or_else(|| interval.clone());
            let unit = if months {
                Unit::Months
            } else {
                Unit::Microseconds
            };
            (
                data_type,
                Folding::of(LongSum {
                    statistic,
                    overflow,
                    unit,
                }),
            )
        }
        whole if whole.is_integral() && !mean => (
            DataType::Long,
            Folding::of(LongSum {
                statistic,
                overflow,
                unit: Unit::Number,
            }),
        ),
        number if number.is_numeric() => (DataType::Double, Folding::of(DoubleSum(statistic))),
        DataType::Null | DataType::String | DataType::Timestamp => {
            let value = call.context.cast(value, &DataType::Double)?;
            return aggregate(
                call,
                DataType::Double,
                vec![value],
                Folding::of(DoubleSum(statistic)),
            );
        }
        _ => return Err(call.wrong_type(0, "a number or an interval")),
    };
    aggregate(call, data_type, vec![value], accumulator)
}

/// Adds to a sum and its count. The count's sign bit records that the sum has wrapped.
#[inline(always)]
fn add_whole<T: PrimInt + OverflowingAdd + WrappingAdd>(
    [sum, count]: &mut [T; 2],
    [more, rows]: [T; 2],
) {
    let wrapped;
    (*sum, wrapped) = sum.overflowing_add(&more);
    let signs = *count | rows | if wrapped { T::min_value() } else { T::zero() };
    *count = count.wrapping_add(&rows) | (signs & T::min_value());
}

/// Divides by a count, rounding halves away from zero.
fn divide(sum: i128, count: i128) -> i128 {
    let (quotient, remainder) = (sum / count, sum % count);
    quotient
        + if remainder.abs() * 2 >= count {
            sum.signum()
        } else {
            0
        }
}

fn overflow_error(condition: &str, statistic: Statistic) -> Error {
    let tolerant = if statistic == Statistic::Sum {
        "try_sum"
    } else {
        "try_avg"
    };
    error!(
        condition,
        "The sum is too large for its type. Cast the values to a wider type, or use `{tolerant}` to get null."
    )
}

#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Number,
    Months,
    Microseconds,
}

#[derive(Clone, Copy)]
struct LongSum {
    statistic: Statistic,
    overflow: Overflow,
    unit: Unit,
}

impl Fold for LongSum {
    type Input = i64;
    type State = [i64; 2];
    type Output = i64;
    const RECOMPUTED: usize = 8;

    #[inline]
    fn add(&self, state: &mut [i64; 2], value: i64) {
        add_whole(state, [value, 1]);
    }

    fn merge(&self, state: &mut [i64; 2], later: &[i64; 2]) {
        add_whole(state, *later);
    }

    fn finish(&self, &[sum, count]: &[i64; 2]) -> Result<Option<i64>> {
        let overflowed = count < 0 || (self.unit == Unit::Months && i32::try_from(sum).is_err());
        if overflowed && self.overflow != Overflow::Wrap {
            let condition = match self.unit {
                Unit::Number => "ARITHMETIC_OVERFLOW",
                _ => "INTERVAL_ARITHMETIC_OVERFLOW.WITH_SUGGESTION",
            };
            return self
                .overflow
                .answer(|| overflow_error(condition, self.statistic));
        }
        Ok((count != 0).then(|| match self.statistic {
            Statistic::Sum => sum,
            Statistic::Mean => divide(sum.into(), count.into()) as i64,
        }))
    }
}

/// Spark adds ten digits for the sum, and gives a mean four more decimal places.
#[derive(Clone, Copy)]
struct DecimalSum {
    statistic: Statistic,
    overflow: Overflow,
    sum_limit: u128,
    result_limit: u128,
    rescale: i128,
}

impl Fold for DecimalSum {
    type Input = i128;
    type State = [i128; 2];
    type Output = i128;
    const RECOMPUTED: usize = 8;

    #[inline]
    fn add(&self, state: &mut [i128; 2], value: i128) {
        add_whole(state, [value, 1]);
    }

    fn merge(&self, state: &mut [i128; 2], later: &[i128; 2]) {
        add_whole(state, *later);
    }

    fn finish(&self, &[sum, count]: &[i128; 2]) -> Result<Option<i128>> {
        if count < 0 || sum.unsigned_abs() >= self.sum_limit {
            return self
                .overflow
                .answer(|| overflow_error("ARITHMETIC_OVERFLOW", self.statistic));
        }
        if count == 0 || self.statistic == Statistic::Sum {
            return Ok((count != 0).then_some(sum));
        }
        let whole = i256::from_i128(sum / count) * i256::from_i128(self.rescale);
        let mean = (whole + i256::from_i128(divide(sum % count * self.rescale, count))).to_i128();
        match mean.filter(|mean| mean.unsigned_abs() < self.result_limit) {
            None => self.overflow.answer(|| {
                error!(
                    "NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION",
                    "The mean needs more than 38 digits. Cast the values to DOUBLE, or use `try_avg` to get null."
                )
            }),
            mean => Ok(mean),
        }
    }
}

#[derive(Clone, Copy)]
struct DoubleSum(Statistic);

impl Fold for DoubleSum {
    type Input = f64;
    type State = [f64; 2];
    type Output = f64;

    #[inline]
    fn add(&self, state: &mut [f64; 2], value: f64) {
        self.merge(state, &[value, 1.0]);
    }

    #[inline]
    fn merge(&self, [sum, count]: &mut [f64; 2], [more, rows]: &[f64; 2]) {
        *sum += more;
        *count += rows;
    }

    fn finish(&self, &[sum, count]: &[f64; 2]) -> Result<Option<f64>> {
        Ok((count > 0.0).then(|| {
            if self.0 == Statistic::Mean {
                sum / count
            } else {
                sum
            }
        }))
    }
}

#[derive(Clone, Copy)]
struct Product;

impl Fold for Product {
    type Input = f64;
    type State = [f64; 2];
    type Output = f64;

    fn add(&self, state: &mut [f64; 2], value: f64) {
        self.merge(state, &[value, 1.0]);
    }

    fn merge(&self, [product, count]: &mut [f64; 2], &[factor, rows]: &[f64; 2]) {
        if rows > 0.0 {
            *product = if *count > 0.0 {
                *product * factor
            } else {
                factor
            };
            *count += rows;
        }
    }

    fn finish(&self, &[product, count]: &[f64; 2]) -> Result<Option<f64>> {
        Ok((count > 0.0).then_some(product))
    }
}
