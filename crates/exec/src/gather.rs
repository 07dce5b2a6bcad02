//! Running partitions in parallel and reading them in order.

use std::collections::VecDeque;

use futures::StreamExt;
use tindra_expr::Interrupt;
use tindra_plan::{Error, Result};
use tokio::sync::mpsc;
use tokio::task::{JoinError, JoinHandle};

use crate::part::Part;
use crate::turn::{Turns, end_turn};

/// Batches that a partition may compute ahead of its reader. It holds most partitions whole, so workers seldom wait.
const BUFFERED_BATCHES: usize = 32;

struct Running<T> {
    items: mpsc::Receiver<Result<T>>,
    task: JoinHandle<()>,
}

impl<T> Drop for Running<T> {
    fn drop(&mut self) {
        self.task.abort();
    }
}

/// Why a task gave no result.
pub fn lost(failure: JoinError) -> Error {
    failure
        .try_into_panic()
        .map_or_else(|_| Error::cancelled(), Error::from_panic)
}

async fn send_all<T>(mut part: Part<T>, sender: mpsc::Sender<Result<T>>) {
    while let Some(item) = part.next().await {
        if sender.capacity() == 0 {
            end_turn();
        }
        let failed = item.is_err();
        if sender.send(item).await.is_err() || failed {
            break;
        }
    }
}

/// Partitions start in order. About `threads` of them compute at a time, and at most `ahead` are unread.
pub fn gather<T: Send + 'static>(
    parts: Vec<Part<T>>,
    threads: usize,
    ahead: usize,
    interrupt: Interrupt,
) -> Part<T> {
    let turns = Turns::new(parts.len(), threads);
    let waiting = parts.into_iter().enumerate().map(move |(at, part)| {
        let (sender, items) = mpsc::channel(BUFFERED_BATCHES);
        let task = tokio::spawn(turns.take(at, send_all(part, sender)));
        Running { items, task }
    });
    let state = (waiting, VecDeque::<Running<T>>::new(), interrupt);
    futures::stream::try_unfold(
        state,
        move |(mut waiting, mut running, interrupt)| async move {
            loop {
                interrupt.check()?;
                running.extend(waiting.by_ref().take(ahead - running.len()));
                let Some(first) = running.front_mut() else {
                    return Ok(None);
                };
                if let Some(item) = first.items.recv().await {
                    return Ok(Some((item?, (waiting, running, interrupt))));
                }
                if let Err(failure) = (&mut first.task).await {
                    return Err(lost(failure));
                }
                running.pop_front();
            }
        },
    )
    .boxed()
}
