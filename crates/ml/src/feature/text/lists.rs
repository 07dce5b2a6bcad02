//! Columns with a list of tokens in each row.

use std::ops::Range;
use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, ListArray, StringViewArray, make_view};
use arrow::buffer::{Buffer, OffsetBuffer};
use tindra_expr::{Expr, Frame};
use tindra_plan::{DataType, Result, ensure, list_field};

use super::terms::INLINE_BYTES;
use crate::column;
use crate::stage::{INVALID_DATA, Params};

/// A column of arrays of strings.
pub fn tokens_column(params: &Params, frame: &dyn Frame, name: &str) -> Result<Expr> {
    let is_tokens = |found: &DataType| matches!(found, DataType::Array { element, .. } if **element == DataType::String);
    column::typed(
        params,
        frame,
        name,
        "an array of strings. Split the text with Tokenizer",
        is_tokens,
    )
}

pub fn check_no_nulls(array: &ArrayRef, column: &str) -> Result<()> {
    ensure!(
        array.null_count() == 0,
        INVALID_DATA,
        "The column `{column}` holds a null. Remove such rows with `na.drop`, or replace the nulls first."
    );
    Ok(())
}

/// The items of an array of lists, none of which may be null, and each row's range of them.
pub fn rows_of<'a>(
    array: &'a ArrayRef,
    column: &str,
) -> Result<(
    ArrayRef,
    impl ExactSizeIterator<Item = Range<usize>> + use<'a>,
)> {
    check_no_nulls(array, column)?;
    let lists = array.as_list::<i32>();
    // A sliced array of lists still has all its items.
    let offsets = lists.value_offsets();
    let (first, end) = (offsets[0] as usize, offsets[array.len()] as usize);
    let row = move |ends: &[i32]| ends[0] as usize - first..ends[1] as usize - first;
    Ok((
        lists.values().slice(first, end - first),
        offsets.windows(2).map(row),
    ))
}

/// Lists of these items, which end at these offsets after the first.
pub fn lists(items: ArrayRef, offsets: Vec<i32>) -> Result<ArrayRef> {
    Ok(Arc::new(ListArray::try_new(
        list_field(items.data_type().clone()),
        OffsetBuffer::new(offsets.into()),
        items,
        None,
    )?))
}

/// Builds lists of tokens as views into one text, so that no token is allocated.
pub struct TokenLists<'a> {
    text: &'a str,
    views: Vec<u128>,
    offsets: Vec<i32>,
}

impl TokenLists<'_> {
    /// `cut` pushes each row's tokens, and ends the row.
    pub fn build(
        text: String,
        expected_tokens: usize,
        cut: impl FnOnce(&mut TokenLists) -> Result<()>,
    ) -> Result<ArrayRef> {
        let mut built = TokenLists {
            text: &text,
            views: Vec::with_capacity(expected_tokens),
            offsets: vec![0],
        };
        check_length(text.len())?;
        cut(&mut built)?;
        let TokenLists { views, offsets, .. } = built;
        // SAFETY: `push` made each view from a `str` slice of `text`, which is buffer 0 and short enough for a view's offset.
        let tokens = unsafe {
            StringViewArray::new_unchecked(
                views.into(),
                vec![Buffer::from_vec(text.into_bytes())].into(),
                None,
            )
        };
        lists(Arc::new(tokens), offsets)
    }
}

impl<'a> TokenLists<'a> {
    pub fn text(&self) -> &'a str {
        self.text
    }

    #[inline]
    pub fn push(&mut self, range: Range<usize>) {
        let (start, token) = (range.start, &self.text[range]);
        // A short token is cut from a load of fixed width, which spares a branch on its length.
        self.views
            .push(match self.text.as_bytes()[start..].first_chunk() {
                Some(&bytes) if token.len() <= INLINE_BYTES => {
                    (u128::from_le_bytes(bytes) & ((1 << (8 * token.len())) - 1)) << 32
                        | token.len() as u128
                }
                _ => make_view(token.as_bytes(), 0, start as u32),
            });
    }

    #[inline]
    pub fn end_row(&mut self) -> Result<()> {
        check_length(self.views.len())?;
        self.offsets.push(self.views.len() as i32);
        Ok(())
    }
}

/// Fails if a batch's bytes or tokens outgrow Arrow's offsets.
#[inline]
pub fn check_length(length: usize) -> Result<()> {
    ensure!(
        length <= i32::MAX as usize,
        "EXCEED_LIMIT_LENGTH",
        "The tokens of one batch of rows take over 2 GB. Split the documents into shorter ones."
    );
    Ok(())
}
