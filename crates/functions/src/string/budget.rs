//! The cap on what a function may generate.

use tindra_plan::{Result, ensure};

const BATCH_BYTES: usize = 1 << 30;

/// Counts the bytes written for one batch, so that `repeat` and its like fail before memory runs out.
#[derive(Default)]
pub(crate) struct Budget(usize);

impl Budget {
    #[inline]
    pub fn spend(&mut self, bytes: usize) -> Result<()> {
        self.0 = self.0.saturating_add(bytes);
        ensure!(
            self.0 <= BATCH_BYTES,
            "EXCEED_LIMIT_LENGTH",
            "A function would generate more than the limit of 1 GiB for one batch of rows. Ask for shorter values."
        );
        Ok(())
    }

    #[inline]
    pub fn push(&mut self, out: &mut String, text: &str) -> Result<()> {
        self.spend(text.len())?;
        out.push_str(text);
        Ok(())
    }
}
