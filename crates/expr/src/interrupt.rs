//! Cancellation.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tindra_plan::{Error, Result};

/// Set once when a request is cancelled. Long loops check it between batches.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn check(&self) -> Result<()> {
        if self.0.load(Ordering::Relaxed) {
            Err(Error::cancelled())
        } else {
            Ok(())
        }
    }

    /// The bare flag, for kernels that know nothing of our errors.
    pub fn flag(&self) -> &AtomicBool {
        &self.0
    }
}
