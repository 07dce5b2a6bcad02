//! Character sets, and checks of UTF-8.
//!
//! Our strings are always valid UTF-8, where Spark's may hold any bytes. So only a binary argument can fail a check.

use tindra_expr::{Call, Expr, Function};
use tindra_plan::{DataType, Error, Result, error};

use super::{setting, text};

pub static FUNCTIONS: &[Function] = &[
    Function::new(
        &["encode"],
        2..=2,
        "The bytes of text in a character set.",
        &["encode(col, charset: text)"],
        |call| {
            let lenient = setting(call, LENIENT, false);
            let bytes = Expr::map2::<str, str, Vec<u8>>(
                DataType::Binary,
                text(call, 0)?,
                text(call, 1)?,
                move |text, name| {
                    Charset::named(name)?
                        .encode(text, lenient)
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
                Ok(decode(call, bytes(call)?, text(call, 1)?))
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

const LENIENT: &str = "spark.sql.legacy.codingErrorAction";

fn malformed(what: &str, charset: &str) -> Error {
    error!(
        "MALFORMED_CHARACTER_CODING",
        "A value holds {what} {charset}. Name another character set, or set `{LENIENT}` to replace it."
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

pub(super) fn decode(call: &Call, bytes: Expr, charset: Expr) -> Expr {
    let lenient = setting(call, LENIENT, false);
    let decoded = Expr::text2::<[u8], str>(bytes, charset, move |bytes, name, out| {
        let valid = Charset::named(name)?.decode(bytes, out);
        if valid || lenient {
            Ok(true)
        } else {
            Err(malformed("bytes that are not valid", name))
        }
    });
    decoded.with_nullable(true)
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

    /// None if a character does not fit, unless `lenient` allows a `?` for it.
    fn encode(self, text: &str, lenient: bool) -> Option<Vec<u8>> {
        Some(match self {
            Self::Utf8 => text.into(),
            Self::Narrow(last) => text
                .chars()
                .map(|c| {
                    if c <= last {
                        Some(c as u8)
                    } else {
                        lenient.then_some(b'?')
                    }
                })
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

    /// Writes U+FFFD for what is malformed, and answers whether nothing was.
    fn decode(self, bytes: &[u8], out: &mut String) -> bool {
        match self {
            Self::Utf8 => {
                let text = String::from_utf8_lossy(bytes);
                out.push_str(&text);
                matches!(text, std::borrow::Cow::Borrowed(_))
            }
            Self::Narrow(last) => push_all(
                bytes
                    .iter()
                    .map(|&byte| Some(char::from(byte)).filter(|c| *c <= last)),
                false,
                out,
            ),
            Self::Utf16(order) => {
                let (units, cut_short) = code_units::<2>(bytes, order);
                push_all(
                    char::decode_utf16(units.map(|unit| unit as u16)).map(Result::ok),
                    cut_short,
                    out,
                )
            }
            Self::Utf32 => {
                let (units, cut_short) = code_units::<4>(bytes, Order::Marked);
                push_all(units.map(char::from_u32), cut_short, out)
            }
        }
    }
}

fn push_all(
    characters: impl Iterator<Item = Option<char>>,
    cut_short: bool,
    out: &mut String,
) -> bool {
    let mut valid = true;
    for c in characters.chain(cut_short.then_some(None)) {
        valid &= c.is_some();
        out.push(c.unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    valid
}

/// The units after any byte order mark, and whether bytes were left over.
fn code_units<const N: usize>(bytes: &[u8], order: Order) -> (impl Iterator<Item = u32>, bool) {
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
    (units, !rest.is_empty())
}
