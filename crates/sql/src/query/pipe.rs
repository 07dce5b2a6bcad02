//! The operators that follow `|>`.

use sqlparser::tokenizer::Token;
use tindra_plan::{Aggregates, Expression, Grouping, Input, Operation, Origin, Result, ensure};

use super::{Block, Body};
use crate::cursor::Cursor;
use crate::expression::ordinal;

impl Cursor {
    pub(super) fn pipe(&mut self, input: Input) -> Result<Input> {
        let (origin, start) = (self.origin(), self.position);
        let body = match self.takes_any(&["EXTEND", "DROP", "SET", "AS", "WHERE", "AGGREGATE"]) {
            Some("EXTEND") => {
                let columns = std::iter::once(Expression::star())
                    .chain(self.list(Self::named_expression)?)
                    .collect();
                Body::Select(Box::new(Block::projection(input, columns, origin)))
            }
            Some("DROP") => {
                let kept = Expression::Star {
                    target: Vec::new(),
                    except: self.list(Self::path)?,
                    relation: None,
                };
                Body::Select(Box::new(Block::projection(input, vec![kept], origin)))
            }
            Some("SET") => return self.assignments(input),
            Some("AS") => {
                let name = self.name()?;
                return self.step(
                    Operation::Alias {
                        input,
                        name,
                        columns: Vec::new(),
                    },
                    origin,
                );
            }
            Some("WHERE") => return self.filter(input),
            Some(_) => return self.aggregate(input, origin),
            None if self.sees("SELECT") => self.select(Some(input))?,
            None => {
                let sampled = self.sample(input)?;
                let joined = self.extensions(sampled)?;
                self.set_operations(Body::Finished(joined), true)?
            }
        };
        let output = self.result_clauses(body)?;
        if self.position == start {
            Err(self.expected("an operator such as SELECT or WHERE"))
        } else {
            Ok(output)
        }
    }

    /// Each assignment sees the ones before it.
    fn assignments(&mut self, mut input: Input) -> Result<Input> {
        loop {
            let (origin, name) = (self.origin(), self.name()?);
            self.expect(&Token::Eq)?;
            let columns = vec![self.expression()?.alias(&name)];
            // This step has no effect but to check that the column is there, which `WithColumns` does not.
            let check = Operation::Repartition {
                input,
                partitions: None,
                columns: vec![Expression::column(name)],
                shuffle: true,
            };
            let checked = self.step(check, origin.clone())?;
            input = self.step(
                Operation::WithColumns {
                    input: checked,
                    columns,
                },
                origin,
            )?;
            if !self.eat(&Token::Comma) {
                return Ok(input);
            }
        }
    }

    fn aggregate(&mut self, input: Input, origin: Origin) -> Result<Input> {
        let aggregates = if self.sees("GROUP BY") {
            Vec::new()
        } else {
            self.list(Self::named_expression)?
        };
        let key = |cursor: &mut Self| {
            ensure!(
                !cursor.sees("GROUPING SETS")
                    && !((cursor.sees("ROLLUP") || cursor.sees("CUBE"))
                        && *cursor.peek(1) == Token::LParen),
                "UNSUPPORTED_FEATURE.PIPE_OPERATOR_AGGREGATE_UNSUPPORTED_CASE",
                "AGGREGATE takes no grouping sets. Use SELECT with GROUP BY."
            );
            cursor.named_expression().map(ordinal)
        };
        let grouping = Grouping::Keys(
            self.after("GROUP BY", |cursor| cursor.list(key))?
                .unwrap_or_default(),
        );
        self.step(
            Operation::Aggregate {
                input,
                grouping,
                aggregates: Aggregates::Expressions(aggregates),
                pivot: None,
            },
            origin,
        )
    }
}
