//! Random numbers.

use tindra_expr::random::{self, XorShift};
use tindra_expr::{Call, Expr, Function};
use tindra_plan::{DataType, Result};

use crate::coerce::{holds, wider_type};
use crate::session::random::seed;

pub static FUNCTIONS: &[Function] = &[
    Function::new(
        &["rand", "random"],
        0..=1,
        "A random double from 0 up to 1, for each row.",
        &["rand(seed?: number)", "random(seed?: number) => rand(seed)"],
        |call| {
            let draws = random::uniform(seed(call, 0)?);
            call.set_name(format!("rand({})", call.argument_names()));
            Ok(draws)
        },
    ),
    Function::new(
        &["randn"],
        0..=1,
        "A draw from the standard normal distribution, for each row.",
        &["randn(seed?: number)"],
        |call| Ok(random::draws(seed(call, 0)?, XorShift::next_gaussian)),
    ),
    Function::new(
        &["uniform"],
        2..=3,
        "A random number from `min` up to `max`, of their type, for each row.",
        &["uniform(min: number, max: number, seed?: number)"],
        uniform,
    ),
];

fn uniform(call: &mut Call) -> Result<Expr> {
    let bound = |index| match call.data_type(index) {
        other if !other.is_numeric() && *other != DataType::Null => {
            Err(call.wrong_type(index, "a number"))
        }
        _ => call.constant::<f64, _>(index, &DataType::Double, |bound| bound),
    };
    let (Some(min), Some(max)) = (bound(0)?, bound(1)?) else {
        return Ok(Expr::null(DataType::Double));
    };
    let data_type = match (call.data_type(0), call.data_type(1)) {
        (DataType::Double, _) | (_, DataType::Double) => DataType::Double,
        (DataType::Float, _) | (_, DataType::Float) => DataType::Float,
        (decimal @ DataType::Decimal { .. }, other)
        | (other, decimal @ DataType::Decimal { .. })
            if other.is_integral() || holds(decimal, other) =>
        {
            decimal.clone()
        }
        (min, max) => {
            wider_type(call.context, &[min.clone(), max.clone()], false).unwrap_or(DataType::Double)
        }
    };
    let draws = random::draws(seed(call, 2)?, move |generator| {
        min + (max - min) * generator.next_double()
    });
    Ok(call.context.cast(draws, &data_type)?.with_nullable(false))
}
