//! Expressions.

mod call;
mod constant;
mod infix;
mod operand;
mod window;

use sqlparser::tokenizer::Token;
use tindra_plan::{Expression, Literal, Origin, Result, SortOrder, SubqueryTest};

use self::infix::Binding;
pub use self::window::NamedWindows;
use crate::cursor::Cursor;

impl Cursor {
    pub fn expression(&mut self) -> Result<Expression> {
        self.tighter_than(Binding::Nothing)
    }

    /// An expression with its alias or aliases, if it has any.
    pub fn named_expression(&mut self) -> Result<Expression> {
        let child = self.expression()?;
        let names = if self.takes("AS") || *self.peek(0) == Token::LParen || self.sees_alias() {
            self.one_or_bracketed(Self::name)?
        } else {
            return Ok(child);
        };
        Ok(Expression::Alias {
            child: Box::new(child),
            names,
            metadata: None,
        })
    }

    pub fn sort_item(&mut self) -> Result<SortOrder> {
        let child = self.expression()?;
        let ascending = self.takes_any(&["ASC", "DESC"]) != Some("DESC");
        let nulls_first = self
            .takes_any(&["NULLS FIRST", "NULLS LAST"])
            .map_or(ascending, |phrase| phrase == "NULLS FIRST");
        Ok(SortOrder {
            child,
            ascending,
            nulls_first,
        })
    }
}

fn located(origin: Origin, child: Expression) -> Expression {
    Expression::At {
        origin,
        child: Box::new(child),
    }
}

/// In `GROUP BY` and `ORDER BY`, an integer stands for a column of the select list.
pub fn ordinal(expression: Expression) -> Expression {
    if let Expression::Literal(Literal::Integer(position)) = expression {
        Expression::Ordinal(position)
    } else {
        expression
    }
}

/// `(a, b)`, which Spark reads as `named_struct('a', a, 'b', b)`. It has no place, unlike a call that was written so.
fn row(fields: Vec<Expression>) -> Expression {
    if fields
        .iter()
        .any(|field| matches!(field, Expression::Star { .. }))
    {
        return Expression::call("struct", fields);
    }
    let labelled = fields.into_iter().enumerate().flat_map(|(index, field)| {
        let label = match field.bare() {
            Expression::Column { name, .. } | Expression::Alias { names: name, .. } => {
                name.last().map(Expression::string)
            }
            Expression::Extract { key, .. }
                if matches!(**key, Expression::Literal(Literal::String(_))) =>
            {
                Some((**key).clone())
            }
            _ => None,
        };
        [
            label.unwrap_or_else(|| Expression::string(format!("col{}", index + 1))),
            field,
        ]
    });
    Expression::call("named_struct", labelled)
}

/// The fields of `(a, b)` or `struct(a, b)`. Anything else is a row of one.
pub fn row_fields(expression: Expression) -> Vec<Expression> {
    let unnamed = |field| {
        if let Expression::Alias { child, .. } = field {
            *child
        } else {
            field
        }
    };
    match expression {
        Expression::Call(row) if row.name == "named_struct" => row
            .arguments
            .into_iter()
            .skip(1)
            .step_by(2)
            .map(unnamed)
            .collect(),
        Expression::At { origin, child } => match *child {
            Expression::Call(call) if call.name == "struct" => {
                call.arguments.into_iter().map(unnamed).collect()
            }
            other => vec![located(origin, other)],
        },
        other => vec![other],
    }
}

/// Visits the expressions directly inside one that SQL text gave. It does not enter subqueries.
pub fn for_each_child(expression: &mut Expression, visit: &mut dyn FnMut(&mut Expression)) {
    match expression {
        Expression::At { child, .. }
        | Expression::Alias { child, .. }
        | Expression::Cast { child, .. }
        | Expression::NamedArgument { value: child, .. }
        | Expression::Lambda { body: child, .. } => visit(child),
        Expression::Extract { child, key } => [child, key].into_iter().for_each(|part| visit(part)),
        Expression::Call(call) => {
            let order = call.within_group.iter_mut().map(|key| &mut key.child);
            call.arguments
                .iter_mut()
                .chain(&mut call.filter)
                .chain(order)
                .for_each(visit);
        }
        Expression::Window { function, window } => {
            let order = window.order_by.iter_mut().map(|key| &mut key.child);
            window
                .partition_by
                .iter_mut()
                .chain(order)
                .chain([&mut **function])
                .for_each(visit);
        }
        Expression::Subquery {
            test: SubqueryTest::In(values),
            ..
        } => values.iter_mut().for_each(visit),
        _ => {}
    }
}
