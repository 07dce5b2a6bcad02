//! Binary operators and predicates, with Spark's precedence.

use sqlparser::tokenizer::Token;
use tindra_plan::{Expression, Literal, Result, SubqueryTest, ensure};

use super::{located, row_fields};
use crate::cursor::{Cursor, ends_item, is_one_of};

/// How tightly an operator holds its operands, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Binding {
    Nothing,
    Or,
    And,
    Not,
    Predicate,
    Comparison,
    BitwiseOr,
    BitwiseXor,
    BitwiseAnd,
    Shift,
    Sum,
    Product,
}

const PREDICATES: [&str; 6] = ["IN", "BETWEEN", "LIKE", "ILIKE", "RLIKE", "REGEXP"];

fn negate_if(negated: bool, predicate: Expression) -> Expression {
    if negated {
        Expression::call("not", [predicate])
    } else {
        predicate
    }
}

impl Cursor {
    /// An expression that ends before any operator that binds as loosely as this.
    pub(super) fn tighter_than(&mut self, limit: Binding) -> Result<Expression> {
        self.nested(|cursor| {
            let (origin, mut left) = (cursor.origin(), cursor.operand()?);
            loop {
                let combined = match cursor.operator() {
                    Some((name, binding, length)) if binding > limit => {
                        cursor.skip(length);
                        Expression::call(name, [left, cursor.tighter_than(binding)?])
                    }
                    None if Binding::Predicate > limit && cursor.sees_predicate() => {
                        cursor.predicate(left)?
                    }
                    _ => return Ok(left),
                };
                cursor.limits.add_level()?;
                left = located(origin.clone(), combined);
            }
        })
    }

    /// The operator that comes next: its name, its binding and its tokens' count.
    fn operator(&self) -> Option<(&'static str, Binding, usize)> {
        let (name, binding) = match (self.peek(0), self.peek(1), self.peek(2)) {
            (Token::Gt, Token::Gt, Token::Gt) => return Some((">>>", Binding::Shift, 3)),
            (Token::Gt, Token::Gt, _) => return Some((">>", Binding::Shift, 2)),
            (Token::ShiftLeft, ..) => ("<<", Binding::Shift),
            (Token::Mul, ..) => ("*", Binding::Product),
            (Token::Div, ..) => ("/", Binding::Product),
            (Token::Mod, ..) => ("%", Binding::Product),
            (Token::Plus, ..) => ("+", Binding::Sum),
            (Token::Minus, ..) => ("-", Binding::Sum),
            (Token::StringConcat, ..) => ("concat", Binding::Sum),
            (Token::Ampersand, ..) => ("&", Binding::BitwiseAnd),
            (Token::Caret, ..) => ("^", Binding::BitwiseXor),
            (Token::Pipe, ..) => ("|", Binding::BitwiseOr),
            (Token::Eq | Token::DoubleEq, ..) => ("=", Binding::Comparison),
            (Token::Neq, ..) => ("!=", Binding::Comparison),
            (Token::Spaceship, ..) => ("<=>", Binding::Comparison),
            (Token::Lt, ..) => ("<", Binding::Comparison),
            (Token::LtEq, ..) => ("<=", Binding::Comparison),
            (Token::Gt, ..) => (">", Binding::Comparison),
            (Token::GtEq, ..) => (">=", Binding::Comparison),
            (_, next, _) if self.sees("DIV") && !ends_item(next) => ("div", Binding::Product),
            _ if self.sees("AND") => ("and", Binding::And),
            _ if self.sees("OR") => ("or", Binding::Or),
            _ => return None,
        };
        Some((name, binding, 1))
    }

    fn sees_predicate(&self) -> bool {
        let keyword = usize::from(self.sees("NOT"));
        (self.sees("IS") || is_one_of(self.peek(keyword), &PREDICATES))
            && !ends_item(self.peek(keyword + 1))
    }

    fn predicate(&mut self, value: Expression) -> Result<Expression> {
        let negated = self.takes("NOT");
        let positive = match self.takes_any(&PREDICATES) {
            None => return self.requires("IS").and_then(|()| self.identity_test(value)),
            Some("IN") => self.membership(value)?,
            Some("BETWEEN") => {
                let low = self.tighter_than(Binding::Predicate)?;
                self.requires("AND")?;
                Expression::call(
                    "between",
                    [value, low, self.tighter_than(Binding::Predicate)?],
                )
            }
            Some("LIKE") => return self.like("like", value, negated),
            Some("ILIKE") => return self.like("ilike", value, negated),
            Some(_) => Expression::call("rlike", [value, self.tighter_than(Binding::Predicate)?]),
        };
        Ok(negate_if(negated, positive))
    }

    /// What follows `IS`.
    fn identity_test(&mut self, value: Expression) -> Result<Expression> {
        let negated = self.takes("NOT");
        let (other, negated) =
            match self.takes_any(&["NULL", "UNKNOWN", "TRUE", "FALSE", "DISTINCT FROM"]) {
                Some("NULL" | "UNKNOWN") => {
                    return Ok(Expression::call(
                        if negated { "isnotnull" } else { "isnull" },
                        [value],
                    ));
                }
                Some("DISTINCT FROM") => (self.tighter_than(Binding::Predicate)?, !negated),
                Some(truth) => (
                    Expression::Literal(Literal::Boolean(truth == "TRUE")),
                    negated,
                ),
                None => return Err(self.expected("NULL, TRUE, FALSE, UNKNOWN or DISTINCT FROM")),
            };
        Ok(negate_if(negated, Expression::call("<=>", [value, other])))
    }

    fn membership(&mut self, value: Expression) -> Result<Expression> {
        if self.starts_query(1) {
            return self.subquery(SubqueryTest::In(row_fields(value)));
        }
        let items = self.bracketed_items(Self::expression)?;
        ensure!(
            !items.is_empty(),
            "INVALID_SQL_SYNTAX.EMPTY_IN_PREDICATE",
            "IN needs at least one value."
        );
        Ok(Expression::call("in", std::iter::once(value).chain(items)))
    }

    fn like(&mut self, name: &str, text: Expression, negated: bool) -> Result<Expression> {
        if *self.peek(1) == Token::LParen
            && let Some(quantifier) = self.takes_any(&["ANY", "SOME", "ALL"])
        {
            let patterns = self.bracketed_items(Self::expression)?;
            ensure!(
                !patterns.is_empty(),
                "INVALID_SQL_SYNTAX.EMPTY_QUANTIFIED_PATTERN",
                "LIKE {quantifier} needs a pattern."
            );
            let folded = |operand| {
                if name == "ilike" {
                    Expression::call("lower", [operand])
                } else {
                    operand
                }
            };
            let function = [
                if negated { "notlike" } else { "like" },
                if quantifier == "ALL" { "all" } else { "any" },
            ]
            .concat();
            return Ok(Expression::call(
                function,
                std::iter::once(text).chain(patterns).map(folded),
            ));
        }
        let mut operands = vec![text, self.tighter_than(Binding::Predicate)?];
        if let Some(escape) = self.after("ESCAPE", Self::string)? {
            ensure!(
                escape.chars().count() == 1,
                "INVALID_ESC",
                "The escape must be one character, and is '{escape}'."
            );
            operands.push(Expression::string(escape));
        }
        Ok(negate_if(negated, Expression::call(name, operands)))
    }
}
