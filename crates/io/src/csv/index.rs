//! The fast path: finds the fields of plain records, 64 bytes at a time.
//!
//! A record is plain if each quote in it opens or closes a whole field, with no escape or line break between.

use std::hint::black_box;

use super::dialect::Dialect;
use super::masks::{Block, Job, Matcher, dispatch};
use crate::cells::{Grid, Row};
use crate::lines::LineEnd;

/// Fields in one pass. Their positions and their text stay in the processor's cache until they are parsed.
const CAPACITY: usize = 8192;

/// For each byte of a mask, one more than the position of each bit that is set.
static AFTER_BITS: [[u32; 8]; 256] = {
    let (mut table, mut mask) = ([[0; 8]; 256], 0);
    while mask < 256 {
        let (mut rest, mut count) = (mask as u32, 0);
        while rest != 0 {
            table[mask][count] = rest.trailing_zeros() + 1;
            (rest, count) = (rest & (rest - 1), count + 1);
        }
        mask += 1;
    }
    table
};

#[derive(Default)]
pub struct Index {
    /// Where each field starts.
    starts: Vec<u32>,
    /// For each line, the number of fields up to its end.
    line_ends: Vec<u32>,
    rows: Vec<Row>,
    quote: Option<u8>,
}

pub struct Indexed {
    /// The length of the text that the rows cover.
    pub used: usize,
    /// The next record is not plain.
    pub blocked: bool,
}

impl Index {
    pub fn suits(dialect: &Dialect) -> bool {
        dialect.separator.len() == 1
            && matches!(dialect.line_end, LineEnd::Any)
            && !dialect.trims_start
            && !dialect.trims_end
    }

    /// Finds up to `wanted` plain records from the start of the text, among those that start before `stop`.
    pub fn build(&mut self, dialect: &Dialect, text: &[u8], wanted: usize, stop: usize) -> Indexed {
        // A block can add 64 entries, and each write is 8 wide.
        self.starts.resize(CAPACITY + 128, 0);
        self.line_ends.resize(CAPACITY + 128, 0);
        let pass = Pass {
            dialect,
            text,
            wanted,
            starts: &mut self.starts,
            line_ends: &mut self.line_ends,
        };
        let Found {
            lines,
            quoted,
            blocked,
        } = dispatch(dialect.vectorized, pass);
        self.quote = dialect.quote.filter(|_| quoted);
        self.rows.clear();
        let (mut first, mut start) = (0, 0);
        for &last in &self.line_ends[..lines] {
            if start as usize >= stop || self.rows.len() == wanted {
                return Indexed {
                    used: start as usize,
                    blocked: false,
                };
            }
            let next = self.starts[last as usize];
            if !dialect.skips(&text[start as usize..next as usize - 1]) {
                self.rows.push(Row {
                    first,
                    cells: last - first,
                    source: start..next - 1,
                });
            }
            (first, start) = (last, next);
        }
        Indexed {
            used: start as usize,
            blocked,
        }
    }

    pub fn grid<'a>(&'a self, text: &'a [u8]) -> Grid<'a> {
        Grid {
            text,
            starts: &self.starts,
            rows: &self.rows,
            quote: self.quote,
        }
    }
}

struct Pass<'a> {
    dialect: &'a Dialect,
    text: &'a [u8],
    wanted: usize,
    starts: &'a mut [u32],
    line_ends: &'a mut [u32],
}

struct Found {
    lines: usize,
    quoted: bool,
    blocked: bool,
}

impl Job for Pass<'_> {
    type Output = Found;

    #[inline(always)]
    fn run(self, matcher: impl Matcher) -> Found {
        let Self {
            dialect,
            text,
            wanted,
            starts,
            line_ends,
        } = self;
        let (separator, quote, escape) = (dialect.separator[0], dialect.quote, dialect.escape);
        let (blocks, tail) = text.as_chunks::<64>();
        // This byte is never in UTF-8, so it is none of the dialect's.
        let mut last: Block = [0xFF; 64];
        last[..tail.len()].copy_from_slice(tail);

        let mut found = Found {
            lines: 0,
            quoted: false,
            blocked: false,
        };
        let mut fields = 0;
        // What the last byte of the block before was: inside quotes (all ones), a closing quote, a delimiter.
        let (mut was_inside, mut was_closing, mut was_delimiter) = (0u64, 0u64, 1u64);
        for at in 0..=blocks.len() {
            let block = blocks.get(at).unwrap_or(&last);
            let mut breaks = matcher.positions(block, b'\n') | matcher.positions(block, b'\r');
            let mut delimiters = matcher.positions(block, separator) | breaks;
            let quotes = if let Some(quote) = quote {
                matcher.positions(block, quote)
            } else {
                0
            };
            if quotes | was_inside | was_closing != 0 {
                // Left to itself, the compiler merges this mask with `breaks` a byte at a time.
                let escapes = black_box(if let Some(escape) = escape {
                    matcher.positions(block, escape)
                } else {
                    0
                });
                let inside = running_parity(quotes) ^ was_inside;
                let closing = quotes & !inside;
                let irregular = (quotes & inside & !(delimiters << 1 | was_delimiter))
                    | ((closing << 1 | was_closing) & !delimiters)
                    | (inside & (breaks | escapes));
                let before_irregular = irregular.wrapping_sub(1) & !irregular;
                delimiters &= !inside & before_irregular;
                breaks &= before_irregular;
                (was_inside, was_closing) = (((inside as i64) >> 63) as u64, closing >> 63);
                (found.quoted, found.blocked) = (true, irregular != 0);
            }
            was_delimiter = delimiters >> 63;

            // Most blocks hold one line end or none, so the first is written without a branch.
            loop {
                let through_break = breaks ^ breaks.wrapping_sub(1);
                line_ends[found.lines] = fields as u32 + (delimiters & through_break).count_ones();
                found.lines += usize::from(breaks != 0);
                breaks &= !through_break;
                if breaks == 0 {
                    break;
                }
            }
            let out = &mut starts[fields + 1..fields + 1 + 72];
            for part in 0..8 {
                let before = (delimiters & ((1 << (8 * part)) - 1)).count_ones() as usize;
                let (base, offsets) = (
                    (64 * at + 8 * part) as u32,
                    AFTER_BITS[usize::from((delimiters >> (8 * part)) as u8)],
                );
                for (slot, offset) in out[before..before + 8].iter_mut().zip(offsets) {
                    *slot = base + offset;
                }
            }
            fields += delimiters.count_ones() as usize;
            if found.blocked || fields >= CAPACITY || found.lines >= wanted {
                break;
            }
        }
        found
    }
}

/// Bit `i` is the parity of the bits up to `i`: set from an opening quote until just before its closing one.
#[inline(always)]
fn running_parity(mut bits: u64) -> u64 {
    for shift in [1, 2, 4, 8, 16, 32] {
        bits ^= bits << shift;
    }
    bits
}
