//! Spark's coercion: which types meet in which, and which casts a function call inserts.

mod implicit;
mod operands;
mod widen;

use tindra_expr::{Call, Expr};
use tindra_plan::{DataType, Result};

pub use implicit::implicit_cast;
pub use operands::{Operands, mismatched_operands};
pub use widen::{decimal_for, holds, same_shape, tightest_common_type, wider_type};

/// Casts expressions to the type that `coalesce` would give them, or fails with `DATA_DIFF_TYPES`.
pub fn unify(
    call: &Call,
    expressions: &[Expr],
    promote_to_string: bool,
) -> Result<(DataType, Vec<Expr>)> {
    let types: Vec<_> = expressions
        .iter()
        .map(|expr| expr.data_type.clone())
        .collect();
    let Some(common) = wider_type(call.context, &types, promote_to_string) else {
        let mut names: Vec<_> = types.iter().map(DataType::sql).collect();
        names.dedup();
        let problem = format!("{} have no common type. Cast them to one", names.join(", "));
        return Err(call.mismatch("DATA_DIFF_TYPES", &problem));
    };
    let cast = expressions
        .iter()
        .map(|expr| call.context.cast(expr.clone(), &common))
        .collect::<Result<_>>()?;
    Ok((common, cast))
}

/// An argument of any numeric type. Text and null become doubles.
pub fn expect_numeric(call: &Call, index: usize) -> Result<Expr> {
    match call.data_type(index) {
        numeric if numeric.is_numeric() => Ok(call.argument(index)),
        DataType::String | DataType::Null => call.expect(index, &DataType::Double),
        _ => Err(call.wrong_type(index, "a number")),
    }
}

/// An argument of any integral type. Null becomes an `int`.
pub fn expect_integral(call: &Call, index: usize) -> Result<Expr> {
    match call.data_type(index) {
        integral if integral.is_integral() => Ok(call.argument(index)),
        DataType::Null => call.expect(index, &DataType::Integer),
        _ => Err(call.wrong_type(index, "an integer")),
    }
}

/// An argument that has one of these types, or else is cast to the first that it can be.
pub fn expect_one_of(call: &Call, index: usize, types: &[DataType]) -> Result<Expr> {
    let argument = &call.arguments[index];
    if types.contains(&argument.data_type) {
        return Ok(argument.clone());
    }
    let cast = types
        .iter()
        .find_map(|to| implicit_cast(call.context, argument, to));
    cast.ok_or_else(|| {
        call.wrong_type(
            index,
            &types
                .iter()
                .map(DataType::sql)
                .collect::<Vec<_>>()
                .join(" or "),
        )
    })
}

/// Fails with `INVALID_ORDERING_TYPE` for a type whose values cannot be compared.
pub fn ensure_orderable(call: &Call, data_type: &DataType) -> Result<()> {
    match data_type.is_orderable() {
        true => Ok(()),
        false => Err(call.mismatch(
            "INVALID_ORDERING_TYPE",
            &format!("values of {} cannot be compared", data_type.sql()),
        )),
    }
}
