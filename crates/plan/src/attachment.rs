//! Native state that a JavaScript object keeps alive.

use std::any::Any;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use crate::Result;

type State = Arc<dyn Any + Send + Sync>;

/// A cell shared by a JavaScript handle and every plan that mentions it: local rows, a cache, a fitted model,
/// an inferred schema. Its content is freed when the last of them goes. On the wire it is an index into the
/// handles that travel beside the JSON.
#[derive(Clone, Default, ts_rs::TS)]
#[ts(
    type = "import(\"../attachment.js\").Attachment",
    rename = "AttachmentRef"
)]
pub struct Attachment(Arc<Mutex<Option<State>>>);

impl Attachment {
    pub fn holding<T: Any + Send + Sync>(value: Arc<T>) -> Self {
        Self(Arc::new(Mutex::new(Some(value))))
    }

    fn lock(&self) -> std::sync::MutexGuard<'_, Option<State>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The content, if there is one of that type.
    pub fn get<T: Any + Send + Sync>(&self) -> Option<Arc<T>> {
        self.lock().clone()?.downcast().ok()
    }

    pub fn set<T: Any + Send + Sync>(&self, value: Arc<T>) {
        *self.lock() = Some(value);
    }

    /// Equal for two handles to one cell.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    pub fn clear(&self) {
        self.lock().take();
    }

    /// The content, made on first use. Concurrent callers wait for the first. `make` is shown the old content.
    pub fn get_or_make<T: Any + Send + Sync>(
        &self,
        make: impl FnOnce(Option<&State>) -> Result<T>,
    ) -> Result<Arc<T>> {
        let mut state = self.lock();
        if let Some(Ok(made)) = state.clone().map(Arc::downcast) {
            return Ok(made);
        }
        let made = Arc::new(make(state.as_ref())?);
        *state = Some(made.clone());
        Ok(made)
    }
}

impl fmt::Debug for Attachment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Attachment")
    }
}

impl PartialEq for Attachment {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}
