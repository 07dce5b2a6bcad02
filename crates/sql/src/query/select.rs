//! One `SELECT` block.

use sqlparser::tokenizer::Token;
use tindra_plan::{Expression, Input, Operation, Origin, Result, Select, SortOrder, error};

use super::Body;
use crate::cursor::{Cursor, is_one_of};
use crate::expression::NamedWindows;
use crate::tokens::{HINT_END, HINT_START};

pub struct Block {
    select: Select,
    hints: Vec<(String, Vec<Expression>)>,
    pub windows: NamedWindows,
    origin: Origin,
}

impl Block {
    /// A select list alone.
    pub fn projection(input: Input, columns: Vec<Expression>, origin: Origin) -> Self {
        let select = Select {
            input,
            columns,
            grouping: None,
            having: None,
            qualify: None,
            distinct: false,
            order: Vec::new(),
        };
        Self {
            select,
            hints: Vec::new(),
            windows: NamedWindows::new(),
            origin,
        }
    }
}

impl Cursor {
    /// `source` is the input, if it came before the keyword.
    pub(super) fn select(&mut self, source: Option<Input>) -> Result<Body> {
        let origin = self.origin();
        self.requires("SELECT")?;
        let (hints, distinct) = (self.hints()?, self.distinct());
        let is_transform = self.sees("TRANSFORM") && *self.peek(1) == Token::LParen;
        if is_transform
            && is_one_of(
                self.peek(self.past_brackets(1)),
                &["USING", "ROW", "RECORDWRITER"],
            )
        {
            return Err(self.unsupported("SELECT TRANSFORM with a script"));
        }
        let columns = self.list(Self::named_expression)?;
        let input = match source {
            Some(input) => input,
            None if self.takes("FROM") => self.tables()?,
            None => {
                forbid_trailing_comma(&columns)?;
                Operation::OneRow.into()
            }
        };
        let mut input = self.lateral_views(input)?;
        if self.takes("WHERE") {
            input = self.filter(input)?;
        }
        let mut block = Block {
            hints,
            ..Block::projection(input, columns, origin)
        };
        block.select.distinct = distinct;
        block.select.grouping = self.after("GROUP BY", Self::grouping)?;
        block.select.having = self.after("HAVING", Self::expression)?;
        self.window_clause(&mut block.windows)?;
        block.select.qualify = self.after("QUALIFY", Self::expression)?;
        Ok(Body::Select(Box::new(block)))
    }

    pub(super) fn filter(&mut self, input: Input) -> Result<Input> {
        let (origin, condition) = (self.origin(), self.expression()?);
        self.step(Operation::Filter { input, condition }, origin)
    }

    fn hints(&mut self) -> Result<Vec<(String, Vec<Expression>)>> {
        let mut hints = Vec::new();
        while self.eat(&HINT_START) {
            while !self.eat(&HINT_END) {
                let name = self.name()?;
                let parameters = if *self.peek(0) == Token::LParen {
                    self.bracketed_items(Self::expression)?
                } else {
                    Vec::new()
                };
                hints.push((name, parameters));
                self.eat(&Token::Comma);
            }
        }
        Ok(hints)
    }

    pub(super) fn finish_select(&mut self, block: Block, order: Vec<SortOrder>) -> Result<Input> {
        let Block {
            mut select,
            hints,
            windows,
            origin,
        } = block;
        select.order = order;
        if !windows.is_empty() {
            let order = select.order.iter_mut().map(|key| &mut key.child);
            for expression in select
                .columns
                .iter_mut()
                .chain(&mut select.having)
                .chain(&mut select.qualify)
                .chain(order)
            {
                self.write_out_windows(expression, &windows)?;
            }
        }
        let input = self.step(Operation::Select(Box::new(select)), origin.clone())?;
        hints
            .into_iter()
            .rev()
            .try_fold(input, |input, (name, parameters)| {
                self.step(
                    Operation::Hint {
                        input,
                        name,
                        parameters,
                    },
                    origin.clone(),
                )
            })
    }
}

/// `SELECT a, FROM t` reads as a column `FROM` with the alias `t`.
fn forbid_trailing_comma(columns: &[Expression]) -> Result<()> {
    if let [_, .., Expression::Alias { child, .. }] = columns
        && let Expression::At { origin, child } = &**child
        && matches!(&**child, Expression::Column { name, .. } if name[0].eq_ignore_ascii_case("FROM"))
    {
        return Err(
            error!("TRAILING_COMMA_IN_SELECT", "Remove the comma before FROM.")
                .in_analysis()
                .at(Some(origin)),
        );
    }
    Ok(())
}
