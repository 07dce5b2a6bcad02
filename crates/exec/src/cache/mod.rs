//! `cache()`: rows computed once and kept in memory, or on disk when they do not fit or other work needs the room.

mod numbers;
mod packing;
mod texts;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use arrow::array::RecordBatch;
use arrow::compute::BatchCoalescer;
use arrow::datatypes::SchemaRef;
use futures::{StreamExt, TryStreamExt, stream};
use tindra_algebra::Branch;
use tindra_expr::{BATCH_ROWS, ColumnId, Evict, Retained, Rows};
use tindra_plan::{Attachment, DataType, Result};

use crate::columns::{Columns, Projection};
use crate::executor::Executor;
use crate::part::{Part, paced};
use crate::spill::{Stash, Stored, batch_bytes, total_bytes};

/// Long rows end a batch early.
const MOST_BATCH_BYTES: usize = 32 << 20;

/// V8 knows nothing of files, so each cache counts as this much more, and dropped ones are collected before the
/// process runs out of descriptors.
const FILE_BYTES: usize = 1 << 18;

struct Cache {
    name: String,
    types: Vec<DataType>,
    /// Of the batches before they were packed.
    schema: SchemaRef,
    partitions: Vec<Vec<Mutex<Stored>>>,
    stash: Arc<Stash>,
    _retained: Retained,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Cache {
    fn batches(&self) -> impl DoubleEndedIterator<Item = MutexGuard<'_, Stored>> {
        self.partitions.iter().flatten().map(lock)
    }
}

impl Evict for Cache {
    fn evict(&self, mut bytes: usize) {
        for mut batch in self.batches().rev().filter(|batch| batch.is_in_memory()) {
            // If the disk refuses, the batch stays, and whoever wanted its room is refused in turn.
            if bytes == 0 || self.stash.evict(&mut batch).is_err() {
                break;
            }
            bytes = bytes.saturating_sub(batch.bytes);
        }
    }
}

/// The caches that a session has filled.
#[derive(Default)]
pub struct Caches(Mutex<Vec<Weak<Cache>>>);

pub struct CacheSize {
    /// Its first columns.
    pub name: String,
    pub rows: usize,
    pub memory_bytes: usize,
    pub disk_bytes: usize,
}

impl Caches {
    fn add(&self, cache: &Arc<Cache>) {
        let mut caches = lock(&self.0);
        caches.retain(|cache| cache.strong_count() > 0);
        caches.push(Arc::downgrade(cache));
    }

    pub fn sizes(&self) -> Vec<CacheSize> {
        let size = |cache: Arc<Cache>| {
            let bytes = |in_memory| {
                let there = cache
                    .batches()
                    .filter(|batch| batch.is_in_memory() == in_memory);
                there.map(|batch| batch.bytes).sum()
            };
            CacheSize {
                name: cache.name.clone(),
                rows: cache.batches().map(|batch| batch.rows).sum(),
                memory_bytes: bytes(true),
                disk_bytes: bytes(false),
            }
        };
        let caches = lock(&self.0).clone();
        caches.iter().filter_map(Weak::upgrade).map(size).collect()
    }
}

/// Copies a partition into full batches, so that it holds on to no buffer of rows that were filtered out.
async fn compact(
    mut part: Part<RecordBatch>,
    schema: SchemaRef,
    stash: Arc<Stash>,
) -> Result<Vec<Stored>> {
    let (mut batches, mut stored, mut bytes) =
        (BatchCoalescer::new(schema, BATCH_ROWS), Vec::new(), 0);
    loop {
        let batch = part.try_next().await?;
        let is_last = batch.is_none();
        if let Some(batch) = batch {
            bytes += batch_bytes(&batch);
            batches.push_batch(batch)?;
        }
        if is_last || bytes >= MOST_BATCH_BYTES {
            batches.finish_buffered_batch()?;
        }
        while let Some(full) = batches.next_completed_batch() {
            stored.push(stash.put(&packing::packed(full)?)?);
            bytes = 0;
        }
        if is_last {
            return Ok(stored);
        }
    }
}

/// What a cache's attachment holds.
struct Filled(Arc<Cache>);

impl Executor {
    fn fill(&self, input: &Branch) -> Result<Filled> {
        let (schema, stash) = (Projection::new(&input.values).schema, self.stash());
        let parts = self.project(&*self.optimized(&input.plan)?, &input.values, None)?;
        let compacted = |part| stream::once(compact(part, schema.clone(), stash.clone())).boxed();
        let partitions = self.collect(parts.into_iter().map(compacted).collect())?;
        let bytes: usize = partitions.iter().map(|batches| total_bytes(batches)).sum();
        let names: Vec<&str> = input
            .values
            .iter()
            .take(8)
            .map(|value| &*value.name)
            .collect();
        let lockable = |batches: Vec<Stored>| batches.into_iter().map(Mutex::new).collect();
        let cache = Arc::new(Cache {
            name: names.join(", "),
            types: input
                .values
                .iter()
                .map(|value| value.data_type.clone())
                .collect(),
            schema,
            partitions: partitions.into_iter().map(lockable).collect(),
            stash,
            _retained: Retained::new(bytes + FILE_BYTES),
        });
        self.budget.may_evict(Arc::<Cache>::downgrade(&cache));
        (self.monitor.iter()).for_each(|monitor| monitor.caches.add(&cache));
        Ok(Filled(cache))
    }

    /// The partitions stay as they were, so caching changes no seeded draw.
    pub(crate) fn cache(
        &self,
        input: &Branch,
        columns: &[ColumnId],
        store: &Attachment,
        needed: &Columns,
    ) -> Result<Vec<Part>> {
        let interrupt = &self.context.interrupt;
        let cache = &store
            .get_or_make_while(|| interrupt.check(), |_| self.fill(input))?
            .0;
        // A setting such as ANSI mode can change a DataFrame's types after it was cached.
        if !cache
            .types
            .iter()
            .eq(input.values.iter().map(|value| &value.data_type))
        {
            store.clear();
            return self.cache(input, columns, store, needed);
        }
        if let Some(monitor) = &self.monitor {
            monitor.expect_rows(cache.batches().map(|batch| batch.rows as f64).sum());
        }
        let wanted = columns.iter().copied().enumerate();
        let wanted: Arc<[_]> = wanted.filter(|(_, id)| needed.contains(*id)).collect();
        let part = |partition: usize| {
            let (cache, wanted, monitor) = (cache.clone(), wanted.clone(), self.monitor.clone());
            let batches = (0..cache.partitions[partition].len()).map(move |position| {
                let stored = lock(&cache.partitions[partition][position]);
                let mut rows = Rows::new(stored.rows);
                if !wanted.is_empty() {
                    let batch = stored.load()?;
                    for (at, id) in wanted.iter() {
                        let plain = cache.schema.field(*at).data_type();
                        rows.insert(*id, packing::unpacked(batch.column(*at), plain)?);
                    }
                }
                monitor
                    .iter()
                    .for_each(|monitor| monitor.add_rows(rows.len()));
                Ok(Some(rows))
            });
            paced(Box::new(batches), interrupt)
        };
        Ok((0..cache.partitions.len()).map(part).collect())
    }
}
