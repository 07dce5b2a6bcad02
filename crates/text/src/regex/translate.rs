//! From Java's syntax to that of the `regex` and `fancy-regex` crates. Flags are applied here, and none is passed on.

use std::collections::HashMap;

use tindra_plan::Result;

use super::class::{self, NOTHING};
use super::scanner::Scanner;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Anchors {
    /// For text of one line, and ASCII if the pattern has `\b`.
    Plain,
    Exact,
}

#[derive(Default)]
pub(super) struct Translation {
    pub source: String,
    pub groups: usize,
    pub names: HashMap<String, usize>,
    pub backtracks: bool,
    pub reads_lines: bool,
    pub reads_words: bool,
}

const LINE_BREAKS: &str = r"\n\r\x{85}\x{2028}\x{2029}";
const NOT_INSIDE_CRLF: &str = r"(?!(?<=\r)\n)";

pub(super) fn translate(pattern: &str, anchors: Anchors) -> Result<Translation> {
    let pass = |known: Option<&Translation>| -> Result<Translation> {
        let mut translator = Translator {
            scanner: Scanner::new(pattern),
            anchors,
            consumes: false,
            out: Translation {
                backtracks: known.is_some_and(|known| known.backtracks),
                ..Translation::default()
            },
            all_groups: known.map_or(0, |known| known.groups),
        };
        translator.out.source = translator.alternatives()?;
        match translator.scanner.peek() {
            None => Ok(translator.out),
            Some(_) => Err(translator.scanner.invalid("a `)` closes nothing")),
        }
    };
    // Back references and `\b` are spelled by what the rest of the pattern holds, which a first pass finds out.
    let first = pass(None)?;
    if first.backtracks {
        pass(Some(&first))
    } else {
        Ok(first)
    }
}

enum Atom {
    Consuming(String),
    /// Rust's engines refuse to repeat these.
    ZeroWidth(String),
}

struct Translator<'a> {
    scanner: Scanner<'a>,
    anchors: Anchors,
    out: Translation,
    all_groups: usize,
    /// Whether the group being read has anything in it that consumes text.
    consumes: bool,
}

impl Translator<'_> {
    fn alternatives(&mut self) -> Result<String> {
        let mut source = String::new();
        while self.scanner.peek().is_some_and(|c| c != ')') {
            if self.scanner.eat('|') {
                source.push('|');
            } else if let Some(atom) = self.atom()? {
                self.consumes |= matches!(atom, Atom::Consuming(_));
                source += &self.repeated(atom)?;
            }
        }
        Ok(source)
    }

    /// None for a group that only sets flags.
    fn atom(&mut self) -> Result<Option<Atom>> {
        let flags = self.scanner.flags;
        // Java reads a stray `{2}` as repeating nothing.
        let Some(first) = self.scanner.peek().filter(|&c| c != '{') else {
            return Ok(Some(Atom::ZeroWidth(String::new())));
        };
        self.scanner.position += 1;
        Ok(Some(match first {
            '(' => return self.group(),
            '\\' => self.escape()?,
            '^' if flags.multiline => self.line_start(),
            '^' => Atom::ZeroWidth(r"\A".into()),
            '$' => self.line_end(flags.multiline),
            '[' => Atom::Consuming(class::bracketed(&mut self.scanner)?),
            '.' if flags.dot_all => Atom::Consuming("(?s:.)".into()),
            '.' => Atom::Consuming(format!("[^{}]", self.line_breaks())),
            '*' | '+' | '?' => {
                return Err(self
                    .scanner
                    .invalid(&format!("a `{first}` has nothing to repeat")));
            }
            other => Atom::Consuming(class::literal(other.into(), flags)),
        }))
    }

    fn repeated(&mut self, atom: Atom) -> Result<String> {
        let Some((least, most)) = self.bounds()? else {
            let (Atom::Consuming(source) | Atom::ZeroWidth(source)) = atom;
            return Ok(source);
        };
        let lazy = self.scanner.eat('?');
        let possessive = !lazy && self.scanner.eat('+');
        Ok(match atom {
            Atom::ZeroWidth(source) if least == 0 && !source.is_empty() => format!("(?:{source}|)"),
            Atom::ZeroWidth(source) => source,
            Atom::Consuming(source) => {
                let most = most.map(|most| most.to_string()).unwrap_or_default();
                let repeat = format!("{source}{{{least},{most}}}{}", if lazy { "?" } else { "" });
                self.out.backtracks |= possessive;
                if possessive {
                    format!("(?>{repeat})")
                } else {
                    repeat
                }
            }
        })
    }

    fn bounds(&mut self) -> Result<Option<(i32, Option<i32>)>> {
        let scanner = &mut self.scanner;
        for (symbol, bounds) in [('?', (0, Some(1))), ('*', (0, None)), ('+', (1, None))] {
            if scanner.eat(symbol) {
                return Ok(Some(bounds));
            }
        }
        if !scanner.eat('{') {
            return Ok(None);
        }
        let least = scanner.take_while(|c| c.is_ascii_digit());
        let most = if scanner.eat(',') {
            scanner.take_while(|c| c.is_ascii_digit())
        } else {
            least.clone()
        };
        match (least.parse(), most.parse(), scanner.eat('}')) {
            (Ok(least), _, true) if most.is_empty() => Ok(Some((least, None))),
            (Ok(least), Ok(most), true) if least <= most => Ok(Some((least, Some(most)))),
            _ => Err(scanner.invalid("a `{` must begin a count such as `{2}`, `{2,}` or `{2,5}`")),
        }
    }

    fn group(&mut self) -> Result<Option<Atom>> {
        let outer = self.scanner.flags;
        let Some(opening) = self.opening()? else {
            return Ok(None);
        };
        self.out.groups += usize::from(opening.is_empty());
        self.out.backtracks |= !matches!(opening, "" | "?:");
        self.scanner.enter()?;
        let consumed_before = std::mem::take(&mut self.consumes);
        let body = self.alternatives()?;
        let consumes = std::mem::replace(&mut self.consumes, consumed_before);
        if !self.scanner.eat(')') {
            return Err(self.scanner.invalid("a `(` is never closed"));
        }
        self.scanner.leave();
        self.scanner.flags = outer;
        let source = format!("({opening}{body})");
        let zero_width = !consumes || opening.ends_with(['=', '!']);
        Ok(Some(if zero_width {
            Atom::ZeroWidth(source)
        } else {
            Atom::Consuming(source)
        }))
    }

    /// What follows a group's `(`, or none once the group has ended because it only sets flags.
    fn opening(&mut self) -> Result<Option<&'static str>> {
        let scanner = &mut self.scanner;
        if !scanner.eat('?') {
            return Ok(Some(""));
        }
        let mut on = true;
        let mut next = scanner.take();
        match next {
            Some('=') => return Ok(Some("?=")),
            Some('!') => return Ok(Some("?!")),
            Some('>') => return Ok(Some("?>")),
            Some('<') if scanner.eat('=') => return Ok(Some("?<=")),
            Some('<') if scanner.eat('!') => return Ok(Some("?<!")),
            Some('<') => {
                let name = self.group_name()?;
                return match self.out.names.insert(name, self.out.groups + 1) {
                    None => Ok(Some("")),
                    Some(_) => Err(self.scanner.invalid("two groups have the same name")),
                };
            }
            _ => {}
        }
        loop {
            match next {
                Some(')') => return Ok(None),
                Some(':') => return Ok(Some("?:")),
                Some('-') if on => on = false,
                Some(letter) if scanner.flags.set(letter, on) => {}
                _ => {
                    return Err(scanner.invalid(
                        "a `(?` is followed by no known flag; a named group is `(?<name>…)`",
                    ));
                }
            }
            next = scanner.take();
        }
    }

    fn group_name(&mut self) -> Result<String> {
        let name = self.scanner.take_while(|c| c.is_ascii_alphanumeric());
        let valid = name.starts_with(|c: char| c.is_ascii_alphabetic()) && self.scanner.eat('>');
        if valid {
            Ok(name)
        } else {
            Err(self
                .scanner
                .invalid("a group's name must be a letter, then letters or digits"))
        }
    }

    fn escape(&mut self) -> Result<Atom> {
        let letter = self.scanner.escaped()?;
        if let Some(class) = class::predefined(&mut self.scanner, letter)? {
            return Ok(Atom::Consuming(class));
        }
        Ok(match letter {
            'A' | 'z' | 'G' => {
                self.out.backtracks |= letter == 'G';
                Atom::ZeroWidth(format!(r"\{letter}"))
            }
            'Z' => self.line_end(false),
            'b' | 'B' => self.word_boundary(letter),
            'R' => Atom::Consuming(r"(?:\r\n|[\n-\r\x{85}\x{2028}\x{2029}])".into()),
            'k' if self.scanner.eat('<') => {
                let name = self.group_name()?;
                let group = self.out.names.get(&name).copied();
                self.back_reference(
                    group.ok_or_else(|| {
                        self.scanner.invalid(&format!("there is no group `{name}`"))
                    })?,
                )
            }
            '1'..='9' => {
                let mut group = letter as usize - '0' as usize;
                while let Some(digit) = self.scanner.peek().and_then(|c| c.to_digit(10))
                    && group * 10 + digit as usize <= self.out.groups
                {
                    group = group * 10 + digit as usize;
                    self.scanner.position += 1;
                }
                self.back_reference(group)
            }
            _ => Atom::Consuming(class::literal(
                self.scanner.code_point(letter)?,
                self.scanner.flags,
            )),
        })
    }

    /// Java accepts a reference to a group that does not exist, and it never matches.
    fn back_reference(&mut self, group: usize) -> Atom {
        self.out.backtracks = true;
        let flag = if self.scanner.flags.ignore_case {
            "i"
        } else {
            ""
        };
        Atom::Consuming(if group > self.all_groups {
            NOTHING.into()
        } else {
            format!(r"(?{flag}:\{group})")
        })
    }

    fn line_breaks(&self) -> &'static str {
        if self.scanner.flags.unix_lines {
            r"\n"
        } else {
            LINE_BREAKS
        }
    }

    fn inside_break(&self) -> &'static str {
        if self.scanner.flags.unix_lines {
            ""
        } else {
            NOT_INSIDE_CRLF
        }
    }

    fn line_start(&mut self) -> Atom {
        let exact = format!(
            r"(?<![^{}]){}(?!\z)",
            self.line_breaks(),
            self.inside_break()
        );
        self.line_anchor(r"\A", exact)
    }

    /// Without `(?m)`, Java's `$` still matches before a final line break.
    fn line_end(&mut self, multiline: bool) -> Atom {
        let (breaks, inside) = (self.line_breaks(), self.inside_break());
        let exact = match (multiline, self.scanner.flags.unix_lines) {
            (true, _) => format!("(?![^{breaks}]){inside}"),
            (false, true) => r"(?=\n?\z)".into(),
            (false, false) => format!(r"(?=(?:\r\n|[{breaks}])?\z){inside}"),
        };
        self.line_anchor(r"\z", exact)
    }

    fn line_anchor(&mut self, plain: &str, exact: String) -> Atom {
        self.out.reads_lines = true;
        self.out.backtracks |= self.anchors == Anchors::Exact;
        Atom::ZeroWidth(if self.anchors == Anchors::Exact {
            exact
        } else {
            plain.into()
        })
    }

    /// In Java 17 any letter or digit is part of a word for `\b`, although `\w` is ASCII.
    fn word_boundary(&mut self, letter: char) -> Atom {
        self.out.reads_words = true;
        if self.anchors == Anchors::Plain || self.scanner.flags.unicode_classes {
            let ascii = self.anchors == Anchors::Plain && !self.out.backtracks;
            return Atom::ZeroWidth(if ascii {
                format!(r"(?-u:\{letter})")
            } else {
                format!(r"\{letter}")
            });
        }
        self.out.backtracks = true;
        let word = r"[\p{L}\p{Nd}\p{Mn}_]";
        let (after_word, after_other) = if letter == 'b' {
            ('!', '=')
        } else {
            ('=', '!')
        };
        Atom::ZeroWidth(format!(
            "(?:(?<={word})(?{after_word}{word})|(?<!{word})(?{after_other}{word}))"
        ))
    }
}
