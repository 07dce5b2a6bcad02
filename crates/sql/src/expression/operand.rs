//! Operands: names, brackets, prefix operators, and the accesses and casts that may follow them.

use sqlparser::tokenizer::Token;
use tindra_plan::{Expression, Origin, Result, SubqueryTest, TypeSpec};

use super::{Binding, located, row};
use crate::cursor::{Cursor, ends_item, is_one_of};

impl Cursor {
    pub(super) fn operand(&mut self) -> Result<Expression> {
        let origin = self.origin();
        let prefix = match (self.peek(0), self.peek(1)) {
            (Token::Minus, Token::Number(..)) => None,
            (Token::Minus, _) => Some(("-", Binding::Product)),
            (Token::Plus, _) => Some(("positive", Binding::Product)),
            (Token::Tilde, _) => Some(("~", Binding::Product)),
            (Token::ExclamationMark, _) => Some(("not", Binding::Not)),
            (_, next) => (self.sees("NOT") && !ends_item(next)).then_some(("not", Binding::Not)),
        };
        if let Some((name, binding)) = prefix {
            self.skip(1);
            return Ok(located(
                origin,
                Expression::call(name, [self.tighter_than(binding)?]),
            ));
        }
        let primary = match self.constant()? {
            Some(constant) => constant,
            None => self.primary(origin.clone())?,
        };
        self.postfixes(primary, &origin)
    }

    fn postfixes(&mut self, mut operand: Expression, origin: &Origin) -> Result<Expression> {
        loop {
            let extended = if self.eat(&Token::Period) {
                let Token::Word(field) = self.peek(0).clone() else {
                    return Err(self.expected("a field's name"));
                };
                self.skip(1);
                Expression::Extract {
                    child: Box::new(operand),
                    key: Box::new(Expression::string(field.value)),
                }
            } else if self.eat(&Token::LBracket) {
                let key = Box::new(self.expression()?);
                self.expect(&Token::RBracket)?;
                Expression::Extract {
                    child: Box::new(operand),
                    key,
                }
            } else if self.eat(&Token::DoubleColon) {
                Expression::Cast {
                    child: Box::new(operand),
                    to: TypeSpec::Type(self.data_type()?),
                    or_null: false,
                }
            } else if *self.peek(0) == Token::Colon {
                return Err(self.unsupported("the `:` operator of the VARIANT type"));
            } else if self.sees("COLLATE") && !ends_item(self.peek(1)) {
                return Err(self.unsupported("collations"));
            } else {
                return Ok(operand);
            };
            self.limits.add_level()?;
            operand = located(origin.clone(), extended);
        }
    }

    fn primary(&mut self, origin: Origin) -> Result<Expression> {
        let after_parameters = if *self.peek(0) == Token::LParen {
            self.past_brackets(0)
        } else {
            1
        };
        if *self.peek(after_parameters) == Token::Arrow {
            let parameters = self.one_or_bracketed(Self::name)?;
            self.expect(&Token::Arrow)?;
            return Ok(Expression::Lambda {
                parameters,
                body: Box::new(self.expression()?),
            });
        }
        let primary = match (self.peek(0), self.peek(1)) {
            (Token::Mul, _) => return self.star(Vec::new()),
            (Token::LParen, _) if self.starts_query(1) => self.subquery(SubqueryTest::Scalar)?,
            (Token::LParen, _) => {
                let mut items = self.bracketed_list(Self::row_field)?;
                let lone = items.len() == 1 && !matches!(items[0], Expression::Alias { .. });
                return Ok(if lone { items.remove(0) } else { row(items) });
            }
            (_, Token::LParen) if self.starts_query(2) && self.sees("EXISTS") => {
                self.skip(1);
                self.subquery(SubqueryTest::Exists)?
            }
            _ if self.starts_case() => self.case()?,
            (Token::Word(_), _) => match (self.path()?, self.peek(0), self.peek(1)) {
                (name, Token::LParen, _) => self.call(name)?,
                (target, Token::Period, Token::Mul) => {
                    self.skip(1);
                    return self.star(target);
                }
                (name, ..) => Expression::Column {
                    name,
                    relation: None,
                },
            },
            _ => return Err(self.expected("an expression")),
        };
        Ok(located(origin, primary))
    }

    fn starts_case(&self) -> bool {
        let next = self.peek(1);
        let as_a_column = ends_item(next)
            || matches!(
                next,
                Token::Period
                    | Token::Eq
                    | Token::Neq
                    | Token::Lt
                    | Token::Gt
                    | Token::LtEq
                    | Token::GtEq
            )
            || is_one_of(next, &["AS", "IS", "IN", "ASC", "DESC"]);
        self.sees("CASE") && !as_a_column
    }

    fn case(&mut self) -> Result<Expression> {
        self.requires("CASE")?;
        let subject = if self.sees("WHEN") {
            None
        } else {
            Some(self.expression()?)
        };
        let mut arguments = Vec::new();
        while arguments.is_empty() || self.sees("WHEN") {
            self.requires("WHEN")?;
            let (origin, test) = (self.origin(), self.expression()?);
            arguments.push(match &subject {
                Some(subject) => located(
                    origin,
                    Expression::call("=", [self.limits.copy(subject)?, test]),
                ),
                None => test,
            });
            self.requires("THEN")?;
            arguments.push(self.expression()?);
        }
        arguments.extend(self.after("ELSE", Self::expression)?);
        self.requires("END")
            .map(|()| Expression::call("when", arguments))
    }

    fn row_field(&mut self) -> Result<Expression> {
        let field = self.expression()?;
        Ok(match self.after("AS", Self::name)? {
            Some(name) => field.alias(name),
            None => field,
        })
    }

    pub(super) fn subquery(&mut self, test: SubqueryTest) -> Result<Expression> {
        Ok(Expression::Subquery {
            query: self.bracketed(Self::shared_query)?,
            test,
        })
    }

    fn star(&mut self, target: Vec<String>) -> Result<Expression> {
        self.skip(1);
        let excepts =
            *self.peek(1) == Token::LParen && !self.starts_query(2) && self.takes("EXCEPT");
        let except = if excepts {
            self.bracketed_list(Self::path)?
        } else {
            Vec::new()
        };
        Ok(Expression::Star {
            target,
            except,
            relation: None,
        })
    }
}
