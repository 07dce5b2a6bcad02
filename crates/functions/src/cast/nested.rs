//! Casts of arrays, maps and structs, part by part.

use std::sync::Arc;

use arrow::array::{
    Array, ArrayRef, AsArray, BooleanArray, ListArray, MapArray, StructArray, UInt32Array,
};
use arrow::compute::{nullif, take};
use tindra_plan::{DataType, Result, ensure, list_field, map_entries_field, struct_fields};

use super::{Caster, no_conversion};

/// Drops the elements that belong to no row, or to a null one, as they must not raise errors.
fn compact(array: &ArrayRef, offsets: &[i32], elements: usize) -> Result<ArrayRef> {
    let is_hidden = |row: usize| array.is_null(row) && offsets[row] != offsets[row + 1];
    if offsets[0] == 0
        && offsets[array.len()] as usize == elements
        && !(array.null_count() > 0 && (0..array.len()).any(is_hidden))
    {
        return Ok(array.clone());
    }
    let rows = UInt32Array::new((0..array.len() as u32).collect(), array.nulls().cloned());
    Ok(take(array, &rows, None)?)
}

impl Caster {
    pub(super) fn convert_nested(
        &self,
        array: &ArrayRef,
        from: &DataType,
        to: &DataType,
    ) -> Result<ArrayRef> {
        Ok(match (from, to) {
            (DataType::Array { element: from, .. }, DataType::Array { element: to, .. }) => {
                let list = array.as_list::<i32>();
                let array = compact(array, list.offsets(), list.values().len())?;
                let list = array.as_list::<i32>();
                let elements = self.convert(list.values(), from, to)?;
                Arc::new(ListArray::try_new(
                    list_field(to.arrow()),
                    list.offsets().clone(),
                    elements,
                    list.nulls().cloned(),
                )?)
            }
            (
                DataType::Map { key, value, .. },
                DataType::Map {
                    key: to_key,
                    value: to_value,
                    ..
                },
            ) => {
                let array = compact(
                    array,
                    array.as_map().offsets(),
                    array.as_map().entries().len(),
                )?;
                let map = array.as_map();
                let keys = self.convert(map.keys(), key, to_key)?;
                ensure!(
                    keys.null_count() == 0,
                    "NULL_MAP_KEY",
                    "A map's key cannot be cast to {}, and may not be null.",
                    to_key.sql()
                );
                let field = map_entries_field(to_key.arrow(), to_value.arrow());
                let arrow::datatypes::DataType::Struct(fields) = field.data_type() else {
                    return Err(no_conversion(from, to));
                };
                let entries = StructArray::try_new(
                    fields.clone(),
                    vec![keys, self.convert(map.values(), value, to_value)?],
                    None,
                )?;
                Arc::new(MapArray::try_new(
                    field,
                    map.offsets().clone(),
                    entries,
                    map.nulls().cloned(),
                    false,
                )?)
            }
            (DataType::Struct { fields: from }, DataType::Struct { fields: to }) => {
                let hidden = array
                    .nulls()
                    .map(|nulls| BooleanArray::new(!nulls.inner(), None));
                let columns = array
                    .as_struct()
                    .columns()
                    .iter()
                    .zip(from.iter().zip(to.iter()))
                    .map(|(column, (from, to))| {
                        let visible = match &hidden {
                            Some(hidden) if from.data_type != to.data_type => {
                                nullif(column, hidden)?
                            }
                            _ => column.clone(),
                        };
                        self.convert(&visible, &from.data_type, &to.data_type)
                    });
                let columns = columns.collect::<Result<_>>()?;
                Arc::new(StructArray::try_new_with_length(
                    struct_fields(to),
                    columns,
                    array.nulls().cloned(),
                    array.len(),
                )?)
            }
            _ => return Err(no_conversion(from, to)),
        })
    }
}
