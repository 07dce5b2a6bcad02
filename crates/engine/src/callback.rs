//! Calling JavaScript from a query.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use arrow::array::{Array, RecordBatch, RecordBatchOptions};
use arrow::compute::concat;
use arrow::datatypes::Schema;
use tindra_expr::{CastMode, ColumnId, Context, Expr, Interrupt, Rows, Source};
use tindra_plan::{Attachment, DataType, Error, Result, StructField, struct_fields};

type Answer = Receiver<Result<Vec<u8>, String>>;

/// A JavaScript function from bytes to bytes.
pub struct Callback(Box<dyn Fn(Vec<u8>) -> Answer + Send + Sync>);

impl Callback {
    pub fn new(send: impl Fn(Vec<u8>) -> Answer + Send + Sync + 'static) -> Self {
        Self(Box::new(send))
    }

    /// Waits for the answer. The worker's other tasks move to a new thread meanwhile, so the function may run a query.
    pub fn call(&self, input: Vec<u8>, interrupt: &Interrupt) -> Result<Vec<u8>> {
        let answer = (self.0)(input);
        let failed = |message: String| Error::new("FAILED_EXECUTE_UDF", message);
        tokio::task::block_in_place(|| {
            loop {
                match answer.recv_timeout(Duration::from_millis(50)) {
                    Ok(answer) => return answer.map_err(failed),
                    Err(RecvTimeoutError::Timeout) => interrupt.check()?,
                    Err(RecvTimeoutError::Disconnected) => {
                        return Err(failed("The JavaScript function never answered.".into()));
                    }
                }
            }
        })
    }
}

/// Sends each batch of arguments to a JavaScript function, which answers with one column. Both travel as Arrow IPC.
pub fn apply(
    context: &Context,
    name: &str,
    function: &Attachment,
    arguments: Vec<Expr>,
    returns: &DataType,
) -> Result<Expr> {
    let callback = function
        .get::<Callback>()
        .ok_or_else(|| Error::internal(format!("`{name}` has no callback.")))?;
    let fields: Vec<_> = arguments
        .iter()
        .map(|argument| StructField::new(argument.name.clone(), argument.data_type.clone(), true))
        .collect();
    let (schema, context, returned) = (
        Arc::new(Schema::new(struct_fields(&fields))),
        context.clone(),
        returns.as_nullable(),
    );
    let call = Expr::call(returns.clone(), arguments, move |values, rows| {
        let columns = values
            .iter()
            .map(|value| value.to_array(rows))
            .collect::<Result<_>>()?;
        let batch = RecordBatch::try_new_with_options(
            schema.clone(),
            columns,
            &RecordBatchOptions::new().with_row_count(Some(rows)),
        )?;
        let answer = tindra_io::import_ipc(&callback.call(
            tindra_io::export_ipc(&fields, &[batch])?,
            &context.interrupt,
        )?)?;
        let (Some(field), id) = (answer.schema().first(), ColumnId::fresh()) else {
            return Err(Error::internal("A callback gave no column."));
        };
        let parts: Vec<&dyn Array> = answer
            .batches()
            .map(|batch| batch.column(0).as_ref())
            .collect();
        let mut results = Rows::new(rows);
        results.insert(id, concat(&parts)?);
        context
            .library
            .cast(
                &context,
                Expr::column(id, field.data_type.clone(), true),
                &returned,
                CastMode::Ansi,
            )?
            .evaluate_to_array(&results)
    });
    Ok(call.with_nullable(true).opaque())
}
