//! Operators and functions on the bits of integers.

use num_traits::AsPrimitive;
use tindra_expr::{Call, Expr, Function, FunctionKind};
use tindra_plan::{DataType, Result, error};

use super::kernel::{binary, total};
use super::{infix, name_infix};
use crate::cast::native::{unary, with_integer};
use crate::coerce::{Operands, expect_integral, expect_one_of, mismatched_operands};

pub static FUNCTIONS: &[Function] = &[
    infix(&["&"], "Bitwise and.", combine),
    infix(&["|"], "Bitwise or.", combine),
    infix(&["^"], "Bitwise exclusive or.", combine),
    infix(&["<<", ">>", ">>>"], "Shifts bits.", |call| {
        name_infix(call, &call.name.clone());
        shift(call)
    }),
    Function::new(&["~"], 1..=1, "Flips every bit.", &["bitwise_not(col) => ~(col)", "bitwiseNOT(col) => ~(col)"], |call| {
        call.set_name(format!("~{}", call.arguments[0].name));
        let value = expect_integral(call, 0)?;
        Ok(with_integer!(value.data_type, N => unary(value.data_type.clone(), value, |bits: N| !bits)))
    })
    .of_kind(FunctionKind::Operator),
    Function::new(
        &["shiftleft"],
        2..=2,
        "Shifts bits to the left.",
        &["shiftleft(col, numBits: number)", "shiftLeft(col, numBits: number) => shiftleft(col, numBits)"],
        shift,
    ),
    Function::new(
        &["shiftright"],
        2..=2,
        "Shifts bits to the right, keeping the sign.",
        &["shiftright(col, numBits: number)", "shiftRight(col, numBits: number) => shiftright(col, numBits)"],
        shift,
    ),
    Function::new(
        &["shiftrightunsigned"],
        2..=2,
        "Shifts bits to the right, filling with zeros.",
        &["shiftrightunsigned(col, numBits: number)", "shiftRightUnsigned(col, numBits: number) => shiftrightunsigned(col, numBits)"],
        shift,
    ),
    Function::new(&["bit_count"], 1..=1, "Counts the bits that are set, in the value as a `bigint`.", &["bit_count(col)"], |call| {
        let value = if *call.data_type(0) == DataType::Boolean { call.argument(0) } else { expect_integral(call, 0)? };
        Ok(unary(DataType::Integer, call.context.cast(value, &DataType::Long)?, |bits: i64| bits.count_ones() as i32))
    }),
    Function::new(&["bit_get", "getbit"], 2..=2, "The bit at a position, counted from 0 at the right.", &["bit_get(col, pos)", "getbit(col, pos)"], bit_get),
];

fn combine(call: &mut Call) -> Result<Expr> {
    name_infix(call, &call.name.clone());
    let data_type = match Operands::of(call).arithmetic_types() {
        (DataType::Null, DataType::Null) => DataType::Integer,
        (left, right) if left == right && left.is_integral() => left,
        _ => {
            return Err(mismatched_operands(
                call,
                call.data_type(0),
                call.data_type(1),
                "integers",
            ));
        }
    };
    let operands = [call.expect(0, &data_type)?, call.expect(1, &data_type)?];
    Ok(with_integer!(data_type, N => match &*call.name {
        "&" => total(data_type, operands, |a: N, b: N| a & b),
        "|" => total(data_type, operands, |a: N, b: N| a | b),
        _ => total(data_type, operands, |a: N, b: N| a ^ b),
    }))
}

/// As in Java, the distance is taken modulo the type's width.
fn shift(call: &mut Call) -> Result<Expr> {
    let operands = [
        expect_one_of(call, 0, &[DataType::Integer, DataType::Long])?,
        call.expect(1, &DataType::Integer)?,
    ];
    let data_type = operands[0].data_type.clone();
    Ok(with_integer!(data_type, N => match &*call.name {
        "<<" | "shiftleft" => total(data_type, operands, |bits: N, by: i32| bits.wrapping_shl(by as u32)),
        ">>" | "shiftright" => total(data_type, operands, |bits: N, by: i32| bits.wrapping_shr(by as u32)),
        _ => total(data_type, operands, |bits: N, by: i32| bits.cast_unsigned().wrapping_shr(by as u32).cast_signed()),
    }))
}

fn bit_get(call: &mut Call) -> Result<Expr> {
    let operands = [
        expect_integral(call, 0)?,
        call.expect(1, &DataType::Integer)?,
    ];
    Ok(with_integer!(operands[0].data_type, N => {
        let bit = |bits: N, position: i32| -> Option<i8> { Some((bits.checked_shr(position.try_into().ok()?)? & 1).as_()) };
        binary(DataType::Byte, operands, bit, |_, position| {
            Some(error!("INVALID_PARAMETER_VALUE.BIT_POSITION_RANGE", "There is no bit {position}: positions run from 0 to {}.", N::BITS - 1))
        })
    }))
}
