//! Errors that a query raises on purpose.

use tindra_expr::{Expr, Function};
use tindra_plan::{DataType, Error};

use super::branch::choose;

pub static FUNCTIONS: &[Function] = &[
    Function::new(
        &["raise_error"],
        1..=1,
        "Fails with a message.",
        &["raise_error(errMsg: text)"],
        |call| {
            call.set_name(format!(
                "raise_error(USER_RAISED_EXCEPTION, map(errorMessage, {}))",
                call.arguments[0].name
            ));
            Ok(raise(call.expect(0, &DataType::String)?))
        },
    ),
    Function::new(
        &["assert_true"],
        1..=2,
        "Gives null where a condition is true, and fails elsewhere.",
        &["assert_true(col, errMsg?: text)"],
        |call| {
            call.default(
                1,
                Expr::string(&format!("'{}' is not true!", call.arguments[0].name)),
            );
            if !matches!(call.data_type(0), DataType::Boolean | DataType::Null) {
                return Err(call.wrong_type(0, "BOOLEAN"));
            }
            let outcomes = [
                Expr::null(DataType::Null),
                raise(call.expect(1, &DataType::String)?),
            ];
            choose(call, vec![call.expect(0, &DataType::Boolean)?], &outcomes)
        },
    ),
];

fn raise(message: Expr) -> Expr {
    let failure = Expr::call(DataType::Null, vec![message], |values, _| {
        Err(Error::new(
            "USER_RAISED_EXCEPTION",
            values[0].read::<str>().get(0).unwrap_or("null"),
        ))
    });
    failure.with_nullable(true)
}
