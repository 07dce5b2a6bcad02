//! Rows copied out of passing batches.

use arrow::array::{Array, ArrayRef, StructArray, UInt32Array, new_null_array};
use arrow::buffer::NullBuffer;
use arrow::compute::{concat, take};
use arrow::datatypes::{DataType as Arrow, Field};
use tindra_plan::{Result, ensure};

use crate::keys::detached;

/// Rows are numbered from 0 as they are added.
pub struct Shelf {
    columns: Vec<(Arrow, Vec<ArrayRef>)>,
    len: u32,
    bytes: usize,
}

impl Shelf {
    pub fn new(types: impl IntoIterator<Item = Arrow>) -> Self {
        Self {
            columns: types
                .into_iter()
                .map(|data_type| (data_type, Vec::new()))
                .collect(),
            len: 0,
            bytes: 0,
        }
    }

    pub fn emptied(&self) -> Self {
        Self::new(self.columns.iter().map(|(data_type, _)| data_type.clone()))
    }

    pub fn len(&self) -> u32 {
        self.len
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn add(&mut self, columns: &[ArrayRef], rows: Vec<u32>) -> Result<()> {
        if rows.is_empty() {
            return Ok(());
        }
        ensure!(
            self.len as usize + rows.len() <= i32::MAX as usize,
            "EXCEED_LIMIT_LENGTH",
            "An aggregate gathered over 2^31 values. Filter its input first."
        );
        self.len += rows.len() as u32;
        let rows = UInt32Array::from(rows);
        for ((_, chunks), column) in self.columns.iter_mut().zip(columns) {
            let chunk = detached(&take(column, &rows, None)?)?;
            self.bytes += chunk.get_array_memory_size();
            chunks.push(chunk);
        }
        Ok(())
    }

    /// The columns at the given rows, or whole.
    pub fn read(&self, rows: Option<&UInt32Array>) -> Result<Vec<ArrayRef>> {
        let read = |(data_type, chunks): &(Arrow, Vec<ArrayRef>)| {
            if chunks.is_empty() {
                return Ok(new_null_array(data_type, rows.map_or(0, Array::len)));
            }
            let whole = concat(&chunks.iter().map(AsRef::as_ref).collect::<Vec<_>>())?;
            Ok(rows.map_or_else(|| Ok(whole.clone()), |rows| take(&whole, rows, None))?)
        };
        self.columns.iter().map(read).collect()
    }
}

/// Several columns as one, for a partial state.
pub fn bundle(columns: Vec<ArrayRef>, nulls: Option<NullBuffer>) -> Result<StructArray> {
    let fields = columns
        .iter()
        .enumerate()
        .map(|(i, column)| Field::new(i.to_string(), column.data_type().clone(), true));
    Ok(StructArray::try_new(fields.collect(), columns, nulls)?)
}
