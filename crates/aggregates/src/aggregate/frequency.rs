//! The most frequent values.

use std::cmp::Reverse;
use std::ops::Range;

use arrow::array::{ArrayRef, UInt32Array};
use arrow::compute::{SortOptions, take};
use arrow::row::{RowConverter, SortField};
use foldhash::fast::FixedState;
use indexmap::IndexMap;
use tindra_expr::{Call, Expr, Function, FunctionKind, collect_values};
use tindra_plan::{DataType, Result, ensure};

use super::function;
use super::hash_order::{Hasher, Language, open_slots};
use crate::accumulator::{Gather, Gathered, Summaries, Summary, aggregate, from_words, to_words};
use crate::arguments::{
    orderable, refuse_distinct, spelled, take_flag, take_ordering, within_group_error,
};
use crate::keys::Keys;

pub static FUNCTIONS: &[Function] = &[
    function(
        &["mode"],
        0..=2,
        "Gives the most frequent value that is not null. When deterministic, a tie goes to the least value.",
        &["mode(col, deterministic: flag = false)"],
        mode,
    ),
    Function::new(
        &["$frequent_items"],
        2..=2,
        "Finds the values that may fill a share of the rows.",
        &[],
        frequent_items,
    )
    .of_kind(FunctionKind::Operator),
];

fn mode(call: &mut Call) -> Result<Expr> {
    refuse_distinct(call)?;
    let least_wins = if call.is_empty() {
        let key = take_ordering(call)?;
        call.arguments.push(key.expr);
        Some(key.ascending)
    } else if call.within_group.is_empty() {
        take_flag(call, 1)?.then_some(true)
    } else {
        return Err(within_group_error(
            call,
            "WRONG_NUM_ORDERINGS",
            "takes its column as an argument or in WITHIN GROUP, not both",
        ));
    };
    let value = if least_wins.is_some() {
        orderable(call, call.argument(0))?
    } else {
        call.argument(0)
    };
    // Spark's name shows the opposite direction.
    call.set_name(match least_wins {
        Some(least) => format!(
            "mode() WITHIN GROUP (ORDER BY {}{})",
            value.name,
            if least { " DESC" } else { "" }
        ),
        None => spelled(call, "mode"),
    });
    let hasher = Hasher::new(call.context, &value.data_type)?;
    let accumulator = Gather::distinct(&call.arguments, move |gathered| {
        most_frequent(&gathered, least_wins, &hasher)
    });
    aggregate(
        call,
        value.data_type.clone(),
        vec![value],
        accumulator.requiring(0..1),
    )
}

fn most_frequent(
    gathered: &Gathered,
    least_wins: Option<bool>,
    hasher: &Hasher,
) -> Result<ArrayRef> {
    let Gathered {
        columns,
        groups,
        counts,
    } = gathered;
    let keys = least_wins.map(|_| Keys::of(columns)).transpose()?;
    let codes = if keys.is_none() {
        hasher.codes(&columns[0], Language::Java)?
    } else {
        None
    };
    let winner = |rows: &Range<usize>| match (&keys, &codes) {
        (Some(keys), _) if least_wins == Some(true) => rows
            .clone()
            .max_by_key(|&row| (counts[row], Reverse(keys.get(row)))),
        (Some(keys), _) => rows.clone().max_by_key(|&row| (counts[row], keys.get(row))),
        (_, Some(codes)) => {
            let slots = rows.clone().zip(open_slots(&codes[rows.clone()]));
            slots
                .max_by_key(|&(row, slot)| (counts[row], Reverse(slot)))
                .map(|(row, _)| row)
        }
        _ => rows.clone().min_by_key(|&row| Reverse(counts[row])),
    };
    let winners: UInt32Array = groups
        .iter()
        .map(|rows| winner(rows).map(|row| row as u32))
        .collect();
    Ok(take(&columns[0], &winners, None)?)
}

fn frequent_items(call: &mut Call) -> Result<Expr> {
    let support = call
        .constant::<f64, _>(1, &DataType::Double, |support| support)?
        .unwrap_or(0.01);
    ensure!(
        (1e-4..=1.0).contains(&support),
        "INVALID_PARAMETER_VALUE",
        "The support must be from 0.0001 to 1, and is {support}."
    );
    let value = call.argument(0);
    let data_type = DataType::array(value.data_type.clone(), value.nullable);
    let hasher = Hasher::new(call.context, &value.data_type)?;
    let converter = RowConverter::new(vec![SortField::new(value.data_type.arrow())])?;
    let encoded = Expr::call(DataType::Binary, vec![value], |values, rows| {
        let keys = Keys::ordered(&[values[0].inner().clone()], &[SortOptions::default()])?;
        collect_values(rows, |row| Ok(Some(keys.get(row))))
    });
    let empty = Candidates {
        room: (1.0 / support) as usize,
        counts: IndexMap::default(),
    };
    let accumulator = Summaries::of(empty, move |summaries| {
        let (parser, mut rows, mut groups) = (converter.parser(), Vec::new(), Vec::new());
        for summary in &summaries {
            groups.push(rows.len()..rows.len() + summary.counts.len());
            rows.extend(summary.counts.keys().map(|key| parser.parse(key)));
        }
        hasher.sets(&Gathered {
            columns: converter.convert_rows(rows)?,
            groups,
            counts: Vec::new(),
        })
    });
    Ok(aggregate(call, data_type, vec![encoded], accumulator)?.with_nullable(false))
}

/// The one-pass count of Karp, Schenker and Papadimitriou. It may keep values that are not frequent.
#[derive(Clone)]
struct Candidates {
    room: usize,
    counts: IndexMap<Box<[u8]>, u64, FixedState>,
}

impl Candidates {
    fn count(&mut self, key: &[u8], times: u64) {
        if let Some(count) = self.counts.get_mut(key) {
            *count += times;
            return;
        }
        let full = self.counts.len() >= self.room;
        self.counts.insert(key.into(), times);
        if full {
            let least = self.counts.values().copied().min().unwrap_or(0);
            self.counts.retain(|_, count| {
                *count -= least;
                *count > 0
            });
        }
    }
}

impl Summary for Candidates {
    type Input = [u8];

    fn add(&mut self, key: &[u8]) {
        self.count(key, 1);
    }

    fn into_bytes(self) -> Vec<u8> {
        let entry = |(key, count): (Box<[u8]>, u64)| {
            [from_words(&[count, key.len() as u64]), key.into()].concat()
        };
        self.counts.into_iter().flat_map(entry).collect()
    }

    fn merge(&mut self, mut bytes: &[u8]) {
        while let Some([times, length]) = to_words::<[u64; 2]>(bytes).next() {
            let (key, rest) = bytes[size_of::<[u64; 2]>()..].split_at(length as usize);
            self.count(key, times);
            bytes = rest;
        }
    }

    fn heap_size(&self) -> usize {
        self.counts.capacity() * 64
    }
}
