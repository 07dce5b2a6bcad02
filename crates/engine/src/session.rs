//! A session: its settings, views and running requests.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use tindra_analyzer::{View, Views};
use tindra_exec::Workers;
use tindra_expr::Interrupt;
use tindra_plan::{Attachment, Expression, Result};

use crate::conf::Conf;
use crate::job::{Event, Job};
use crate::{Deferred, catalog, threads};

#[derive(Clone, Default)]
pub(crate) struct State {
    pub conf: Conf,
    pub views: Arc<Views>,
    pub made_global: Vec<Weak<View>>,
    /// JavaScript functions that SQL can call, by lower-case name.
    pub functions: Arc<BTreeMap<String, Expression>>,
}

pub struct Session {
    pub(crate) workers: &'static Workers,
    state: Mutex<State>,
    /// The requests that are running, and the queries that have rows left to fetch.
    running: Mutex<Vec<Weak<Interrupt>>>,
}

impl Session {
    /// 0 threads means all cores.
    pub fn new(threads: usize) -> Result<Arc<Self>> {
        Ok(Arc::new(Self {
            workers: threads::workers(threads)?,
            state: Mutex::default(),
            running: Mutex::default(),
        }))
    }

    pub(crate) fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts a request, on the session as it is at this moment. `notify` gets one reply or error, last.
    pub fn request(
        self: &Arc<Self>,
        json: String,
        attachments: Vec<Attachment>,
        notify: Box<dyn Fn(Event) + Send + Sync>,
    ) -> Job {
        let interrupt = Arc::new(Interrupt::default());
        let mut running = self.running.lock().unwrap_or_else(PoisonError::into_inner);
        running.retain(|other| other.strong_count() > 0);
        running.push(Arc::downgrade(&interrupt));
        Job::start(self, interrupt, json, attachments, notify)
    }

    pub fn stop(&self) {
        let running =
            std::mem::take(&mut *self.running.lock().unwrap_or_else(PoisonError::into_inner));
        running
            .iter()
            .filter_map(Weak::upgrade)
            .for_each(|interrupt| interrupt.raise());
        let state = Deferred::new(std::mem::take(&mut *self.state()));
        catalog::forget(&state);
    }
}
