//! Rounding.

use num_traits::AsPrimitive;
use tindra_expr::{Call, Expr, Function};
use tindra_plan::{DataType, Result, bail, error};
use tindra_text::number::{POWERS_OF_TEN, double_text};

use super::{name_in_capitals, of_double};
use crate::cast::decimal::{self, Rounding, fit};
use crate::cast::exact_long;
use crate::cast::native::{unary, with_float, with_integer};
use crate::coerce::{decimal_for, expect_numeric, expect_one_of};

pub static FUNCTIONS: &[Function] = &[
    Function::new(
        &["round"],
        1..=2,
        "Rounds to a number of decimal places; halves go away from zero.",
        &["round(col, scale?: number)"],
        |call| to_nearest(call, Rounding::HalfUp),
    ),
    Function::new(
        &["bround"],
        1..=2,
        "Rounds to a number of decimal places; halves go to the even digit.",
        &["bround(col, scale?: number)"],
        |call| to_nearest(call, Rounding::HalfEven),
    ),
    Function::new(
        &["ceil", "ceiling"],
        1..=2,
        "Rounds up, to a whole number or to a number of decimal places.",
        &["ceil(col, scale?: number)", "ceiling(col, scale?: number)"],
        |call| directed(call, Rounding::Ceiling),
    ),
    Function::new(
        &["floor"],
        1..=2,
        "Rounds down, to a whole number or to a number of decimal places.",
        &["floor(col, scale?: number)"],
        |call| directed(call, Rounding::Floor),
    ),
    Function::new(
        &["rint"],
        1..=1,
        "The nearest whole double; halves go to the even one.",
        &["rint(col)"],
        |call| of_double(call, f64::round_ties_even),
    ),
];

/// No double or decimal has a digit this far from the point, so a larger scale changes nothing.
const MAX_SCALE: i32 = 400;

fn to_nearest(call: &mut Call, rounding: Rounding) -> Result<Expr> {
    call.default(1, Expr::integer(0));
    let (number, given) = (expect_numeric(call, 0)?, call.constant_integer(1)?);
    let (data_type, places) = (
        number.data_type.clone(),
        given.unwrap_or(0).clamp(-MAX_SCALE, MAX_SCALE),
    );
    let rounded = match data_type {
        DataType::Decimal { precision, scale } => {
            round_decimal(number, precision, scale, places, rounding)
        }
        DataType::Float | DataType::Double => {
            with_float!(data_type, N => unary(data_type, number, move |x: N| -> N { round_double(x.as_(), places, rounding).as_() }))
        }
        _ => round_integer(number, places, rounding, call.ansi()),
    };
    Ok(if given.is_some() {
        rounded.with_nullable(true)
    } else {
        Expr::null(rounded.data_type)
    })
}

/// Rounds the digits that the double prints with, so 1.005 becomes 1.01.
fn round_double(value: f64, places: i32, rounding: Rounding) -> f64 {
    if !value.is_finite() {
        return value;
    }
    if (0..=18).contains(&places) {
        let factor = POWERS_OF_TEN[places as usize] as i64 as f64;
        let scaled = value * factor;
        let nearest = scaled.round_ties_even();
        // Away from a tie, the error of the product cannot change the result.
        if 0.5 - (scaled - nearest).abs() > scaled.abs() * 1e-15 {
            return nearest / factor + 0.0;
        }
    }
    let (unscaled, scale) = decimal::from_double(value);
    if places >= scale {
        return value + 0.0;
    }
    rounding
        .shift(unscaled, places - scale)
        .map_or(value, |rounded| decimal::to_double(rounded, places))
}

fn round_integer(number: Expr, places: i32, rounding: Rounding, ansi: bool) -> Expr {
    let data_type = number.data_type.clone();
    let places = places.min(0);
    with_integer!(data_type, N => Expr::map1::<N, N>(data_type.clone(), number, move |value| {
        let rounded = rounding.shift(value.into(), places).and_then(|units| rounding.shift(units, -places)).unwrap_or(0);
        if ansi && N::try_from(rounded).is_err() {
            bail!("ARITHMETIC_OVERFLOW", "{value} rounds to {rounded}, which does not fit in {}. Cast to a wider type first.", data_type.sql());
        }
        Ok(Some(rounded as N))
    }))
}

fn round_decimal(number: Expr, precision: u8, scale: i8, places: i32, rounding: Rounding) -> Expr {
    let (whole, scale) = (
        i32::from(precision) - i32::from(scale) + 1,
        i32::from(scale),
    );
    let places = places.min(scale);
    let digits = if places < 0 {
        whole.max(1 - places)
    } else {
        whole + places
    };
    let precision = digits.min(DataType::MAX_PRECISION.into()) as u8;
    let data_type = DataType::decimal(precision, places.max(0) as i8);
    Expr::map1::<i128, _>(data_type.clone(), number, move |value| {
        let rounded = rounding
            .shift(value, places - scale)
            .and_then(|units| rounding.shift(units, (-places).max(0)));
        let overflow = || {
            error!(
                "NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION",
                "A rounded value does not fit in {}.",
                data_type.sql()
            )
        };
        rounded
            .and_then(|rounded| fit(rounded, precision))
            .map(Some)
            .ok_or_else(overflow)
    })
}

fn directed(call: &mut Call, rounding: Rounding) -> Result<Expr> {
    let rounded = if call.len() == 1 {
        to_whole(call, rounding)
    } else {
        to_places(call, rounding)
    };
    Ok(rounded?.with_nullable(true))
}

fn to_whole(call: &mut Call, rounding: Rounding) -> Result<Expr> {
    name_in_capitals(call);
    if let DataType::Decimal { precision, scale } = *call.data_type(0) {
        return Ok(if scale == 0 {
            call.argument(0)
        } else {
            round_decimal(call.argument(0), precision, scale, 0, rounding)
        });
    }
    let number = expect_one_of(call, 0, &[DataType::Double, DataType::Long])?;
    let whole = move |x: f64| {
        if rounding == Rounding::Ceiling {
            x.ceil()
        } else {
            x.floor()
        }
    };
    Ok(match number.data_type {
        DataType::Long => number,
        _ if !call.ansi() => unary(DataType::Long, number, move |x: f64| whole(x) as i64),
        _ => Expr::map1::<f64, _>(DataType::Long, number, move |x| {
            match exact_long(whole(x)) {
                None if !x.is_nan() => bail!(
                    "ARITHMETIC_OVERFLOW",
                    "{} does not fit in BIGINT. Cast it to a decimal first.",
                    double_text(x)
                ),
                long => Ok(Some(long.unwrap_or(0))),
            }
        }),
    })
}

/// With a scale, `ceil` and `floor` work on decimals.
fn to_places(call: &Call, rounding: Rounding) -> Result<Expr> {
    let is_constant = *call.data_type(1) == DataType::Integer && call.arguments[1].is_constant();
    let Some(places) = is_constant
        .then(|| call.constant_integer(1))
        .transpose()?
        .flatten()
    else {
        bail!(
            "NON_FOLDABLE_ARGUMENT",
            "The scale of `{}` must be a constant INT that is not null.",
            call.name
        );
    };
    let (precision, scale) = decimal_for(call.data_type(0)).unwrap_or((38, 18));
    let number = call.expect(0, &DataType::decimal(precision, scale))?;
    Ok(round_decimal(
        number,
        precision,
        scale,
        places.max(-MAX_SCALE),
        rounding,
    ))
}
