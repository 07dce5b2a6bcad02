//! The templates of `java.util.Formatter`, such as `%-8s %,.2f`.

use std::fmt::Write;

use tindra_plan::{Error, Result, error};
use tindra_text::number::{write_decimal_scientific, write_double, write_float, write_integer};

use super::Budget;
use super::digits::Digits;
use super::unit::Unit;

#[derive(Clone, Copy)]
pub(super) enum Argument<'a> {
    Null,
    Boolean(bool),
    /// With its width in bits, which shows in a negative number's hexadecimal.
    Integer(i64, u32),
    Float(f32),
    Double(f64),
    Decimal(i128, i8),
    Text(&'a str),
}

struct Specifier {
    /// None for `%%` and `%n`.
    argument: Option<usize>,
    flags: String,
    width: usize,
    precision: Option<usize>,
    conversion: char,
}

/// Specifiers, each after some literal text, and then the text at the end.
pub(super) struct Template(Vec<(String, Specifier)>, String);

fn invalid(problem: String) -> Error {
    error!(
        "INVALID_PARAMETER_VALUE.FORMAT",
        "The format string cannot be applied: {problem}."
    )
}

fn take_number(text: &mut &str) -> Option<usize> {
    let digits;
    (digits, *text) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    (!digits.is_empty()).then(|| digits.parse().unwrap_or(i32::MAX) as usize)
}

impl Template {
    pub fn new(mut rest: &str) -> Result<Self> {
        let (mut parts, mut next, mut previous) = (Vec::new(), 0.., None);
        while let Some((text, after)) = rest.split_once('%') {
            rest = after;
            let explicit = take_number(&mut rest).filter(|_| rest.starts_with('$'));
            rest = if explicit.is_some() {
                &rest[1..]
            } else {
                after
            };
            let flags = &rest[..rest
                .bytes()
                .take_while(|byte| b"-#+ 0,(<".contains(byte))
                .count()];
            rest = &rest[flags.len()..];
            let width = take_number(&mut rest).unwrap_or(0);
            let mut precision = None;
            if let Some(digits) = rest
                .strip_prefix('.')
                .filter(|digits| digits.starts_with(|c: char| c.is_ascii_digit()))
            {
                rest = digits;
                precision = take_number(&mut rest);
            }
            let conversion = rest.chars().next().ok_or_else(|| {
                invalid("it ends inside a `%`; write `%%` for a percent sign".into())
            })?;
            rest = &rest[conversion.len_utf8()..];
            let argument = match explicit {
                _ if matches!(conversion, '%' | 'n') => None,
                _ if flags.contains('<') => {
                    Some(previous.ok_or_else(|| invalid("`%<` has no argument before it".into()))?)
                }
                Some(0) => {
                    return Err(error!(
                        "INVALID_PARAMETER_VALUE.ZERO_INDEX",
                        "A format string counts its arguments from `%1$`, not `%0$`."
                    ));
                }
                Some(position) => Some(position - 1),
                None => next.next(),
            };
            previous = argument.or(previous);
            let specifier = Specifier {
                argument,
                flags: flags.replace('<', ""),
                width,
                precision,
                conversion,
            };
            specifier.check()?;
            parts.push((text.into(), specifier));
        }
        Ok(Self(parts, rest.into()))
    }

    pub fn write(
        &self,
        arguments: &[Argument],
        budget: &mut Budget,
        out: &mut String,
    ) -> Result<()> {
        for (text, specifier) in &self.0 {
            out.push_str(text);
            let missing = |index| {
                invalid(format!(
                    "it asks for argument {} of {}",
                    index + 1,
                    arguments.len()
                ))
            };
            let argument = specifier.argument.map_or(Ok(&Argument::Null), |index| {
                arguments.get(index).ok_or_else(|| missing(index))
            })?;
            let start = out.len();
            specifier.write(*argument, budget, out)?;
            budget.spend(out.len() - start)?;
        }
        budget.push(out, &self.1)
    }
}

impl Specifier {
    fn has(&self, flag: char) -> bool {
        self.flags.contains(flag)
    }

    fn check(&self) -> Result<()> {
        let conversion = self.conversion;
        let (flags, takes_precision) = match conversion {
            's' | 'S' | 'b' | 'B' => ("-", true),
            'c' | 'C' | '%' => ("-", false),
            'd' => ("-+ 0,(", false),
            'o' | 'x' | 'X' => ("-#0", false),
            'e' | 'E' => ("-#+ 0(", true),
            'f' => ("-#+ 0,(", true),
            'g' | 'G' => ("-+ 0,(", true),
            'n' if self.width == 0 => ("", false),
            'a' | 'A' | 'h' | 'H' | 't' | 'T' => {
                return Err(Error::unsupported(format!(
                    "`%{conversion}` in format strings"
                )));
            }
            _ => {
                return Err(invalid(format!(
                    "there is no conversion `%{conversion}`; write `%%` for a percent sign"
                )));
            }
        };
        let problem = if self
            .flags
            .chars()
            .any(|flag| !flags.contains(flag) || self.flags.matches(flag).count() > 1)
            || (self.has('+') && self.has(' '))
            || (self.has('-') && self.has('0'))
        {
            format!("does not take the flags `{}`", self.flags)
        } else if self.width == 0 && (self.has('-') || self.has('0')) {
            "needs a width after `-` or `0`".into()
        } else if self.precision.is_some() && !takes_precision {
            "takes no precision".into()
        } else {
            return Ok(());
        };
        Err(invalid(format!("`%{conversion}` {problem}")))
    }

    fn write(&self, argument: Argument, budget: &mut Budget, out: &mut String) -> Result<()> {
        let (start, conversion) = (out.len(), self.conversion.to_ascii_lowercase());
        let is_text = matches!(conversion, 's' | 'b') || matches!(argument, Argument::Null);
        budget.spend(
            self.width
                + if is_text {
                    0
                } else {
                    self.precision.unwrap_or(0)
                },
        )?;
        match (conversion, argument) {
            ('%', _) => out.push('%'),
            ('n', _) => out.push('\n'),
            ('b', Argument::Null) | ('b' | 's', Argument::Boolean(false)) => out.push_str("false"),
            ('b', _) | ('s', Argument::Boolean(true)) => out.push_str("true"),
            (_, Argument::Null) => out.push_str("null"),
            ('s', Argument::Text(text)) => out.push_str(text),
            ('s', Argument::Integer(value, _)) => write_integer(out, value),
            ('s', Argument::Float(value)) => write_float(out, value),
            ('s', Argument::Double(value)) => write_double(out, value),
            ('s', Argument::Decimal(unscaled, scale)) => {
                write_decimal_scientific(out, unscaled, scale)
            }
            ('c', Argument::Integer(code, ..=32)) => {
                out.push(
                    char::from_u32(code as u32)
                        .ok_or_else(|| invalid(format!("{code} is not a code point")))?,
                );
            }
            ('d', Argument::Integer(value, _)) => {
                self.signed(value < 0, true, out, |out| {
                    Digits::of_decimal(value.into(), 0).write_integer(1, self.group(), out)
                });
            }
            ('o' | 'x', Argument::Integer(value, bits)) => {
                self.write_bits(value as u64 & (u64::MAX >> (64 - bits)), out)
            }
            ('e' | 'f' | 'g', Argument::Float(value)) => self.write_floating(value.into(), out),
            ('e' | 'f' | 'g', Argument::Double(value)) => self.write_floating(value, out),
            _ => {
                let wanted = if "efg".contains(conversion) {
                    "double"
                } else {
                    "int"
                };
                return Err(invalid(format!(
                    "`%{conversion}` does not take a value of that type; cast it to {wanted}, or use `%s`"
                )));
            }
        }
        if is_text && let Some(precision) = self.precision {
            out.truncate(start + utf16_prefix(&out[start..], precision));
        }
        if self.conversion.is_ascii_uppercase() {
            let upper = out[start..].to_uppercase();
            out.replace_range(start.., &upper);
        }
        if self.width > 0 {
            let padding = " ".repeat(
                self.width
                    .saturating_sub(out[start..].encode_utf16().count()),
            );
            out.insert_str(if self.has('-') { out.len() } else { start }, &padding);
        }
        Ok(())
    }

    fn group(&self) -> usize {
        if self.has(',') { 3 } else { 0 }
    }

    /// Writes a magnitude with its sign, and any zeros between the two.
    fn signed(
        &self,
        negative: bool,
        finite: bool,
        out: &mut String,
        magnitude: impl FnOnce(&mut String),
    ) {
        let (before, after) = match negative {
            true if self.has('(') => ("(", ")"),
            true => ("-", ""),
            false => (
                ["+", " "]
                    .into_iter()
                    .find(|flag| self.flags.contains(flag))
                    .unwrap_or_default(),
                "",
            ),
        };
        let start = out.len();
        out.push_str(before);
        magnitude(out);
        out.push_str(after);
        if finite {
            self.fill_with_zeros(start, before.len(), out);
        }
    }

    fn fill_with_zeros(&self, start: usize, prefix: usize, out: &mut String) {
        if self.has('0') {
            out.insert_str(
                start + prefix,
                &"0".repeat(self.width.saturating_sub(out.len() - start)),
            );
        }
    }

    fn write_bits(&self, bits: u64, out: &mut String) {
        let (start, octal) = (out.len(), self.conversion == 'o');
        let prefix = if !self.has('#') {
            ""
        } else if octal {
            "0"
        } else {
            "0x"
        };
        // Writing to a string cannot fail.
        let _ = if octal {
            write!(out, "{prefix}{bits:o}")
        } else {
            write!(out, "{prefix}{bits:x}")
        };
        self.fill_with_zeros(start, prefix.len(), out);
    }

    fn write_floating(&self, value: f64, out: &mut String) {
        if value.is_nan() {
            return out.push_str("NaN");
        }
        self.signed(
            value.is_sign_negative(),
            value.is_finite(),
            out,
            |out| match value.is_finite() {
                true => self.write_magnitude(Digits::of_double(value), out),
                false => out.push_str("Infinity"),
            },
        );
    }

    fn write_magnitude(&self, mut digits: Digits, out: &mut String) {
        let conversion = self.conversion.to_ascii_lowercase();
        let mut decimals = self.precision.unwrap_or(6) as i64;
        if conversion == 'g' {
            decimals = (decimals - 1).max(0);
        }
        digits.round_half_up(if conversion == 'f' {
            decimals
        } else {
            decimals + 1 - digits.point
        });
        let exponent = if digits.is_zero() {
            0
        } else {
            digits.point - 1
        };
        let scientific =
            conversion == 'e' || (conversion == 'g' && !(-4..=decimals).contains(&exponent));
        if scientific {
            digits.point = 1;
        } else if conversion == 'g' {
            decimals -= exponent;
        }
        digits.write_integer(1, self.group(), out);
        out.extend((decimals > 0 || self.has('#')).then_some('.'));
        digits.write_fraction(decimals as usize, out);
        if scientific {
            out.push_str(&format!("e{exponent:+03}"));
        }
    }
}

/// The bytes of the characters that fit in so many UTF-16 units, which is what Java counts.
fn utf16_prefix(text: &str, units: usize) -> usize {
    let ends = text.chars().scan(0, |used, c| {
        *used += c.len_utf16();
        (*used <= units).then_some(())
    });
    Unit::Character.offset(text.as_bytes(), ends.count())
}
