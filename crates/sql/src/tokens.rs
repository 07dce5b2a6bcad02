//! sqlparser's tokens, adjusted to Spark's lexical rules.

use std::any::TypeId;
use std::ops::Range;

use sqlparser::dialect::{BigQueryDialect, Dialect, SparkSqlDialect};
use sqlparser::keywords::Keyword;
use sqlparser::tokenizer::{Location, Span, Token, TokenWithSpan, Tokenizer, Whitespace, Word};

use crate::literal::{number, string};

/// Stand for the `/*+` and the `*/` around hints.
pub const HINT_START: Token = Token::Char('\u{E000}');
pub const HINT_END: Token = Token::Char('\u{E001}');

#[derive(Debug)]
struct Lexis;

impl Dialect for Lexis {
    /// The tokenizer has no hook for raw strings, and reads them for this dialect.
    fn dialect(&self) -> TypeId {
        TypeId::of::<BigQueryDialect>()
    }

    fn is_delimited_identifier_start(&self, character: char) -> bool {
        SparkSqlDialect.is_delimited_identifier_start(character)
    }

    /// Letters outside ASCII are read too, so that the error can say to quote the name.
    fn is_identifier_start(&self, character: char) -> bool {
        SparkSqlDialect.is_identifier_start(character) || character.is_alphabetic()
    }

    fn is_identifier_part(&self, character: char) -> bool {
        SparkSqlDialect.is_identifier_part(character) || character.is_alphabetic()
    }

    fn supports_nested_comments(&self) -> bool {
        SparkSqlDialect.supports_nested_comments()
    }

    fn supports_pipe_operator(&self) -> bool {
        SparkSqlDialect.supports_pipe_operator()
    }

    fn supports_string_literal_backslash_escape(&self) -> bool {
        true
    }
}

/// Walks forward through a text, counting both bytes and lines and columns.
struct Walker<'a> {
    text: &'a str,
    offset: usize,
    location: Location,
}

impl<'a> Walker<'a> {
    fn new(text: &'a str) -> Self {
        Self {
            text,
            offset: 0,
            location: Location::new(1, 1),
        }
    }

    fn until(&mut self, arrived: impl Fn(&Self) -> bool) -> &Self {
        while !arrived(self)
            && let Some(character) = self.text[self.offset..].chars().next()
        {
            let Location { line, column } = self.location;
            self.location = if character == '\n' {
                Location::new(line + 1, 1)
            } else {
                Location::new(line, column + 1)
            };
            self.offset += character.len_utf8();
        }
        self
    }
}

/// The text from a place on.
pub fn text_from(text: &str, location: Location) -> &str {
    &text[Walker::new(text)
        .until(|walker| walker.location >= location)
        .offset..]
}

/// The tokens without blanks and comments, and then the end. Text that cannot be read ends them with a stray character.
pub fn tokenize(text: &str) -> Vec<TokenWithSpan> {
    let mut pass = Pass {
        text,
        tokens: Vec::new(),
        parameters: 0,
        in_hint: false,
    };
    pass.scan(0..text.len());
    pass.tokens.push((Token::EOF, text.len()..text.len()));
    let mut walker = Walker::new(text);
    let mut locate = |offset: usize| walker.until(|walker| walker.offset >= offset).location;
    let spanned = |(token, range): (Token, Range<usize>)| {
        TokenWithSpan::new(token, Span::new(locate(range.start), locate(range.end)))
    };
    pass.tokens.into_iter().map(spanned).collect()
}

/// For each opening bracket, the position of the one that closes it, or else of the last token.
pub fn closing_brackets(tokens: &[TokenWithSpan]) -> Vec<usize> {
    let (mut closing, mut open) = (vec![tokens.len() - 1; tokens.len()], Vec::new());
    for (position, token) in tokens.iter().enumerate() {
        match token.token {
            Token::LParen => open.push(position),
            Token::RParen => open
                .pop()
                .into_iter()
                .for_each(|opening| closing[opening] = position),
            _ => {}
        }
    }
    closing
}

struct Pass<'a> {
    text: &'a str,
    tokens: Vec<(Token, Range<usize>)>,
    parameters: usize,
    in_hint: bool,
}

fn plain_word(text: &str) -> Token {
    Token::Word(Word {
        value: text.to_owned(),
        quote_style: None,
        keyword: Keyword::NoKeyword,
    })
}

impl Pass<'_> {
    fn scan(&mut self, Range { mut start, end }: Range<usize>) {
        while start < end {
            let (text, mut tokens) = (&self.text[start..end], Vec::new());
            let outcome = Tokenizer::new(&Lexis, text)
                .with_unescape(false)
                .tokenize_with_location_into_buf(&mut tokens);
            let mut walker = Walker::new(text);
            for TokenWithSpan { token, span } in tokens {
                let from = start + walker.offset;
                self.add(
                    token,
                    from..start + walker.until(|walker| walker.location >= span.end).offset,
                );
            }
            start += walker.offset;
            match self.text[start..end]
                .chars()
                .next()
                .filter(|_| outcome.is_err())
            {
                // The tokenizer stops at the dot of `f(x)._1`.
                Some('.') => self.tokens.push((Token::Period, start..start + 1)),
                stray => {
                    return self
                        .tokens
                        .extend(stray.map(|stray| (Token::Char(stray), start..end)));
                }
            }
            start += 1;
        }
    }

    fn add(&mut self, token: Token, range: Range<usize>) {
        let Range { start, end } = range;
        let source = &self.text[start..end];
        let touched = self
            .tokens
            .last()
            .filter(|(_, previous)| previous.end == start)
            .map(|(token, _)| token);
        match token {
            Token::Whitespace(Whitespace::MultiLineComment(comment))
                if comment.starts_with('+') && !self.in_hint =>
            {
                self.tokens.push((HINT_START, start..start + 3));
                self.in_hint = true;
                self.scan(start + 3..end - 2);
                self.in_hint = false;
                self.tokens.push((HINT_END, end - 2..end));
            }
            Token::Whitespace(_) => {}
            Token::SingleQuotedString(body) => {
                self.add_string(string::unescape(&body, '\''), range)
            }
            Token::DoubleQuotedString(body) => self.add_string(string::unescape(&body, '"'), range),
            // A raw string has no escapes: two quotes end it and start another.
            Token::SingleQuotedRawStringLiteral(body) => {
                self.add_string(body.replace("''", ""), range)
            }
            Token::DoubleQuotedRawStringLiteral(body) => {
                self.add_string(body.replace("\"\"", ""), range)
            }
            Token::HexStringLiteral(_) if source.starts_with('0') => {
                self.tokens.push((plain_word(source), range))
            }
            Token::HexStringLiteral(digits) => {
                self.tokens.extend([
                    (plain_word("X"), start..start + 1),
                    (Token::SingleQuotedString(digits), start + 1..end),
                ]);
            }
            Token::Number(..) => self
                .tokens
                .push((Token::Number(source.to_owned(), false), range)),
            Token::Word(word) if word.quote_style.is_some() => {
                self.tokens.push((
                    Token::Word(Word {
                        value: source[1..source.len() - 1].replace("``", "`"),
                        ..word
                    }),
                    range,
                ));
            }
            Token::Word(_) if matches!(touched, Some(Token::Number(..))) => {
                self.extend_number(range)
            }
            Token::Placeholder(_) if source == "?" => {
                self.tokens
                    .push((Token::Placeholder(self.parameters.to_string()), range));
                self.parameters += 1;
            }
            Token::Placeholder(_) => self.tokens.push((Token::Question, range)),
            Token::Gt | Token::Lt if touched == Some(&Token::ExclamationMark) => {
                self.tokens.pop();
                self.tokens.push((
                    if token == Token::Gt {
                        Token::LtEq
                    } else {
                        Token::GtEq
                    },
                    start - 1..end,
                ));
            }
            // `>>` may close two types. As an operator it is put together again.
            Token::ShiftRight | Token::DoubleExclamationMark | Token::ExclamationMarkTilde => {
                self.scan(start..start + 1);
                self.scan(start + 1..end);
            }
            _ => self.tokens.push((token, range)),
        }
    }

    /// Adjacent strings are one.
    fn add_string(&mut self, value: String, range: Range<usize>) {
        match self.tokens.last_mut() {
            Some((Token::SingleQuotedString(previous), place)) => {
                previous.push_str(&value);
                place.end = range.end;
            }
            _ => self.tokens.push((Token::SingleQuotedString(value), range)),
        }
    }

    /// A word that touches a number is its suffix (`1L`), or the two are a name (`1st`, `t.1st`).
    fn extend_number(&mut self, word: Range<usize>) {
        let Some((_, digits)) = self.tokens.pop() else {
            return;
        };
        let (whole, mut start) = (&self.text[digits.start..word.end], digits.start);
        if number::is_suffix(&self.text[digits], &self.text[word.clone()]) {
            return self
                .tokens
                .push((Token::Number(whole.to_owned(), false), start..word.end));
        }
        if whole.starts_with('.') {
            self.tokens.push((Token::Period, start..start + 1));
            start += 1;
        }
        self.tokens
            .push((plain_word(&self.text[start..word.end]), start..word.end));
    }
}
