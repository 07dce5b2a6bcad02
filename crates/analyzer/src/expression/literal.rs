//! Literals, and their names as columns.

use std::sync::Arc;

use arrow::array::{BinaryViewArray, IntervalMonthDayNanoArray};
use arrow::datatypes::IntervalMonthDayNano;
use tindra_expr::{CastMode, Expr};
use tindra_plan::{DataType, Expression, Literal, Result, ensure, error};

use crate::block::Block;
use crate::environment::Environment;
use crate::{Analyzer, Scope};

impl Analyzer {
    pub(crate) fn literal(&self, literal: &Literal) -> Result<Expr> {
        let value = match literal {
            Literal::Null => return Ok(Expr::null(DataType::Null)),
            Literal::Boolean(value) => return Ok(Expr::boolean(*value)),
            Literal::Integer(value) => return Ok(Expr::integer(*value)),
            Literal::String(text) => return Ok(Expr::string(text)),
            Literal::Binary(bytes) => {
                let hex: String = bytes.iter().map(|byte| format!("{byte:02X}")).collect();
                let array = BinaryViewArray::from_iter_values([bytes]);
                return Ok(
                    Expr::from_array(DataType::Binary, Arc::new(array))?.named(format!("X'{hex}'"))
                );
            }
            Literal::Typed { text, data_type } => {
                let data_type = Self::data_type(&tindra_plan::TypeSpec::Type(data_type.clone()))?;
                let cast = self.context.library.cast(
                    &self.context,
                    Expr::string(text),
                    &data_type,
                    CastMode::Ansi,
                )?;
                let invalid = || {
                    error!(
                        "INVALID_TYPED_LITERAL",
                        "`{text}` is not a valid {}.",
                        data_type.sql()
                    )
                };
                let value = cast.constant().ok().flatten().ok_or_else(invalid)?;
                Expr::from_array(data_type, value.inner().clone())?
            }
            Literal::Interval {
                months,
                days,
                microseconds,
                data_type,
            } => {
                let overflow =
                    || error!("INTERVAL_ARITHMETIC_OVERFLOW", "The interval is too long.");
                match data_type {
                    DataType::YearMonthInterval { .. } => Expr::literal(data_type.clone(), *months),
                    DataType::DayTimeInterval { .. } => {
                        let total = i128::from(*days) * 86_400_000_000 + i128::from(*microseconds);
                        Expr::literal(
                            data_type.clone(),
                            i64::try_from(total).map_err(|_| overflow())?,
                        )
                    }
                    _ => {
                        let parts = IntervalMonthDayNano::new(
                            *months,
                            *days,
                            microseconds.checked_mul(1000).ok_or_else(overflow)?,
                        );
                        Expr::from_array(
                            DataType::CalendarInterval,
                            Arc::new(IntervalMonthDayNanoArray::from(vec![parts])),
                        )?
                    }
                }
            }
        };
        let text = self.text_of(&value)?.unwrap_or_else(|| "NULL".into());
        let name = match &value.data_type {
            DataType::Date
            | DataType::Timestamp
            | DataType::TimestampNtz
            | DataType::CalendarInterval => {
                format!("{} '{text}'", value.data_type.sql())
            }
            _ => text,
        };
        Ok(value.named(name))
    }

    /// Resolves an expression that may read no column. `what` starts the error's sentence.
    pub(crate) fn constant(
        &self,
        expression: &Expression,
        environment: &Environment,
        condition: &str,
        what: &str,
    ) -> Result<Expr> {
        Block::new(self, environment, Scope::one_row()).constant(expression, condition, what)
    }
}

impl Block<'_> {
    /// [`Analyzer::constant`] where there are columns, so that naming one is not taken for a misspelling.
    pub fn constant(
        &mut self,
        expression: &Expression,
        condition: &str,
        what: &str,
    ) -> Result<Expr> {
        let expr = self.resolve(expression)?;
        ensure!(
            expr.is_constant(),
            condition,
            "{what} must be a constant, and `{}` is not.",
            expr.name
        );
        Ok(expr)
    }
}
