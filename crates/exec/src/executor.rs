//! Starting a plan.

use std::sync::Arc;

use arrow::array::RecordBatch;
use datafusion_execution::TaskContext;
use futures::stream::BoxStream;
use futures::{StreamExt, TryStreamExt};
use hashbrown::HashMap;
use tindra_algebra::{Node, Plan, optimize};
use tindra_expr::{ColumnId, Context, Expr, Rows};
use tindra_plan::{Error, Result};

use crate::columns::{Columns, Projection};
use crate::gather::gather;

/// One partition. Nothing runs until it is polled.
pub type Part<T = Rows> = BoxStream<'static, Result<T>>;

/// Deep plans and expressions recurse. Untouched stack is only address space.
const STACK_BYTES: usize = 256 << 20;

/// The engine's own threads: tokio's for operators, rayon's for kernels. The two take turns.
pub struct Workers {
    runtime: tokio::runtime::Runtime,
    pub pool: Arc<rayon::ThreadPool>,
    task: Arc<TaskContext>,
}

impl Workers {
    pub fn new(threads: usize) -> Result<Self> {
        let refused = |cause: &dyn std::fmt::Display| {
            Error::new(
                "CANNOT_START_THREADS",
                format!("Cannot start {threads} threads: {cause}."),
            )
        };
        let mut runtime = tokio::runtime::Builder::new_multi_thread();
        runtime
            .worker_threads(threads)
            // Each request holds one, and so does each worker that waits for JavaScript, which may start more requests.
            .max_blocking_threads(1 << 14)
            .thread_name("tindra")
            .thread_stack_size(STACK_BYTES);
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .thread_name(|_| "tindra-kernel".into())
            .stack_size(16 << 20);
        Ok(Self {
            runtime: runtime.build().map_err(|cause| refused(&cause))?,
            pool: Arc::new(pool.build().map_err(|cause| refused(&cause))?),
            task: Arc::default(),
        })
    }

    /// Runs a request on a thread of its own, which may wait for the workers.
    pub fn spawn(&self, request: impl FnOnce() + Send + 'static) {
        self.runtime.spawn_blocking(request);
    }
}

/// Runs the plans of one request. Its methods block, so they are called from [`Workers::spawn`].
#[derive(Clone)]
pub struct Executor {
    pub workers: &'static Workers,
    pub context: Context,
    /// The last round of each recursive query that is running.
    pub(crate) working: HashMap<ColumnId, Arc<[RecordBatch]>>,
}

/// A running query. Dropping it stops the query.
pub struct Results<T> {
    workers: &'static Workers,
    part: Part<T>,
}

impl<T> Iterator for Results<T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        self.workers.runtime.block_on(self.part.next())
    }
}

impl Executor {
    pub fn new(workers: &'static Workers, context: Context) -> Self {
        Self {
            workers,
            context,
            working: HashMap::new(),
        }
    }

    /// Optimizes and starts a plan. `map` sees each batch of the columns on a worker; its results come in row order.
    pub fn run<T: Send + 'static>(
        &self,
        plan: &Plan,
        columns: &[Expr],
        map: impl Fn(RecordBatch) -> Result<T> + Send + Sync + 'static,
    ) -> Result<Results<T>> {
        let map = Arc::new(map);
        let mapped = self
            .project(&*optimize(&self.context, plan)?, columns, None)?
            .into_iter()
            .map(|part| {
                let map = map.clone();
                map_part(part, move |batch| map(batch))
            });
        Ok(self.results(mapped.collect()))
    }

    fn results<T: Send + 'static>(&self, parts: Vec<Part<T>>) -> Results<T> {
        Results {
            workers: self.workers,
            part: self.gather(parts),
        }
    }

    /// The partitions as one, in order, computed in parallel.
    pub(crate) fn gather<T: Send + 'static>(&self, parts: Vec<Part<T>>) -> Part<T> {
        gather(
            parts,
            2 * self.workers.pool.current_num_threads(),
            self.context.interrupt.clone(),
        )
    }

    /// [`Self::gather`] for a reader that is on a worker already.
    pub(crate) fn merge<T: Send + 'static>(&self, mut parts: Vec<Part<T>>) -> Part<T> {
        if parts.len() == 1 {
            parts.remove(0)
        } else {
            self.gather(parts)
        }
    }

    /// Runs the partitions now.
    pub(crate) fn collect<T: Send + 'static>(&self, parts: Vec<Part<T>>) -> Result<Vec<T>> {
        self.results(parts).collect()
    }

    pub(crate) fn task(&self) -> Arc<TaskContext> {
        self.workers.task.clone()
    }

    /// The values of expressions over a plan, by position.
    pub(crate) fn project(
        &self,
        plan: &Node,
        exprs: &[Expr],
        limit: Option<usize>,
    ) -> Result<Vec<Part<RecordBatch>>> {
        let projection = Projection::new(&exprs.iter().map(Expr::folded).collect::<Vec<_>>());
        let parts = self.start(plan, &Columns::read_by(exprs), limit)?;
        Ok(map_parts(parts, move |rows| projection.batch(&rows)))
    }

    /// The partitions of a plan, with at least the needed columns. With a limit, only that many first rows will be read.
    pub(crate) fn start(
        &self,
        node: &Node,
        needed: &Columns,
        limit: Option<usize>,
    ) -> Result<Vec<Part>> {
        self.context.interrupt.check()?;
        tindra_algebra::with_stack(|| self.start_here(node, needed, limit))
    }

    fn start_here(&self, node: &Node, needed: &Columns, limit: Option<usize>) -> Result<Vec<Part>> {
        match node {
            Node::Scan {
                source,
                columns,
                filters,
            } => self.scan(source.as_ref(), columns, filters, needed, limit),
            Node::OneRow => Ok(vec![ready([Rows::new(1)])]),
            Node::Extend { .. } | Node::Filter { .. } => self.pipeline(node, needed, limit),
            Node::Number { input, id } => self.number(input, *id, needed, limit),
            Node::Aggregate {
                input,
                keys,
                aggregates,
            } => self.aggregate(input, keys, aggregates, needed),
            Node::Expand {
                input,
                columns,
                values,
            } => self.expand(input, columns, values, needed),
            Node::Generate {
                input,
                rows,
                outer,
                columns,
            } => self.generate(input, rows, *outer, columns, needed),
            Node::Window {
                input,
                partition_by,
                order_by,
                calls,
            } => self.window(input, partition_by, order_by, calls, needed),
            Node::Join(join) => self.join(join, needed),
            Node::Union { branches, columns } => self.union(branches, columns, needed, limit),
            Node::Sort { input, keys, fetch } => self.sort(input, keys, *fetch, needed),
            Node::Limit { input, skip, fetch } => self.limit(input, *skip, *fetch, needed),
            Node::Tail { input, count } => self.tail(input, *count, needed),
            Node::Cache {
                input,
                columns,
                store,
            } => self.cache(input, columns, store, needed),
            Node::Recursive {
                anchor,
                step,
                columns,
                working,
                max_rounds,
            } => Ok(vec![by_id(
                columns,
                self.recurse(anchor, step, *working, *max_rounds, limit)?,
            )]),
            Node::Working { working, columns } => {
                let rows = self
                    .working
                    .get(working)
                    .ok_or_else(|| Error::unsupported("caching a recursive reference"))?;
                Ok(vec![by_id(columns, rows.to_vec())])
            }
        }
    }
}

fn by_id(columns: &[ColumnId], batches: Vec<RecordBatch>) -> Part {
    ready(
        batches
            .iter()
            .map(|batch| Rows::of(columns, batch))
            .collect::<Vec<_>>(),
    )
}

/// A partition of items that are already computed.
pub(crate) fn ready<T: Send + 'static>(
    items: impl IntoIterator<Item = T, IntoIter: Send + 'static>,
) -> Part<T> {
    futures::stream::iter(items.into_iter().map(Ok)).boxed()
}

pub(crate) fn map_part<T: 'static, U: 'static>(
    part: Part<T>,
    mut map: impl FnMut(T) -> Result<U> + Send + 'static,
) -> Part<U> {
    part.map(move |item| map(item?)).boxed()
}

pub(crate) fn map_parts<T: 'static, U: 'static>(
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

/// [`map_parts`] where each item gives any number of others, one at a time.
pub(crate) fn flat_map_parts<
    T: 'static,
    U: Send + 'static,
    I: Iterator<Item = Result<U>> + Send + 'static,
>(
    parts: Vec<Part<T>>,
    map: impl Fn(T) -> Result<I> + Send + Sync + 'static,
) -> Vec<Part<U>> {
    let parts = map_parts(parts, move |item| map(item).map(futures::stream::iter));
    parts
        .into_iter()
        .map(|part| part.try_flatten().boxed())
        .collect()
}
