//! Spark's equality and order: NaN equals itself and is the largest number, and -0.0 equals 0.0.

use std::cmp::Ordering;
use std::sync::Arc;

use arrow::array::{
    Array, ArrayRef, AsArray, BooleanArray, DynComparator, make_array, make_comparator,
};
use arrow::buffer::BooleanBuffer;
use arrow::compute::SortOptions;
use arrow::compute::kernels::cmp;
use arrow::datatypes::DataType as Arrow;
use num_traits::Float;
use tindra_expr::{Operator, Value};
use tindra_plan::Result;

use super::kernel::joint_nulls;
use crate::cast::native::{Native, map_slots};

/// Gives every NaN and every zero one form, at any depth, after which Arrow's order and hashes are Spark's.
pub fn normalize(array: &ArrayRef) -> Result<ArrayRef> {
    Ok(match array.data_type() {
        Arrow::Float32 => map_slots(array, |value: f32| {
            if value.is_nan() {
                f32::NAN
            } else {
                value + 0.0
            }
        }),
        Arrow::Float64 => map_slots(array, |value: f64| {
            if value.is_nan() {
                f64::NAN
            } else {
                value + 0.0
            }
        }),
        nested if has_floats(nested) => {
            let data = array.to_data();
            let children = data
                .child_data()
                .iter()
                .map(|child| Ok(normalize(&make_array(child.clone()))?.into_data()));
            let children = children.collect::<Result<_>>()?;
            make_array(data.into_builder().child_data(children).build()?)
        }
        _ => array.clone(),
    })
}

fn has_floats(data_type: &Arrow) -> bool {
    match data_type {
        Arrow::List(field) | Arrow::Map(field, _) => has_floats(field.data_type()),
        Arrow::Struct(fields) => fields.iter().any(|field| has_floats(field.data_type())),
        other => other.is_floating(),
    }
}

/// Compares a row of one array with a row of another of the same type. Null is smallest, at any depth.
pub fn comparator(left: &ArrayRef, right: &ArrayRef) -> Result<DynComparator> {
    Ok(make_comparator(
        &normalize(left)?,
        &normalize(right)?,
        SortOptions::default(),
    )?)
}

/// Applies a comparison operator to two values of one type.
pub fn compare(
    operator: Operator,
    left: &Value,
    right: &Value,
    rows: usize,
) -> Result<BooleanArray> {
    let bits = match (operator, left.inner().data_type()) {
        (Operator::Greater, _) => return compare(Operator::Less, right, left, rows),
        (Operator::GreaterOrEqual, _) => return compare(Operator::LessOrEqual, right, left, rows),
        (Operator::NullSafeEqual, _) => {
            let both_null = !&(&validity(left, rows) | &validity(right, rows));
            let equal = Value::Array(Arc::new(compare(Operator::Equal, left, right, rows)?));
            return Ok(BooleanArray::new(
                &both_null | &rows_holding(&equal, true, rows),
                None,
            ));
        }
        (_, Arrow::Null) => return Ok(BooleanArray::new_null(rows)),
        (_, Arrow::Float32) => compare_floats::<f32>(operator, left, right),
        (_, Arrow::Float64) => compare_floats::<f64>(operator, left, right),
        (_, nested) if nested.is_nested() => {
            let order = comparator(left.inner(), right.inner())?;
            BooleanBuffer::collect_bool(rows, |row| {
                match order(left.index(row), right.index(row)) {
                    Ordering::Less => operator != Operator::Equal,
                    Ordering::Equal => operator != Operator::Less,
                    Ordering::Greater => false,
                }
            })
        }
        (Operator::Equal, _) => return Ok(spread(cmp::eq(left, right)?, rows)),
        (Operator::Less, _) => return Ok(spread(cmp::lt(left, right)?, rows)),
        _ => return Ok(spread(cmp::lt_eq(left, right)?, rows)),
    };
    let nulls = joint_nulls(left, right, bits.len());
    Ok(spread(BooleanArray::new(bits, nulls), rows))
}

/// Two scalars compare to one answer, which stands for every row.
fn spread(answers: BooleanArray, rows: usize) -> BooleanArray {
    if answers.len() == rows {
        answers
    } else {
        std::iter::repeat_n(answers.iter().next().flatten(), rows).collect()
    }
}

fn compare_floats<N: Native + Float>(
    operator: Operator,
    left: &Value,
    right: &Value,
) -> BooleanBuffer {
    let (left, right) = (N::slots(left.inner()), N::slots(right.inner()));
    match operator {
        Operator::Equal => test_pairs(&left, &right, |a, b| (a == b) | (a.is_nan() & b.is_nan())),
        Operator::Less => test_pairs(&left, &right, |a, b| (a < b) | (!a.is_nan() & b.is_nan())),
        _ => test_pairs(&left, &right, |a, b| (a <= b) | b.is_nan()),
    }
}

fn test_pairs<N: Copy>(left: &[N], right: &[N], test: impl Fn(N, N) -> bool) -> BooleanBuffer {
    match (left, right) {
        (_, &[b]) => BooleanBuffer::collect_bool(left.len(), |row| test(left[row], b)),
        (&[a], _) => BooleanBuffer::collect_bool(right.len(), |row| test(a, right[row])),
        _ => BooleanBuffer::collect_bool(left.len(), |row| test(left[row], right[row])),
    }
}

fn uniform(bit: bool, rows: usize) -> BooleanBuffer {
    if bit {
        BooleanBuffer::new_set(rows)
    } else {
        BooleanBuffer::new_unset(rows)
    }
}

/// The rows that are not null.
pub fn validity(value: &Value, rows: usize) -> BooleanBuffer {
    match value.inner().logical_nulls() {
        Some(nulls) if !value.is_scalar() => nulls.into_inner(),
        nulls => uniform(nulls.is_none_or(|nulls| nulls.null_count() == 0), rows),
    }
}

/// The rows where a boolean is `answer`, and so not null.
pub fn rows_holding(value: &Value, answer: bool, rows: usize) -> BooleanBuffer {
    if value.is_scalar() {
        return uniform(value.read::<bool>().get(0) == Some(answer), rows);
    }
    let booleans = value.inner().as_boolean();
    let bits = if answer {
        booleans.values().clone()
    } else {
        !booleans.values()
    };
    booleans
        .nulls()
        .map_or_else(|| bits.clone(), |nulls| &bits & nulls.inner())
}
