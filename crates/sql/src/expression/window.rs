//! `OVER` and the `WINDOW` clause.

use std::collections::BTreeMap;

use sqlparser::tokenizer::Token;
use tindra_plan::{
    Expression, FrameBound, Literal, Result, WindowFrame, WindowSpec, bail, ensure, error,
};

use super::{Binding, for_each_child};
use crate::cursor::Cursor;

/// Holds a function and its window's name until the `WINDOW` clause, which comes later, has been read.
const OVER_NAME: &str = "$over";

/// A `WINDOW` clause, whose names Spark matches in their letter case.
pub type NamedWindows = BTreeMap<String, WindowSpec>;

enum Window {
    Named(String),
    Written(Box<WindowSpec>),
}

impl Cursor {
    pub(super) fn over(&mut self, function: Expression) -> Result<Expression> {
        Ok(match self.window()? {
            Window::Written(window) => Expression::Window {
                function: Box::new(function),
                window,
            },
            Window::Named(name) => {
                self.undefined_windows.push(name.clone());
                Expression::call(OVER_NAME, [function, Expression::string(name)])
            }
        })
    }

    fn window(&mut self) -> Result<Window> {
        let named = |cursor: &mut Self| Ok(Window::Named(cursor.name()?));
        match (self.peek(0), self.peek(1), self.peek(2)) {
            (Token::LParen, Token::Word(_), Token::RParen) => self.bracketed(named),
            (Token::LParen, ..) => self
                .bracketed(Self::window_spec)
                .map(|window| Window::Written(Box::new(window))),
            _ => named(self),
        }
    }

    fn window_spec(&mut self) -> Result<WindowSpec> {
        let mut window = WindowSpec::default();
        if self
            .takes_any(&["PARTITION BY", "DISTRIBUTE BY", "CLUSTER BY"])
            .is_some()
        {
            window.partition_by = self.list(Self::expression)?;
        }
        if self.takes_any(&["ORDER BY", "SORT BY"]).is_some() {
            window.order_by = self.list(Self::sort_item)?;
        }
        if let Some(unit) = self.takes_any(&["ROWS", "RANGE"]) {
            let (between, lower) = (self.takes("BETWEEN"), self.frame_bound("PRECEDING")?);
            let upper = if between {
                self.requires("AND")
                    .and_then(|()| self.frame_bound("FOLLOWING"))?
            } else {
                FrameBound::CurrentRow
            };
            window.frame = Some(WindowFrame {
                rows: unit == "ROWS",
                lower,
                upper,
            });
        }
        Ok(window)
    }

    /// `outward` is the one direction in which this end can be unbounded.
    fn frame_bound(&mut self, outward: &str) -> Result<FrameBound> {
        if self.takes("CURRENT ROW") {
            return Ok(FrameBound::CurrentRow);
        }
        let distance = if self.takes("UNBOUNDED") {
            None
        } else {
            Some(self.tighter_than(Binding::Predicate)?)
        };
        Ok(
            match (distance, self.takes_any(&["PRECEDING", "FOLLOWING"])) {
                (_, None) => return Err(self.expected("PRECEDING or FOLLOWING")),
                (None, Some(direction)) if direction == outward => FrameBound::Unbounded,
                (None, Some(direction)) => {
                    let condition = "DATATYPE_MISMATCH.SPECIFIED_WINDOW_FRAME_INVALID_BOUND";
                    return Err(error!(
                        condition,
                        "This end of a frame cannot be UNBOUNDED {direction}."
                    )
                    .in_analysis());
                }
                (Some(distance), _) if matches!(distance.bare(), Expression::Column { .. }) => {
                    bail!(
                        "INVALID_SQL_SYNTAX.INVALID_WINDOW_FRAME_BOUND",
                        "The bound of a frame must be a constant."
                    )
                }
                (Some(distance), Some("PRECEDING")) => FrameBound::Preceding(distance),
                (Some(distance), _) => FrameBound::Following(distance),
            },
        )
    }

    /// Adds the definitions of a `WINDOW` clause, if one comes next.
    pub fn window_clause(&mut self, windows: &mut NamedWindows) -> Result<()> {
        let definition = |cursor: &mut Self| {
            let name = cursor.name()?;
            cursor.requires("AS")?;
            Ok((name, cursor.window()?))
        };
        let mut definitions = self
            .after("WINDOW", |cursor| cursor.list(definition))?
            .unwrap_or_default();
        definitions.sort_by_key(|(_, window)| matches!(window, Window::Named(_)));
        for (name, window) in definitions {
            let window = match window {
                Window::Written(window) => *window,
                Window::Named(other) => windows.get(&other).cloned().ok_or_else(|| {
                    error!(
                        "INVALID_SQL_SYNTAX.UNRESOLVED_WINDOW_REFERENCE",
                        "There is no window `{other}`."
                    )
                })?,
            };
            ensure!(
                windows.insert(name.clone(), window).is_none(),
                "INVALID_SQL_SYNTAX.REPETITIVE_WINDOW_DEFINITION",
                "The window `{name}` is defined twice."
            );
        }
        Ok(())
    }

    /// Writes out the windows that the expression uses by name.
    pub fn write_out_windows(
        &mut self,
        expression: &mut Expression,
        windows: &NamedWindows,
    ) -> Result<()> {
        let mut outcome = Ok(());
        for_each_child(expression, &mut |child| {
            outcome = outcome
                .clone()
                .and_then(|()| self.write_out_windows(child, windows))
        });
        if let Expression::Call(call) = expression
            && call.name == OVER_NAME
            && let [_, Expression::Literal(Literal::String(name))] = call.arguments.as_slice()
            && let Some(window) = windows.get(name)
        {
            if let Some(position) = self.undefined_windows.iter().rposition(|used| used == name) {
                self.undefined_windows.swap_remove(position);
            }
            let function = Box::new(call.arguments.swap_remove(0));
            *expression = self.limits.copy(&Expression::Window {
                function,
                window: Box::new(window.clone()),
            })?;
        }
        outcome
    }
}
