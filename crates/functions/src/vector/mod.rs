//! Conversions between ML vectors and arrays. `tindra/ml/functions` calls them, and as in Spark they have no SQL names.

use std::sync::Arc;

use arrow::array::{
    Array, ArrayRef, AsArray, Float64Array, Int8Array, ListArray, StructArray, new_null_array,
};
use arrow::buffer::OffsetBuffer;
use arrow::compute::cast;
use arrow::datatypes::{DataType as Arrow, Float64Type, Int8Type, Int32Type};
use tindra_expr::{Call, Expr, Function, FunctionKind, Registry};
use tindra_plan::{DataType, Error, Result, ensure, error, list_field};

const INVALID_DATA: &str = "ML_INVALID_DATA";
const DENSE: i8 = 1;
/// 2 GB of doubles.
const MOST_VALUES_IN_BATCH: usize = 1 << 28;

static FUNCTIONS: &[Function] = &[
    Function::new(
        &["$vector_to_doubles"],
        1..=1,
        "Gives all the values of a vector as doubles.",
        &[],
        |call| to_array(call, DataType::Double),
    )
    .of_kind(FunctionKind::Operator),
    Function::new(
        &["$vector_to_floats"],
        1..=1,
        "Gives all the values of a vector as floats.",
        &[],
        |call| to_array(call, DataType::Float),
    )
    .of_kind(FunctionKind::Operator),
    Function::new(
        &["$array_to_vector"],
        1..=1,
        "Makes a dense vector of an array of numbers.",
        &[],
        to_vector,
    )
    .of_kind(FunctionKind::Operator),
];

pub fn register(registry: &mut Registry) {
    registry.add("vector", FUNCTIONS);
}

/// Spark names these calls as it does any function of a user's.
fn name_as_udf(call: &mut Call) -> Arc<str> {
    call.set_name(format!("UDF({})", call.argument_names()));
    call.argument(0).name
}

fn to_array(call: &mut Call, element: DataType) -> Result<Expr> {
    let (name, stored) = (name_as_udf(call), element.arrow());
    if *call.data_type(0) != DataType::Vector {
        return Err(call.wrong_type(0, "a vector"));
    }
    let arrays = Expr::call(
        DataType::array(element, false),
        vec![call.argument(0)],
        move |values, _| {
            let (offsets, doubles) = spread(values[0].inner(), &name)?;
            Ok(Arc::new(ListArray::try_new(
                list_field(stored.clone()),
                offsets,
                cast(&doubles, &stored)?,
                None,
            )?))
        },
    );
    Ok(arrays.with_nullable(false))
}

/// Each vector's range, and all their values with the zeros written out.
fn spread(vectors: &ArrayRef, column: &str) -> Result<(OffsetBuffer<i32>, Float64Array)> {
    ensure!(
        vectors.null_count() == 0,
        INVALID_DATA,
        "The column `{column}` holds a null vector. Remove such rows with `na.drop`."
    );
    let fields = vectors.as_struct();
    let (kinds, sizes) = (
        fields.column(0).as_primitive::<Int8Type>().values(),
        fields.column(1).as_primitive::<Int32Type>().values(),
    );
    let (indices, values) = (
        fields.column(2).as_list::<i32>(),
        fields.column(3).as_list::<i32>(),
    );
    let (all_indices, all_values) = (
        indices.values().as_primitive::<Int32Type>().values(),
        values.values().as_primitive::<Float64Type>().values(),
    );
    let span = |lists: &ListArray, row: usize| {
        lists.value_offsets()[row] as usize..lists.value_offsets()[row + 1] as usize
    };
    let lengths = (0..vectors.len()).map(|row| {
        if kinds[row] == DENSE {
            span(values, row).len()
        } else {
            sizes[row].max(0) as usize
        }
    });
    let total: usize = lengths.clone().sum();
    ensure!(
        total <= MOST_VALUES_IN_BATCH,
        "EXCEED_LIMIT_LENGTH",
        "As arrays, the vectors of `{column}` hold over {MOST_VALUES_IN_BATCH} values in one batch of rows. Use fewer features."
    );
    let mut doubles = Vec::with_capacity(total);
    for (row, length) in lengths.clone().enumerate() {
        let (start, stored) = (doubles.len(), &all_values[span(values, row)]);
        if kinds[row] == DENSE {
            doubles.extend_from_slice(stored);
            continue;
        }
        doubles.resize(start + length, 0.0);
        for (&index, &value) in all_indices[span(indices, row)].iter().zip(stored) {
            let damaged = || {
                error!(
                    INVALID_DATA,
                    "The column `{column}` holds a damaged vector, of size {length} with the index {index}."
                )
            };
            *doubles[start..]
                .get_mut(index as usize)
                .ok_or_else(damaged)? = value;
        }
    }
    Ok((OffsetBuffer::from_lengths(lengths), doubles.into()))
}

fn to_vector(call: &mut Call) -> Result<Expr> {
    let name = name_as_udf(call);
    if !matches!(call.data_type(0), DataType::Array { element, .. } if element.is_numeric() || **element == DataType::Null)
    {
        return Err(call.wrong_type(0, "an array of numbers"));
    }
    let doubles = call
        .context
        .cast(call.argument(0), &DataType::array(DataType::Double, true))?;
    let vectors = Expr::call(DataType::Vector, vec![doubles], move |values, rows| {
        let lists = values[0].inner().as_list::<i32>();
        let has_hole = lists.values().null_count() > 0
            && lists.iter().flatten().any(|items| items.null_count() > 0);
        ensure!(
            !has_hole,
            INVALID_DATA,
            "An array of `{name}` holds a null, which a vector cannot. Replace it first."
        );
        let Arrow::Struct(fields) = DataType::Vector.arrow() else {
            return Err(Error::internal("A vector is not a struct."));
        };
        let absent = |field: usize| new_null_array(fields[field].data_type(), rows);
        let columns = vec![
            Arc::new(Int8Array::from_value(DENSE, rows)),
            absent(1),
            absent(2),
            values[0].inner().clone(),
        ];
        Ok(Arc::new(StructArray::try_new(
            fields,
            columns,
            lists.nulls().cloned(),
        )?))
    });
    Ok(vectors.with_nullable(true))
}
