//! `window(time, …)`, which repeats each row for each of its windows before the rest of the step sees it.

use tindra_expr::Expr;
use tindra_plan::{Error, Expression, Grouping, Result, ensure};

use crate::block::Block;

impl Block<'_> {
    /// The column of a generator of windows. Equal calls share one.
    pub(super) fn time_window(&mut self, windows: &Expr) -> Result<Expr> {
        if let Some((identity, column)) = &self.names.time_window {
            ensure!(
                *identity == windows.identity(),
                "MULTIPLE_TIME_WINDOWS",
                "One step takes one time window. Select each in a step of its own."
            );
            return Ok(column.clone());
        }
        let Some(window) = self.generated(windows, &[], false)?.pop() else {
            return Err(Error::internal("A time window has no column."));
        };
        let column = self.lower(&window.expr)?;
        self.names.time_window = Some((windows.identity(), column.clone()));
        Ok(column)
    }

    /// The select list may call a time window among the keys `window`, so that is resolved first.
    pub fn time_window_among(&mut self, grouping: &Grouping) -> Result<()> {
        if let Grouping::Keys(keys) | Grouping::Sets { keys, .. } = grouping {
            for key in keys {
                if matches!(key.bare(), Expression::Call(call) if call.name.eq_ignore_ascii_case("window"))
                {
                    self.resolve(key)?;
                }
            }
        }
        Ok(())
    }
}
