//! Comparisons.

use std::sync::Arc;

use tindra_expr::{Call, CastMode, Context, Expr, Function, Kind, Operator};
use tindra_plan::{DataType, Result};

use super::{compare, infix, name_infix};
use crate::cast::{cast, is_lossless};
use crate::coerce::{Operands, ensure_orderable, mismatched_operands};

pub static FUNCTIONS: &[Function] = &[
    infix(&["=", "=="], "Whether two values are equal.", |call| {
        operator(call, "=", Operator::Equal)
    }),
    infix(&["!=", "<>"], "Whether two values differ.", |call| {
        let differs = call
            .context
            .call("not", [call.context.call("=", call.arguments.clone())?])?;
        call.set_name(&*differs.name);
        Ok(differs)
    }),
    infix(
        &["<=>"],
        "Whether two values are equal or both null.",
        |call| operator(call, "<=>", Operator::NullSafeEqual),
    ),
    infix(&["<"], "Less than.", |call| {
        operator(call, "<", Operator::Less)
    }),
    infix(&["<="], "At most.", |call| {
        operator(call, "<=", Operator::LessOrEqual)
    }),
    infix(&[">"], "Greater than.", |call| {
        operator(call, ">", Operator::Greater)
    }),
    infix(&[">="], "At least.", |call| {
        operator(call, ">=", Operator::GreaterOrEqual)
    }),
    Function::new(
        &["equal_null"],
        2..=2,
        "Whether two values are equal or both null.",
        &["equal_null(col1, col2)"],
        |call| resolve(call, Operator::NullSafeEqual),
    ),
    Function::new(
        &["between"],
        3..=3,
        "Whether a value lies between two bounds, both included.",
        &[],
        |call| {
            let bound = |symbol, index| {
                call.context
                    .call(symbol, [call.argument(0), call.argument(index)])
            };
            call.context.call("and", [bound(">=", 1)?, bound("<=", 2)?])
        },
    )
    .with_parameters(&["input", "lower", "upper"]),
];

fn operator(call: &mut Call, symbol: &str, operator: Operator) -> Result<Expr> {
    name_infix(call, symbol);
    if operator == Operator::Equal
        && !call.ansi()
        && let Some(simplified) = boolean_against_bit(call)?
    {
        call.set_name(&*simplified.name);
        return Ok(simplified);
    }
    resolve(call, operator)
}

/// Spark rewrites `flag = 1` to `flag` and `flag = 0` to `NOT flag` before it names the column.
fn boolean_against_bit(call: &Call) -> Result<Option<Expr>> {
    let Some(flag) = call
        .arguments
        .iter()
        .position(|side| side.data_type == DataType::Boolean)
    else {
        return Ok(None);
    };
    let number = &call.arguments[1 - flag];
    match &*number.name {
        _ if !number.data_type.is_integral() || !matches!(number.kind(), Kind::Literal(_)) => {
            Ok(None)
        }
        "1" => Ok(Some(call.argument(flag))),
        "0" => call.context.call("not", [call.argument(flag)]).map(Some),
        _ => Ok(None),
    }
}

fn resolve(call: &Call, operator: Operator) -> Result<Expr> {
    let is_equality = matches!(operator, Operator::Equal | Operator::NullSafeEqual);
    let common = match (call.data_type(0), call.data_type(1)) {
        (DataType::Boolean, number) | (number, DataType::Boolean)
            if number.is_numeric() && is_equality && !call.ansi() =>
        {
            number.clone()
        }
        (left, right) => Operands::of(call)
            .comparison_type()
            .ok_or_else(|| mismatched_operands(call, left, right, "values of one type"))?,
    };
    ensure_orderable(call, &common)?;
    let context = call.context;
    let (left, right) = (
        context.cast(call.argument(0), &common)?,
        context.cast(call.argument(1), &common)?,
    );
    let nullable = operator != Operator::NullSafeEqual && (left.nullable || right.nullable);
    let sides = if let Some(constant) = in_type_of(context, &call.arguments[0], &right) {
        [call.argument(0), constant]
    } else if let Some(constant) = in_type_of(context, &call.arguments[1], &left) {
        [constant, call.argument(1)]
    } else {
        [left, right]
    };
    Ok(comparison(operator, sides).with_nullable(nullable))
}

/// Compares two expressions of one type.
pub(super) fn comparison(operator: Operator, [left, right]: [Expr; 2]) -> Expr {
    let key = (operator as u8, left.identity(), right.identity());
    Expr::call(DataType::Boolean, vec![left, right], move |values, rows| {
        Ok(Arc::new(compare(operator, &values[0], &values[1], rows)?))
    })
    .as_operator(operator)
    .identified_by(key)
}

/// A wider constant in a column's own type, if that changes no answer. The column then needs no cast, and a scan can prune by it.
fn in_type_of(context: &Context, column: &Expr, constant: &Expr) -> Option<Expr> {
    let (own, wide) = (&column.data_type, &constant.data_type);
    let rounds = matches!(
        (own, wide),
        (DataType::Integer, DataType::Float) | (DataType::Long, DataType::Float | DataType::Double)
    );
    if own == wide
        || column.is_constant()
        || !constant.is_constant()
        || !own.is_numeric()
        || !is_lossless(own, wide)
        || rounds
    {
        return None;
    }
    let narrow = cast(context, constant.clone(), own, CastMode::Try)
        .ok()?
        .folded();
    let restored = context.cast(narrow.clone(), wide).ok()?;
    let is_same = comparison(Operator::Equal, [restored, constant.clone()])
        .constant()
        .ok()??;
    is_same.read::<bool>().get(0)?.then_some(narrow)
}
