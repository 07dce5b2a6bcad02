//! Small whole numbers are cached in one, two or four bytes, whatever their type.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, ArrowPrimitiveType, AsArray, PrimitiveArray};
use arrow::datatypes::{
    ArrowNativeTypeOp, DataType as Arrow, Date32Type, Decimal128Type, Float64Type, Int16Type,
    Int32Type, Int64Type, UInt8Type,
};

/// Values are checked this many at a time, so that a column of fractions is given up at once.
const CHECKED_AT_ONCE: usize = 256;

trait Wide: ArrowNativeTypeOp + From<i32> {
    /// Any number at all, if this is not an `i32`.
    fn to_whole(self) -> i32;
}

macro_rules! wide {
    ($($native:ty),*) => {$(
        impl Wide for $native {
            #[inline(always)]
            fn to_whole(self) -> i32 {
                self as i32
            }
        }
    )*};
}
wide!(i32, i64, i128, f64);

/// Evaluates `$body` with `$wide` as the Arrow type, if it is one that is narrowed.
macro_rules! with_wide {
    ($data_type:expr, $wide:ident => $body:expr) => {
        with_wide!($data_type, $wide => $body;
            Arrow::Int32 => Int32Type,
            Arrow::Int64 => Int64Type,
            Arrow::Float64 => Float64Type,
            Arrow::Date32 => Date32Type,
            Arrow::Decimal128(..) => Decimal128Type)
    };
    ($data_type:expr, $wide:ident => $body:expr; $($pattern:pat => $arrow:ty),*) => {
        match $data_type {
            $($pattern => {
                type $wide = $arrow;
                $body
            })*
            _ => None,
        }
    };
}

/// The least and the greatest, with zero, if every value comes back from an `i32` bit for bit. So −0.0 does not.
fn whole_range<N: Wide>(values: &[N]) -> Option<(i32, i32)> {
    let (mut least, mut greatest) = (0, 0);
    for values in values.chunks(CHECKED_AT_ONCE) {
        let mut is_whole = true;
        for &value in values {
            let whole = value.to_whole();
            is_whole &= N::from(whole).is_eq(value);
            (least, greatest) = (least.min(whole), greatest.max(whole));
        }
        if !is_whole {
            return None;
        }
    }
    Some((least, greatest))
}

fn narrow<W: ArrowPrimitiveType<Native: Wide>>(array: &PrimitiveArray<W>) -> Option<ArrayRef> {
    Some(match whole_range(array.values())? {
        (0, ..=0xff) => Arc::new(array.unary::<_, UInt8Type>(|value| value.to_whole() as u8)),
        (-0x8000.., ..=0x7fff) => {
            Arc::new(array.unary::<_, Int16Type>(|value| value.to_whole() as i16))
        }
        _ if size_of::<W::Native>() == size_of::<i32>() => return None,
        _ => Arc::new(array.unary::<_, Int32Type>(Wide::to_whole)),
    })
}

fn widen<W: ArrowPrimitiveType<Native: Wide>>(array: &dyn Array, to: &Arrow) -> Option<ArrayRef> {
    fn from<N, W>(array: &dyn Array) -> Option<PrimitiveArray<W>>
    where
        N: ArrowPrimitiveType<Native: Into<i32>>,
        W: ArrowPrimitiveType<Native: Wide>,
    {
        let narrow = array.as_primitive_opt::<N>()?;
        Some(narrow.unary(|value| W::Native::from(value.into())))
    }
    let wide = from::<UInt8Type, W>(array)
        .or_else(|| from::<Int16Type, W>(array))
        .or_else(|| from::<Int32Type, W>(array))?;
    Some(Arc::new(wide.with_data_type(to.clone())))
}

/// The same numbers in a narrower type, if one holds them all.
pub fn narrowed(array: &dyn Array) -> Option<ArrayRef> {
    with_wide!(array.data_type(), W => narrow::<W>(array.as_primitive()))
}

/// An array of [`narrowed`] in the type that it had.
pub fn widened(array: &dyn Array, to: &Arrow) -> Option<ArrayRef> {
    with_wide!(to, W => widen::<W>(array, to))
}
