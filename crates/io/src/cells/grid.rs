//! Rows of cells, as positions in a text.

use std::ops::{Deref, Range};

#[derive(Clone, Debug)]
pub struct Row {
    /// The place of its first cell in [`Grid::starts`].
    pub first: u32,
    pub cells: u32,
    /// Its bytes in the text that it was read from.
    pub source: Range<u32>,
}

/// Any cell can be reached at once, so a column that a query does not use costs nothing.
#[derive(Clone, Copy)]
pub struct Grid<'a> {
    pub text: &'a [u8],
    /// Where each cell starts. It ends one byte before the next one does.
    pub starts: &'a [u32],
    pub rows: &'a [Row],
    /// A cell that starts with this byte also ends with it, and its value lies between. None if no cell is quoted.
    pub quote: Option<u8>,
}

/// A value, with the text after it so that it can be loaded a word at a time.
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    onward: &'a [u8],
    len: usize,
}

impl<'a> Cell<'a> {
    #[inline(always)]
    pub fn new(bytes: &'a [u8]) -> Self {
        Self {
            onward: bytes,
            len: bytes.len(),
        }
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.len
    }

    /// `N` bytes that start with the cell's. Those past its end are arbitrary.
    #[inline(always)]
    pub fn load<const N: usize>(self) -> [u8; N] {
        match self.onward.first_chunk() {
            Some(bytes) => *bytes,
            None => padded(self.onward),
        }
    }
}

#[cold]
fn padded<const N: usize>(short: &[u8]) -> [u8; N] {
    let mut bytes = [0; N];
    bytes[..short.len()].copy_from_slice(short);
    bytes
}

impl Deref for Cell<'_> {
    type Target = [u8];

    #[inline(always)]
    fn deref(&self) -> &[u8] {
        &self.onward[..self.len]
    }
}

/// The options `nullValue` and `emptyValue`.
#[derive(Clone, Copy)]
pub struct Blanks<'a> {
    pub null: &'a [u8],
    pub empty: &'a [u8],
}

impl<'a> Blanks<'a> {
    /// Spark puts `emptyValue` for `""`, and only then looks for `nullValue`.
    #[inline(always)]
    pub fn value(self, cell: Cell<'a>) -> Option<Cell<'a>> {
        let cell = if cell.len == 0 {
            Cell::new(self.empty)
        } else {
            cell
        };
        let is_null =
            cell.len == self.null.len() && cell.first() == self.null.first() && *cell == *self.null;
        (!is_null).then_some(cell)
    }
}

impl<'a> Grid<'a> {
    /// None if the row is too short, or the cell is empty and not quoted.
    #[inline(always)]
    pub fn cell(&self, row: &Row, column: usize) -> Option<Cell<'a>> {
        if column >= row.cells as usize {
            return None;
        }
        let at = row.first as usize + column;
        let (next, start) = (self.starts[at + 1] as usize, self.starts[at] as usize);
        let (onward, len) = (&self.text[start..], next - start - 1);
        match self.quote {
            _ if len == 0 => None,
            Some(quote) if onward[0] == quote => Some(Cell {
                onward: &onward[1..],
                len: len - 2,
            }),
            _ => Some(Cell { onward, len }),
        }
    }

    /// One column's values, with none for null.
    #[inline(always)]
    pub fn cells(self, column: usize, blanks: Blanks<'a>) -> Cells<'a> {
        Cells {
            grid: self,
            column,
            blanks,
        }
    }

    /// Compiles an inlined loop twice, once without the tests for quotes and `nullValue` that most files never need.
    #[inline(always)]
    pub fn specialized<R>(
        self,
        blanks: Blanks<'a>,
        mut work: impl FnMut(Self, Blanks<'a>) -> R,
    ) -> R {
        if self.quote.is_none() && blanks.null.is_empty() {
            work(
                Self {
                    quote: None,
                    ..self
                },
                Blanks {
                    null: &[],
                    empty: &[],
                },
            )
        } else {
            work(self, blanks)
        }
    }

    /// A row's cells as text, with an empty string for an empty cell.
    pub fn texts(&self, row: &Row) -> Vec<String> {
        let text = |column| {
            self.cell(row, column)
                .map(|cell| String::from_utf8_lossy(&cell).into_owned())
        };
        (0..row.cells as usize)
            .map(|column| text(column).unwrap_or_default())
            .collect()
    }
}

/// A type of its own, because the standard adapters are not reliably inlined into the loops that use this.
pub struct Cells<'a> {
    grid: Grid<'a>,
    column: usize,
    blanks: Blanks<'a>,
}

impl<'a> Cells<'a> {
    /// The next value that is not null and fails the test.
    #[inline(always)]
    pub fn next_misfit(&mut self, fits: impl Fn(Cell) -> bool) -> Option<Cell<'a>> {
        loop {
            match self.next()? {
                Some(cell) if !fits(cell) => return Some(cell),
                _ => {}
            }
        }
    }
}

impl<'a> Iterator for Cells<'a> {
    type Item = Option<Cell<'a>>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let row = self.grid.rows.split_off_first()?;
        Some(match self.grid.cell(row, self.column) {
            Some(cell) => self.blanks.value(cell),
            None => None,
        })
    }
}

/// Makes a grid of cells that had to be copied, such as those with escapes.
pub struct GridBuilder {
    text: Vec<u8>,
    starts: Vec<u32>,
    rows: Vec<Row>,
    quote: u8,
}

impl GridBuilder {
    pub fn new(quote: u8) -> Self {
        Self {
            text: Vec::new(),
            starts: vec![0],
            rows: Vec::new(),
            quote,
        }
    }

    #[inline]
    pub fn push_cell(&mut self, value: &[u8]) {
        if value.first() == Some(&self.quote) {
            return self.push_quoted(|text| text.extend_from_slice(value));
        }
        self.text.extend_from_slice(value);
        self.end_cell();
    }

    #[inline]
    pub fn push_quoted(&mut self, write: impl FnOnce(&mut Vec<u8>)) {
        self.text.push(self.quote);
        write(&mut self.text);
        self.text.push(self.quote);
        self.end_cell();
    }

    #[inline]
    fn end_cell(&mut self) {
        self.text.push(0);
        self.starts.push(self.text.len() as u32);
    }

    fn row_start(&self) -> usize {
        self.rows
            .last()
            .map_or(0, |row| (row.first + row.cells) as usize)
    }

    /// The number of cells since the last row ended.
    pub fn pending(&self) -> usize {
        self.starts.len() - 1 - self.row_start()
    }

    pub fn discard_pending(&mut self) {
        let first = self.row_start();
        self.text.truncate(self.starts[first] as usize);
        self.starts.truncate(first + 1);
    }

    pub fn end_row(&mut self, source: Range<u32>) {
        self.rows.push(Row {
            first: self.row_start() as u32,
            cells: self.pending() as u32,
            source,
        });
    }

    pub fn clear(&mut self) {
        self.rows.clear();
        self.discard_pending();
    }

    pub fn grid(&self) -> Grid<'_> {
        Grid {
            text: &self.text,
            starts: &self.starts,
            rows: &self.rows,
            quote: Some(self.quote),
        }
    }
}
