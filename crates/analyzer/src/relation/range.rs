//! `range`: a column of whole numbers.

use std::sync::Arc;

use arrow::array::{ArrayRef, Int64Array, RecordBatch};
use tindra_expr::random::SPARK_ROWS;
use tindra_expr::{
    BATCH_ROWS, Batches, Expr, PARTITION_ROWS, Partition, ScanRequest, Source, SourceSize,
};
use tindra_plan::{DataType, Result, StructField, bail, ensure, error};

use crate::{Analyzer, Scope};

const MAX_PARTITIONS: u64 = 1024;

struct Range {
    start: i64,
    step: i64,
    len: u64,
    schema: [StructField; 1],
}

pub fn whole_number(text: &str, what: &str) -> Result<i64> {
    text.parse().map_err(|_| {
        error!(
            "INVALID_ARGUMENT",
            "{what} must be a whole number that fits a bigint, and `{text}` is not."
        )
    })
}

impl Analyzer {
    /// Takes SQL's arguments: an end, or a start and an end, then a step and a number of partitions.
    pub(super) fn range(&self, arguments: &[i64]) -> Result<Scope> {
        let (start, end, step, partitions) = match *arguments {
            [end] => (0, end, 1, 1),
            [start, end] => (start, end, 1, 1),
            [start, end, step] => (start, end, step, 1),
            [start, end, step, partitions] => (start, end, step, partitions),
            _ => bail!(
                "WRONG_NUM_ARGS.WITHOUT_SUGGESTION",
                "`range` takes 1 to 4 arguments, and was given {}.",
                arguments.len()
            ),
        };
        ensure!(
            partitions > 0,
            "FAILED_FUNCTION_CALL",
            "`range` needs at least one partition."
        );
        ensure!(
            step != 0,
            "FAILED_FUNCTION_CALL",
            "The step of `range` cannot be 0."
        );
        let len = if (end > start) == (step > 0) {
            end.abs_diff(start).div_ceil(step.unsigned_abs())
        } else {
            0
        };
        let mut scope = Scope::scan(Arc::new(Range {
            start,
            step,
            len,
            schema: [StructField::new("id", DataType::Long, false)],
        }));
        if (2..=MAX_PARTITIONS as i64).contains(&partitions)
            && (1..=SPARK_ROWS as u64).contains(&len)
        {
            // Spark's partition p starts at row p * len / partitions.
            let partition =
                Expr::map1::<i64, i64>(DataType::Long, scope.columns().remove(0), move |id| {
                    let row = (id.abs_diff(start) / step.unsigned_abs()) as i64;
                    Ok(Some(((row + 1) * partitions - 1) / len as i64))
                });
            self.partition_by(&mut scope, partition.named("partition"), partitions);
        }
        Ok(scope)
    }
}

impl Source for Range {
    fn describe(&self) -> String {
        format!("range of {} from {} by {}", self.len, self.start, self.step)
    }

    fn schema(&self) -> &[StructField] {
        &self.schema
    }

    fn size(&self) -> SourceSize {
        SourceSize {
            rows: self.len as f64,
        }
    }

    fn scan(&self, request: &ScanRequest) -> Result<Vec<Partition>> {
        let (start, step, len) = (self.start, self.step, self.len);
        let size = len.div_ceil(MAX_PARTITIONS).max(PARTITION_ROWS as u64);
        let partition = |first: u64| -> Partition {
            let (end, columns) = (len.min(first.saturating_add(size)), request.columns.clone());
            let batch = move |row: u64| {
                let rows = row..end.min(row.saturating_add(BATCH_ROWS as u64));
                let ids: ArrayRef = Arc::new(Int64Array::from_iter_values(
                    rows.map(|i| start.wrapping_add(step.wrapping_mul(i as i64))),
                ));
                Ok(
                    RecordBatch::try_from_iter_with_nullable([("id", ids, true)])?
                        .project(&columns)?,
                )
            };
            Box::new(move || Ok(Box::new((first..end).step_by(BATCH_ROWS).map(batch)) as Batches))
        };
        Ok((0..len).step_by(size as usize).map(partition).collect())
    }
}
