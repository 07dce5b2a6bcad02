//! Partitions start in turn, as threads come free.
//!
//! More partitions than threads would only take turns batch by batch, each with its own buffers, and all end at once,
//! so that their reader would have its whole work left when the threads have none.

use std::cell::Cell;

use tokio::sync::watch;

/// Counts the partitions that have had their turn.
pub struct Turns {
    ended: watch::Sender<usize>,
    partitions: usize,
    threads: usize,
}

/// Dropping it lets the next partition start.
struct Turn(watch::Sender<usize>);

impl Drop for Turn {
    fn drop(&mut self) {
        self.0.send_modify(|ended| *ended += 1);
    }
}

tokio::task_local!(static TURN: Cell<Option<Turn>>);

impl Turns {
    pub fn new(partitions: usize, threads: usize) -> Self {
        Self {
            ended: watch::Sender::new(0),
            partitions,
            threads,
        }
    }

    /// How many turns must end before a partition starts. The last few, too few to fill the threads by themselves,
    /// start together with the one before them.
    fn due(&self, partition: usize) -> usize {
        let last = self.partitions.saturating_sub(self.threads);
        (partition.min(last) + 1).saturating_sub(self.threads)
    }

    /// Runs a partition's work once its turn has come.
    pub fn take<F: Future>(
        &self,
        partition: usize,
        work: F,
    ) -> impl Future<Output = F::Output> + use<F> {
        let (ended, due) = (self.ended.clone(), self.due(partition));
        async move {
            // It fails only once every sender is gone, and this is one.
            let _ = ended.subscribe().wait_for(|ended| *ended >= due).await;
            TURN.scope(Cell::new(Some(Turn(ended))), work).await
        }
    }
}

/// Lets the next partition start, as this one is about to wait for something other than the engine's threads.
pub fn end_turn() {
    let _ = TURN.try_with(Cell::take);
}
