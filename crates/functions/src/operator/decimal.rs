//! Arithmetic on two decimals: Spark's result types, and exact results rounded half up.

use arrow::array::ArrowNativeTypeOp;
use arrow::datatypes::i256;
use tindra_expr::{CastMode, Context, Expr};
use tindra_plan::DataType;
use tindra_text::number::{POWERS_OF_TEN, write_decimal};

use super::arithmetic::Arithmetic;
use super::kernel::{binary, total};
use crate::cast::decimal::{Rounding, fit};
use crate::coerce::decimal_for;

const MAX_DIGITS: i32 = DataType::MAX_PRECISION as i32;
/// A result that needs more than 38 digits gives up fraction digits, down to this many.
const MIN_FRACTION: i32 = 6;

/// The digits on each side of the point.
#[derive(Clone, Copy, PartialEq)]
struct Size {
    whole: i32,
    fraction: i32,
}

impl Size {
    fn of(expr: &Expr) -> Self {
        let (precision, scale) = decimal_for(&expr.data_type).unwrap_or_default();
        Self {
            whole: i32::from(precision) - i32::from(scale),
            fraction: scale.into(),
        }
    }

    fn precision(self) -> i32 {
        self.whole + self.fraction
    }

    /// The size that Spark would give the result if there were no limit.
    fn of_result(arithmetic: Arithmetic, a: Self, b: Self) -> Self {
        let aligned = a.fraction.max(b.fraction);
        let (whole, fraction) = match arithmetic {
            Arithmetic::Add | Arithmetic::Subtract => (a.whole.max(b.whole) + 1, aligned),
            Arithmetic::Multiply => (a.whole + b.whole + 1, a.fraction + b.fraction),
            Arithmetic::Divide => (
                a.whole + b.fraction,
                MIN_FRACTION.max(a.fraction + b.precision() + 1),
            ),
            Arithmetic::Quotient => ((a.whole + b.fraction).max(1), 0),
            Arithmetic::Remainder | Arithmetic::Modulo => (a.whole.min(b.whole), aligned),
        };
        Self { whole, fraction }
    }

    fn bounded(self, arithmetic: Arithmetic, may_lose_precision: bool) -> Self {
        if self.precision() <= MAX_DIGITS {
            return self;
        }
        let (whole, fraction) = (self.whole.min(MAX_DIGITS), self.fraction.min(MAX_DIGITS));
        let excess = whole + fraction - MAX_DIGITS;
        let fraction = match arithmetic {
            _ if may_lose_precision => (MAX_DIGITS - whole).max(fraction.min(MIN_FRACTION)),
            Arithmetic::Divide if excess > 0 => fraction - (excess / 2 + 1),
            _ => fraction,
        };
        Self {
            whole: MAX_DIGITS - fraction,
            fraction,
        }
    }
}

/// An operation on unscaled values: each side is multiplied by a power of ten before, and the result divided by one after.
#[derive(Clone, Copy)]
struct Scaled<N> {
    arithmetic: Arithmetic,
    factors: [N; 3],
}

impl<N: ArrowNativeTypeOp> Scaled<N> {
    fn new(arithmetic: Arithmetic, digits: [i32; 3]) -> Option<Self> {
        let [left, right, result] =
            digits.map(|digits| N::usize_as(10).pow_checked(digits as u32).ok());
        Some(Self {
            arithmetic,
            factors: [left?, right?, result?],
        })
    }

    #[inline]
    fn compute(&self, a: N, b: N) -> Option<N> {
        let [left, right, result] = self.factors;
        let scale = |value: N, factor: N| {
            if factor == N::ONE {
                Some(value)
            } else {
                value.mul_checked(factor).ok()
            }
        };
        let (a, b) = (scale(a, left)?, scale(b, right)?);
        let exact = match self.arithmetic {
            Arithmetic::Add => a.add_checked(b).ok()?,
            Arithmetic::Subtract => a.sub_checked(b).ok()?,
            Arithmetic::Multiply => a.mul_checked(b).ok()?,
            Arithmetic::Divide => Rounding::HalfUp.divide(a, b)?,
            Arithmetic::Quotient => a.div_checked(b).ok()?,
            Arithmetic::Remainder => a.mod_checked(b).ok()?,
            Arithmetic::Modulo => {
                let rest = a.mod_checked(b).ok()?;
                if rest < N::ZERO && b > N::ZERO {
                    rest.add_wrapping(b)
                } else {
                    rest
                }
            }
        };
        if result == N::ONE {
            Some(exact)
        } else {
            Rounding::HalfUp.divide(exact, result)
        }
    }
}

pub(super) fn apply(
    context: &Context,
    arithmetic: Arithmetic,
    operands: [Expr; 2],
    mode: CastMode,
) -> Expr {
    let setting = context
        .settings
        .all
        .get("spark.sql.decimalOperations.allowPrecisionLoss");
    let (a, b) = (Size::of(&operands[0]), Size::of(&operands[1]));
    let ideal = Size::of_result(arithmetic, a, b);
    let size = ideal.bounded(
        arithmetic,
        setting.is_none_or(|value| !value.eq_ignore_ascii_case("false")),
    );
    let precision = size.precision() as u8;
    let data_type = DataType::decimal(precision, size.fraction as i8);
    let digits = match arithmetic {
        Arithmetic::Multiply => [0, 0, ideal.fraction - size.fraction],
        Arithmetic::Divide | Arithmetic::Quotient => {
            let shift = size.fraction - a.fraction + b.fraction;
            [shift.max(0), (-shift).max(0), 0]
        }
        _ => [
            ideal.fraction - a.fraction,
            ideal.fraction - b.fraction,
            ideal.fraction - size.fraction,
        ],
    };
    if size == ideal && !arithmetic.divides() {
        return unchecked(arithmetic, data_type, operands, digits);
    }
    let (narrow, wide) = (
        Scaled::<i128>::new(arithmetic, digits),
        Scaled::<i256>::new(arithmetic, digits),
    );
    let compute = move |a: i128, b: i128| {
        let in_256_bits = || {
            wide?
                .compute(i256::from_i128(a), i256::from_i128(b))?
                .to_i128()
        };
        fit(
            narrow
                .and_then(|narrow| narrow.compute(a, b))
                .or_else(in_256_bits)?,
            precision,
        )
    };
    let result = data_type.clone();
    let failure = move |x: i128, y: i128| {
        (mode == CastMode::Ansi)
            .then(|| arithmetic.failure(&text(x, a), &text(y, b), y == 0, &result))
    };
    match arithmetic {
        Arithmetic::Quotient => binary(
            DataType::Long,
            operands,
            move |a, b| compute(a, b).map(|whole| whole as i64),
            failure,
        ),
        Arithmetic::Multiply if digits == [0; 3] => {
            // The result has 38 digits, which hold the product of any two 64-bit numbers.
            let product = move |a: i128, b: i128| match (i64::try_from(a), i64::try_from(b)) {
                (Ok(a), Ok(b)) => Some(i128::from(a) * i128::from(b)),
                _ => compute(a, b),
            };
            binary(data_type, operands, product, failure)
        }
        _ => binary(data_type, operands, compute, failure),
    }
}

/// For a result type that holds every result.
fn unchecked(
    arithmetic: Arithmetic,
    data_type: DataType,
    operands: [Expr; 2],
    digits: [i32; 3],
) -> Expr {
    let [left, right, _] = digits.map(|digits| POWERS_OF_TEN[digits as usize]);
    let right = if arithmetic == Arithmetic::Subtract {
        -right
    } else {
        right
    };
    match (arithmetic, left, right) {
        (Arithmetic::Multiply, ..) => total(data_type, operands, i128::wrapping_mul),
        (_, 1, 1) => total(data_type, operands, i128::wrapping_add),
        (_, 1, -1) => total(data_type, operands, i128::wrapping_sub),
        _ => total(data_type, operands, move |a: i128, b: i128| {
            a.wrapping_mul(left).wrapping_add(b.wrapping_mul(right))
        }),
    }
}

fn text(unscaled: i128, size: Size) -> String {
    let mut text = String::new();
    write_decimal(&mut text, unscaled, size.fraction as i8);
    text
}
