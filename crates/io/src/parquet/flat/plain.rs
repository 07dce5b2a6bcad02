//! Values in the PLAIN encoding, as a dictionary and the pages without one hold them.

use std::sync::Arc;

use arrow::array::{
    ArrayRef, BinaryViewArray, Decimal128Array, StringViewArray, UInt32Array, make_view,
};
use arrow::buffer::{Buffer, NullBuffer};
use arrow::compute::take;
use arrow::datatypes::{ArrowNativeType, DataType as Arrow};
use bytes::Bytes;
use parquet::basic::Type;

use super::{Decoded, TRUNCATED};

const OUT_OF_RANGE: &str = "a code is outside its dictionary";

/// How a column's values are stored, and what they become.
#[derive(Clone)]
pub struct Storage {
    /// Bytes in a value, or none for strings and binaries.
    width: Option<usize>,
    data_type: Arrow,
}

/// Numbers are left as bytes, so that only the ones that are asked for are converted.
pub enum Plain {
    Fixed(Bytes, Storage),
    Views(ArrayRef),
}

impl Storage {
    /// None for the types that need more than a copy or a sign extension.
    pub fn of(physical: Type, data_type: &Arrow) -> Option<Self> {
        let width = match (physical, data_type) {
            (Type::INT32, Arrow::Int32 | Arrow::Date32 | Arrow::Decimal128(..))
            | (Type::FLOAT, Arrow::Float32) => Some(4),
            (Type::INT64, Arrow::Int64 | Arrow::Timestamp(..) | Arrow::Decimal128(..))
            | (Type::DOUBLE, Arrow::Float64) => Some(8),
            (Type::BYTE_ARRAY, Arrow::Utf8View | Arrow::BinaryView) => None,
            _ => return None,
        };
        let data_type = data_type.clone();
        Some(Self { width, data_type })
    }

    pub fn read(&self, bytes: Bytes, count: usize) -> Decoded<Plain> {
        match self.width {
            Some(width) if bytes.len() < count * width => Err(TRUNCATED.into()),
            Some(width) => Ok(Plain::Fixed(bytes.slice(..count * width), self.clone())),
            None => views(bytes, count, self.data_type == Arrow::Utf8View).map(Plain::Views),
        }
    }
}

fn views(bytes: Bytes, count: usize, is_text: bool) -> Decoded<ArrayRef> {
    let (mut views, mut rest) = (Vec::with_capacity(count.min(bytes.len() / 4)), &bytes[..]);
    // The lengths of short values are ASCII too, so one pass usually checks the whole page.
    let is_checked = !is_text || bytes.is_ascii();
    for _ in 0..count {
        let (len, after) = rest.split_first_chunk().ok_or(TRUNCATED)?;
        let value;
        (value, rest) = after
            .split_at_checked(u32::from_le_bytes(*len) as usize)
            .ok_or(TRUNCATED)?;
        if !is_checked && !value.is_ascii() && str::from_utf8(value).is_err() {
            return Err("it holds text that is not UTF-8".into());
        }
        views.push(make_view(value, 0, (bytes.len() - after.len()) as u32));
    }
    let (views, buffers) = (views.into(), vec![Buffer::from(bytes)]);
    // SAFETY: each view was made from its value's place in the one buffer, and text was checked above.
    Ok(unsafe {
        match is_text {
            true => Arc::new(StringViewArray::new_unchecked(views, buffers.into(), None)),
            false => Arc::new(BinaryViewArray::new_unchecked(views, buffers.into(), None)),
        }
    })
}

fn gather<const WIDTH: usize, T: ArrowNativeType>(
    bytes: &[u8],
    codes: &[u32],
    convert: impl Fn([u8; WIDTH]) -> T,
) -> Vec<T> {
    let values = bytes.as_chunks().0;
    let value = |code: &u32| convert(values[*code as usize]);
    codes.iter().map(value).collect()
}

impl Plain {
    pub fn len(&self) -> usize {
        match self {
            Self::Fixed(bytes, storage) => bytes.len() / storage.width.unwrap_or(1),
            Self::Views(views) => views.len(),
        }
    }

    /// The values at some positions. A null row's position is 0.
    pub fn take(&self, codes: Vec<u32>, nulls: Option<NullBuffer>) -> Decoded<ArrayRef> {
        let len = codes.len();
        if nulls
            .as_ref()
            .is_some_and(|nulls| nulls.null_count() == len)
        {
            return Ok(arrow::array::new_null_array(self.data_type(), len));
        }
        if len > 0 && codes.iter().fold(0, |most, code| most.max(*code)) as usize >= self.len() {
            return Err(OUT_OF_RANGE.into());
        }
        let (bytes, Storage { width, data_type }) = match self {
            Self::Views(views) => {
                return Ok(take(views, &UInt32Array::new(codes.into(), nulls), None)?);
            }
            Self::Fixed(bytes, storage) => (bytes, storage),
        };
        let values = match (data_type, width) {
            (Arrow::Decimal128(..), _) => {
                let values: Vec<i128> = match width {
                    Some(4) => gather(bytes, &codes, |value| i32::from_le_bytes(value).into()),
                    _ => gather(bytes, &codes, |value| i64::from_le_bytes(value).into()),
                };
                let values = Decimal128Array::new(values.into(), nulls);
                return Ok(Arc::new(values.with_data_type(data_type.clone())));
            }
            (_, Some(4)) => Buffer::from_vec(gather(bytes, &codes, i32::from_le_bytes)),
            _ => Buffer::from_vec(gather(bytes, &codes, i64::from_le_bytes)),
        };
        let data = arrow::array::ArrayData::builder(data_type.clone());
        let data = data.len(len).add_buffer(values).nulls(nulls);
        Ok(arrow::array::make_array(data.build()?))
    }

    fn data_type(&self) -> &Arrow {
        match self {
            Self::Fixed(_, storage) => &storage.data_type,
            Self::Views(views) => views.data_type(),
        }
    }
}
