//! Boolean and bitwise aggregates.

use tindra_expr::{Call, Expr, Function};
use tindra_plan::{DataType, Result};

use super::function;
use crate::accumulator::{Fold, Folding, aggregate};
use crate::arguments::integral;

pub static FUNCTIONS: &[Function] = &[
    function(
        &["bool_and", "every"],
        1..=1,
        "Tells whether every value that is not null is true.",
        &["bool_and(col)", "every(col)"],
        |call| combine(call, call.expect(0, &DataType::Boolean)?, Bits::And),
    ),
    function(
        &["bool_or", "any", "some"],
        1..=1,
        "Tells whether at least one value is true.",
        &["bool_or(col)", "some(col)"],
        |call| combine(call, call.expect(0, &DataType::Boolean)?, Bits::Or),
    ),
    function(
        &["bit_and"],
        1..=1,
        "Gives the bits that are set in every value.",
        &["bit_and(col)"],
        |call| combine(call, integral(call, 0)?, Bits::And),
    ),
    function(
        &["bit_or"],
        1..=1,
        "Gives the bits that are set in any value.",
        &["bit_or(col)"],
        |call| combine(call, integral(call, 0)?, Bits::Or),
    ),
    function(
        &["bit_xor"],
        1..=1,
        "Gives the bits that are set in an odd number of values.",
        &["bit_xor(col)"],
        |call| combine(call, integral(call, 0)?, Bits::Xor),
    ),
];

fn combine(call: &mut Call, value: Expr, bits: Bits) -> Result<Expr> {
    aggregate(
        call,
        value.data_type.clone(),
        vec![value],
        Folding::of(bits),
    )
}

#[derive(Clone, Copy)]
enum Bits {
    And,
    Or,
    Xor,
}

impl Fold for Bits {
    type Input = i64;
    /// The bits so far, and whether there was a value.
    type State = [i64; 2];
    type Output = i64;
    const RECOMPUTED: usize = 8;

    #[inline]
    fn add(&self, [bits, found]: &mut [i64; 2], value: i64) {
        *bits = match self {
            Self::And if *found == 0 => value,
            Self::And => *bits & value,
            Self::Or => *bits | value,
            Self::Xor => *bits ^ value,
        };
        *found = 1;
    }

    fn merge(&self, state: &mut [i64; 2], &[bits, found]: &[i64; 2]) {
        if found != 0 {
            self.add(state, bits);
        }
    }

    fn finish(&self, &[bits, found]: &[i64; 2]) -> Result<Option<i64>> {
        Ok((found != 0).then_some(bits))
    }
}
