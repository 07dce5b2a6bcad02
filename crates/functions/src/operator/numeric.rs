//! Arithmetic on two integers or two floating-point numbers of one type.

use std::fmt::Display;

use num_traits::Float;
use tindra_expr::{CastMode, Expr};
use tindra_plan::{DataType, Error};

use super::arithmetic::Arithmetic;
use super::kernel::{binary, total};
use crate::cast::native::{Native, with_float, with_integer};

pub(super) fn apply(arithmetic: Arithmetic, operands: [Expr; 2], mode: CastMode) -> Expr {
    let data_type = operands[0].data_type.clone();
    if data_type.is_floating() {
        return with_float!(data_type, N => floating::<N>(arithmetic, data_type, operands, mode));
    }
    with_integer!(data_type, N => {
        let failure = failure::<N>(arithmetic, data_type.clone(), mode);
        let remainder = |a: N, b: N| (b != 0).then(|| a.wrapping_rem(b));
        match (arithmetic, mode) {
            (Arithmetic::Add, CastMode::Legacy) => total(data_type, operands, N::wrapping_add),
            (Arithmetic::Subtract, CastMode::Legacy) => total(data_type, operands, N::wrapping_sub),
            (Arithmetic::Multiply, CastMode::Legacy) => total(data_type, operands, N::wrapping_mul),
            (Arithmetic::Add, _) => binary(data_type, operands, N::checked_add, failure),
            (Arithmetic::Subtract, _) => binary(data_type, operands, N::checked_sub, failure),
            (Arithmetic::Multiply, _) => binary(data_type, operands, N::checked_mul, failure),
            (Arithmetic::Divide | Arithmetic::Quotient, _) => {
                let quotient = move |a: N, b: N| a.checked_div(b).or((mode == CastMode::Legacy && b != 0).then_some(a));
                binary(data_type, operands, quotient, failure)
            }
            (Arithmetic::Remainder, _) => binary(data_type, operands, remainder, failure),
            (Arithmetic::Modulo, _) => {
                // Java adds the narrow types as `int`, where they do not wrap.
                let adjust = |rest: N, b: N| if size_of::<N>() < 4 && b < 0 { rest } else { rest.wrapping_add(b).wrapping_rem(b) };
                let modulo = move |a, b| remainder(a, b).map(|rest| if rest < 0 { adjust(rest, b) } else { rest });
                binary(data_type, operands, modulo, failure)
            }
        }
    })
}

fn floating<N: Native + Float + Display>(
    arithmetic: Arithmetic,
    data_type: DataType,
    operands: [Expr; 2],
    mode: CastMode,
) -> Expr {
    let failure = failure::<N>(arithmetic, data_type.clone(), mode);
    match arithmetic {
        Arithmetic::Add => total(data_type, operands, N::add),
        Arithmetic::Subtract => total(data_type, operands, N::sub),
        Arithmetic::Multiply => total(data_type, operands, N::mul),
        Arithmetic::Divide | Arithmetic::Quotient => binary(
            data_type,
            operands,
            |a: N, b: N| (b != N::ZERO).then_some(a / b),
            failure,
        ),
        Arithmetic::Remainder => binary(
            data_type,
            operands,
            |a: N, b: N| (b != N::ZERO).then(|| a % b),
            failure,
        ),
        Arithmetic::Modulo => {
            let modulo = |a: N, b: N| {
                (b != N::ZERO)
                    .then(|| a % b)
                    .map(|rest| if rest < N::ZERO { (rest + b) % b } else { rest })
            };
            binary(data_type, operands, modulo, failure)
        }
    }
}

fn failure<N: Native + Display>(
    arithmetic: Arithmetic,
    result: DataType,
    mode: CastMode,
) -> impl Fn(N, N) -> Option<Error> {
    move |a, b| {
        (mode == CastMode::Ansi)
            .then(|| arithmetic.failure(&a.to_string(), &b.to_string(), b.is_zero(), &result))
    }
}
