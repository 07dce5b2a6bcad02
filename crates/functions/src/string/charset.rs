//! Character sets, and checks of UTF-8.
//!
//! Our strings are always valid UTF-8, where Spark's may hold any bytes. So only a binary argument can fail a check.

use tindra_expr::{Call, Expr, Function};
use tindra_plan::{DataType, Error, Result, error};

use super::text;

pub static FUNCTIONS: &[Function] = &[
    Function::new(
        &["encode"],
        2..=2,
        "The bytes of text in a character set.",
        &["encode(col, charset: text)"],
        |call| {
            let bytes = Expr::map2::<str, str, Vec<u8>>(
                DataType::Binary,
                text(call, 0)?,
                text(call, 1)?,
                |text, name| {
                    Charset::named(name)?
                        .encode(text)
                        .map(Some)
                        .ok_or_else(|| malformed("a character that is not in", name))
                },
            );
            Ok(bytes.with_nullable(true))
        },
    ),
    Function::new(
        &["decode"],
        2..=Function::MANY,
        "Reads bytes as text in a character set. With more arguments in SQL, gives the result paired with the first equal value.",
        &["decode(col, charset: text)"],
        |call| {
            if call.len() == 2 {
                decode(call)
            } else {
                look_up(call)
            }
        },
    ),
    Function::new(
        &["is_valid_utf8"],
        1..=1,
        "Whether bytes are valid UTF-8.",
        &["is_valid_utf8(str)"],
        |call| {
            let valid = Expr::map1::<[u8], bool>(DataType::Boolean, utf8_bytes(call)?, |bytes| {
                Ok(Some(str::from_utf8(bytes).is_ok()))
            });
            Ok(valid.with_nullable(true))
        },
    ),
    Function::new(
        &["make_valid_utf8"],
        1..=1,
        "Reads bytes as UTF-8, with U+FFFD in place of each invalid sequence.",
        &["make_valid_utf8(str)"],
        |call| {
            validate(call, |bytes| {
                Ok(Some(String::from_utf8_lossy(bytes).into_owned()))
            })
        },
    ),
    Function::new(
        &["validate_utf8"],
        1..=1,
        "Reads bytes as UTF-8, and fails if they are not.",
        &["validate_utf8(str)"],
        |call| {
            validate(call, |_| {
                Err(error!(
                    "INVALID_UTF8_STRING",
                    "A value is not valid UTF-8. `make_valid_utf8` repairs such values."
                ))
            })
        },
    ),
    Function::new(
        &["try_validate_utf8"],
        1..=1,
        "Reads bytes as UTF-8, or gives null if they are not.",
        &["try_validate_utf8(str)"],
        |call| validate(call, |_| Ok(None)),
    ),
];

fn malformed(what: &str, charset: &str) -> Error {
    error!(
        "MALFORMED_CHARACTER_CODING",
        "A value holds {what} {charset}. Name another character set."
    )
}

fn bytes(call: &Call) -> Result<Expr> {
    call.expect(0, &DataType::Binary)
}

fn utf8_bytes(call: &Call) -> Result<Expr> {
    if call.data_type(0) == &DataType::Binary {
        bytes(call)
    } else {
        call.context.cast(text(call, 0)?, &DataType::Binary)
    }
}

fn validate(call: &Call, on_invalid: fn(&[u8]) -> Result<Option<String>>) -> Result<Expr> {
    let valid = Expr::text1::<[u8]>(utf8_bytes(call)?, move |bytes, out| {
        match str::from_utf8(bytes) {
            Ok(text) => {
                out.push_str(text);
                Ok(true)
            }
            Err(_) => Ok(on_invalid(bytes)?.map(|text| out.push_str(&text)).is_some()),
        }
    });
    Ok(valid.with_nullable(true))
}

fn decode(call: &Call) -> Result<Expr> {
    let decoded = Expr::text2::<[u8], str>(bytes(call)?, text(call, 1)?, |bytes, name, out| {
        Charset::named(name)?
            .decode(bytes, out)
            .map(|()| true)
            .ok_or_else(|| malformed("bytes that are not valid", name))
    });
    Ok(decoded.with_nullable(true))
}

/// Oracle's `decode(value, search, result, …, default)`, in which null equals null.
fn look_up(call: &Call) -> Result<Expr> {
    let (pairs, default) = call.arguments[1..].as_chunks::<2>();
    let mut branches = Vec::with_capacity(call.len());
    for [search, result] in pairs {
        branches.extend([
            call.context
                .call("<=>", [call.argument(0), search.clone()])?,
            result.clone(),
        ]);
    }
    branches.push(
        default
            .first()
            .cloned()
            .unwrap_or_else(|| Expr::null(DataType::String)),
    );
    call.context.call("when", branches)
}

#[derive(Clone, Copy, PartialEq)]
enum Order {
    Big,
    Little,
    /// By the byte order mark, and big-endian without one.
    Marked,
}

#[derive(Clone, Copy)]
enum Charset {
    Utf8,
    /// One byte for each character up to this one.
    Narrow(char),
    Utf16(Order),
    Utf32,
}

const CHARSETS: [(&str, Charset); 7] = [
    ("UTF-8", Charset::Utf8),
    ("US-ASCII", Charset::Narrow('\x7f')),
    ("ISO-8859-1", Charset::Narrow('ÿ')),
    ("UTF-16", Charset::Utf16(Order::Marked)),
    ("UTF-16BE", Charset::Utf16(Order::Big)),
    ("UTF-16LE", Charset::Utf16(Order::Little)),
    ("UTF-32", Charset::Utf32),
];

impl Charset {
    fn named(name: &str) -> Result<Self> {
        let found = CHARSETS
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(name));
        let known = || CHARSETS.map(|(known, _)| known).join(", ");
        found.map(|(_, charset)| *charset).ok_or_else(|| {
            error!(
                "INVALID_PARAMETER_VALUE.CHARSET",
                "There is no character set `{name}`. Use one of {}.",
                known()
            )
        })
    }

    /// None if a character does not fit.
    fn encode(self, text: &str) -> Option<Vec<u8>> {
        Some(match self {
            Self::Utf8 => text.into(),
            Self::Narrow(last) => text
                .chars()
                .map(|c| (c <= last).then_some(c as u8))
                .collect::<Option<_>>()?,
            Self::Utf16(Order::Little) => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Utf16(order) => {
                let mark = (order == Order::Marked && !text.is_empty()).then_some(0xfeff);
                mark.into_iter()
                    .chain(text.encode_utf16())
                    .flat_map(u16::to_be_bytes)
                    .collect()
            }
            Self::Utf32 => text
                .chars()
                .flat_map(|c| u32::from(c).to_be_bytes())
                .collect(),
        })
    }

    /// None if the bytes are malformed.
    fn decode(self, bytes: &[u8], out: &mut String) -> Option<()> {
        let push = |c: Option<char>| c.map(|c| out.push(c));
        match self {
            Self::Utf8 => str::from_utf8(bytes).ok().map(|text| out.push_str(text)),
            Self::Narrow(last) => bytes
                .iter()
                .map(|&byte| Some(char::from(byte)).filter(|c| *c <= last))
                .try_for_each(push),
            Self::Utf16(order) => {
                char::decode_utf16(code_units::<2>(bytes, order)?.map(|unit| unit as u16))
                    .map(Result::ok)
                    .try_for_each(push)
            }
            Self::Utf32 => code_units::<4>(bytes, Order::Marked)?
                .map(char::from_u32)
                .try_for_each(push),
        }
    }
}

/// The units after any byte order mark, or none if bytes are left over.
fn code_units<const N: usize>(bytes: &[u8], order: Order) -> Option<impl Iterator<Item = u32>> {
    let read = |unit: &[u8; N], order: Order| {
        let append = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
        if order == Order::Little {
            unit.iter().rev().fold(0, append)
        } else {
            unit.iter().fold(0, append)
        }
    };
    let (units, rest) = bytes.as_chunks::<N>();
    let is_mark = |candidate: &Order| {
        order == Order::Marked
            && units
                .first()
                .is_some_and(|unit| read(unit, *candidate) == 0xfeff)
    };
    let mark = [Order::Big, Order::Little].into_iter().find(is_mark);
    let units = units[usize::from(mark.is_some())..]
        .iter()
        .map(move |unit| read(unit, mark.unwrap_or(order)));
    rest.is_empty().then_some(units)
}
