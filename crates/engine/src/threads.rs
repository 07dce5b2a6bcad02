//! The engine's threads. They are its own, so neither libuv's pool nor a worker's exit affects them.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::sync::mpsc::{Sender, channel};
use std::sync::{LazyLock, Mutex, PoisonError};

use tindra_exec::Workers;
use tindra_plan::Result;

const MAX_THREADS: usize = 1024;

/// Sessions with the same thread count share threads, which last as long as the process. 0 means all cores.
pub fn workers(threads: usize) -> Result<&'static Workers> {
    static STARTED: Mutex<BTreeMap<usize, &'static Workers>> = Mutex::new(BTreeMap::new());
    let threads = NonZero::new(threads)
        .or_else(|| std::thread::available_parallelism().ok())
        .map_or(1, NonZero::get)
        .min(MAX_THREADS);
    let mut started = STARTED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(workers) = started.get(&threads) {
        return Ok(workers);
    }
    let workers = Box::leak(Box::new(Workers::new(threads)?));
    Ok(started.entry(threads).or_insert(workers))
}

/// A value that JavaScript owns and an engine thread drops: freeing a cache would stall the event loop,
/// and freeing a long plan recurses deeper than JavaScript's stack allows.
pub struct Deferred<T: Send + 'static>(Option<T>);

impl<T: Send> Deferred<T> {
    pub fn new(value: T) -> Self {
        Self(Some(value))
    }
}

impl<T: Send> std::ops::Deref for Deferred<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_ref().expect("only `drop` takes the value")
    }
}

impl<T: Send> Drop for Deferred<T> {
    fn drop(&mut self) {
        static BIN: LazyLock<Sender<Box<dyn Send>>> = LazyLock::new(|| {
            let (bin, contents) = channel();
            // If the thread cannot start, sending fails and the value is dropped in place.
            let _ = std::thread::Builder::new()
                .name("tindra-free".into())
                .stack_size(256 << 20)
                .spawn(|| contents.into_iter().for_each(drop));
            bin
        });
        let _ = BIN.send(Box::new(self.0.take()));
    }
}
