//! Literals and parameters.

use sqlparser::tokenizer::Token;
use tindra_plan::{DataType, Error, Expression, Literal, Result, bail, ensure, error};
use tindra_text::time::{self, Zone};

use crate::cursor::{Cursor, word};
use crate::literal::{interval, number, string};

impl Cursor {
    /// Reads a literal or a parameter, if one comes next.
    pub(super) fn constant(&mut self) -> Result<Option<Expression>> {
        if self.sees("INTERVAL") && self.interval_amount(1).is_some() {
            self.skip(1);
            return Ok(Some(Expression::Literal(self.interval()?)));
        }
        let literal = |value: Result<Literal>| value.map(Expression::Literal);
        let (length, constant) = match (self.peek(0), self.peek(1)) {
            (Token::Number(digits, _), _) => (1, literal(number::parse(digits))),
            (Token::Minus, Token::Number(digits, _)) => {
                (2, literal(number::parse(&format!("-{digits}"))))
            }
            (Token::SingleQuotedString(text), _) => (1, Ok(Expression::string(text))),
            (Token::Placeholder(position), _) => (1, Ok(Expression::Parameter(position.clone()))),
            (Token::Colon, Token::Word(name)) => (2, Ok(Expression::Parameter(name.value.clone()))),
            _ if self.sees("NULL") => (1, literal(Ok(Literal::Null))),
            _ if self.sees("TRUE") || self.sees("FALSE") => {
                (1, literal(Ok(Literal::Boolean(self.sees("TRUE")))))
            }
            (Token::Word(kind), Token::SingleQuotedString(text)) if !self.sees("CASE") => {
                (2, literal(typed(&kind.value.to_uppercase(), text)))
            }
            _ => return Ok(None),
        };
        let constant = constant.map_err(|error| error.at(Some(&self.origin())))?;
        self.skip(length);
        Ok(Some(constant))
    }

    /// Whether a signed amount with a unit after it lies ahead: its sign, its text and its tokens' count.
    fn interval_amount(&self, ahead: usize) -> Option<(bool, &str, usize)> {
        let signs = usize::from(matches!(self.peek(ahead), Token::Minus | Token::Plus));
        let (Token::Number(text, _) | Token::SingleQuotedString(text)) = self.peek(ahead + signs)
        else {
            return None;
        };
        let has_unit = word(self.peek(ahead + signs + 1))
            .and_then(interval::unit)
            .is_some();
        has_unit.then(|| (*self.peek(ahead) == Token::Minus, text.as_str(), signs + 1))
    }

    /// What follows the keyword `INTERVAL`: amounts with units, or one string with a range of units.
    pub fn interval(&mut self) -> Result<Literal> {
        let mut amounts = String::new();
        while let Some((negated, amount, length)) = self.interval_amount(0) {
            let unit = self.peek(length).to_string();
            if let (Some(to), Some(end)) =
                (word(self.peek(length + 1)), word(self.peek(length + 2)))
                && to.eq_ignore_ascii_case("TO")
            {
                ensure!(
                    amounts.is_empty(),
                    "INVALID_INTERVAL_LITERAL",
                    "An interval with TO has just one value."
                );
                let literal = interval::from_fields(amount, negated, &unit, end);
                self.skip(length + 3);
                return literal;
            }
            ensure!(
                !amount.contains(char::is_alphabetic),
                "INVALID_INTERVAL_LITERAL",
                "The amount '{amount}' must be a number."
            );
            amounts += &match amount.trim().strip_prefix('-') {
                Some(size) if negated => format!("{size} {unit} "),
                _ => format!("{}{amount} {unit} ", if negated { "-" } else { "" }),
            };
            self.skip(length + 1);
        }
        interval::from_amounts(amounts.trim_end())
    }
}

/// A keyword and a string, as in `DATE '2020-01-01'`.
fn typed(kind: &str, text: &str) -> Result<Literal> {
    let invalid = || {
        error!(
            "INVALID_TYPED_LITERAL",
            "'{text}' is not a valid {kind} literal."
        )
    };
    let data_type = match kind {
        "X" => return string::hex(text).map(Literal::Binary).ok_or_else(invalid),
        "INTERVAL" => {
            let malformed = |error: &Error| error.condition.starts_with("INVALID_INTERVAL_FORMAT");
            return interval::from_amounts(text).map_err(|error| {
                if malformed(&error) {
                    invalid().note(&error.message)
                } else {
                    error
                }
            });
        }
        "DATE" => DataType::Date,
        "TIMESTAMP" | "TIMESTAMP_LTZ" => DataType::Timestamp,
        "TIMESTAMP_NTZ" => DataType::TimestampNtz,
        "TIME" => return Err(Error::unsupported("the TIME type")),
        _ => bail!(
            "UNSUPPORTED_TYPED_LITERAL",
            "{kind} '…' is not a literal. Those with a type are DATE, TIMESTAMP, TIMESTAMP_NTZ, TIMESTAMP_LTZ, INTERVAL and X."
        ),
    };
    // The value depends on the session's zone and clock. Whether there is one does not.
    let utc = Zone::utc();
    let valid = match data_type {
        DataType::Date => time::parse_date(text).is_some(),
        DataType::Timestamp => time::parse_timestamp(text, &utc).is_some(),
        _ => time::parse_timestamp_ntz(text, true).is_some(),
    };
    if !valid && time::special_date(text, 0, &utc).is_none() {
        return Err(invalid());
    }
    Ok(Literal::Typed {
        text: text.to_owned(),
        data_type,
    })
}
