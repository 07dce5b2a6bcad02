//! Arrays of numbers, by the Rust type that stores them.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, ArrowNativeTypeOp, PrimitiveArray};
use arrow::buffer::{NullBuffer, ScalarBuffer};
use arrow::datatypes::{
    Decimal128Type, Float32Type, Float64Type, Int8Type, Int16Type, Int32Type, Int64Type,
};
use tindra_expr::{Element, Expr};
use tindra_plan::DataType;

pub trait Native: ArrowNativeTypeOp {
    /// Every slot of the array, those under nulls too.
    fn slots(array: &dyn Array) -> ScalarBuffer<Self>;
    fn array(values: Vec<Self>, nulls: Option<NullBuffer>) -> ArrayRef;
}

macro_rules! native {
    ($($native:ty => $arrow:ty),*) => {$(
        impl Native for $native {
            fn slots(array: &dyn Array) -> ScalarBuffer<Self> {
                <$native as Element>::storage(array)
            }

            fn array(values: Vec<Self>, nulls: Option<NullBuffer>) -> ArrayRef {
                Arc::new(PrimitiveArray::<$arrow>::new(values.into(), nulls))
            }
        }
    )*};
}

native!(i8 => Int8Type, i16 => Int16Type, i32 => Int32Type, i64 => Int64Type, i128 => Decimal128Type, f32 => Float32Type, f64 => Float64Type);

/// Maps every slot in one loop that can be vectorised. The function also sees what lies under nulls.
#[inline]
pub fn map_slots<A: Native, R: Native>(array: &dyn Array, function: impl Fn(A) -> R) -> ArrayRef {
    R::array(
        A::slots(array)
            .iter()
            .map(|&value| function(value))
            .collect(),
        array.nulls().cloned(),
    )
}

/// [`map_slots`] as an expression.
pub fn unary<A: Native, R: Native>(
    data_type: DataType,
    argument: Expr,
    function: impl Fn(A) -> R + Send + Sync + 'static,
) -> Expr {
    Expr::call(data_type, vec![argument], move |values, _| {
        Ok(map_slots(values[0].inner(), &function))
    })
}

/// Evaluates the body with `$N` naming the storage of an integral type or an interval.
macro_rules! with_integer {
    ($data_type:expr, $N:ident => $body:expr) => {
        match $data_type {
            DataType::Byte => {
                type $N = i8;
                $body
            }
            DataType::Short => {
                type $N = i16;
                $body
            }
            DataType::Integer | DataType::YearMonthInterval { .. } => {
                type $N = i32;
                $body
            }
            _ => {
                type $N = i64;
                $body
            }
        }
    };
}

/// Evaluates the body with `$N` naming the storage of `float` or `double`.
macro_rules! with_float {
    ($data_type:expr, $N:ident => $body:expr) => {
        match $data_type {
            DataType::Float => {
                type $N = f32;
                $body
            }
            _ => {
                type $N = f64;
                $body
            }
        }
    };
}

pub(crate) use {with_float, with_integer};
