//! A cached batch takes less room than a plain one. Each column, list element and field is packed by its own values.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, ListArray, RecordBatch, StructArray};
use arrow::compute::take;
use arrow::datatypes::{DataType as Arrow, Field, FieldRef, UInt16Type};
use tindra_plan::{Error, Result};

use super::{numbers, texts};

type Leaf = fn(&ArrayRef, &Arrow) -> Result<ArrayRef>;

/// Replaces the arrays inside lists and structs. `leaf` is also given the plain type of each.
fn map_leaves(array: &ArrayRef, plain: &Arrow, leaf: Leaf) -> Result<ArrayRef> {
    let child = |array: &ArrayRef, field: &FieldRef| -> Result<(FieldRef, ArrayRef)> {
        let mapped = map_leaves(array, field.data_type(), leaf)?;
        let field = Field::clone(field).with_data_type(mapped.data_type().clone());
        Ok((Arc::new(field), mapped))
    };
    let nulls = array.nulls().cloned();
    Ok(match plain {
        Arrow::List(field) => {
            let lists = array.as_list::<i32>();
            let (field, values) = child(lists.values(), field)?;
            let offsets = lists.offsets().clone();
            Arc::new(ListArray::try_new(field, offsets, values, nulls)?)
        }
        Arrow::Struct(fields) => {
            let (fields, columns): (Vec<_>, _) = (array.as_struct().columns().iter().zip(fields))
                .map(|(column, field)| child(column, field))
                .collect::<Result<_>>()?;
            let (fields, rows) = (fields.into(), array.len());
            Arc::new(StructArray::try_new_with_length(
                fields, columns, nulls, rows,
            )?)
        }
        _ => leaf(array, plain)?,
    })
}

fn pack(array: &ArrayRef, _: &Arrow) -> Result<ArrayRef> {
    let packed = match array.as_string_view_opt() {
        Some(array) => texts::coded(array),
        None => numbers::narrowed(array),
    };
    Ok(packed.unwrap_or_else(|| array.clone()))
}

fn unpack(array: &ArrayRef, plain: &Arrow) -> Result<ArrayRef> {
    if array.data_type() == plain {
        Ok(array.clone())
    } else if let Some(coded) = array.as_dictionary_opt::<UInt16Type>() {
        Ok(take(coded.values(), coded.keys(), None)?)
    } else {
        numbers::widened(array, plain)
            .ok_or_else(|| Error::internal("A cached column has changed its type."))
    }
}

pub fn packed(batch: RecordBatch) -> Result<RecordBatch> {
    if batch.num_columns() == 0 {
        return Ok(batch);
    }
    let columns = batch.columns().iter().enumerate().map(|(at, column)| {
        let packed = map_leaves(column, column.data_type(), pack)?;
        Ok((at.to_string(), packed, true))
    });
    let columns = columns.collect::<Result<Vec<_>>>()?;
    Ok(RecordBatch::try_from_iter_with_nullable(columns)?)
}

/// A column of [`packed`] as it was, of the type `plain`.
pub fn unpacked(column: &ArrayRef, plain: &Arrow) -> Result<ArrayRef> {
    map_leaves(column, plain, unpack)
}
