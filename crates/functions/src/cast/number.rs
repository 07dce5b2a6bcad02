//! Casts among numbers and booleans.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, BooleanArray};
use arrow::buffer::BooleanBuffer;
use num_traits::AsPrimitive;
use tindra_expr::{CastMode, Reader, collect_bytes, collect_values};
use tindra_plan::{DataType, Error, Result};
use tindra_text::number::POWERS_OF_TEN;

use super::decimal::{self, Rounding, fit};
use super::native::{Native, map_slots, with_float, with_integer};
use super::{Caster, is_lossless};
use crate::coerce::holds;

/// Java's conversion between primitive numbers.
fn convert<A: Native + AsPrimitive<R>, R: Native>(array: &ArrayRef) -> ArrayRef {
    map_slots(array, A::as_)
}

pub(super) fn to_longs(array: &ArrayRef, from: &DataType) -> ArrayRef {
    with_integer!(from, N => convert::<N, i64>(array))
}

pub(super) fn to_doubles(array: &ArrayRef, from: &DataType) -> ArrayRef {
    with_float!(from, N => convert::<N, f64>(array))
}

pub(super) fn nonzero<N: Native>(array: &ArrayRef) -> ArrayRef {
    let slots = N::slots(array);
    Arc::new(BooleanArray::new(
        BooleanBuffer::collect_bool(slots.len(), |row| !slots[row].is_zero()),
        array.nulls().cloned(),
    ))
}

impl Caster {
    pub(super) fn convert_number(
        &self,
        array: &ArrayRef,
        from: &DataType,
        to: &DataType,
    ) -> Result<ArrayRef> {
        match *from {
            DataType::Boolean => {
                let bits = i8::array(
                    array.as_boolean().values().iter().map(i8::from).collect(),
                    array.nulls().cloned(),
                );
                self.convert(&bits, &DataType::Byte, to)
            }
            DataType::Decimal { scale, .. } => self.convert_decimal(array, from, scale.into(), to),
            DataType::Float | DataType::Double => self.convert_floating(array, from, to),
            _ => self.convert_integer(array, from, to),
        }
    }

    fn convert_integer(
        &self,
        array: &ArrayRef,
        from: &DataType,
        to: &DataType,
    ) -> Result<ArrayRef> {
        let overflow = |row| self.overflow(array, row, from, to);
        Ok(match *to {
            DataType::Boolean => with_integer!(from, N => nonzero::<N>(array)),
            DataType::Binary => with_integer!(from, N => {
                let reader = Reader::<N>::of(array);
                collect_bytes(array.len(), |row, out| Ok(reader.get(row).map(|n| out.extend(n.to_be_bytes())).is_some()))?
            }),
            DataType::Float | DataType::Double => {
                with_integer!(from, A => with_float!(to, R => convert::<A, R>(array)))
            }
            DataType::Decimal { precision, scale } => {
                let unscaled = with_integer!(from, N => convert::<N, i128>(array));
                self.rescale(&unscaled, from, 0, (precision, scale), overflow)?
            }
            _ if self.mode == CastMode::Legacy || is_lossless(from, to) => {
                with_integer!(from, A => with_integer!(to, R => convert::<A, R>(array)))
            }
            _ => {
                with_integer!(to, N => self.each::<i64, N>(&to_longs(array, from), narrow, overflow)?)
            }
        })
    }

    fn convert_floating(
        &self,
        array: &ArrayRef,
        from: &DataType,
        to: &DataType,
    ) -> Result<ArrayRef> {
        let doubles = to_doubles(array, from);
        let overflow = |row| self.overflow(array, row, from, to);
        Ok(match *to {
            DataType::Boolean => nonzero::<f64>(&doubles),
            DataType::Double => doubles,
            DataType::Float => convert::<f64, f32>(&doubles),
            DataType::Decimal { precision, scale } => {
                let (reader, raises) = (Reader::<f64>::of(&doubles), self.mode == CastMode::Ansi);
                // NaN and the infinities give null in every mode.
                collect_values(array.len(), |row| {
                    let Some(value) = reader.get(row).filter(|value| value.is_finite()) else {
                        return Ok(None);
                    };
                    let (unscaled, own_scale) = decimal::from_double(value);
                    match Rounding::HalfUp
                        .shift(unscaled, i32::from(scale) - own_scale)
                        .and_then(|v| fit(v, precision))
                    {
                        None if raises => Err(overflow(row)),
                        result => Ok(result),
                    }
                })?
            }
            DataType::Long if self.mode == CastMode::Legacy => convert::<f64, i64>(&doubles),
            // Java stops at the bounds of `int`, and wraps from there to the narrower types.
            _ if self.mode == CastMode::Legacy => {
                with_integer!(to, N => map_slots(&doubles, |value: f64| -> N { (value as i32).as_() }))
            }
            _ => {
                with_integer!(to, N => self.each::<f64, N>(&doubles, |value| exact_long(value).and_then(narrow), overflow)?)
            }
        })
    }

    fn convert_decimal(
        &self,
        array: &ArrayRef,
        from: &DataType,
        scale: i32,
        to: &DataType,
    ) -> Result<ArrayRef> {
        let overflow = |row| self.overflow(array, row, from, to);
        let unit = POWERS_OF_TEN[scale as usize];
        Ok(match *to {
            DataType::Boolean => nonzero::<i128>(array),
            DataType::Float | DataType::Double => {
                with_float!(to, N => map_slots(array, |value| -> N { decimal::to_double(value, scale).as_() }))
            }
            DataType::Decimal {
                precision,
                scale: to_scale,
            } => self.rescale(array, from, scale, (precision, to_scale), overflow)?,
            _ if self.mode == CastMode::Legacy => {
                with_integer!(to, N => map_slots(array, |value: i128| (value / unit) as N))
            }
            _ => {
                with_integer!(to, N => self.each::<i128, N>(array, |value| (value / unit).try_into().ok(), overflow)?)
            }
        })
    }

    fn rescale(
        &self,
        unscaled: &ArrayRef,
        from: &DataType,
        scale: i32,
        (precision, to_scale): (u8, i8),
        overflow: impl Fn(usize) -> Error,
    ) -> Result<ArrayRef> {
        let digits = i32::from(to_scale) - scale;
        if !holds(&DataType::decimal(precision, to_scale), from) {
            return self.each::<i128, i128>(
                unscaled,
                |value| fit(Rounding::HalfUp.shift(value, digits)?, precision),
                overflow,
            );
        }
        let factor = POWERS_OF_TEN[digits as usize];
        Ok(if digits == 0 {
            unscaled.clone()
        } else {
            map_slots(unscaled, |value: i128| value.wrapping_mul(factor))
        })
    }
}

#[inline]
pub(super) fn narrow<N: TryFrom<i64>>(value: i64) -> Option<N> {
    value.try_into().ok()
}

/// The whole part, if it is within the bounds of `bigint` as doubles.
#[inline]
pub fn exact_long(value: f64) -> Option<i64> {
    (i64::MIN as f64..=i64::MAX as f64)
        .contains(&value)
        .then_some(value as i64)
}
