//! Numbers and bytes in other bases.

use tindra_expr::{Call, Expr, Function, collect_bytes};
use tindra_plan::{DataType, Result, ensure};

use crate::coerce::expect_one_of;

pub static FUNCTIONS: &[Function] = &[
    Function::new(
        &["bin"],
        1..=1,
        "A `bigint` in binary digits.",
        &["bin(col)"],
        |call| Ok(in_base(call.expect(0, &DataType::Long)?, 2)),
    ),
    Function::new(
        &["hex"],
        1..=1,
        "A number, text or bytes in hexadecimal digits.",
        &["hex(col)"],
        hex,
    ),
    Function::new(
        &["unhex"],
        1..=1,
        "The bytes that hexadecimal digits spell, or null for other text.",
        &["unhex(col)"],
        |call| {
            let bytes = Expr::call(
                DataType::Binary,
                vec![call.expect(0, &DataType::String)?],
                |values, rows| {
                    let texts = values[0].read::<str>();
                    collect_bytes(rows, |row, out| {
                        Ok(texts.get(row).and_then(|text| unhex(text, out)).is_some())
                    })
                },
            );
            Ok(bytes.with_nullable(true))
        },
    ),
    Function::new(
        &["conv"],
        3..=3,
        "Rewrites a 64-bit number from one base to another. A negative target base gives a signed result.",
        &["conv(col, fromBase: number, toBase: number)"],
        |call| {
            let (text, from, to) = (
                call.expect(0, &DataType::String)?,
                call.expect(1, &DataType::Integer)?,
                call.expect(2, &DataType::Integer)?,
            );
            let ansi = call.ansi();
            Ok(
                Expr::text3::<str, i32, i32>(text, from, to, move |text, from, to, out| {
                    convert(text, from, to, ansi, out)
                })
                .with_nullable(true),
            )
        },
    ),
];

const DIGITS: &[u8; 36] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";

fn write_in_base(value: u64, base: u64, out: &mut String) {
    if value >= base {
        write_in_base(value / base, base, out);
    }
    out.push(DIGITS[(value % base) as usize].into());
}

/// A negative number is written in two's complement.
fn in_base(number: Expr, base: u64) -> Expr {
    Expr::text1::<i64>(number, move |value, out| {
        write_in_base(value as u64, base, out);
        Ok(true)
    })
}

fn hex(call: &mut Call) -> Result<Expr> {
    let value = expect_one_of(
        call,
        0,
        &[DataType::Long, DataType::Binary, DataType::String],
    )?;
    if value.data_type == DataType::Long {
        return Ok(in_base(value, 16));
    }
    Ok(Expr::text1::<[u8]>(
        call.context.cast(value, &DataType::Binary)?,
        |bytes, out| {
            out.extend(
                bytes
                    .iter()
                    .flat_map(|byte| [byte >> 4, byte & 15])
                    .map(|digit| char::from(DIGITS[usize::from(digit)])),
            );
            Ok(true)
        },
    ))
}

/// An odd first digit is a byte of its own.
fn unhex(text: &str, out: &mut Vec<u8>) -> Option<()> {
    for digits in text.as_bytes().rchunks(2).rev() {
        out.push(digits.iter().try_fold(0, |byte, &digit| {
            Some(byte << 4 | char::from(digit).to_digit(16)? as u8)
        })?);
    }
    Some(())
}

/// Reads up to the first character that is not a digit of the base.
fn convert(text: &str, from: i32, to: i32, ansi: bool, out: &mut String) -> Result<bool> {
    let text = text.trim_matches(' ');
    if text.is_empty() || !(2..=36).contains(&from) || !(2..=36).contains(&to.unsigned_abs()) {
        return Ok(false);
    }
    let (negative, digits) = text
        .strip_prefix('-')
        .map_or((false, text), |digits| (true, digits));
    let mut digits = digits
        .chars()
        .map_while(|digit| digit.to_digit(from as u32));
    let parsed = digits.try_fold(0u64, |value, digit| {
        value.checked_mul(from as u64)?.checked_add(digit.into())
    });
    ensure!(
        parsed.is_some() || !ansi,
        "ARITHMETIC_OVERFLOW",
        "`conv` works on 64 bits, and '{text}' in base {from} needs more."
    );
    let value = parsed.unwrap_or(u64::MAX) as i64;
    if to < 0 && (negative || value < 0) {
        out.push('-');
    }
    let magnitude = match (to < 0, negative) {
        (true, _) => value.unsigned_abs(),
        (false, true) if value < 0 => u64::MAX,
        (false, true) => -value as u64,
        (false, false) => value as u64,
    };
    write_in_base(magnitude, to.unsigned_abs().into(), out);
    Ok(true)
}
