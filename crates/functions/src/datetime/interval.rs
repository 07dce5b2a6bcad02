//! Arithmetic that gives an interval. It fails on overflow whatever the ANSI mode, except for calendar intervals.

use arrow::datatypes::{IntervalMonthDayNano, i256};
use tindra_expr::{Call, Element, Expr, Output};
use tindra_plan::{DataType, Error, IntervalUnit, Result, error};
use tindra_text::time::MICROS_PER_DAY;

use super::operator::rename;
use super::step::Step;
use crate::cast::decimal::Rounding;
use crate::coerce::{expect_numeric, unify};

pub const YEAR_TO_MONTH: DataType = DataType::YearMonthInterval {
    start: IntervalUnit::Year,
    end: IntervalUnit::Month,
};
pub const DAY_TO_SECOND: DataType = DataType::DayTimeInterval {
    start: IntervalUnit::Day,
    end: IntervalUnit::Second,
};

/// The storage of a year-month interval (months) or of a day-time one (microseconds).
trait Count: for<'a> Element<Item<'a> = Self> + Output + Copy + Into<i128> + TryFrom<i128> {}
impl Count for i32 {}
impl Count for i64 {}

pub fn overflow() -> Error {
    error!(
        "INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION",
        "The resulting interval is too long for its type."
    )
}

fn divided_by_zero() -> Error {
    error!(
        "INTERVAL_DIVIDED_BY_ZERO",
        "An interval was divided by zero. Use `try_divide` to get null instead."
    )
}

fn fit<T: Count>(count: Option<i128>) -> Result<Option<T>> {
    count
        .and_then(|count| T::try_from(count).ok())
        .map(Some)
        .ok_or_else(overflow)
}

/// Arrow holds a calendar interval's time in nanoseconds, which gives it less range than Spark's.
pub fn store(step: Option<Step>) -> Result<Option<IntervalMonthDayNano>> {
    let problem = "A calendar interval holds up to 2147483647 months, as many days, and 292 years of hours, minutes and seconds.";
    step.and_then(Step::stored)
        .map(Some)
        .ok_or_else(|| Error::new("ARITHMETIC_OVERFLOW", problem))
}

/// The first interval plus or minus the second.
pub fn add(call: &Call, sign: i64) -> Result<Expr> {
    fn counts<T: Count>(data_type: DataType, a: Expr, b: Expr, sign: i64) -> Expr {
        Expr::map2::<T, T, T>(data_type, a, b, move |a: T, b: T| {
            T::try_from(a.into() + b.into() * i128::from(sign)).map(Some).map_err(|_| {
                let lenient = if sign > 0 { "try_add" } else { "try_subtract" };
                error!("INTERVAL_ARITHMETIC_OVERFLOW.WITH_SUGGESTION", "The resulting interval is too long for its type. Use `{lenient}` to get null instead.")
            })
        })
    }
    let (data_type, operands) = unify(call, &call.arguments, false)?;
    let (a, b) = (operands[0].clone(), operands[1].clone());
    Ok(match data_type {
        DataType::YearMonthInterval { .. } => counts::<i32>(data_type, a, b, sign),
        DataType::DayTimeInterval { .. } => counts::<i64>(data_type, a, b, sign),
        _ => Expr::map2::<IntervalMonthDayNano, IntervalMonthDayNano, _>(
            data_type,
            a,
            b,
            move |a, b| {
                let (a, b) = (Step::from(a), Step::from(b).times(sign));
                store(b.map(|b| Step {
                    months: a.months + b.months,
                    days: a.days + b.days,
                    micros: a.micros + b.micros,
                }))
            },
        ),
    })
}

/// The negative or the absolute value, or none if the operand is not an interval that has one.
pub fn change_sign(operand: Expr, absolute: bool) -> Option<Expr> {
    fn counts<T: Count>(operand: Expr, absolute: bool) -> Expr {
        Expr::map1::<T, T>(operand.data_type.clone(), operand, move |count: T| {
            fit(Some(if absolute {
                count.into().abs()
            } else {
                -count.into()
            }))
        })
    }
    match operand.data_type {
        DataType::YearMonthInterval { .. } => Some(counts::<i32>(operand, absolute)),
        DataType::DayTimeInterval { .. } => Some(counts::<i64>(operand, absolute)),
        DataType::CalendarInterval if !absolute => Some(Expr::map1::<IntervalMonthDayNano, _>(
            DataType::CalendarInterval,
            operand,
            |interval| store(Step::from(interval).times(-1)),
        )),
        _ => None,
    }
}

/// Multiplies or divides the interval at `index` by the other argument.
pub fn scale(call: &mut Call, index: usize, divide: bool) -> Result<Expr> {
    let (interval, factor) = (call.argument(index), expect_numeric(call, 1 - index)?);
    let (left, right) = (&interval.name, &call.arguments[1 - index].name);
    let name = match interval.data_type {
        DataType::CalendarInterval => format!(
            "{}_interval({left}, {right})",
            if divide { "divide" } else { "multiply" }
        ),
        _ => format!("({left} {} {right})", if divide { '/' } else { '*' }),
    };
    rename(call, name);
    match interval.data_type {
        DataType::YearMonthInterval { .. } => {
            scale_count::<i32>(call, YEAR_TO_MONTH, [interval, factor], divide)
        }
        DataType::DayTimeInterval { .. } => {
            scale_count::<i64>(call, DAY_TO_SECOND, [interval, factor], divide)
        }
        _ => Ok(scale_calendar(
            interval,
            call.context.cast(factor, &DataType::Double)?,
            divide,
            call.ansi(),
        )),
    }
}

/// Halves round away from zero. Whole and decimal factors are applied exactly.
fn scale_count<T: Count>(
    call: &Call,
    data_type: DataType,
    [interval, factor]: [Expr; 2],
    divide: bool,
) -> Result<Expr> {
    if factor.data_type.is_floating() {
        let factor = call.context.cast(factor, &DataType::Double)?;
        return Ok(Expr::map2::<T, f64, T>(
            data_type,
            interval,
            factor,
            move |count: T, factor| {
                if divide && factor == 0.0 {
                    return Err(divided_by_zero());
                }
                let scaled = if divide {
                    count.into() as f64 / factor
                } else {
                    count.into() as f64 * factor
                };
                fit(scaled.is_finite().then(|| scaled.round() as i128))
            },
        ));
    }
    let (factor, scale) = match factor.data_type {
        DataType::Decimal { scale, .. } => (factor, scale),
        _ => (call.context.cast(factor, &DataType::decimal(20, 0))?, 0),
    };
    let one = i256::from_i128(10).wrapping_pow(scale.max(0) as u32);
    Ok(Expr::map2::<T, i128, T>(
        data_type,
        interval,
        factor,
        move |count: T, factor| {
            let (times, over) = if divide {
                (one, i256::from_i128(factor))
            } else {
                (i256::from_i128(factor), one)
            };
            fit(Rounding::HalfUp
                .divide(i256::from_i128(count.into()) * times, over)
                .ok_or_else(divided_by_zero)?
                .to_i128())
        },
    ))
}

/// A fraction of a month is dropped, and a fraction of a day becomes time.
fn scale_calendar(interval: Expr, factor: Expr, divide: bool, ansi: bool) -> Expr {
    Expr::map2::<IntervalMonthDayNano, f64, _>(
        DataType::CalendarInterval,
        interval,
        factor,
        move |interval, factor| {
            if divide && factor == 0.0 {
                return if ansi {
                    Err(divided_by_zero())
                } else {
                    Ok(None)
                };
            }
            let step = Step::from(interval);
            let [months, days, micros] = [step.months, step.days, step.micros].map(|part| {
                if divide {
                    part as f64 / factor
                } else {
                    part as f64 * factor
                }
            });
            let micros = (micros + MICROS_PER_DAY as f64 * days.fract() + 0.5).floor();
            store(Some(Step {
                months: months as i64,
                days: days as i64,
                micros: micros as i64,
            }))
        },
    )
    .with_nullable(true)
}
