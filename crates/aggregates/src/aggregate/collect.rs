//! Gathering a group's values into an array.

use arrow::array::{Array, AsArray};
use tindra_expr::{Call, Expr, Function};
use tindra_plan::{DataType, Result};

use super::function;
use super::hash_order::Hasher;
use crate::accumulator::{Accumulator, Gather, Gathered, aggregate};
use crate::arguments::spelled;
use crate::storage::lists;

pub static FUNCTIONS: &[Function] = &[
    function(
        &["collect_list", "array_agg"],
        1..=1,
        "Gathers the values that are not null into an array, in input order.",
        &["collect_list(col)", "array_agg(col)"],
        |call| {
            let keeps_nulls = take_respect_nulls(call, "collect_list");
            let accumulator = Gather::all(
                &call.arguments,
                |Gathered {
                     mut columns,
                     groups,
                     ..
                 }| {
                    lists(
                        columns.swap_remove(0),
                        &groups
                            .iter()
                            .map(|rows| Some(rows.len()))
                            .collect::<Vec<_>>(),
                    )
                },
            );
            let accumulator = accumulator.requiring(0..usize::from(!keeps_nulls));
            collected(call, call.data_type(0).clone(), keeps_nulls, accumulator)
        },
    ),
    function(
        &["collect_set"],
        1..=1,
        "Gathers the distinct values that are not null into an array.",
        &["collect_set(col)"],
        |call| {
            let keeps_nulls = take_respect_nulls(call, "collect_set");
            collected(
                call,
                call.data_type(0).clone(),
                keeps_nulls,
                set(call, call.data_type(0), keeps_nulls)?,
            )
        },
    ),
    function(
        &["collect_union"],
        1..=1,
        "Gathers the distinct elements of arrays into one array.",
        &["collect_union(col)"],
        union,
    ),
];

fn take_respect_nulls(call: &mut Call, name: &str) -> bool {
    let respected = call.ignore_nulls.take() == Some(false);
    call.set_name(spelled(call, name) + if respected { " RESPECT NULLS" } else { "" });
    respected
}

fn collected(
    call: &mut Call,
    element: DataType,
    keeps_nulls: bool,
    accumulator: Box<dyn Accumulator>,
) -> Result<Expr> {
    Ok(aggregate(
        call,
        DataType::array(element, keeps_nulls),
        call.arguments.clone(),
        accumulator,
    )?
    .with_nullable(false))
}

fn set(call: &Call, element: &DataType, keeps_nulls: bool) -> Result<Box<dyn Accumulator>> {
    if element.contains(&|inner| matches!(inner, DataType::Map { .. })) {
        return Err(call.mismatch(
            "UNSUPPORTED_INPUT_TYPE",
            "maps cannot be compared, so use `map_entries` first",
        ));
    }
    let hasher = Hasher::new(call.context, element)?;
    let accumulator = Gather::distinct(&[Expr::null(element.clone())], move |gathered| {
        hasher.sets(&gathered)
    });
    Ok(accumulator.requiring(0..usize::from(!keeps_nulls)))
}

fn union(call: &mut Call) -> Result<Expr> {
    let keeps_nulls = take_respect_nulls(call, "collect_union");
    let DataType::Array { element, .. } = call.data_type(0).clone() else {
        return Err(call.wrong_type(0, "an array"));
    };
    let set = set(call, &element, keeps_nulls)?;
    let accumulator = Gather::distinct(&call.arguments, move |gathered| {
        let arrays = gathered.columns[0].as_list::<i32>();
        let place = |row: usize| (arrays.offsets()[row] - arrays.offsets()[0]) as usize;
        let elements = arrays
            .values()
            .slice(arrays.offsets()[0] as usize, place(arrays.len()));
        let groups = gathered
            .groups
            .iter()
            .map(|rows| place(rows.start)..place(rows.end))
            .collect();
        Gathered {
            columns: vec![elements],
            groups,
            counts: Vec::new(),
        }
        .feed(set.fresh())
    });
    collected(
        call,
        (*element).clone(),
        keeps_nulls,
        accumulator.requiring(0..1),
    )
}
