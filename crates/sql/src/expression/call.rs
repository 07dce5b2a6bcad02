//! Function calls, and the functions that have a syntax of their own.

use sqlparser::tokenizer::Token;
use tindra_plan::{Call, Expression, Result, TypeSpec, bail, error};

use super::Binding;
use crate::cursor::{Cursor, ends_item, is_one_of, word};

const TIME_UNITS: [&str; 12] = [
    "YEAR",
    "QUARTER",
    "MONTH",
    "WEEK",
    "DAY",
    "DAYOFYEAR",
    "HOUR",
    "MINUTE",
    "SECOND",
    "MILLISECOND",
    "MICROSECOND",
    "NANOSECOND",
];

impl Cursor {
    /// Reads from the bracket after a function's name.
    pub(super) fn call(&mut self, mut name: Vec<String>) -> Result<Expression> {
        if !["", "builtin", "system.builtin"]
            .contains(&name[..name.len() - 1].join(".").to_lowercase().as_str())
        {
            return Err(error!(
                "UNRESOLVED_ROUTINE",
                "There is no function `{}`.",
                name.join(".")
            )
            .in_analysis());
        }
        let name = name.pop().unwrap_or_default().to_lowercase();
        if name == "cast" || name == "try_cast" {
            return self.bracketed(|cursor| {
                let child = Box::new(cursor.expression()?);
                cursor.requires("AS")?;
                Ok(Expression::Cast {
                    child,
                    to: TypeSpec::Type(cursor.data_type()?),
                    or_null: name == "try_cast",
                })
            });
        }
        let mut call = Call {
            name,
            ..Call::default()
        };
        self.bracketed(|cursor| cursor.arguments(&mut call))?;
        if self.takes("WITHIN GROUP") {
            call.within_group = self.bracketed(|cursor| {
                cursor
                    .requires("ORDER BY")
                    .and_then(|()| cursor.list(Self::sort_item))
            })?;
        }
        if *self.peek(1) == Token::LParen && self.takes("FILTER") {
            call.filter =
                Some(self.bracketed(|cursor| {
                    cursor.requires("WHERE").and_then(|()| cursor.expression())
                })?);
        }
        if let Some(phrase) = self.takes_any(&["IGNORE NULLS", "RESPECT NULLS"]) {
            call.ignore_nulls = Some(phrase == "IGNORE NULLS");
        }
        let call = Expression::Call(Box::new(call));
        if !ends_item(self.peek(1)) && self.takes("OVER") {
            self.over(call)
        } else {
            Ok(call)
        }
    }

    fn arguments(&mut self, call: &mut Call) -> Result<()> {
        if *self.peek(0) == Token::RParen {
            return Ok(());
        }
        if let Some((name, arguments)) = self.special_arguments(&call.name)? {
            (call.name, call.arguments) = (name.to_owned(), arguments);
            return Ok(());
        }
        call.distinct = self.distinct();
        call.arguments = self.list(if call.name == "struct" {
            Self::named_expression
        } else {
            Self::argument
        })?;
        if call.arguments.len() == 1 || matches!(call.name.as_str(), "substring" | "substr") {
            self.keyword_arguments(call)?;
        }
        Ok(())
    }

    /// Reads `DISTINCT` or `ALL`, unless the word is a column.
    pub fn distinct(&mut self) -> bool {
        let as_a_column = matches!(
            self.peek(1),
            Token::Comma | Token::RParen | Token::Period | Token::EOF
        );
        !as_a_column && self.takes_any(&["DISTINCT", "ALL"]) == Some("DISTINCT")
    }

    pub fn argument(&mut self) -> Result<Expression> {
        if *self.peek(1) != Token::RArrow {
            return self.expression();
        }
        let name = self.name()?;
        self.skip(1);
        Ok(Expression::NamedArgument {
            name,
            value: Box::new(self.expression()?),
        })
    }

    /// The forms that start with something other than an expression. Gives the function that they stand for.
    fn special_arguments(&mut self, name: &str) -> Result<Option<(&'static str, Vec<Expression>)>> {
        Ok(Some(match name {
            "extract" if is_one_of(self.peek(1), &["FROM"]) => {
                let field = Expression::string(self.name()?);
                self.skip(1);
                ("extract", vec![field, self.expression()?])
            }
            "position" if self.count_outside_brackets(|token| *token == Token::Comma) == 0 => {
                let needle = self.tighter_than(Binding::Predicate)?;
                match self.after("IN", Self::expression)? {
                    Some(text) => ("locate", vec![needle, text]),
                    None => ("position", vec![needle]),
                }
            }
            "trim"
                if *self.peek(1) != Token::RParen
                    && self.count_outside_brackets(|token| is_one_of(token, &["FROM"])) > 0 =>
            {
                let name = match self.takes_any(&["BOTH", "LEADING", "TRAILING"]) {
                    Some("LEADING") => "ltrim",
                    Some("TRAILING") => "rtrim",
                    _ => "trim",
                };
                let mut arguments = if self.sees("FROM") {
                    Vec::new()
                } else {
                    vec![self.expression()?]
                };
                self.requires("FROM")?;
                arguments.push(self.expression()?);
                (name, arguments)
            }
            "timestampadd" | "dateadd" | "date_add" if self.has_unit() => {
                ("timestampadd", self.with_unit(name)?)
            }
            "timestampdiff" | "datediff" | "date_diff" | "timediff" if self.has_unit() => {
                ("timestampdiff", self.with_unit(name)?)
            }
            _ => return Ok(None),
        }))
    }

    /// Counts among the tokens of the argument list itself.
    fn count_outside_brackets(&self, test: impl Fn(&Token) -> bool) -> usize {
        let next = |ahead: &usize| {
            Some(if *self.peek(*ahead) == Token::LParen {
                self.past_brackets(*ahead)
            } else {
                ahead + 1
            })
        };
        let tokens = std::iter::successors(Some(0), next).map(|ahead| self.peek(ahead));
        tokens
            .take_while(|token| !matches!(token, Token::RParen | Token::EOF))
            .filter(|token| test(token))
            .count()
    }

    fn has_unit(&self) -> bool {
        (is_one_of(self.peek(0), &TIME_UNITS)
            || matches!(self.peek(0), Token::SingleQuotedString(_)))
            && *self.peek(1) == Token::Comma
            && self.count_outside_brackets(|token| *token == Token::Comma) == 2
    }

    fn with_unit(&mut self, name: &str) -> Result<Vec<Expression>> {
        let Some(unit) = word(self.peek(0)).map(Expression::string) else {
            bail!(
                "INVALID_PARAMETER_VALUE.DATETIME_UNIT",
                "The unit of `{name}` is a word without quotes, such as DAY."
            );
        };
        self.skip(2);
        Ok(std::iter::once(unit)
            .chain(self.list(Self::expression)?)
            .collect())
    }

    /// The forms that go on with keywords in the place of commas.
    fn keyword_arguments(&mut self, call: &mut Call) -> Result<()> {
        match call.name.as_str() {
            "first" | "last" | "any_value" | "first_value" | "last_value"
                if self.takes("IGNORE NULLS") =>
            {
                call.ignore_nulls = Some(true)
            }
            "substring" | "substr" if self.sees("FROM") || self.sees("FOR") => {
                call.name = "substring".to_owned();
                if call.arguments.len() == 1 {
                    self.requires("FROM")?;
                    call.arguments.push(self.expression()?);
                }
                if self.takes("FOR") || self.eat(&Token::Comma) {
                    call.arguments.push(self.expression()?);
                }
            }
            "overlay" if self.takes("PLACING") => {
                call.arguments.push(self.expression()?);
                self.requires("FROM")?;
                call.arguments.push(self.expression()?);
                call.arguments.extend(self.after("FOR", Self::expression)?);
            }
            _ => {}
        }
        Ok(())
    }
}
