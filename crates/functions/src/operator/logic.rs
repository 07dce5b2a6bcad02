//! Three-valued logic, and the tests for null.

use std::sync::Arc;

use arrow::array::{AsArray, BooleanArray};
use arrow::buffer::NullBuffer;
use arrow::compute::not;
use tindra_expr::{Call, Expr, Function, FunctionKind, Operator, Value};
use tindra_plan::{DataType, Result};

use super::{infix, name_infix, rows_holding, validity};
use crate::coerce::mismatched_operands;

pub static FUNCTIONS: &[Function] = &[
    infix(&["and"], "Whether both conditions hold.", |call| {
        connect(call, Operator::And)
    }),
    infix(&["or"], "Whether either condition holds.", |call| {
        connect(call, Operator::Or)
    }),
    Function::new(
        &["not", "!"],
        1..=1,
        "The opposite of a condition.",
        &[],
        |call| {
            call.set_name(format!("(NOT {})", call.arguments[0].name));
            let condition = call.expect(0, &DataType::Boolean)?;
            let opposite = Expr::call(DataType::Boolean, vec![condition], |values, _| {
                Ok(Arc::new(not(values[0].inner().as_boolean())?))
            });
            Ok(opposite.as_operator(Operator::Not))
        },
    )
    .of_kind(FunctionKind::Operator),
    Function::new(
        &["isnull"],
        1..=1,
        "Whether a value is null.",
        &["isnull(col)"],
        |call| Ok(test_null(call, Operator::IsNull)),
    ),
    Function::new(
        &["isnotnull"],
        1..=1,
        "Whether a value is not null.",
        &["isnotnull(col)"],
        |call| Ok(test_null(call, Operator::IsNotNull)),
    ),
];

/// The right side is evaluated only where the left leaves the answer open.
fn connect(call: &mut Call, operator: Operator) -> Result<Expr> {
    name_infix(call, &call.name.to_uppercase());
    let both_text = call
        .arguments
        .iter()
        .all(|side| side.data_type == DataType::String);
    let (Ok(left), Ok(right), false) = (
        call.expect(0, &DataType::Boolean),
        call.expect(1, &DataType::Boolean),
        both_text,
    ) else {
        return Err(mismatched_operands(
            call,
            call.data_type(0),
            call.data_type(1),
            "booleans",
        ));
    };
    let decisive = operator == Operator::Or;
    let connected = Expr::form(DataType::Boolean, vec![left, right], move |sides, rows| {
        let (left, count) = (sides[0].evaluate(rows)?, rows.len());
        let decided_by_left = rows_holding(&left, decisive, count);
        let right = sides[1].evaluate_where(rows, &!&decided_by_left)?;
        let decided = &decided_by_left | &rows_holding(&right, decisive, count);
        let has_nulls = left.inner().null_count() + right.inner().null_count() > 0;
        let known = has_nulls.then(|| {
            NullBuffer::new(&decided | &(&validity(&left, count) & &validity(&right, count)))
        });
        Ok(Value::Array(Arc::new(BooleanArray::new(
            if decisive { decided } else { !&decided },
            known,
        ))))
    });
    Ok(connected.as_operator(operator))
}

fn test_null(call: &mut Call, operator: Operator) -> Expr {
    let wants_null = operator == Operator::IsNull;
    call.set_name(format!(
        "({} IS {}NULL)",
        call.arguments[0].name,
        if wants_null { "" } else { "NOT " }
    ));
    let test = Expr::call(
        DataType::Boolean,
        vec![call.argument(0)],
        move |values, rows| {
            let valid = validity(&values[0], rows);
            Ok(Arc::new(BooleanArray::new(
                if wants_null { !&valid } else { valid },
                None,
            )))
        },
    );
    test.with_nullable(false).as_operator(operator)
}
