//! Numeric literals, whose type follows from their suffix and their digits.

use tindra_plan::{DataType, Literal, Result, ensure, error};

const SUFFIXES: [&str; 6] = ["BD", "Y", "S", "L", "F", "D"];

/// Whether a word that touches a number is its type suffix. Only whole numbers take the integer suffixes.
pub fn is_suffix(digits: &str, word: &str) -> bool {
    let whole = digits.bytes().all(|byte| byte.is_ascii_digit());
    let fits = |suffix: &&str| whole || !matches!(*suffix, "Y" | "S" | "L");
    SUFFIXES
        .into_iter()
        .filter(fits)
        .any(|suffix| suffix.eq_ignore_ascii_case(word))
}

/// The text may start with a minus sign, so that each type's lowest value can be written.
pub fn parse(text: &str) -> Result<Literal> {
    let digits = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let (data_type, in_range) = match text[digits.len()..].to_ascii_uppercase().as_str() {
        "Y" => (DataType::Byte, digits.parse::<i8>().is_ok()),
        "S" => (DataType::Short, digits.parse::<i16>().is_ok()),
        "L" => (DataType::Long, digits.parse::<i64>().is_ok()),
        "F" => (DataType::Float, digits.parse().is_ok_and(f32::is_finite)),
        "BD" => return decimal(digits),
        "" if !digits.contains(['e', 'E']) => match (digits.parse(), digits.parse::<i64>()) {
            (Ok(value), _) => return Ok(Literal::Integer(value)),
            (_, Ok(_)) => (DataType::Long, true),
            _ => return decimal(digits),
        },
        _ => (DataType::Double, digits.parse().is_ok_and(f64::is_finite)),
    };
    ensure!(
        in_range,
        "INVALID_NUMERIC_LITERAL_RANGE",
        "The number {digits} does not fit in {}.",
        data_type.sql()
    );
    Ok(Literal::Typed {
        text: digits.to_owned(),
        data_type,
    })
}

/// A decimal has just the digits that were written, and never a negative scale.
fn decimal(text: &str) -> Result<Literal> {
    let too_long = || {
        error!(
            "DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION",
            "The number {text} has more than the 38 digits of a decimal. Add `D` to it to make it a double."
        )
    };
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent: i32 = exponent.parse().map_err(|_| too_long())?;
    let decimals = mantissa
        .split_once('.')
        .map_or(0, |(_, fraction)| fraction.len());
    let significant = mantissa
        .bytes()
        .filter(u8::is_ascii_digit)
        .skip_while(|digit| *digit == b'0')
        .count()
        .max(1);
    let scale = decimals as i64 - i64::from(exponent);
    let precision = (significant as i64 - scale.min(0)).max(scale);
    if precision > i64::from(DataType::MAX_PRECISION) {
        return Err(too_long());
    }
    Ok(Literal::Typed {
        text: text.to_owned(),
        data_type: DataType::decimal(precision as u8, scale.max(0) as i8),
    })
}
