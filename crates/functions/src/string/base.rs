//! Bytes written as text: base 64, base 32 and hexadecimal.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use tindra_expr::{Call, Expr, Function, collect_bytes};
use tindra_plan::{DataType, Error, Result, error};

use super::{excerpt, setting, text};

pub static FUNCTIONS: &[Function] = &[
    Function::new(
        &["base64"],
        1..=1,
        "Writes bytes in base 64, in lines of 76 characters.",
        &["base64(col)"],
        base64,
    ),
    Function::new(
        &["unbase64"],
        1..=1,
        "Reads base 64, skipping characters outside its alphabet.",
        &["unbase64(col)"],
        |call| {
            Ok(read(text(call, 0)?, |text, out| {
                if read_base64(text, out) {
                    Ok(true)
                } else {
                    Err(malformed(text, "base 64"))
                }
            }))
        },
    ),
    Function::new(
        &["to_base32"],
        1..=1,
        "Writes bytes in base 32.",
        &["to_base32(col)"],
        |call| {
            Ok(Expr::text1::<[u8]>(
                call.expect(0, &DataType::Binary)?,
                |bytes, out| {
                    bytes.chunks(5).for_each(|group| write_base32(group, out));
                    Ok(true)
                },
            ))
        },
    ),
    Function::new(
        &["from_base32"],
        1..=1,
        "Reads base 32, skipping characters outside its alphabet.",
        &["from_base32(col)"],
        |call| {
            Ok(read(text(call, 0)?, |text, out| {
                read_base32(text, out);
                Ok(true)
            }))
        },
    ),
    Function::new(
        &["to_binary"],
        1..=2,
        "Reads text as bytes in a format: `hex` (the default), `base64` or `utf-8`.",
        &["to_binary(col, format?: column)"],
        |call| to_binary(call, false),
    ),
    Function::new(
        &["try_to_binary"],
        1..=2,
        "Reads text as bytes as `to_binary` does, with null in place of an error.",
        &["try_to_binary(col, format?: column)"],
        |call| to_binary(call, true),
    ),
];

const BASE32: &[u8; 32] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";

fn malformed(text: &str, format: &str) -> Error {
    error!(
        "CONVERSION_INVALID_INPUT",
        "`{}` is not valid {format}. `try_to_binary` gives null for such values.",
        excerpt(text)
    )
}

fn read(
    text: Expr,
    decode: impl Fn(&str, &mut Vec<u8>) -> Result<bool> + Send + Sync + 'static,
) -> Expr {
    Expr::call(DataType::Binary, vec![text], move |values, rows| {
        let texts = values[0].read::<str>();
        collect_bytes(rows, |row, out| {
            texts.get(row).map_or(Ok(false), |text| decode(text, out))
        })
    })
}

fn base64(call: &mut Call) -> Result<Expr> {
    let chunked = setting(call, "spark.sql.chunkBase64String.enabled", true);
    let line_bytes = if chunked { 57 } else { usize::MAX };
    Ok(Expr::text1::<[u8]>(
        call.expect(0, &DataType::Binary)?,
        move |bytes, out| {
            for line in bytes.chunks(line_bytes) {
                out.push_str(if out.is_empty() { "" } else { "\r\n" });
                STANDARD.encode_string(line, out);
            }
            Ok(true)
        },
    ))
}

/// Packs digits of `width` bits into bytes, dropping bits left over. Gives the number of digits.
fn pack(digits: impl Iterator<Item = u8>, width: u32, out: &mut Vec<u8>) -> usize {
    let (mut bits, mut held, mut count) = (0u32, 0, 0);
    for digit in digits {
        (bits, held, count) = (bits << width | u32::from(digit), held + width, count + 1);
        if held >= 8 {
            held -= 8;
            out.push((bits >> held) as u8);
        }
    }
    count
}

fn base64_digit(byte: u8) -> Option<u8> {
    match byte {
        b'A'..=b'Z' => Some(byte - b'A'),
        b'a'..=b'z' => Some(byte - b'a' + 26),
        b'0'..=b'9' => Some(byte - b'0' + 52),
        b'+' => Some(62),
        b'/' => Some(63),
        _ => None,
    }
}

/// Java's MIME decoder: padding is optional, but must be right if present, and no digit may follow it.
fn read_base64(text: &str, out: &mut Vec<u8>) -> bool {
    let (body, padding) = text.split_at(text.find('=').unwrap_or(text.len()));
    let complete = match pack(body.bytes().filter_map(base64_digit), 6, out) % 4 {
        0 => padding.is_empty(),
        1 => false,
        2 => padding.is_empty() || padding.starts_with("=="),
        _ => true,
    };
    complete && !padding.bytes().any(|byte| base64_digit(byte).is_some())
}

/// `to_binary` allows nothing but white space between the digits, and no spare padding.
fn read_strict_base64(text: &str, out: &mut Vec<u8>) -> bool {
    let padding = text.matches('=').count();
    let digits = text.bytes().filter_map(base64_digit).count();
    digits + padding == text.chars().filter(|c| !c.is_whitespace()).count()
        && (padding == 0 || padding == (4 - digits % 4) % 4)
        && read_base64(text, out)
}

fn read_hex(text: &str, out: &mut Vec<u8>) -> bool {
    let padding = (text.len() % 2 == 1).then_some(0);
    let digits = text
        .chars()
        .map_while(|c| c.to_digit(16))
        .map(|digit| digit as u8);
    pack(padding.into_iter().chain(digits), 4, out) == text.len().next_multiple_of(2)
}

fn write_base32(group: &[u8], out: &mut String) {
    let bits = (0..5).fold(0u64, |bits, at| {
        bits << 8 | u64::from(group.get(at).copied().unwrap_or(0))
    });
    let digit = |place: usize| {
        if place * 5 < group.len() * 8 {
            BASE32[(bits >> (35 - place * 5)) as usize & 31]
        } else {
            b'='
        }
    };
    out.extend((0..8).map(digit).map(char::from));
}

fn read_base32(text: &str, out: &mut Vec<u8>) {
    let digit = |byte: u8| {
        BASE32
            .iter()
            .position(|known| *known == byte.to_ascii_uppercase())
            .map(|digit| digit as u8)
    };
    let digits = text
        .bytes()
        .take_while(|byte| *byte != b'=')
        .filter_map(digit);
    // Spark makes a byte of a lone last digit too, by borrowing the digit before it.
    if pack(digits.clone(), 5, out) % 8 == 1 {
        out.push((digits.fold(0u32, |bits, digit| bits << 5 | u32::from(digit)) >> 2) as u8);
    }
}

fn to_binary(call: &Call, lenient: bool) -> Result<Expr> {
    let source = text(call, 0)?;
    let format = if call.len() > 1 {
        call.constant_text(1)?
    } else {
        Some("hex".into())
    };
    let Some(format) = format.map(|format| format.to_lowercase()) else {
        return Ok(Expr::null(DataType::Binary));
    };
    let decode = match format.as_str() {
        "hex" => read_hex,
        "base64" => read_strict_base64,
        "utf-8" | "utf8" => {
            return Ok(call
                .context
                .cast(source, &DataType::Binary)?
                .with_nullable(true));
        }
        _ if lenient => return Ok(Expr::null(DataType::Binary)),
        _ => {
            return Err(call.mismatch(
                "INVALID_ARG_VALUE",
                "the format must be `hex`, `base64`, `utf-8` or `utf8`",
            ));
        }
    };
    let bytes = read(source, move |text, out| match decode(text, out) {
        false if !lenient => Err(malformed(text, &format)),
        valid => Ok(valid),
    });
    Ok(bytes.with_nullable(true))
}
