//! Builds a column of string views.

use std::sync::Arc;

use arrow::array::{ArrayRef, NullBufferBuilder, StringViewArray, make_view};
use arrow::buffer::Buffer;

use super::{Cell, Cells};

/// The longest value that lives inside its view.
const INLINE: usize = 12;

/// Offsets into a block are 32 bits wide, so a new one starts past this size.
const BLOCK: usize = 1 << 24;

/// For each length, the bits of a view that hold an inline value.
static INLINE_BITS: [u128; INLINE + 1] = {
    let (mut masks, mut len) = ([0; INLINE + 1], 0);
    while len <= INLINE {
        masks[len] = ((1 << (8 * len)) - 1) << 32;
        len += 1;
    }
    masks
};

/// The view of a value that fits in it and needs no check, made with one load and no branch on its length.
#[inline(always)]
fn short_ascii(cell: Cell) -> Option<u128> {
    const HIGH_BITS: u128 = u128::from_le_bytes([0x80; 16]);
    let bits = INLINE_BITS.get(cell.len())?;
    let value = (u128::from_le_bytes(cell.load()) << 32) & bits;
    (value & HIGH_BITS == 0).then_some(value | cell.len() as u128)
}

/// Long values are copied, so that a batch never keeps a file's text alive.
pub struct Strings {
    views: Vec<u128>,
    nulls: NullBufferBuilder,
    blocks: Vec<Buffer>,
    block: Vec<u8>,
}

impl Default for Strings {
    fn default() -> Self {
        Self {
            views: Vec::new(),
            nulls: NullBufferBuilder::new(0),
            blocks: Vec::new(),
            block: Vec::new(),
        }
    }
}

impl Strings {
    pub fn reserve(&mut self, rows: usize) {
        self.views.reserve(rows);
    }

    /// Whether the value was UTF-8. If not, its bad bytes are replaced.
    #[inline(always)]
    pub fn push(&mut self, cell: Cell) -> bool {
        let (view, valid) =
            short_ascii(cell).map_or_else(|| self.store(&cell), |view| (view, true));
        self.views.push(view);
        valid
    }

    /// Appends `count` values, and lists the places among them of those that were not UTF-8.
    #[inline(always)]
    pub fn append(&mut self, count: usize, mut cells: Cells, repaired: &mut Vec<usize>) {
        let (before, mut views) = (self.views.len(), std::mem::take(&mut self.views));
        views.resize(before + count, 0);
        for (row, slot) in views[before..].iter_mut().enumerate() {
            let Some(Some(cell)) = cells.next() else {
                self.nulls
                    .append_n_non_nulls(before + row - self.nulls.len());
                self.nulls.append_null();
                continue;
            };
            *slot = short_ascii(cell).unwrap_or_else(|| {
                let (view, valid) = self.store(&cell);
                repaired.extend((!valid).then_some(row));
                view
            });
        }
        self.views = views;
    }

    /// The view of any value, and whether it was UTF-8.
    #[inline(never)]
    fn store(&mut self, bytes: &[u8]) -> (u128, bool) {
        let valid =
            bytes.is_ascii() || encoding_rs::Encoding::utf8_valid_up_to(bytes) == bytes.len();
        let repaired = (!valid).then(|| String::from_utf8_lossy(bytes));
        let bytes = repaired.as_deref().map_or(bytes, str::as_bytes);
        if self.block.len() > BLOCK {
            self.blocks
                .push(Buffer::from_vec(std::mem::take(&mut self.block)));
        }
        let view = make_view(bytes, self.blocks.len() as u32, self.block.len() as u32);
        if bytes.len() > INLINE {
            self.block.extend_from_slice(bytes);
        }
        (view, valid)
    }

    pub fn finish(&mut self) -> ArrayRef {
        let Self {
            mut views,
            mut nulls,
            mut blocks,
            mut block,
        } = std::mem::take(self);
        nulls.append_n_non_nulls(views.len() - nulls.len());
        views.shrink_to_fit();
        if !block.is_empty() {
            block.shrink_to_fit();
            blocks.push(Buffer::from_vec(block));
        }
        // SAFETY: each view is zero or comes from `short_ascii` or `store`. They take only UTF-8, put zeros after an
        // inline value, and give the block and the offset at which a long one was stored.
        Arc::new(unsafe {
            StringViewArray::new_unchecked(views.into(), blocks.into(), nulls.finish())
        })
    }
}
