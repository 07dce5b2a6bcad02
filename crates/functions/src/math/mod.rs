//! Mathematical functions.

mod bucket;
mod exponential;
mod radix;
mod random;
mod round;
mod trigonometry;

use tindra_expr::{Call, Expr, Registry};
use tindra_plan::{DataType, Result};

use crate::cast::native::unary;
use crate::operator::kernel::total;

pub fn register(registry: &mut Registry) {
    let files = [
        bucket::FUNCTIONS,
        exponential::FUNCTIONS,
        radix::FUNCTIONS,
        random::FUNCTIONS,
        round::FUNCTIONS,
        trigonometry::FUNCTIONS,
    ];
    for functions in files {
        registry.add("math", functions);
    }
}

/// Spark names most of these columns in capitals, but keeps an alias as it was written.
fn name_in_capitals(call: &mut Call) {
    if !matches!(&*call.name, "ceiling" | "ln" | "pow" | "rint" | "sign") {
        call.set_name(format!(
            "{}({})",
            call.name.to_uppercase(),
            call.argument_names()
        ));
    }
}

fn of_double(
    call: &mut Call,
    function: impl Fn(f64) -> f64 + Send + Sync + 'static,
) -> Result<Expr> {
    name_in_capitals(call);
    Ok(unary(
        DataType::Double,
        call.expect(0, &DataType::Double)?,
        function,
    )
    .with_nullable(true))
}

fn two_doubles(call: &mut Call) -> Result<[Expr; 2]> {
    name_in_capitals(call);
    Ok([
        call.expect(0, &DataType::Double)?,
        call.expect(1, &DataType::Double)?,
    ])
}

fn of_two_doubles(
    call: &mut Call,
    function: impl Fn(f64, f64) -> f64 + Send + Sync + 'static,
) -> Result<Expr> {
    Ok(total(DataType::Double, two_doubles(call)?, function))
}

fn constant(call: &mut Call, value: f64) -> Result<Expr> {
    name_in_capitals(call);
    Ok(Expr::double(value))
}
