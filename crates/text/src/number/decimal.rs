//! Reading decimals.

use super::parse::{split_sign, trim};

/// `10^0` to `10^38`.
pub const POWERS_OF_TEN: [i128; 39] = {
    let (mut powers, mut index) = ([1; 39], 1);
    while index < powers.len() {
        powers[index] = powers[index - 1] * 10;
        index += 1;
    }
    powers
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalError {
    /// The text is not a number.
    Malformed,
    /// The number does not fit the precision.
    Overflow,
    /// The number has more than 38 digits before the point, so it fits no decimal.
    TooLarge,
}

/// A number in the syntax of Java's `BigDecimal`: a sign, digits with at most one point, and an exponent.
#[derive(Clone, Copy, Debug)]
pub struct DecimalText<'a> {
    negative: bool,
    whole: &'a [u8],
    fraction: &'a [u8],
    exponent: i32,
}

impl<'a> DecimalText<'a> {
    /// Allows no blanks.
    #[inline]
    pub fn parse(text: &'a [u8]) -> Option<Self> {
        let digits = |text: &'a [u8]| {
            text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count())
        };
        let (negative, rest) = split_sign(text);
        let (whole, rest) = digits(rest);
        let (fraction, rest) = rest.strip_prefix(b".").map_or((&[][..], rest), digits);
        let exponent = match rest {
            [] => 0,
            [b'e' | b'E', exponent @ ..] => std::str::from_utf8(exponent).ok()?.parse().ok()?,
            _ => return None,
        };
        (whole.len() + fraction.len() > 0).then_some(Self {
            negative,
            whole,
            fraction,
            exponent,
        })
    }

    fn significant_digits(&self) -> impl Iterator<Item = u8> {
        self.whole
            .iter()
            .chain(self.fraction)
            .map(|byte| byte - b'0')
            .skip_while(|&digit| digit == 0)
    }

    /// `BigDecimal.precision`: the digits without leading zeros, and 1 for zero.
    pub fn precision(&self) -> i64 {
        self.significant_digits().count().max(1) as i64
    }

    /// `BigDecimal.scale`, which is negative for `1e3`.
    pub fn scale(&self) -> i64 {
        self.fraction.len() as i64 - i64::from(self.exponent)
    }

    /// The unscaled value in `decimal(precision, scale)`, rounded half up.
    pub fn to_decimal(&self, precision: u8, scale: i8) -> Result<i128, DecimalError> {
        let whole_digits = self.significant_digits().count() as i64 - self.scale();
        if self.precision() - self.scale() > 38 {
            return Err(DecimalError::TooLarge);
        }
        let kept = whole_digits + i64::from(scale);
        let mut digits = self.significant_digits().peekable();
        if kept < 0 || digits.peek().is_none() {
            return Ok(0);
        }
        if kept > i64::from(precision) {
            return Err(DecimalError::Overflow);
        }
        let truncated = (0..kept).fold(0, |value, _| {
            value * 10 + i128::from(digits.next().unwrap_or(0))
        });
        let magnitude = truncated + i128::from(digits.next().is_some_and(|digit| digit >= 5));
        if magnitude >= POWERS_OF_TEN[usize::from(precision)] {
            return Err(DecimalError::Overflow);
        }
        Ok(if self.negative { -magnitude } else { magnitude })
    }
}

/// The cast to `decimal(precision, scale)`, as an unscaled value. Blanks around are allowed.
#[inline]
pub fn parse_decimal(text: &[u8], precision: u8, scale: i8) -> Result<i128, DecimalError> {
    DecimalText::parse(trim(text))
        .ok_or(DecimalError::Malformed)?
        .to_decimal(precision, scale)
}
