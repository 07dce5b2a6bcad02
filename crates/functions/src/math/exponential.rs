//! Powers, roots and logarithms. `libm` descends from the same code as Java's `StrictMath`, which Spark calls.

use std::f64::consts::{E, LN_2};

use tindra_expr::{Call, Expr, Function, FunctionKind};
use tindra_plan::{DataType, Result};

use super::{constant, name_in_capitals, of_double, of_two_doubles, two_doubles};
use crate::operator::kernel::binary;

pub static FUNCTIONS: &[Function] = &[
    Function::new(
        &["e"],
        0..=0,
        "The base of the natural logarithm.",
        &["e()"],
        |call| constant(call, E),
    ),
    Function::new(
        &["exp"],
        1..=1,
        "e raised to a power.",
        &["exp(col)"],
        |call| of_double(call, libm::exp),
    ),
    Function::new(
        &["expm1"],
        1..=1,
        "`exp(x) - 1`, accurate near zero.",
        &["expm1(col)"],
        |call| of_double(call, libm::expm1),
    ),
    Function::new(
        &["sqrt"],
        1..=1,
        "The square root.",
        &["sqrt(col)"],
        |call| of_double(call, f64::sqrt),
    ),
    Function::new(&["cbrt"], 1..=1, "The cube root.", &["cbrt(col)"], |call| {
        of_double(call, libm::cbrt)
    }),
    Function::new(
        &["pow", "power"],
        2..=2,
        "The first argument raised to the second.",
        &[
            "pow(col1: number, col2: number) => power(col1, col2)",
            "power(col1: number, col2: number)",
        ],
        |call| of_two_doubles(call, power),
    ),
    Function::new(
        &["ln"],
        1..=1,
        "The natural logarithm, or null unless the number is positive.",
        &["ln(col)"],
        |call| logarithm(call, 0.0, libm::log),
    ),
    Function::new(
        &["log10"],
        1..=1,
        "The logarithm to base 10.",
        &["log10(col)"],
        |call| logarithm(call, 0.0, f64::log10),
    ),
    Function::new(
        &["log2"],
        1..=1,
        "The logarithm to base 2.",
        &["log2(col)"],
        |call| logarithm(call, 0.0, |x| libm::log(x) / LN_2),
    ),
    Function::new(
        &["log1p"],
        1..=1,
        "`ln(1 + x)`, accurate near zero.",
        &["log1p(col)"],
        |call| logarithm(call, -1.0, libm::log1p),
    ),
    Function::new(
        &["log"],
        1..=2,
        "The natural logarithm of one argument, or the logarithm of the second to the base of the first.",
        &["log(arg1: double, arg2?) => $log(arg1, arg2)"],
        |call| {
            if call.len() == 1 {
                call.arguments.insert(0, Expr::double(E).named("E()"));
            }
            let quotient = |base: f64, x: f64| {
                if base <= 0.0 || x <= 0.0 {
                    None
                } else {
                    Some(libm::log(x) / libm::log(base))
                }
            };
            Ok(
                binary(DataType::Double, two_doubles(call)?, quotient, |_, _| None)
                    .with_nullable(true),
            )
        },
    ),
    Function::new(
        &["$log"],
        1..=2,
        "The DataFrame API's `log`, which is named `ln` when it has one argument.",
        &[],
        |call| {
            let logarithm = call.context.call(
                if call.len() == 1 { "ln" } else { "log" },
                call.arguments.clone(),
            )?;
            call.set_name(&*logarithm.name);
            Ok(logarithm)
        },
    )
    .of_kind(FunctionKind::Operator),
    Function::new(
        &["factorial"],
        1..=1,
        "The factorial of 0 to 20, and null for other numbers.",
        &["factorial(col)"],
        |call| {
            let factorial = |n: i32| {
                Ok((0..=20)
                    .contains(&n)
                    .then(|| (1..=i64::from(n)).product::<i64>()))
            };
            Ok(Expr::map1::<i32, _>(
                DataType::Long,
                call.expect(0, &DataType::Integer)?,
                factorial,
            )
            .with_nullable(true))
        },
    ),
];

fn power(base: f64, exponent: f64) -> f64 {
    match exponent {
        2.0 => base * base,
        // C gives 1 here, and Java NaN.
        _ if base.abs() == 1.0 && !exponent.is_finite() => f64::NAN,
        _ => libm::pow(base, exponent),
    }
}

/// Null at and below the asymptote.
fn logarithm(
    call: &mut Call,
    asymptote: f64,
    function: impl Fn(f64) -> f64 + Send + Sync + 'static,
) -> Result<Expr> {
    name_in_capitals(call);
    let defined = move |x: f64| {
        Ok(if x <= asymptote {
            None
        } else {
            Some(function(x))
        })
    };
    Ok(Expr::map1::<f64, _>(
        DataType::Double,
        call.expect(0, &DataType::Double)?,
        defined,
    )
    .with_nullable(true))
}
