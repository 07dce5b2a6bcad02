//! Text that repeats is cached as two bytes a row, in place of sixteen and its own.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, DictionaryArray, StringViewArray, UInt16Array};
use hashbrown::HashMap;

/// A batch's column is coded if each of its texts comes this often, on average.
const LEAST_REPEATS: usize = 8;

/// A text of up to this many bytes is all in its view.
const INLINE_BYTES: u32 = 12;

pub fn coded(texts: &StringViewArray) -> Option<ArrayRef> {
    let most = (texts.len() / LEAST_REPEATS).min(usize::from(u16::MAX));
    let (mut short, mut long) = (HashMap::new(), HashMap::new());
    let (mut distinct, mut codes) = (Vec::new(), Vec::with_capacity(texts.len()));
    for (row, &view) in texts.views().iter().enumerate() {
        let next = distinct.len() as u16;
        let code = match texts.is_valid(row) {
            false => {
                codes.push(0);
                continue;
            }
            true if view as u32 <= INLINE_BYTES => *short.entry(view).or_insert(next),
            true => *long.entry(texts.value(row)).or_insert(next),
        };
        if code == next {
            if distinct.len() == most {
                return None;
            }
            distinct.push(texts.value(row));
        }
        codes.push(code);
    }
    if distinct.is_empty() {
        return None;
    }
    let codes = UInt16Array::new(codes.into(), texts.nulls().cloned());
    let distinct = StringViewArray::from_iter_values(distinct).gc();
    Some(Arc::new(
        DictionaryArray::try_new(codes, Arc::new(distinct)).ok()?,
    ))
}
