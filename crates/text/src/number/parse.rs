//! Reading integers, floating-point numbers and booleans as Spark's casts do.

use fast_float2::FastFloat;
use num_traits::{AsPrimitive, Float};

fn trim_by(mut text: &[u8], blank: impl Fn(u8) -> bool) -> &[u8] {
    while let [first, rest @ ..] = text
        && blank(*first)
    {
        text = rest;
    }
    while let [rest @ .., last] = text
        && blank(*last)
    {
        text = rest;
    }
    text
}

/// Java's `String.trim`.
pub(super) fn trim(text: &[u8]) -> &[u8] {
    trim_by(text, |byte| byte <= b' ')
}

fn trim_controls(text: &[u8]) -> &[u8] {
    trim_by(text, |byte| byte <= b' ' || byte == 0x7f)
}

/// Whether the text starts with a minus, and what follows the sign.
#[inline]
pub(super) fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}

#[inline]
fn signed(negative: bool, digits: &[u8]) -> Option<i64> {
    let mut magnitude = 0u64;
    for byte in digits {
        let digit = byte.wrapping_sub(b'0');
        if digit > 9 || magnitude > i64::MAX as u64 / 10 {
            return None;
        }
        magnitude = magnitude * 10 + u64::from(digit);
    }
    if negative {
        0i64.checked_sub_unsigned(magnitude)
    } else {
        magnitude.try_into().ok()
    }
}

/// The value of a text of up to eight bytes that is digits after an optional minus, which every cast to a number reads
/// alike. It is found without a branch on the length or the sign. The first byte is the lowest.
#[inline(always)]
pub fn parse_short_whole(bytes: u64, length: u32) -> Option<f64> {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let minus = u32::from(bytes as u8 == b'-');
    let padding = 8u32.wrapping_add(minus).wrapping_sub(length);
    let digits = ((bytes ^ (ONES * u64::from(b'0'))) >> (8 * minus)) << (8 * (padding % 8));
    // A byte is a digit's value unless it has its top bit set, or gets it from adding 128 − 10.
    let strays = (digits | digits.wrapping_add(ONES * 118)) & (ONES << 7);
    if (length > 8) | (padding >= 8) | (strays != 0) {
        return None;
    }
    let pairs = (digits.wrapping_mul(10) + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100) + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    let magnitude = f64::from((fours.wrapping_mul(10_000) + (fours >> 32)) as u32);
    Some(f64::from_bits(magnitude.to_bits() | u64::from(minus) << 63))
}

/// The ANSI cast to `bigint`: a sign and digits, with blanks around. Narrower types check the range afterwards.
#[inline]
pub fn parse_integer(text: &[u8]) -> Option<i64> {
    let (negative, digits) = split_sign(trim_controls(text));
    if digits.is_empty() {
        None
    } else {
        signed(negative, digits)
    }
}

/// The cast to `bigint` with ANSI mode off, which also drops a fraction: `1.9` is 1, and `.` is 0.
#[inline]
pub fn parse_integer_legacy(text: &[u8]) -> Option<i64> {
    parse_integer(text).or_else(|| {
        let (negative, number) = split_sign(trim_controls(text));
        let point = number.iter().position(|&byte| byte == b'.')?;
        signed(negative, &number[..point])
            .filter(|_| number[point + 1..].iter().all(u8::is_ascii_digit))
    })
}

/// The cast to `double`: what [`parse_java_double`] reads, and `inf`, `infinity` and `nan` in any letter case.
#[inline]
pub fn parse_double(text: &[u8]) -> Option<f64> {
    parse_java_double(text).or_else(|| parse_special(text))
}

/// The cast to `float`.
#[inline]
pub fn parse_float(text: &[u8]) -> Option<f32> {
    parse_java_float(text).or_else(|| parse_special(text))
}

/// Java's `Double.parseDouble`, which allows blanks around, a `d` or `f` suffix, hexadecimal, `NaN` and `Infinity`.
#[inline]
pub fn parse_java_double(text: &[u8]) -> Option<f64> {
    parse_java(text)
}

/// Java's `Float.parseFloat`.
#[inline]
pub fn parse_java_float(text: &[u8]) -> Option<f32> {
    parse_java(text)
}

#[inline]
fn parse_java<T: FastFloat + Float + 'static>(text: &[u8]) -> Option<T>
where
    f64: AsPrimitive<T>,
{
    let (negative, number) = split_sign(trim(text));
    let magnitude: T = match number {
        [b'0', b'x' | b'X', rest @ ..] => parse_hexadecimal(without_suffix(rest))?.as_(),
        [b'0'..=b'9' | b'.', ..] => fast_float2::parse(without_suffix(number)).ok()?,
        b"Infinity" => T::infinity(),
        b"NaN" => return Some(T::nan()),
        _ => return None,
    };
    Some(if negative { -magnitude } else { magnitude })
}

fn without_suffix(number: &[u8]) -> &[u8] {
    if let [rest @ .., b'd' | b'D' | b'f' | b'F'] = number {
        rest
    } else {
        number
    }
}

/// `1.8p3`, after the `0x`.
fn parse_hexadecimal(text: &[u8]) -> Option<f64> {
    let (number, exponent) = std::str::from_utf8(text).ok()?.split_once(['p', 'P'])?;
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let mut exponent = i64::from(exponent.parse::<i32>().ok()?) - 4 * fraction.len() as i64;
    let mut mantissa = None;
    for digit in whole.chars().chain(fraction.chars()) {
        let (digit, bits) = (u64::from(digit.to_digit(16)?), mantissa.unwrap_or(0u64));
        let full = bits >> 60 != 0;
        exponent += 4 * i64::from(full);
        mantissa = Some(if full {
            bits | u64::from(digit != 0)
        } else {
            bits << 4 | digit
        });
    }
    // Two steps, as one power of two may be out of range where the product is not.
    let exponent = exponent.clamp(-2000, 2000) as i32;
    Some(mantissa? as f64 * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2))
}

fn parse_special<T: Float>(text: &[u8]) -> Option<T> {
    let text = trim(text);
    let (negative, word) = split_sign(text);
    if word.eq_ignore_ascii_case(b"inf") || word.eq_ignore_ascii_case(b"infinity") {
        return Some(if negative {
            T::neg_infinity()
        } else {
            T::infinity()
        });
    }
    text.eq_ignore_ascii_case(b"nan").then(T::nan)
}

/// The cast to `boolean`: `t`, `true`, `y`, `yes`, `1` and their opposites, in any letter case.
pub fn parse_boolean(text: &[u8]) -> Option<bool> {
    let text = trim_controls(text);
    let among = |words: [&str; 5]| {
        words
            .iter()
            .any(|word| text.eq_ignore_ascii_case(word.as_bytes()))
    };
    if among(["true", "t", "yes", "y", "1"]) {
        Some(true)
    } else {
        among(["false", "f", "no", "n", "0"]).then_some(false)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn short(text: &[u8]) -> Option<f64> {
        let mut bytes = [0; 8];
        bytes
            .iter_mut()
            .zip(text)
            .for_each(|(to, from)| *to = *from);
        parse_short_whole(u64::from_le_bytes(bytes), text.len() as u32)
    }

    #[test]
    fn a_short_whole_number_is_what_the_full_parser_reads() {
        for whole in [
            "00000000",
            "99999999",
            "-9999999",
            "-0",
            "120345678",
            "-12034567",
        ] {
            for length in 0..=whole.len() {
                for (at, byte) in
                    (0..length.max(1)).flat_map(|at| (0..=255).map(move |byte| (at, byte)))
                {
                    let mut text = whole.as_bytes().to_vec();
                    text[at] = byte;
                    text.truncate(length);
                    let digits = text.strip_prefix(b"-").unwrap_or(&text);
                    let is_plain = length <= 8 && digits.iter().all(u8::is_ascii_digit);
                    let expected = parse_double(&text).filter(|_| is_plain);
                    assert_eq!(
                        short(&text).map(f64::to_bits),
                        expected.map(f64::to_bits),
                        "{text:?}"
                    );
                }
            }
        }
    }
}
