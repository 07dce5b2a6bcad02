//! The patterns of `java.text.DecimalFormat`, such as `#,##0.00`, with the symbols of US English.

use std::iter::Peekable;
use std::str::Chars;

use tindra_plan::{Result, error};

use super::digits::Digits;

/// Java writes no more decimals than this for a double.
const DOUBLE_DECIMALS: usize = 340;

#[derive(Default)]
pub(super) struct DecimalFormat {
    /// The text before and after a positive number, then a negative one.
    affixes: [(String, String); 2],
    /// The power of ten for `%` or `‰`.
    shift: i32,
    least_integers: usize,
    most_integers: usize,
    least_decimals: usize,
    most_decimals: usize,
    group: usize,
    always_point: bool,
    exponent_digits: Option<usize>,
}

impl DecimalFormat {
    /// Commas between thousands, and exactly this many decimals.
    pub fn with_decimals(decimals: usize) -> Self {
        let affixes = [Default::default(), ("-".into(), String::new())];
        Self {
            affixes,
            least_integers: 1,
            least_decimals: decimals,
            most_decimals: decimals,
            group: 3,
            ..Self::default()
        }
    }

    pub fn new(pattern: &str) -> Result<Self> {
        if pattern.is_empty() {
            return Ok(Self::with_decimals(0));
        }
        Self::read(&mut pattern.chars().peekable())
            .ok_or_else(|| error!("INVALID_FORMAT", "`{pattern}` is not a number pattern. Write one like `#,##0.00`, with other text in single quotes."))
    }

    fn read(pattern: &mut Peekable<Chars>) -> Option<Self> {
        let mut format = Self::default();
        let prefix = format.read_affix(pattern)?;
        format.read_number(pattern)?;
        let positive = (prefix, format.read_affix(pattern)?);
        let mut negative = positive.clone();
        if pattern.next_if_eq(&';').is_some() && pattern.peek().is_some() {
            // Only its affixes count.
            let mut ignored = Self::default();
            negative.0 = ignored.read_affix(pattern)?;
            ignored.read_number(pattern)?;
            negative.1 = ignored.read_affix(pattern)?;
        }
        if negative == positive {
            negative.0.insert(0, '-');
        }
        format.affixes = [positive, negative];
        pattern.peek().is_none().then_some(format)
    }

    fn read_affix(&mut self, pattern: &mut Peekable<Chars>) -> Option<String> {
        let (mut affix, mut quoted) = (String::new(), false);
        while let Some(c) = pattern.next_if(|c| quoted || !"#0,.;".contains(*c)) {
            match c {
                '\'' if pattern.next_if_eq(&'\'').is_none() => quoted = !quoted,
                _ if quoted => affix.push(c),
                '¤' => {
                    affix += if pattern.next_if_eq(&'¤').is_some() {
                        "USD"
                    } else {
                        "$"
                    }
                }
                '%' | '‰' if self.shift != 0 => return None,
                '%' | '‰' => {
                    self.shift = if c == '%' { 2 } else { 3 };
                    affix.push(c);
                }
                _ => affix.push(c),
            }
        }
        (!quoted).then_some(affix)
    }

    fn read_number(&mut self, pattern: &mut Peekable<Chars>) -> Option<()> {
        let number: String =
            std::iter::from_fn(|| pattern.next_if(|c| "#0,.".contains(*c))).collect();
        let (grouped, fraction) = number.split_once('.').unwrap_or((&number, ""));
        let integer = grouped.replace(',', "");
        let (required, decimals) = (
            integer.trim_start_matches('#'),
            fraction.trim_end_matches('#'),
        );
        if grouped.ends_with(',') || required.contains('#') || decimals.contains(|c| c != '0') {
            return None;
        }
        self.group = grouped.rsplit_once(',').map_or(0, |(_, last)| last.len());
        (self.least_integers, self.most_integers) = (required.len(), integer.len());
        (self.least_decimals, self.most_decimals) = (decimals.len(), fraction.len());
        self.always_point = number.contains('.') && (integer.is_empty() || fraction.is_empty());
        // With a point and no zero, Java reads `#.##` as `0.##`, and `.##` as `.0#`.
        if number.contains('.') && !number.contains('0') {
            (self.least_integers, self.least_decimals) = if integer.is_empty() {
                (0, fraction.len().min(1))
            } else {
                (1, 0)
            };
        }
        if !number.is_empty() && pattern.next_if_eq(&'E').is_some() {
            self.exponent_digits = Some(std::iter::from_fn(|| pattern.next_if_eq(&'0')).count());
        }
        (self.exponent_digits != Some(0)).then_some(())
    }

    /// The most bytes that the decimals can take.
    pub fn width(&self) -> usize {
        self.most_decimals
    }

    pub fn write_decimal(&self, unscaled: i128, scale: i8, out: &mut String) {
        self.write(
            Digits::of_decimal(unscaled, (i32::from(scale) - self.shift).into()),
            usize::MAX,
            out,
        );
    }

    pub fn write_double(&self, value: f64, out: &mut String) {
        let value = value * 10f64.powi(self.shift);
        if value.is_nan() {
            out.push_str("NaN");
        } else if value.is_infinite() {
            let (prefix, suffix) = &self.affixes[usize::from(value < 0.0)];
            out.extend([prefix, "∞", suffix]);
        } else {
            self.write(Digits::of_double(value), DOUBLE_DECIMALS, out);
        }
    }

    fn write(&self, mut digits: Digits, decimals_cap: usize, out: &mut String) {
        let (prefix, suffix) = &self.affixes[usize::from(digits.negative)];
        out.push_str(prefix);
        match self.exponent_digits {
            Some(width) => self.write_scientific(digits, width, out),
            None => {
                digits.round_half_even(self.most_decimals.min(decimals_cap) as i64);
                let decimals = digits
                    .fraction_length()
                    .max(self.least_decimals.min(decimals_cap));
                self.write_plain(
                    &digits,
                    self.least_integers.max(usize::from(decimals == 0)),
                    self.group,
                    decimals,
                    out,
                );
            }
        }
        out.push_str(suffix);
    }

    fn write_plain(
        &self,
        digits: &Digits,
        integers: usize,
        group: usize,
        decimals: usize,
        out: &mut String,
    ) {
        digits.write_integer(integers, group, out);
        if decimals > 0 || self.always_point {
            out.push('.');
        }
        digits.write_fraction(decimals, out);
    }

    /// With optional integer digits, as in `##0.0E0`, the exponent is a multiple of their number.
    fn write_scientific(&self, mut digits: Digits, width: usize, out: &mut String) {
        digits.round_half_even((self.most_integers + self.most_decimals) as i64 - digits.point);
        let engineering = self.most_integers > 1 && self.most_integers > self.least_integers;
        let exponent = match (digits.is_zero(), engineering) {
            (true, _) => 0,
            (_, true) => {
                digits.point - 1 - (digits.point - 1).rem_euclid(self.most_integers as i64)
            }
            (_, false) => digits.point - self.least_integers as i64,
        };
        digits.point -= exponent;
        let integers =
            digits
                .integer_length()
                .max(if engineering { 1 } else { self.least_integers });
        let decimals = digits
            .fraction_length()
            .max((self.least_integers + self.least_decimals).saturating_sub(integers));
        self.write_plain(&digits, integers, 0, decimals, out);
        let magnitude = exponent.abs().to_string();
        out.extend([
            if exponent < 0 { "E-" } else { "E" },
            &"0".repeat(width.saturating_sub(magnitude.len())),
            &magnitude,
        ]);
    }
}
