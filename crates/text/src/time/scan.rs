//! Reading and writing the small pieces that dates and intervals are made of.

use std::ops::RangeInclusive;

/// The text that is left to read. A read that fails consumes nothing.
#[derive(Clone, Copy)]
pub(super) struct Scanner<'a>(pub &'a str);

impl<'a> Scanner<'a> {
    /// Skips the spaces and control characters at both ends, as Spark's casts do.
    pub fn trimmed(text: &'a str) -> Self {
        Self(text.trim_matches(|c: char| c <= ' ' || c == '\x7f'))
    }

    pub fn is_done(self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn eat(&mut self, byte: u8) -> bool {
        let found = self.0.as_bytes().first() == Some(&byte);
        if found {
            self.0 = &self.0[1..];
        }
        found
    }

    #[inline]
    pub fn expect(&mut self, byte: u8) -> Option<()> {
        self.eat(byte).then_some(())
    }

    /// Reads the word in any ASCII letter case.
    #[inline]
    pub fn eat_word(&mut self, word: &str) -> bool {
        match self.0.split_at_checked(word.len()) {
            Some((head, rest)) if head.eq_ignore_ascii_case(word) => {
                self.0 = rest;
                true
            }
            _ => false,
        }
    }

    pub fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        let (head, rest) = self
            .0
            .split_at(self.0.find(|c| !test(c)).unwrap_or(self.0.len()));
        self.0 = rest;
        head
    }

    /// Answers whether there were any.
    pub fn skip_spaces(&mut self) -> bool {
        !self.take_while(char::is_whitespace).is_empty()
    }

    /// 1 or -1, if there is a sign.
    #[inline]
    pub fn sign(&mut self) -> Option<i64> {
        if self.eat(b'-') {
            Some(-1)
        } else {
            self.eat(b'+').then_some(1)
        }
    }

    #[inline]
    pub fn digits_ahead(self) -> usize {
        self.0.bytes().take_while(u8::is_ascii_digit).count()
    }

    /// Reads exactly this many digits, whatever follows them.
    #[inline]
    pub fn digits(&mut self, count: usize) -> Option<i64> {
        let (head, rest) = self.0.split_at_checked(count)?;
        let value = head.bytes().try_fold(0i64, |value, byte| {
            byte.is_ascii_digit()
                .then(|| value.checked_mul(10)?.checked_add(i64::from(byte - b'0')))?
        })?;
        self.0 = rest;
        Some(value)
    }

    /// Reads a whole run of digits, if its length is allowed.
    #[inline]
    pub fn number(&mut self, lengths: RangeInclusive<usize>) -> Option<i64> {
        let count = self.digits_ahead();
        lengths.contains(&count).then(|| self.digits(count))?
    }

    /// Reads this many digits after a decimal point as microseconds. Finer digits are dropped.
    #[inline]
    pub fn fraction(&mut self, count: usize) -> Option<i64> {
        let kept = count.min(6);
        let micros = self.digits(kept)? * 10i64.pow(6 - kept as u32);
        self.0 = self.0.get(count - kept..)?;
        Some(micros)
    }
}

/// Writes a number with leading zeros up to a width.
#[inline]
pub(super) fn write_padded(value: impl Into<u64>, width: usize, out: &mut String) {
    let value: u64 = value.into();
    if width == 2 && value < 100 {
        out.push(char::from(b'0' + (value / 10) as u8));
        out.push(char::from(b'0' + (value % 10) as u8));
        return;
    }
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(value);
    (digits.len()..width).for_each(|_| out.push('0'));
    out.push_str(digits);
}

/// Writes a fraction of a second with its point and no trailing zeros, or nothing if it is zero.
pub(super) fn write_fraction(micros: u64, out: &mut String) {
    if micros != 0 {
        out.push('.');
        write_padded(micros, 6, out);
        out.truncate(out.trim_end_matches('0').len());
    }
}
