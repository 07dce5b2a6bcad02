//! A number as decimal digits, to be rounded and laid out.

use std::cmp::Ordering;

use tindra_text::number;

pub(super) struct Digits {
    pub negative: bool,
    /// In ASCII, with no zero at either end. Empty for zero.
    digits: Vec<u8>,
    /// How many digits come before the decimal point. It may be negative, or more than there are.
    pub point: i64,
    /// The double that the digits only approximate.
    source: Option<f64>,
}

impl Digits {
    pub fn of_decimal(unscaled: i128, scale: i64) -> Self {
        let text = unscaled.unsigned_abs().to_string();
        let point = if unscaled == 0 {
            0
        } else {
            text.len() as i64 - scale
        };
        Self {
            negative: unscaled < 0,
            digits: text.trim_end_matches('0').into(),
            point,
            source: None,
        }
    }

    /// The digits that Java prints for a finite double.
    pub fn of_double(value: f64) -> Self {
        let number::Digits {
            significand,
            exponent,
        } = number::Digits::of_double(value);
        let magnitude = Self::of_decimal(significand.into(), (-exponent).into());
        Self {
            negative: value.is_sign_negative(),
            source: Some(value.abs()),
            ..magnitude
        }
    }

    pub fn is_zero(&self) -> bool {
        self.digits.is_empty()
    }

    /// The digits that are not zero after the point.
    pub fn fraction_length(&self) -> usize {
        (self.digits.len() as i64 - self.point).max(0) as usize
    }

    pub fn integer_length(&self) -> usize {
        if self.is_zero() {
            0
        } else {
            self.point.max(0) as usize
        }
    }

    /// The digit at a place counted from the point: -1 is the units, and 0 the tenths.
    pub fn at(&self, place: i64) -> char {
        usize::try_from(self.point + place)
            .ok()
            .and_then(|index| self.digits.get(index))
            .map_or('0', |digit| char::from(*digit))
    }

    /// Rounds the printed digits, as `printf` does: 1.005 gives 1.01, although that double is a little less.
    pub fn round_half_up(&mut self, decimals: i64) {
        self.cut(decimals, self.at(decimals) >= '5');
    }

    /// Rounds the exact value, as `DecimalFormat` does.
    pub fn round_half_even(&mut self, decimals: i64) {
        let is_tie =
            self.at(decimals) == '5' && self.point + decimals + 1 == self.digits.len() as i64;
        let up = match is_tie.then(|| self.exact_against_digits()) {
            None => self.at(decimals) >= '5',
            Some(Ordering::Equal) => self.at(decimals - 1) as u8 % 2 == 1,
            Some(side) => side == Ordering::Greater,
        };
        self.cut(decimals, up);
    }

    fn exact_against_digits(&self) -> Ordering {
        let Some(source) = self.source else {
            return Ordering::Equal;
        };
        let exact = format!("{source:.60e}").replace('.', "");
        exact[..61]
            .trim_end_matches('0')
            .as_bytes()
            .cmp(&self.digits)
    }

    fn cut(&mut self, decimals: i64, up: bool) {
        self.digits
            .truncate((self.point + decimals).max(0) as usize);
        while self
            .digits
            .pop_if(|digit| *digit == if up { b'9' } else { b'0' })
            .is_some()
        {}
        match self.digits.last_mut() {
            Some(last) => *last += u8::from(up),
            None if up => (self.digits, self.point) = (vec![b'1'], self.point + 1),
            None => self.point = 0,
        }
    }

    /// Writes at least `least` digits before the point, with a comma between groups of that size unless it is 0.
    pub fn write_integer(&self, least: usize, group: usize, out: &mut String) {
        for place in (0..self.integer_length().max(least)).rev() {
            out.push(self.at(-1 - place as i64));
            if group > 0 && place > 0 && place % group == 0 {
                out.push(',');
            }
        }
    }

    pub fn write_fraction(&self, decimals: usize, out: &mut String) {
        out.extend((0..decimals as i64).map(|place| self.at(place)));
    }
}
