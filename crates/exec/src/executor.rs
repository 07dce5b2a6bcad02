//! Starting a plan.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use arrow::array::RecordBatch;
use futures::StreamExt;
use hashbrown::HashMap;
use tindra_algebra::{Node, Plan, describe, optimize};
use tindra_expr::{Budget, ColumnId, Context, Expr, Interrupt, Rows};
use tindra_plan::{Error, Result};

use crate::Workers;
use crate::columns::{Columns, Projection};
use crate::gather::gather;
use crate::join::KeyFilter;
use crate::monitor::{Meter, Monitor};
use crate::part::{Part, map_parts, ready};
use crate::spill::batch_bytes;

/// Runs the plans of one request. Its methods block, so they are called from [`Workers::spawn`].
#[derive(Clone)]
pub struct Executor {
    pub workers: &'static Workers,
    pub context: Context,
    pub(crate) budget: Budget,
    pub(crate) monitor: Option<Arc<Monitor>>,
    /// The meter of the operator that is being started.
    pub(crate) meter: Option<Arc<Meter>>,
    /// What the joins above that operator will accept from it.
    pub(crate) key_filters: Vec<KeyFilter>,
    /// The size of the tables that the request's joins hold.
    pub(crate) held_bytes: Arc<AtomicUsize>,
    /// The last round of each recursive query that is running.
    pub(crate) working: HashMap<ColumnId, Arc<[RecordBatch]>>,
}

/// A running query. Dropping it stops the query.
pub struct Results<T> {
    workers: &'static Workers,
    interrupt: Interrupt,
    part: Part<T>,
}

impl<T> Iterator for Results<T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        let next = self.workers.wait(self.part.next(), &self.interrupt);
        next.unwrap_or_else(|cancelled| Some(Err(cancelled)))
    }
}

impl Results<RecordBatch> {
    /// All the batches, unless they outgrow the memory limit.
    pub fn within_limit(self, context: &Context) -> Result<Vec<RecordBatch>> {
        let mut paid = context.budget().reservation("Collecting these rows");
        let mut pay = |batch: RecordBatch| paid.grow(batch_bytes(&batch)).map(|()| batch);
        self.map(|batch| pay(batch?)).collect()
    }
}

impl Executor {
    pub fn new(workers: &'static Workers, context: Context) -> Self {
        Self {
            workers,
            budget: context.budget(),
            context,
            monitor: None,
            meter: None,
            key_filters: Vec::new(),
            held_bytes: Arc::default(),
            working: HashMap::new(),
        }
    }

    pub fn watched(self, monitor: &Arc<Monitor>) -> Self {
        Self {
            meter: monitor.root.clone(),
            monitor: Some(monitor.clone()),
            ..self
        }
    }

    /// Optimizes and starts a plan. `map` sees each batch of the columns on a worker; its results come in row order.
    pub fn run<T: Send + 'static>(
        &self,
        plan: &Plan,
        columns: &[Expr],
        map: impl Fn(RecordBatch) -> Result<T> + Send + Sync + 'static,
    ) -> Result<Results<T>> {
        let parts = self.project(&*self.optimized(plan)?, columns, None)?;
        Ok(self.results(map_parts(parts, map)))
    }

    /// Plans a query, and tells the monitor how many rows it will read.
    pub(crate) fn optimized(&self, plan: &Plan) -> Result<Plan> {
        let plan = optimize(&self.context, plan)?;
        if let Some(monitor) = &self.monitor {
            let mut pending = vec![&plan];
            while let Some(node) = pending.pop() {
                if let Node::Scan { source, .. } = &**node {
                    monitor.expect_rows(source.size().rows);
                }
                pending.extend(node.inputs());
            }
        }
        Ok(plan)
    }

    /// Runs the partitions as they are read.
    pub(crate) fn results<T: Send + 'static>(&self, parts: Vec<Part<T>>) -> Results<T> {
        Results {
            workers: self.workers,
            interrupt: self.context.interrupt.clone(),
            part: self.gather(parts),
        }
    }

    /// How many tasks an operator runs at once. Each may work on a few pieces, so a low limit runs fewer.
    pub(crate) fn ahead(&self) -> usize {
        let affordable = (self.budget.limit() / (8 * self.piece_bytes())).max(4);
        affordable.min(2 * self.workers.threads())
    }

    /// The partitions as one, in order, computed in parallel.
    pub(crate) fn gather<T: Send + 'static>(&self, parts: Vec<Part<T>>) -> Part<T> {
        gather(
            self.metered(parts, |_| 0),
            self.workers.threads(),
            self.ahead(),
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

    fn metered<T: 'static>(&self, parts: Vec<Part<T>>, rows: fn(&T) -> usize) -> Vec<Part<T>> {
        match &self.meter {
            Some(meter) => parts
                .into_iter()
                .map(|part| meter.watch(part, rows))
                .collect(),
            None => parts,
        }
    }

    /// Counts work on the request's own thread as the operator's.
    pub(crate) fn timing<T>(&self, work: impl FnOnce() -> T) -> T {
        match &self.meter {
            Some(meter) => meter.timing(work),
            None => work(),
        }
    }

    /// The same executor, for an input that these filters apply to.
    pub(crate) fn filtering(&self, key_filters: Vec<KeyFilter>) -> Self {
        Self {
            key_filters,
            ..self.clone()
        }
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
        let mut this = self.clone();
        this.meter = (self.meter.as_ref()).and_then(|above| above.add_input(|| describe(node)));
        // Below any other operator, dropping a row could change the rows that are kept.
        if !matches!(
            node,
            Node::Scan { .. }
                | Node::Extend { .. }
                | Node::Filter { .. }
                | Node::Aggregate { .. }
                | Node::Join(_)
        ) {
            this.key_filters.clear();
        }
        let parts = tindra_algebra::with_stack(|| this.start_here(node, needed, limit))?;
        Ok(this.metered(parts, Rows::len))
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
