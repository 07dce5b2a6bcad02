//! Scaling and rounding the unscaled values of decimals.

use std::io::Write;

use arrow::array::ArrowNativeTypeOp;
use tindra_text::number::{Digits, POWERS_OF_TEN};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    /// Halves go away from zero.
    HalfUp,
    HalfEven,
    Ceiling,
    Floor,
}

impl Rounding {
    /// The rounded quotient, or none for a zero divisor.
    #[inline]
    pub fn divide<N: ArrowNativeTypeOp>(self, dividend: N, divisor: N) -> Option<N> {
        let magnitude = |value: N| {
            if value < N::ZERO {
                value.neg_wrapping()
            } else {
                value
            }
        };
        let quotient = dividend.div_checked(divisor).ok()?;
        let below = magnitude(dividend.sub_wrapping(quotient.mul_wrapping(divisor)));
        let above = magnitude(divisor).sub_wrapping(below);
        let negative = (dividend < N::ZERO) != (divisor < N::ZERO);
        let away = match self {
            Self::HalfUp => below >= above,
            Self::HalfEven => {
                below > above
                    || (below == above && !quotient.mod_wrapping(N::usize_as(2)).is_zero())
            }
            Self::Ceiling => !below.is_zero() && !negative,
            Self::Floor => !below.is_zero() && negative,
        };
        Some(if !away {
            quotient
        } else if negative {
            quotient.sub_wrapping(N::ONE)
        } else {
            quotient.add_wrapping(N::ONE)
        })
    }

    /// `value × 10^digits`, rounded where `digits` is negative, or none if that overflows.
    #[inline]
    pub fn shift(self, value: i128, digits: i32) -> Option<i128> {
        match POWERS_OF_TEN.get(digits.unsigned_abs() as usize) {
            _ if digits == 0 || value == 0 => Some(value),
            power if digits > 0 => value.checked_mul(*power?),
            Some(&power) => self.divide(value, power),
            // Less than half a unit is left, and only its sign counts.
            None => self.divide(value.signum(), 10),
        }
    }
}

/// The value, if it has at most `precision` digits.
#[inline]
pub fn fit(value: i128, precision: u8) -> Option<i128> {
    (value.unsigned_abs() < POWERS_OF_TEN[usize::from(precision)] as u128).then_some(value)
}

/// A finite double as `(unscaled, scale)`. Spark goes by the digits that the double prints with, so 1.005 rounds up.
pub fn from_double(value: f64) -> (i128, i32) {
    let Digits {
        significand,
        exponent,
    } = Digits::of_double(value);
    (
        if value < 0.0 {
            -i128::from(significand)
        } else {
            significand.into()
        },
        -exponent,
    )
}

/// The double nearest to a decimal.
#[inline]
pub fn to_double(unscaled: i128, scale: i32) -> f64 {
    // Both numbers are exact as doubles here, so their quotient is rounded once.
    if unscaled.unsigned_abs() < 1 << 53 && (0..=18).contains(&scale) {
        return unscaled as i64 as f64 / POWERS_OF_TEN[scale as usize] as i64 as f64;
    }
    let mut text = std::io::Cursor::new([0; 64]);
    let written = write!(text, "{unscaled}e{}", -i64::from(scale)).ok();
    written
        .and_then(|()| {
            tindra_text::number::parse_double(&text.get_ref()[..text.position() as usize])
        })
        .unwrap_or(f64::NAN)
}
