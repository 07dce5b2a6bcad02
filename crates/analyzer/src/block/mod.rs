//! The expressions of one step, and the operators that they need beneath them.
//!
//! Subqueries, window functions and generators cannot be computed row by row. Resolving one gives a reference to a
//! column that is still pending; [`Block::lower`] adds the operator that makes the column when it is first needed,
//! which is before or after the aggregation, as the query has it.

mod aggregate;
mod partition;
mod pending;

use indexmap::IndexMap;
use tindra_algebra::Node;
use tindra_expr::{ColumnId, Expr};
use tindra_plan::Result;

pub use aggregate::Groups;
pub use partition::partition_of_row;
pub use pending::{Pending, Subquery};

use crate::environment::Environment;
use crate::expression::Names;
use crate::{Analyzer, Scope};

pub struct Block<'a> {
    pub analyzer: &'a Analyzer,
    pub environment: &'a Environment,
    pub scope: Scope,
    pub names: Names,
    /// A generator is listed under its first column.
    pub pending: IndexMap<ColumnId, Pending>,
    /// The column of row numbers, until a step changes the rows.
    pub row_index: Option<Expr>,
}

impl<'a> Block<'a> {
    pub fn new(analyzer: &'a Analyzer, environment: &'a Environment, scope: Scope) -> Self {
        Self {
            analyzer,
            environment,
            scope,
            names: Names::default(),
            pending: IndexMap::new(),
            row_index: None,
        }
    }

    /// A column that holds the expression.
    pub fn define(&mut self, expr: &Expr) -> Result<Expr> {
        let lowered = self.lower(expr)?;
        Ok(self.scope.define(lowered))
    }

    pub fn filter(&mut self, condition: &Expr) -> Result<()> {
        let condition = self.lower(condition)?;
        self.scope
            .wrap(|input| Node::filter(input, vec![condition]));
        self.row_index = None;
        Ok(())
    }
}
