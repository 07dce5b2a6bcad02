//! Moving between a column's own type and the few wide types that accumulators compute in.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, ListArray};
use arrow::buffer::{NullBuffer, OffsetBuffer, ScalarBuffer};
use arrow::compute::cast;
use arrow::datatypes::{DataType as Arrow, Float64Type, Int64Type};
use tindra_expr::{ColumnId, Expr, Rows, retype};
use tindra_plan::{DataType, Result, error, list_field};

/// The plain number that a date, a timestamp or an interval is stored as. Other types are their own.
fn plain(data_type: &Arrow) -> &Arrow {
    match data_type.primitive_width() {
        Some(4) if data_type.is_temporal() => &Arrow::Int32,
        Some(8) if data_type.is_temporal() => &Arrow::Int64,
        _ => data_type,
    }
}

/// Converts between types by their stored numbers. The values must fit.
pub fn convert(array: ArrayRef, to: &Arrow) -> Result<ArrayRef> {
    if to.is_nested() || matches!(to, Arrow::Decimal128(..)) {
        return retype(array, to);
    }
    let from = plain(array.data_type()).clone();
    retype(cast(&retype(array, &from)?, plain(to))?, to)
}

pub fn longs(array: &ArrayRef) -> Result<ScalarBuffer<i64>> {
    Ok(convert(array.clone(), &Arrow::Int64)?
        .as_primitive::<Int64Type>()
        .values()
        .clone())
}

pub fn doubles(array: &ArrayRef) -> Result<ScalarBuffer<f64>> {
    Ok(convert(array.clone(), &Arrow::Float64)?
        .as_primitive::<Float64Type>()
        .values()
        .clone())
}

/// Cuts elements into lists of the given lengths. None is a null list.
pub fn lists(elements: ArrayRef, lengths: &[Option<usize>]) -> Result<ArrayRef> {
    if i32::try_from(elements.len()).is_err() {
        return Err(error!(
            "EXCEED_LIMIT_LENGTH",
            "An aggregate gathered over 2^31 values. Filter its input first."
        ));
    }
    let offsets = OffsetBuffer::from_lengths(lengths.iter().map(|length| length.unwrap_or(0)));
    let nulls: NullBuffer = lengths.iter().map(Option::is_some).collect();
    let nulls = (nulls.null_count() > 0).then_some(nulls);
    Ok(Arc::new(ListArray::try_new(
        list_field(elements.data_type().clone()),
        offsets,
        elements,
        nulls,
    )?))
}

/// A scalar expression of one column, which an accumulator applies to values that it holds.
#[derive(Clone)]
pub struct Formula {
    input: ColumnId,
    body: Expr,
}

impl Formula {
    pub fn new(input_type: DataType, body: impl FnOnce(Expr) -> Result<Expr>) -> Result<Self> {
        let input = ColumnId::fresh();
        Ok(Self {
            input,
            body: body(Expr::column(input, input_type, true))?,
        })
    }

    pub fn apply(&self, input: &ArrayRef) -> Result<ArrayRef> {
        let mut rows = Rows::new(input.len());
        rows.insert(self.input, input.clone());
        self.body.evaluate_to_array(&rows)
    }
}
