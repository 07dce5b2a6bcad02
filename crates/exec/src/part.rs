//! Partitions: streams of batches that share their thread with other queries.

use std::sync::Arc;
use std::task::Poll;

use futures::stream::BoxStream;
use futures::{StreamExt, TryStreamExt, future, stream};
use tindra_expr::{BATCH_ROWS, Interrupt, Rows};
use tindra_plan::Result;

/// One partition. Nothing runs until it is polled.
pub type Part<T = Rows> = BoxStream<'static, Result<T>>;

/// Work in short steps, each of which may give an item.
pub type Steps<T = Rows> = Box<dyn Iterator<Item = Result<Option<T>>> + Send>;

/// A partition of items that are already computed.
pub fn ready<T: Send + 'static>(
    items: impl IntoIterator<Item = T, IntoIter: Send + 'static>,
) -> Part<T> {
    stream::iter(items.into_iter().map(Ok)).boxed()
}

/// A partition of one item, computed on a worker.
pub fn task<T: Send + 'static>(work: impl FnOnce() -> Result<T> + Send + 'static) -> Part<T> {
    stream::once(async move { work() }).boxed()
}

/// Steps that are set up when the first is wanted.
pub fn lazily<T: Send + 'static>(
    open: impl FnOnce() -> Result<Steps<T>> + Send + 'static,
) -> Steps<T> {
    let opened =
        |open: Result<Steps<T>>| open.unwrap_or_else(|error| Box::new([Err(error)].into_iter()));
    Box::new(std::iter::once_with(open).flat_map(opened))
}

/// Goes to the back of this thread's queue, where an idle thread can take the task. Tokio's `yield_now` would hide it
/// until this thread has run out of others.
fn requeue() -> impl Future<Output = ()> {
    let mut has_waited = false;
    std::future::poll_fn(move |context| {
        if std::mem::replace(&mut has_waited, true) {
            return Poll::Ready(());
        }
        context.waker().wake_by_ref();
        Poll::Pending
    })
}

/// Gives up the thread between steps, which lets other queries in and a dropped query stop.
pub fn paced<T: Send + 'static>(steps: Steps<T>, interrupt: &Interrupt) -> Part<T> {
    let next = |(mut steps, interrupt, mut is_first): (Steps<T>, Interrupt, bool)| async move {
        loop {
            if !std::mem::take(&mut is_first) {
                requeue().await;
            }
            interrupt.check()?;
            match steps.next().transpose()? {
                Some(Some(item)) => return Ok(Some((item, (steps, interrupt, false)))),
                Some(None) => {}
                None => return Ok(None),
            }
        }
    };
    stream::try_unfold((steps, interrupt.clone(), true), next).boxed()
}

/// Cuts rows into batches of the usual size.
pub fn in_batches(rows: Rows) -> Steps {
    let starts = (0..rows.len()).step_by(BATCH_ROWS);
    Box::new(
        starts.map(move |start| Ok(Some(rows.slice(start, BATCH_ROWS.min(rows.len() - start))))),
    )
}

pub fn without_empty(part: Part) -> Part {
    part.try_filter(|rows| future::ready(!rows.is_empty()))
        .boxed()
}

pub fn map_part<T: 'static, U: 'static>(
    part: Part<T>,
    mut map: impl FnMut(T) -> Result<U> + Send + 'static,
) -> Part<U> {
    part.map(move |item| map(item?)).boxed()
}

pub fn map_parts<T: 'static, U: 'static>(
    parts: Vec<Part<T>>,
    map: impl Fn(T) -> Result<U> + Send + Sync + 'static,
) -> Vec<Part<U>> {
    let map = Arc::new(map);
    let each = |part| {
        let map = map.clone();
        map_part(part, move |item| map(item))
    };
    parts.into_iter().map(each).collect()
}

/// [`map_parts`] where each item gives any number of others, in [`paced`] steps.
pub fn flat_map_parts<T: 'static, U: Send + 'static>(
    parts: Vec<Part<T>>,
    interrupt: &Interrupt,
    map: impl Fn(T) -> Result<Steps<U>> + Send + Sync + 'static,
) -> Vec<Part<U>> {
    let interrupt = interrupt.clone();
    let parts = map_parts(parts, move |item| Ok(paced(map(item)?, &interrupt)));
    let flat = |part: Part<Part<U>>| part.try_flatten().boxed();
    parts.into_iter().map(flat).collect()
}
