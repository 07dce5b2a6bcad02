//! The decimal digits that Java 17 picks for a floating-point number.
//!
//! They always read back as the same number, but are not always the fewest that do: `2e23` prints as
//! `1.9999999999999998E23`. Spark's text, and its casts from double to decimal, are made of these digits.

use std::num::Wrapping;

use num_bigint::BigInt;
use num_traits::{FromPrimitive, Num, ToPrimitive, pow};

/// The magnitude `significand × 10^exponent`. The significand does not end in zero, unless it is zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Digits {
    pub significand: u64,
    pub exponent: i32,
}

impl Digits {
    /// The digits of a finite double, without its sign.
    pub fn of_double(value: f64) -> Self {
        let value = value.abs();
        // Numbers that people wrote have few digits, and there the shortest form is Java's too.
        if (1e-7..1e15).contains(&value) {
            let shortest = Self::read(ryu::Buffer::new().format_finite(value));
            if shortest.significand < 1_000_000_000_000_000 {
                return shortest;
            }
        }
        Self::of_bits(value.to_bits(), 52, 1023)
    }

    /// The digits of a finite float, without its sign.
    pub fn of_float(value: f32) -> Self {
        Self::of_bits(value.abs().to_bits().into(), 23, 127)
    }

    fn new(mut significand: u64, mut exponent: i32) -> Self {
        while significand != 0 && significand.is_multiple_of(10) {
            significand /= 10;
            exponent += 1;
        }
        Self {
            significand,
            exponent,
        }
    }

    fn read(text: &str) -> Self {
        let (number, exponent) = text
            .split_once('e')
            .map_or((text, 0), |(n, e)| (n, e.parse().unwrap_or(0)));
        let significand = number
            .bytes()
            .filter(u8::is_ascii_digit)
            .fold(0, |n, digit| n * 10 + u64::from(digit - b'0'));
        let fraction = number.find('.').map_or(0, |point| number.len() - point - 1);
        Self::new(significand, exponent - fraction as i32)
    }

    fn of_bits(bits: u64, fraction_bits: i32, bias: i32) -> Self {
        if bits == 0 {
            return Self::new(0, 0);
        }
        let stored_exponent = (bits >> fraction_bits) as i32;
        let mantissa =
            bits & ((1 << fraction_bits) - 1) | u64::from(stored_exponent > 0) << fraction_bits;
        let unit = stored_exponent.max(1) - bias - fraction_bits;
        let zeros = mantissa.trailing_zeros() as i32;
        let binary = Binary {
            odd: mantissa >> zeros,
            twos: unit + zeros,
            unit,
        };
        if binary.twos >= 0 && binary.magnitude() <= 62 {
            binary.whole_digits()
        } else {
            binary.generated_digits()
        }
    }
}

/// The number `odd × 2^twos`, whose neighbours are `2^unit` away.
struct Binary {
    odd: u64,
    twos: i32,
    unit: i32,
}

/// A number over a power of ten, as a fraction, with the error that still reads back. Each part is `(twos, fives)`.
struct Scaled {
    odd: u64,
    numerator: (i32, i32),
    denominator: (i32, i32),
    margin: (i32, i32),
    power: i32,
}

impl Binary {
    fn magnitude(&self) -> i32 {
        self.odd.ilog2() as i32 + self.twos
    }

    /// A whole number prints in full, but for the digits that lie well below its precision.
    fn whole_digits(&self) -> Digits {
        let dropped = if self.unit > 2 {
            (1u64 << (self.unit - 2)).ilog10()
        } else {
            0
        };
        let divisor = 10u64.pow(dropped);
        Digits::new(
            ((self.odd << self.twos) + divisor / 2) / divisor,
            dropped as i32,
        )
    }

    fn generated_digits(&self) -> Digits {
        let fraction = self.odd as f64 / (1u64 << self.odd.ilog2()) as f64;
        let logarithm = (fraction - 1.5) * 0.289_529_654
            + 0.176_091_259
            + f64::from(self.magnitude()) * std::f64::consts::LOG10_2;
        let power = logarithm.floor() as i32;
        let (up, down) = ((-power).max(0), power.max(0));
        // The gap below a power of two is half as wide, and Java narrows the margin on both sides.
        let margin = up + self.unit - 1 - i32::from(self.odd == 1);
        let common = margin.min(down);
        let scaled = Scaled {
            odd: self.odd,
            numerator: (up + self.twos - common, up),
            denominator: (down - common, down),
            margin: (margin - common, up),
            power,
        };
        let bits_of_fives = |count: i32| {
            if count == 0 {
                0
            } else {
                (f64::from(count) * 5f64.log2()) as i32 + 1
            }
        };
        let numerator_bits = self.odd.ilog2() as i32 + 1 + scaled.numerator.0 + bits_of_fives(up);
        // Java's digits depend on the width that it computes in: the narrow ones overflow, and exclude the upper bound.
        match numerator_bits.max(scaled.denominator.0 + 1 + bits_of_fives(down + 1)) {
            ..32 => scaled.generate::<Wrapping<i32>>(false),
            32..64 => scaled.generate::<Wrapping<i64>>(false),
            64..120 => scaled.generate::<i128>(true),
            _ => scaled.generate::<BigInt>(true),
        }
    }
}

impl Scaled {
    /// Steele and White's free-format algorithm: emit digits until the rest is within the margin.
    fn generate<T: Num + Ord + Clone + FromPrimitive + ToPrimitive>(&self, closed: bool) -> Digits {
        let number = |n: u64| T::from_u64(n).unwrap_or_else(T::zero);
        let product = |(twos, fives): (i32, i32)| {
            pow(number(2), twos as usize) * pow(number(5), fives as usize)
        };
        let (mut rest, mut margin) = (
            number(self.odd) * product(self.numerator),
            product(self.margin),
        );
        let unit = product(self.denominator);
        let whole = unit.clone() * number(10);
        let (mut significand, mut exponent) = (0, self.power + 1);
        loop {
            let digit = rest.clone() / unit.clone();
            significand = significand * 10 + digit.to_u64().unwrap_or(0);
            exponent -= 1;
            rest = (rest - digit * unit.clone()) * number(10);
            margin = margin * number(10);
            let (overflowed, reach) = (margin <= T::zero(), rest.clone() + margin.clone());
            let may_round_down = overflowed || rest < margin;
            let may_round_up = overflowed || reach > whole || (closed && reach == whole);
            // Scientific notation always shows a second digit.
            let leading = self.power - i32::from(significand == 0 && !may_round_up);
            if (exponent == self.power && !(-3..8).contains(&leading))
                || !(may_round_down || may_round_up)
            {
                continue;
            }
            let excess = rest * number(2) - whole;
            let nearer_above = excess > T::zero() || (excess.is_zero() && significand % 2 == 1);
            return Digits::new(
                significand + u64::from(may_round_up && (!may_round_down || nearer_above)),
                exponent,
            );
        }
    }
}
