//! Trigonometric and hyperbolic functions. Angles are in radians.

use tindra_expr::Function;

use super::{constant, of_double, of_two_doubles};

pub static FUNCTIONS: &[Function] = &[
    Function::new(&["pi"], 0..=0, "The number π.", &["pi()"], |call| {
        constant(call, std::f64::consts::PI)
    }),
    Function::new(
        &["sin"],
        1..=1,
        "The sine of an angle in radians.",
        &["sin(col)"],
        |call| of_double(call, f64::sin),
    ),
    Function::new(
        &["cos"],
        1..=1,
        "The cosine of an angle in radians.",
        &["cos(col)"],
        |call| of_double(call, f64::cos),
    ),
    Function::new(
        &["tan"],
        1..=1,
        "The tangent of an angle in radians.",
        &["tan(col)"],
        |call| of_double(call, f64::tan),
    ),
    Function::new(
        &["cot"],
        1..=1,
        "The cotangent of an angle in radians.",
        &["cot(col)"],
        |call| of_double(call, |x| 1.0 / x.tan()),
    ),
    Function::new(
        &["sec"],
        1..=1,
        "The secant of an angle in radians.",
        &["sec(col)"],
        |call| of_double(call, |x| 1.0 / x.cos()),
    ),
    Function::new(
        &["csc"],
        1..=1,
        "The cosecant of an angle in radians.",
        &["csc(col)"],
        |call| of_double(call, |x| 1.0 / x.sin()),
    ),
    Function::new(
        &["asin"],
        1..=1,
        "The inverse sine, in radians.",
        &["asin(col)"],
        |call| of_double(call, libm::asin),
    ),
    Function::new(
        &["acos"],
        1..=1,
        "The inverse cosine, in radians.",
        &["acos(col)"],
        |call| of_double(call, libm::acos),
    ),
    Function::new(
        &["atan"],
        1..=1,
        "The inverse tangent, in radians.",
        &["atan(col)"],
        |call| of_double(call, libm::atan),
    ),
    Function::new(
        &["sinh"],
        1..=1,
        "The hyperbolic sine.",
        &["sinh(col)"],
        |call| of_double(call, libm::sinh),
    ),
    Function::new(
        &["cosh"],
        1..=1,
        "The hyperbolic cosine.",
        &["cosh(col)"],
        |call| of_double(call, libm::cosh),
    ),
    Function::new(
        &["tanh"],
        1..=1,
        "The hyperbolic tangent.",
        &["tanh(col)"],
        |call| of_double(call, libm::tanh),
    ),
    Function::new(
        &["asinh"],
        1..=1,
        "The inverse hyperbolic sine.",
        &["asinh(col)"],
        |call| of_double(call, libm::asinh),
    ),
    Function::new(
        &["acosh"],
        1..=1,
        "The inverse hyperbolic cosine.",
        &["acosh(col)"],
        |call| of_double(call, |x| if x < 1.0 { f64::NAN } else { libm::acosh(x) }),
    ),
    Function::new(
        &["atanh"],
        1..=1,
        "The inverse hyperbolic tangent.",
        &["atanh(col)"],
        |call| of_double(call, |x| 0.5 * (libm::log1p(x) - libm::log1p(-x))),
    ),
    Function::new(
        &["degrees"],
        1..=1,
        "Converts radians to degrees.",
        &["degrees(col)", "toDegrees(col) => degrees(col)"],
        |call| of_double(call, f64::to_degrees),
    ),
    Function::new(
        &["radians"],
        1..=1,
        "Converts degrees to radians.",
        &["radians(col)", "toRadians(col) => radians(col)"],
        |call| of_double(call, f64::to_radians),
    ),
    Function::new(
        &["atan2"],
        2..=2,
        "The angle of the point with these y and x coordinates.",
        &["atan2(col1: number, col2: number)"],
        |call| {
            // Adding zero turns -0.0 into 0.0, as Spark does.
            of_two_doubles(call, |y, x| libm::atan2(y + 0.0, x + 0.0))
        },
    ),
    Function::new(
        &["hypot"],
        2..=2,
        "The length of the hypotenuse, without overflow on the way.",
        &["hypot(col1: number, col2: number)"],
        |call| of_two_doubles(call, libm::hypot),
    ),
];
