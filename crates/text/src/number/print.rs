//! Printing numbers as Java does. Each function appends to its buffer.

use super::Digits;

pub fn write_integer(out: &mut String, value: i64) {
    out.push_str(itoa::Buffer::new().format(value));
}

/// Java's `Double.toString`: `1.0`, `0.001`, `1.0E7`, `NaN`, `-Infinity`.
pub fn write_double(out: &mut String, value: f64) {
    write_floating(out, value, || Digits::of_double(value));
}

/// Java's `Float.toString`.
pub fn write_float(out: &mut String, value: f32) {
    write_floating(out, value.into(), || Digits::of_float(value));
}

/// [`write_double`] into a new string, for names and messages.
pub fn double_text(value: f64) -> String {
    let mut text = String::new();
    write_double(&mut text, value);
    text
}

fn write_floating(out: &mut String, value: f64, digits: impl FnOnce() -> Digits) {
    if value.is_nan() {
        return out.push_str("NaN");
    }
    if value.is_sign_negative() {
        out.push('-');
    }
    if value.is_infinite() {
        return out.push_str("Infinity");
    }
    let Digits {
        significand,
        exponent,
    } = digits();
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(significand);
    let leading = digits.len() as i32 - 1 + exponent;
    let plain = (-3..7).contains(&leading);
    let scale = if plain {
        -exponent
    } else {
        digits.len() as i32 - 1
    };
    write_scaled(out, digits, scale);
    if scale <= 0 {
        out.push_str(".0");
    }
    if !plain {
        out.push('E');
        write_integer(out, leading.into());
    }
}

fn write_scaled(out: &mut String, digits: &str, scale: i32) {
    let zeros = |count: i32| std::iter::repeat_n('0', count as usize);
    let whole = digits.len() as i32 - scale;
    if scale <= 0 {
        out.push_str(digits);
        out.extend(zeros(-scale));
    } else if whole > 0 {
        let (whole, fraction) = digits.split_at(whole as usize);
        out.extend([whole, ".", fraction]);
    } else {
        out.push_str("0.");
        out.extend(zeros(-whole));
        out.push_str(digits);
    }
}

/// Java's `BigDecimal.toPlainString`, which `show` and ANSI casts use: `0.00000001`.
pub fn write_decimal(out: &mut String, unscaled: i128, scale: i8) {
    if unscaled < 0 {
        out.push('-');
    }
    write_scaled(
        out,
        itoa::Buffer::new().format(unscaled.unsigned_abs()),
        scale.into(),
    );
}

/// Java's `BigDecimal.toString`, which casts use with ANSI mode off: as [`write_decimal`], but `1E-8` below `0.000001`.
pub fn write_decimal_scientific(out: &mut String, unscaled: i128, scale: i8) {
    let fraction = unscaled.unsigned_abs().checked_ilog10().unwrap_or(0) as i8;
    let leading = i64::from(fraction) - i64::from(scale);
    if scale >= 0 && leading >= -6 {
        return write_decimal(out, unscaled, scale);
    }
    write_decimal(out, unscaled, fraction);
    out.push_str(if leading > 0 { "E+" } else { "E" });
    write_integer(out, leading);
}
