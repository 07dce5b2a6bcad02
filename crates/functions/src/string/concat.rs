//! Joining, choosing and reversing.

use arrow::array::{Array, ArrayRef, AsArray, ListArray};
use tindra_expr::{Call, Expr, Function, Reader, Value, collect_text};
use tindra_plan::{DataType, Result, ensure};

use super::unit::{Unit, as_bytes};
use super::{Budget, integer, text};

pub static FUNCTIONS: &[Function] = &[
    Function::new(
        &["concat_ws"],
        1..=Function::MANY,
        "Joins strings and arrays of strings with a separator, skipping nulls.",
        &["concat_ws(sep: text, ...cols)"],
        concat_ws,
    ),
    Function::new(
        &["elt"],
        2..=Function::MANY,
        "Picks the nth of the arguments that follow n, counting from 1.",
        &["elt(...inputs)"],
        elt,
    ),
];

/// `concat` of strings or binary values.
pub(crate) fn concat(call: &mut Call) -> Result<Expr> {
    let unit = Unit::of(call, 0..call.len());
    let arguments = (0..call.len())
        .map(|index| unit.argument(call, index))
        .collect::<Result<_>>()?;
    Ok(Expr::call(
        unit.data_type(),
        arguments,
        move |values, rows| {
            let (parts, mut budget) = (
                values.iter().map(as_bytes).collect::<Vec<_>>(),
                Budget::default(),
            );
            let parts: Vec<_> = parts.iter().map(Value::read::<[u8]>).collect();
            unit.collect(rows, |row, out| {
                for part in &parts {
                    let Some(part) = part.get(row) else {
                        return Ok(false);
                    };
                    budget.spend(part.len())?;
                    out.extend_from_slice(part);
                }
                Ok(true)
            })
        },
    ))
}

/// `reverse` of a string or a binary value.
pub(crate) fn reverse(call: &mut Call) -> Result<Expr> {
    Ok(match Unit::of(call, [0]) {
        Unit::Byte => Expr::map1::<[u8], Vec<u8>>(DataType::Binary, call.argument(0), |bytes| {
            Ok(Some(bytes.iter().rev().copied().collect()))
        }),
        Unit::Character => Expr::text1::<str>(text(call, 0)?, |text, out| {
            out.extend(text.chars().rev());
            Ok(true)
        }),
    })
}

fn concat_ws(call: &mut Call) -> Result<Expr> {
    let argument = |index| match call.data_type(index) {
        DataType::Array { .. } if index > 0 => {
            call.expect(index, &DataType::array(DataType::String, true))
        }
        _ => text(call, index),
    };
    let arguments: Vec<_> = (0..call.len()).map(argument).collect::<Result<_>>()?;
    let nullable = arguments[0].nullable;
    let joined = Expr::call(DataType::String, arguments, |values, rows| {
        let (separators, mut budget) = (values[0].read::<str>(), Budget::default());
        let parts: Vec<_> = values[1..].iter().map(Strings::new).collect();
        collect_text(rows, |row, out| {
            let Some(separator) = separators.get(row) else {
                return Ok(false);
            };
            for (position, piece) in parts.iter().flat_map(|part| part.of(row)).enumerate() {
                budget.push(out, if position == 0 { "" } else { separator })?;
                budget.push(out, piece)?;
            }
            Ok(true)
        })
    });
    Ok(joined.with_nullable(nullable))
}

/// A string or an array of strings for each row.
struct Strings<'a> {
    value: &'a Value,
    list: Option<&'a ListArray>,
    strings: Reader<'a, str>,
}

impl<'a> Strings<'a> {
    fn new(value: &'a Value) -> Self {
        let list = value.inner().as_list_opt();
        let strings: &ArrayRef = list.map_or(value.inner(), ListArray::values);
        Self {
            value,
            list,
            strings: Reader::of(strings),
        }
    }

    fn of(&self, row: usize) -> impl Iterator<Item = &'a str> {
        let index = self.value.index(row);
        let range = match self.list {
            None => index..index + 1,
            Some(list) if list.is_null(index) => 0..0,
            Some(list) => {
                list.value_offsets()[index] as usize..list.value_offsets()[index + 1] as usize
            }
        };
        range.filter_map(|index| self.strings.get(index))
    }
}

fn elt(call: &mut Call) -> Result<Expr> {
    let (unit, ansi) = (Unit::of(call, 1..call.len()), call.ansi());
    let argument = |index| {
        if index == 0 {
            integer(call, 0)
        } else {
            unit.argument(call, index)
        }
    };
    let arguments = (0..call.len()).map(argument).collect::<Result<_>>()?;
    let chosen = Expr::call(unit.data_type(), arguments, move |values, rows| {
        let (positions, choices) = (
            values[0].read::<i32>(),
            values[1..].iter().map(as_bytes).collect::<Vec<_>>(),
        );
        let choices: Vec<_> = choices.iter().map(Value::read::<[u8]>).collect();
        unit.collect(rows, |row, out| {
            let Some(position) = positions.get(row) else { return Ok(false) };
            let choice = choices.get((position as usize).wrapping_sub(1));
            ensure!(
                choice.is_some() || !ansi,
                "INVALID_ARRAY_INDEX",
                "`elt` was asked for value {position} of {}. Count from 1, or turn `spark.sql.ansi.enabled` off to get null.",
                choices.len()
            );
            Ok(choice.and_then(|choice| choice.get(row)).map(|bytes| out.extend_from_slice(bytes)).is_some())
        })
    });
    Ok(chosen.with_nullable(true))
}
