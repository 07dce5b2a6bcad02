//! Reading a Java pattern: quoting, comments, flags and the escapes that stand for one character.

use tindra_plan::{Error, Result, error};

#[derive(Clone, Copy, Default)]
pub(super) struct Flags {
    pub ignore_case: bool,
    pub unicode_case: bool,
    pub unicode_classes: bool,
    pub multiline: bool,
    pub dot_all: bool,
    pub unix_lines: bool,
    pub comments: bool,
}

impl Flags {
    /// Answers whether the letter names a flag.
    pub fn set(&mut self, letter: char, on: bool) -> bool {
        match letter {
            'i' => self.ignore_case = on,
            'u' => self.unicode_case = on,
            'U' => (self.unicode_classes, self.unicode_case) = (on, on),
            'm' => self.multiline = on,
            's' => self.dot_all = on,
            'd' => self.unix_lines = on,
            'x' => self.comments = on,
            _ => return false,
        }
        true
    }
}

/// Groups and classes are translated by recursion.
const MAX_DEPTH: usize = 50;

pub(super) struct Scanner<'a> {
    pattern: &'a str,
    characters: Vec<char>,
    pub position: usize,
    pub flags: Flags,
    depth: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(pattern: &'a str) -> Self {
        Self {
            pattern,
            characters: unquote(pattern),
            position: 0,
            flags: Flags::default(),
            depth: 0,
        }
    }

    pub fn invalid(&self, problem: &str) -> Error {
        error!(
            "INVALID_PARAMETER_VALUE.PATTERN",
            "The regular expression `{}` is not valid: {problem}. Put a backslash before a symbol to match it as it is.",
            self.pattern
        )
    }

    pub fn enter(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(Error::unsupported(format!(
                "regular expressions nested more than {MAX_DEPTH} deep"
            )));
        }
        Ok(())
    }

    pub fn leave(&mut self) {
        self.depth -= 1;
    }

    /// A character ahead, even one that `(?x)` would skip.
    pub fn ahead(&self, distance: usize) -> Option<char> {
        self.characters.get(self.position + distance).copied()
    }

    pub fn peek(&mut self) -> Option<char> {
        while self.flags.comments {
            match self.ahead(0) {
                Some(' ' | '\t'..='\r') => self.position += 1,
                Some('#') => drop(self.take_while(|c| c != '\n' && c != '\r')),
                _ => break,
            }
        }
        self.ahead(0)
    }

    pub fn take(&mut self) -> Option<char> {
        self.peek().inspect(|_| self.position += 1)
    }

    pub fn eat(&mut self, wanted: char) -> bool {
        let found = self.peek() == Some(wanted);
        self.position += usize::from(found);
        found
    }

    pub fn take_while(&mut self, test: impl Fn(char) -> bool) -> String {
        let taken: String = self.characters[self.position..]
            .iter()
            .take_while(|c| test(**c))
            .collect();
        self.position += taken.chars().count();
        taken
    }

    /// The character after a backslash.
    pub fn escaped(&mut self) -> Result<char> {
        self.ahead(0)
            .inspect(|_| self.position += 1)
            .ok_or_else(|| self.invalid("it ends in a backslash"))
    }

    /// The code point that an escape such as `\t` or `\x41` stands for. It may be half of a surrogate pair.
    pub fn code_point(&mut self, letter: char) -> Result<u32> {
        let code = match letter {
            'a' => Some(0x07),
            'e' => Some(0x1b),
            'f' => Some(0x0c),
            'n' => Some(0x0a),
            'r' => Some(0x0d),
            't' => Some(0x09),
            'c' => self.take().map(|c| u32::from(c) ^ 64),
            '0' => {
                let most = if matches!(self.ahead(0), Some('0'..='3')) {
                    3
                } else {
                    2
                };
                (1..=most).rev().find_map(|count| self.digits(count, 8))
            }
            'x' if self.eat('{') => {
                let code =
                    u32::from_str_radix(&self.take_while(|c| c.is_ascii_hexdigit()), 16).ok();
                code.filter(|&code| code <= u32::from(char::MAX) && self.eat('}'))
            }
            'x' => self.digits(2, 16),
            'u' => self.digits(4, 16).map(|unit| self.with_low_surrogate(unit)),
            'N' | 'X' => {
                return Err(Error::unsupported(format!(
                    "`\\{letter}` in regular expressions"
                )));
            }
            other => (!other.is_ascii_alphanumeric()).then_some(other.into()),
        };
        code.ok_or_else(|| {
            self.invalid(&format!("the escape `\\{letter}` is unknown or incomplete"))
        })
    }

    fn digits(&mut self, count: usize, radix: u32) -> Option<u32> {
        let value = (0..count).try_fold(0, |value, i| {
            Some(value * radix + self.ahead(i)?.to_digit(radix)?)
        })?;
        self.position += count;
        Some(value)
    }

    fn with_low_surrogate(&mut self, high: u32) -> u32 {
        let start = self.position;
        if (0xd800..0xdc00).contains(&high)
            && self.eat('\\')
            && self.eat('u')
            && let Some(low @ 0xdc00..0xe000) = self.digits(4, 16)
        {
            return 0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00);
        }
        self.position = start;
        high
    }
}

/// Rewrites each `\Q…\E` as escapes, so that nothing else has to know about quoting.
fn unquote(pattern: &str) -> Vec<char> {
    let (mut out, mut characters) = (Vec::new(), pattern.chars());
    while let Some(c) = characters.next() {
        if c != '\\' {
            out.push(c);
        } else if let Some(rest) = characters.as_str().strip_prefix('Q') {
            let (quoted, after) = rest.split_once(r"\E").unwrap_or((rest, ""));
            quoted
                .chars()
                .for_each(|c| out.extend(format!(r"\x{{{:x}}}", u32::from(c)).chars()));
            characters = after.chars();
        } else {
            out.push(c);
            out.extend(characters.next());
        }
    }
    out
}
