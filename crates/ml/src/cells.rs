//! The values of one record, as they cross from and to JavaScript. `ts/ml/serving/cells.ts` is the other half.
//!
//! Everything is in slots of eight bytes that hold doubles. A cell is a tag and its content; a list or a run of bytes
//! starts with its length. The types that scoring seldom meets go as an Arrow stream.

use std::sync::Arc;

use arrow::array::{
    Array, ArrayRef, AsArray, BooleanArray, Date32Array, Float64Array, Int32Array, Int64Array,
    ListArray, RecordBatch, StringViewArray, new_null_array,
};
use arrow::buffer::OffsetBuffer;
use arrow::compute::cast;
use arrow::datatypes::{Float32Type, Float64Type, Int32Type, Int64Type};
use tindra_expr::{CastMode, Context, Expr, Rows, Source, retype};
use tindra_kernels::VectorView;
use tindra_plan::{DataType, Error, Result, StructField, list_field};

use crate::column::{VectorBuilder, VectorColumn, dense_vectors};

const SLOT: usize = 8;
const DAY: f64 = 86_400_000.0;

const NULL: usize = 0;
const NUMBER: usize = 1;
const FLAG: usize = 2;
const TEXT: usize = 3;
const TEXTS: usize = 4;
const NUMBERS: usize = 5;
const DENSE: usize = 6;
/// The size, then a list of indices and a list of values.
const SPARSE: usize = 7;
const STREAM: usize = 8;

fn malformed() -> Error {
    Error::internal("A record's cells are malformed.")
}

fn one_list(items: ArrayRef) -> Result<ArrayRef> {
    let (field, offsets) = (
        list_field(items.data_type().clone()),
        OffsetBuffer::from_lengths([items.len()]),
    );
    Ok(Arc::new(ListArray::try_new(field, offsets, items, None)?))
}

/// The one value in a stream, converted as `createDataFrame` does: a decimal, for one, comes as text.
fn converted(context: &Context, stream: &[u8], to: &DataType) -> Result<ArrayRef> {
    let table = tindra_io::import_ipc(stream)?;
    let column = table
        .batches()
        .next()
        .and_then(|batch| batch.columns().first());
    let (column, field) = column.zip(table.schema().first()).ok_or_else(malformed)?;
    let value = Expr::from_array(field.data_type.clone(), column.clone())?;
    context
        .library
        .cast(context, value, &to.as_nullable(), CastMode::Ansi)?
        .evaluate_to_array(&Rows::new(1))
}

/// Reads cells in turn.
pub struct CellReader<'a>(pub &'a [u8]);

impl<'a> CellReader<'a> {
    fn number(&mut self) -> Result<f64> {
        let (slot, rest) = self.0.split_first_chunk().ok_or_else(malformed)?;
        self.0 = rest;
        Ok(f64::from_ne_bytes(*slot))
    }

    fn count(&mut self) -> Result<usize> {
        Ok(self.number()? as usize)
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let count = self.count()?;
        let mut items = Vec::with_capacity(count.min(self.0.len() / SLOT));
        for _ in 0..count {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn bytes(&mut self) -> Result<&'a [u8]> {
        let length = self.count()?;
        let (slots, rest) = self
            .0
            .split_at_checked(length.next_multiple_of(SLOT))
            .ok_or_else(malformed)?;
        self.0 = rest;
        Ok(&slots[..length])
    }

    fn text(&mut self) -> Result<&'a str> {
        std::str::from_utf8(self.bytes()?).map_err(|_| malformed())
    }

    /// The next cell, as an array of one row. The writer has checked that its value fits the type.
    pub fn read(&mut self, context: &Context, field: &StructField) -> Result<ArrayRef> {
        let data_type = &field.data_type;
        Ok(match self.count()? {
            NULL => new_null_array(&data_type.arrow(), 1),
            NUMBER => {
                let value = self.number()?;
                match data_type {
                    DataType::Double => Arc::new(Float64Array::from(vec![value])),
                    DataType::Integer => Arc::new(Int32Array::from(vec![value as i32])),
                    DataType::Long => Arc::new(Int64Array::from(vec![value as i64])),
                    // A time comes as milliseconds since 1970.
                    DataType::Date => {
                        Arc::new(Date32Array::from(vec![(value / DAY).floor() as i32]))
                    }
                    DataType::Timestamp | DataType::TimestampNtz => retype(
                        Arc::new(Int64Array::from(vec![(value as i64).saturating_mul(1000)])),
                        &data_type.arrow(),
                    )?,
                    _ => cast(&Float64Array::from(vec![value]), &data_type.arrow())?,
                }
            }
            FLAG => Arc::new(BooleanArray::from(vec![self.number()? != 0.0])),
            TEXT => Arc::new(StringViewArray::from_iter_values([self.text()?])),
            TEXTS => one_list(Arc::new(StringViewArray::from_iter_values(
                self.list(Self::text)?,
            )))?,
            NUMBERS => one_list(Arc::new(Float64Array::from(self.list(Self::number)?)))?,
            DENSE => dense_vectors(1, self.list(Self::number)?)?,
            SPARSE => {
                let size = self.count()?;
                let indices = self.list(|cells| Ok(cells.number()? as i32))?;
                let mut builder = VectorBuilder::new(1);
                builder.push(VectorView::sparse(
                    size,
                    &indices,
                    &self.list(Self::number)?,
                ));
                builder.finish()?
            }
            STREAM => converted(context, self.bytes()?, data_type).map_err(|cause| {
                cause.note(format!("The value is in the column `{}`.", field.name))
            })?,
            _ => return Err(malformed()),
        })
    }
}

/// Appends cells.
pub struct CellWriter(pub Vec<u8>);

impl CellWriter {
    fn number(&mut self, value: f64) {
        self.0.extend_from_slice(&value.to_ne_bytes());
    }

    fn count(&mut self, count: usize) -> &mut Self {
        self.number(count as f64);
        self
    }

    fn numbers<T: Copy + Into<f64>>(&mut self, values: &[T]) -> &mut Self {
        self.count(values.len());
        values.iter().for_each(|&value| self.number(value.into()));
        self
    }

    fn bytes(&mut self, bytes: &[u8]) {
        self.count(bytes.len()).0.extend_from_slice(bytes);
        self.0.resize(self.0.len().next_multiple_of(SLOT), 0);
    }

    /// Adds the value in an array of one row. A bigint goes as a number unless it is large or `exact` is set.
    pub fn write(&mut self, data_type: &DataType, array: &ArrayRef, exact: bool) -> Result<()> {
        if array.logical_null_count() > 0 {
            self.count(NULL);
            return Ok(());
        }
        let long = || array.as_primitive::<Int64Type>().value(0);
        let items =
            || Some(array.as_list::<i32>().value(0)).filter(|items| items.null_count() == 0);
        match data_type {
            DataType::Double => self
                .count(NUMBER)
                .number(array.as_primitive::<Float64Type>().value(0)),
            DataType::Float => self
                .count(NUMBER)
                .number(array.as_primitive::<Float32Type>().value(0).into()),
            DataType::Integer => self
                .count(NUMBER)
                .number(array.as_primitive::<Int32Type>().value(0).into()),
            DataType::Long if !exact && long().unsigned_abs() < 1 << 53 => {
                self.count(NUMBER).number(long() as f64)
            }
            DataType::Boolean => self.count(FLAG).number(array.as_boolean().value(0).into()),
            DataType::String => self
                .count(TEXT)
                .bytes(array.as_string_view().value(0).as_bytes()),
            DataType::Vector if let Some(vector) = VectorColumn::new(array)?.get(0) => {
                match vector.indices {
                    Some(indices) => self.count(SPARSE).count(vector.size).numbers(indices),
                    None => self.count(DENSE),
                }
                .numbers(vector.values);
            }
            DataType::Array { element, .. }
                if **element == DataType::String
                    && let Some(items) = items() =>
            {
                self.count(TEXTS).count(items.len());
                items
                    .as_string_view()
                    .iter()
                    .flatten()
                    .for_each(|text| self.bytes(text.as_bytes()));
            }
            DataType::Array { element, .. }
                if **element == DataType::Double
                    && let Some(items) = items() =>
            {
                self.count(NUMBERS)
                    .numbers(items.as_primitive::<Float64Type>().values());
            }
            _ => {
                let batch = RecordBatch::try_from_iter_with_nullable([("0", array.clone(), true)])?;
                let stream = tindra_io::export_ipc(
                    &[StructField::new("0", data_type.clone(), true)],
                    &[batch],
                )?;
                self.count(STREAM).bytes(&stream);
            }
        }
        Ok(())
    }
}
