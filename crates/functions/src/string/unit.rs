//! One implementation for strings, which count characters, and binary values, which count bytes.

use std::sync::Arc;

use arrow::array::{ArrayRef, AsArray, BinaryViewArray};
use tindra_expr::{Call, Expr, Value, collect_bytes};
use tindra_plan::{DataType, Result};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unit {
    Character,
    Byte,
}

#[inline]
pub(super) fn starts_character(byte: u8) -> bool {
    byte as i8 >= -0x40
}

impl Unit {
    /// Spark works on bytes only when all of these arguments are binary.
    pub fn of(call: &Call, arguments: impl IntoIterator<Item = usize>) -> Self {
        let mut types = arguments
            .into_iter()
            .map(|index| call.data_type(index))
            .peekable();
        if types.peek().is_some() && types.all(|t| *t == DataType::Binary) {
            Self::Byte
        } else {
            Self::Character
        }
    }

    pub fn data_type(self) -> DataType {
        if self == Self::Byte {
            DataType::Binary
        } else {
            DataType::String
        }
    }

    pub fn argument(self, call: &Call, index: usize) -> Result<Expr> {
        call.expect(index, &self.data_type())
    }

    #[inline]
    pub fn count(self, bytes: &[u8]) -> usize {
        match self {
            Self::Character if !bytes.is_ascii() => {
                bytes.iter().filter(|byte| starts_character(**byte)).count()
            }
            _ => bytes.len(),
        }
    }

    /// Where the first `count` units end, or the whole length if there are fewer.
    #[inline]
    pub fn offset(self, bytes: &[u8], count: usize) -> usize {
        if count >= bytes.len() {
            return bytes.len();
        }
        if self == Self::Byte || bytes[..count].is_ascii() {
            return count;
        }
        (0..bytes.len())
            .filter(|&at| starts_character(bytes[at]))
            .nth(count)
            .unwrap_or(bytes.len())
    }

    /// Builds an array of this unit's type from bytes.
    pub fn collect(
        self,
        rows: usize,
        write: impl FnMut(usize, &mut Vec<u8>) -> Result<bool>,
    ) -> Result<ArrayRef> {
        let array = collect_bytes(rows, write)?;
        Ok(if self == Self::Byte {
            array
        } else {
            Arc::new(array.as_binary_view().clone().to_string_view()?)
        })
    }
}

/// A string or binary array as bytes, without a copy.
pub(super) fn binary_view(array: &ArrayRef) -> BinaryViewArray {
    array.as_string_view_opt().map_or_else(
        || array.as_binary_view().clone(),
        |text| text.clone().to_binary_view(),
    )
}

/// A string or binary value that can be read as `[u8]`.
pub(super) fn as_bytes(value: &Value) -> Value {
    let bytes = Arc::new(binary_view(value.inner()));
    if value.is_scalar() {
        Value::Scalar(bytes)
    } else {
        Value::Array(bytes)
    }
}
