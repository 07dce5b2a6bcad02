//! Row-wise work on several threads, where there are fewer partitions left than threads.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::task::Poll;

use futures::future::{self, Either};
use futures::stream::{self, FuturesOrdered};
use futures::{StreamExt, TryFutureExt};
use tindra_expr::{BATCH_ROWS, Rows};
use tindra_plan::Result;

use crate::executor::Executor;
use crate::gather::lost;
use crate::monitor::Meter;
use crate::part::{Part, map_parts};

/// A smaller batch is not worth handing to another thread.
const FEWEST_ROWS: usize = BATCH_ROWS / 8;

/// What the partitions of one operator share.
struct Spreader<M> {
    map: M,
    meter: Option<Arc<Meter>>,
    threads: usize,
    ahead: usize,
    /// How many partitions have input left.
    unfinished: AtomicUsize,
}

impl<M: Fn(Rows) -> Result<Rows> + Send + Sync + 'static> Spreader<M> {
    /// How many batches a partition may work on at once, for now.
    fn at_once(&self) -> usize {
        match self.unfinished.load(Relaxed).max(1) {
            left if left < self.threads => self.ahead.div_ceil(left),
            _ => 1,
        }
    }

    async fn map_elsewhere(self: Arc<Self>, rows: Rows) -> Result<Rows> {
        match &self.meter {
            Some(meter) => meter.timing(|| (self.map)(rows)),
            None => (self.map)(rows),
        }
    }

    fn start(
        self: &Arc<Self>,
        rows: Result<Rows>,
        is_shared: bool,
    ) -> impl Future<Output = Result<Rows>> + use<M> {
        match rows {
            Ok(rows) if is_shared && rows.len() >= FEWEST_ROWS => {
                let task = tokio::spawn(self.clone().map_elsewhere(rows));
                Either::Left(task.unwrap_or_else(|failure| Err(lost(failure))))
            }
            rows => Either::Right(future::ready(rows.and_then(&self.map))),
        }
    }

    fn map_part(self: Arc<Self>, part: Part) -> Part {
        let (mut input, mut started) = (Some(part), FuturesOrdered::new());
        stream::poll_fn(move |context| {
            let at_once = self.at_once();
            while let Some(part) = input.as_mut().filter(|_| started.len() < at_once) {
                match part.poll_next_unpin(context) {
                    Poll::Ready(Some(rows)) => started.push_back(self.start(rows, at_once > 1)),
                    Poll::Ready(None) => {
                        self.unfinished.fetch_sub(1, Relaxed);
                        input = None;
                    }
                    Poll::Pending => break,
                }
            }
            match started.poll_next_unpin(context) {
                Poll::Ready(None) if input.is_some() => Poll::Pending,
                next => next,
            }
        })
        .boxed()
    }
}

impl Executor {
    /// [`map_parts`] that works on several batches of a partition at once while threads would be idle: after a limit
    /// or a sort, over a few large files, and towards the end of any scan. The order of the batches stays.
    pub(crate) fn spread(
        &self,
        parts: Vec<Part>,
        map: impl Fn(Rows) -> Result<Rows> + Send + Sync + 'static,
    ) -> Vec<Part> {
        if self.workers.threads() == 1 {
            return map_parts(parts, map);
        }
        let spreader = Arc::new(Spreader {
            map,
            meter: self.meter.clone(),
            threads: self.workers.threads(),
            ahead: self.ahead(),
            unfinished: AtomicUsize::new(parts.len()),
        });
        let spread = |part| spreader.clone().map_part(part);
        parts.into_iter().map(spread).collect()
    }
}
