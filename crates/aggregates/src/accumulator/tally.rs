//! Counting the distinct rows of each group.

use std::hash::BuildHasher;

use arrow::array::{Array, ArrayRef};
use foldhash::fast::FixedState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use tindra_plan::Result;

use crate::keys::{Keys, normal};
use crate::storage::{doubles, longs};

/// A value in a group. `code` is the value itself if it fits, or else its number in the dictionary.
struct Seen {
    code: i64,
    /// Twice the group, plus one for a null.
    group: u32,
    place: u32,
}

#[derive(Default)]
pub struct Tally {
    seen: HashTable<Seen>,
    dictionary: Dictionary,
    /// How often each distinct row came, in order of first appearance.
    pub counts: Vec<i64>,
}

impl Tally {
    /// Counts the rows, each `weights[row]` times or once, and keeps those that are new to their group.
    pub fn keep_new(
        &mut self,
        columns: &[ArrayRef],
        groups: &[usize],
        weights: Option<&[i64]>,
        rows: &mut Vec<u32>,
    ) -> Result<()> {
        let only = (columns.len() == 1).then(|| &columns[0]);
        let nulls = only.and_then(|column| column.logical_nulls());
        let codes = match only.filter(|column| {
            column
                .data_type()
                .primitive_width()
                .is_some_and(|width| width <= 8)
        }) {
            Some(column) if column.data_type().is_floating() => doubles(column)?
                .iter()
                .map(|&value| normal(value).to_bits() as i64)
                .collect(),
            Some(column) => longs(column)?,
            None => {
                let (keys, mut codes) = (Keys::of(columns)?, vec![0; groups.len()]);
                rows.iter().for_each(|&row| {
                    codes[row as usize] = self.dictionary.code(keys.get(row as usize))
                });
                codes.into()
            }
        };
        let hash = |code: i64, group: u32| FixedState::default().hash_one((code, group));
        rows.retain(|&row| {
            let (row, weight) = (
                row as usize,
                weights.map_or(1, |weights| weights[row as usize]),
            );
            let null = nulls.as_ref().is_some_and(|nulls| nulls.is_null(row));
            let (code, group) = (
                if null { 0 } else { codes[row] },
                groups[row] as u32 * 2 + u32::from(null),
            );
            let same = |seen: &Seen| seen.code == code && seen.group == group;
            match self
                .seen
                .entry(hash(code, group), same, |seen| hash(seen.code, seen.group))
            {
                Entry::Occupied(seen) => {
                    self.counts[seen.get().place as usize] += weight;
                    false
                }
                Entry::Vacant(slot) => {
                    slot.insert(Seen {
                        code,
                        group,
                        place: self.counts.len() as u32,
                    });
                    self.counts.push(weight);
                    true
                }
            }
        });
        Ok(())
    }

    pub fn size(&self) -> usize {
        let Dictionary { table, bytes } = &self.dictionary;
        self.seen.allocation_size()
            + table.allocation_size()
            + bytes.capacity()
            + self.counts.capacity() * size_of::<i64>()
    }
}

/// Numbers byte strings by where they are kept.
#[derive(Default)]
struct Dictionary {
    /// Each string's hash, start and end.
    table: HashTable<(u64, usize, usize)>,
    bytes: Vec<u8>,
}

impl Dictionary {
    fn code(&mut self, key: &[u8]) -> i64 {
        let hash = FixedState::default().hash_one(key);
        let same = |&(other, start, end): &(u64, usize, usize)| {
            other == hash && self.bytes[start..end] == *key
        };
        let entry = self
            .table
            .entry(hash, same, |entry| entry.0)
            .or_insert_with(|| {
                let start = self.bytes.len();
                self.bytes.extend_from_slice(key);
                (hash, start, self.bytes.len())
            });
        // An empty string starts where another one does.
        if key.is_empty() {
            -1
        } else {
            entry.get().1 as i64
        }
    }
}
