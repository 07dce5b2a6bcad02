//! Folding an array into one value.

use std::cmp::Reverse;

use arrow::array::ArrayRef;
use arrow::compute::concat;
use tindra_expr::{Call, Expr, Function, Interrupt, Rows, Value, retype};
use tindra_plan::Result;

use super::arguments::Collection;
use super::lambda::Applied;
use super::lists::{Lists, NULL, pick};
use crate::coerce::same_shape;

pub static FUNCTIONS: &[Function] = &[Function::new(
    &["aggregate", "reduce"],
    3..=4,
    "Merges an array's elements one by one into an initial value, then applies an optional last function.",
    &[
        "aggregate(col, initialValue, merge: lambda2, finish?: lambda1)",
        "reduce(col, initialValue, merge: lambda2, finish?: lambda1)",
    ],
    aggregate,
)];

fn aggregate(call: &mut Call) -> Result<Expr> {
    let array = Collection::strict_array(call, 0)?;
    let state = call.data_type(1).as_nullable();
    let merge = call.bind(
        2,
        &[(state.clone(), true), (array.element, array.contains_null)],
    )?;
    if !same_shape(&state, &merge.data_type) {
        return Err(call.wrong_type(
            2,
            &format!(
                "a function that gives the initial value's type, {}",
                state.sql()
            ),
        ));
    }
    let (data_type, nullable) = if call.len() == 4 {
        let finish = call.bind(3, &[(state, true)])?;
        (finish.data_type, finish.nullable || array.expr.nullable)
    } else {
        let identity = "lambdafunction(namedlambdavariable(), namedlambdavariable())";
        call.set_name(format!(
            "{}({}, {identity})",
            call.name,
            call.argument_names()
        ));
        (state, true)
    };
    let interrupt = call.context.interrupt.clone();
    let form =
        move |arguments: &[Expr], rows: &Rows| fold(arguments, rows, &interrupt).map(Value::Array);
    Ok(Expr::form(data_type, call.arguments.clone(), form).with_nullable(nullable))
}

/// Step `i` merges the `i`-th element of every array that has one. With the longest arrays first, those are a prefix.
fn fold(arguments: &[Expr], rows: &Rows, interrupt: &Interrupt) -> Result<ArrayRef> {
    let lists = Lists::of(&arguments[0].evaluate(rows)?)?;
    let mut ranges: Vec<_> = (0..rows.len())
        .filter_map(|row| Some((row as u32, lists.get(row)?)))
        .collect();
    ranges.sort_by_key(|(_, range)| Reverse(range.len()));
    let order: Vec<_> = ranges.iter().map(|(row, _)| *row).collect();

    let initial = arguments[1].evaluate_where(
        rows,
        &(0..rows.len())
            .map(|row| lists.get(row).is_some())
            .collect(),
    )?;
    let mut state = pick(
        initial.inner(),
        &order
            .iter()
            .map(|&row| initial.index(row as usize) as u32)
            .collect::<Vec<_>>(),
    )?;
    let merge = Applied::new(&arguments[2], rows)?;
    let mut finished = Vec::new();
    for step in 0.. {
        interrupt.check()?;
        let active = ranges.partition_point(|(_, range)| range.len() > step as usize);
        if active < state.len() || active == 0 {
            finished.push(state.slice(active, state.len() - active));
        }
        if active == 0 {
            break;
        }
        let positions: Vec<_> = ranges[..active]
            .iter()
            .map(|(_, range)| range.start + step)
            .collect();
        let merged = merge.call(
            &order[..active],
            &[state.slice(0, active), pick(&lists.elements, &positions)?],
        )?;
        state = retype(merged, state.data_type())?;
    }

    let mut results = concat(&finished.iter().rev().map(AsRef::as_ref).collect::<Vec<_>>())?;
    if let Some(finish) = arguments.get(3) {
        results = Applied::new(finish, rows)?.call(&order, &[results])?;
    }
    let mut positions = vec![NULL; rows.len()];
    order
        .iter()
        .zip(0..)
        .for_each(|(&row, position)| positions[row as usize] = position);
    pick(&results, &positions)
}
