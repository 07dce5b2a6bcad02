//! Calling JavaScript from a query: functions of columns, and sources of rows. Batches travel as Arrow IPC.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

use arrow::array::{Array, ArrayRef, RecordBatch, RecordBatchOptions};
use arrow::compute::concat;
use arrow::datatypes::Schema;
use serde::Serialize;
use serde_json::json;
use tindra_expr::{
    Batches, CastMode, ColumnId, Context, Expr, Interrupt, Partition, Rows, ScanRequest, Source,
    SourceSize,
};
use tindra_plan::{Attachment, DataType, Error, Result, StructField, struct_fields};
use ts_rs::TS;

use crate::job::lock;

/// How often a wait for JavaScript looks whether its query is still wanted.
const PATIENCE: Duration = Duration::from_millis(20);

/// What the engine asks of a callback. Each variant names its answer.
#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase", tag = "kind")]
pub enum Question {
    /// One column: a function's results for the batch of arguments that comes with the question.
    Apply {
        arguments: Vec<StructField>,
        exact: bool,
    },
    /// A source's `StructField[]`, as JSON.
    Schema,
    /// A source's next rows, or no bytes after the last.
    Next,
    /// Nothing: the exchange is over, and any work for it can stop.
    Close,
}

type Answer = Receiver<Result<Vec<u8>, String>>;

/// A JavaScript function. It is sent an exchange's number, a [`Question`] as JSON, and bytes.
pub struct Callback(Box<dyn Fn(u32, String, Vec<u8>) -> Answer + Send + Sync>);

impl Callback {
    pub fn new(send: impl Fn(u32, String, Vec<u8>) -> Answer + Send + Sync + 'static) -> Self {
        Self(Box::new(send))
    }
}

/// A callback, as one request uses it.
#[derive(Clone)]
pub struct Caller {
    callback: Arc<Callback>,
    context: Context,
    /// Gone once the request has been answered, as when a limit was reached or another partition failed.
    request: Weak<Interrupt>,
}

/// Questions that belong together, such as those of one scan.
struct Exchange {
    caller: Caller,
    number: u32,
}

/// The request behind each open exchange.
static ASKERS: Mutex<BTreeMap<u32, Weak<Interrupt>>> = Mutex::new(BTreeMap::new());

/// The request that waits for an exchange, unless either is over.
pub fn asker_of(exchange: u32) -> Option<Interrupt> {
    let request = lock(&ASKERS).get(&exchange)?.upgrade()?;
    Some(Interrupt::clone(&request))
}

impl Exchange {
    fn send(&self, question: &Question, bytes: Vec<u8>) -> Answer {
        (self.caller.callback.0)(self.number, json!(question).to_string(), bytes)
    }

    /// Waits for the answer. The worker's other tasks move to a new thread meanwhile, so the function may run a query.
    fn ask(&self, question: &Question, bytes: Vec<u8>) -> Result<Vec<u8>> {
        let failed = |message: String| Error::new("FAILED_EXECUTE_UDF", message);
        self.caller.check()?;
        let answer = self.send(question, bytes);
        tindra_exec::end_turn();
        tokio::task::block_in_place(|| {
            loop {
                match answer.recv_timeout(PATIENCE) {
                    Ok(answer) => return answer.map_err(failed),
                    Err(RecvTimeoutError::Timeout) => self.caller.check()?,
                    Err(RecvTimeoutError::Disconnected) => {
                        return Err(failed("The JavaScript function never answered.".into()));
                    }
                }
            }
        })
    }
}

impl Drop for Exchange {
    fn drop(&mut self) {
        lock(&ASKERS).remove(&self.number);
        self.send(&Question::Close, Vec::new());
    }
}

impl Caller {
    pub fn new(function: &Attachment, context: &Context, request: &Arc<Interrupt>) -> Result<Self> {
        Ok(Self {
            callback: function
                .get()
                .ok_or_else(|| Error::internal("A callback is missing."))?,
            context: context.clone(),
            request: Arc::downgrade(request),
        })
    }

    fn check(&self) -> Result<()> {
        self.request.upgrade().ok_or_else(Error::cancelled)?.check()
    }

    fn exchange(&self) -> Exchange {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        let number = COUNT.fetch_add(1, Ordering::Relaxed);
        lock(&ASKERS).insert(number, self.request.clone());
        Exchange {
            caller: self.clone(),
            number,
        }
    }

    /// JavaScript sends some values as text or as their storage, and a table's types may differ from those declared.
    fn cast(&self, array: ArrayRef, from: &DataType, to: &DataType) -> Result<ArrayRef> {
        let (id, mut rows) = (ColumnId::fresh(), Rows::new(array.len()));
        rows.insert(id, array);
        let (context, column) = (&self.context, Expr::column(id, from.clone(), true));
        context
            .library
            .cast(context, column, &to.as_nullable(), CastMode::Ansi)?
            .evaluate_to_array(&rows)
    }

    /// The function of these arguments. With `exact`, it gets bigints and decimals as `tindra.exactNumbers` says.
    pub fn apply(self, arguments: Vec<Expr>, returns: &DataType, exact: bool) -> Expr {
        let field = |argument: &Expr| {
            StructField::new(argument.name.clone(), argument.data_type.clone(), true)
        };
        let fields: Vec<_> = arguments.iter().map(field).collect();
        let returned = returns.clone();
        let question = Question::Apply {
            arguments: fields.clone(),
            exact,
        };
        let call = Expr::call(returns.clone(), arguments, move |values, rows| {
            let columns = values.iter().map(|value| value.to_array(rows));
            let given = batch(&fields, columns.collect::<Result<_>>()?, rows)?;
            let given = tindra_io::export_ipc(&fields, &[given])?;
            let answer = tindra_io::import_ipc(&self.exchange().ask(&question, given)?)?;
            let parts: Vec<&dyn Array> = answer.batches().map(|part| &**part.column(0)).collect();
            self.cast(concat(&parts)?, &answer.schema()[0].data_type, &returned)
        });
        call.with_nullable(true).opaque()
    }

    /// The rows that the callback yields, afresh for each scan.
    pub fn source(self) -> Result<Arc<dyn Source>> {
        let schema = self.exchange().ask(&Question::Schema, Vec::new())?;
        Ok(Arc::new(Yielded {
            schema: serde_json::from_slice(&schema).map_err(Error::internal)?,
            caller: self,
        }))
    }

    fn batches(&self, bytes: &[u8], wanted: &Wanted) -> Result<Vec<RecordBatch>> {
        let table = tindra_io::import_ipc(bytes)?;
        let convert = |given: &RecordBatch| {
            let column = |(&position, field): (&usize, &StructField)| {
                let from = &table.schema()[position].data_type;
                self.cast(given.column(position).clone(), from, &field.data_type)
            };
            let columns = wanted.positions.iter().zip(&wanted.fields).map(column);
            batch(
                &wanted.fields,
                columns.collect::<Result<_>>()?,
                given.num_rows(),
            )
        };
        table.batches().map(convert).collect()
    }
}

fn batch(fields: &[StructField], columns: Vec<ArrayRef>, rows: usize) -> Result<RecordBatch> {
    Ok(RecordBatch::try_new_with_options(
        Arc::new(Schema::new(struct_fields(fields))),
        columns,
        &RecordBatchOptions::new().with_row_count(Some(rows)),
    )?)
}

/// The columns that a scan reads.
struct Wanted {
    positions: Vec<usize>,
    fields: Vec<StructField>,
}

struct Yielded {
    caller: Caller,
    schema: Vec<StructField>,
}

impl Source for Yielded {
    fn describe(&self) -> String {
        "rows from JavaScript".into()
    }

    fn schema(&self) -> &[StructField] {
        &self.schema
    }

    /// Nothing is known before the rows are computed. Guessing high keeps them on the streamed side of a join.
    fn size(&self) -> SourceSize {
        SourceSize { rows: 1e6 }
    }

    /// One partition, as JavaScript has one thread. It asks for rows only as they are read.
    fn scan(&self, request: &ScanRequest) -> Result<Vec<Partition>> {
        let positions = request.columns.clone();
        let fields = positions.iter().map(|&i| self.schema[i].clone()).collect();
        let (caller, wanted) = (self.caller.clone(), Wanted { positions, fields });
        Ok(vec![Box::new(move || {
            let exchange = caller.exchange();
            let next = move || match exchange.ask(&Question::Next, Vec::new()) {
                Ok(bytes) if bytes.is_empty() => None,
                answer => Some(answer.and_then(|bytes| caller.batches(&bytes, &wanted))),
            };
            let batches = std::iter::from_fn(next).flat_map(|answer| match answer {
                Ok(batches) => batches.into_iter().map(Ok).collect(),
                Err(error) => vec![Err(error)],
            });
            Ok(Box::new(batches) as Batches)
        })])
    }
}
