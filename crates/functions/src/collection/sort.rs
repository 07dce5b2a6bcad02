//! Sorting an array's elements. Every sort is stable.

use std::ops::Range;

use arrow::array::ArrayRef;
use tindra_expr::{Call, Expr, Function, Interrupt, Reader, Rows, Value};
use tindra_plan::{DataType, Result, error};

use super::arguments::Collection;
use super::lambda::Applied;
use super::lists::{Lists, append, gather, null_test, pick};
use super::order::comparator;
use crate::coerce::ensure_orderable;

pub static FUNCTIONS: &[Function] = &[
    Function::new(
        &["sort_array"],
        1..=2,
        "Sorts an array. Nulls come first in ascending order, and last in descending order.",
        &["sort_array(col, asc: flag = true)"],
        |call| {
            call.default(1, Expr::boolean(true));
            if !matches!(call.data_type(1), DataType::Boolean | DataType::Null) {
                return Err(call.wrong_type(1, "BOOLEAN"));
            }
            sort(call, call.expect(1, &DataType::Boolean)?, false)
        },
    ),
    Function::new(
        &["array_sort"],
        1..=2,
        "Sorts an array with nulls last, or by a comparator that gives a negative, zero or positive INT.",
        &["array_sort(col, comparator?: lambda2)"],
        |call| {
            if call.len() == 2 {
                return sort_by_comparator(call);
            }
            let comparator = "lambdafunction((IF(((_ IS NULL) AND (_ IS NULL)), 0, (IF((_ IS NULL), 1, (IF((_ IS NULL), -1, (IF((_ < _), -1, (IF((_ > _), 1, 0)))))))))), _, _)";
            call.set_name(format!(
                "array_sort({}, {})",
                call.argument_names(),
                comparator.replace('_', "namedlambdavariable()")
            ));
            sort(call, Expr::boolean(true), true)
        },
    ),
];

fn sort(call: &Call, ascending: Expr, nulls_last: bool) -> Result<Expr> {
    let array = Collection::array(call, 0)?;
    ensure_orderable(call, &array.element)?;
    Ok(Expr::call(
        array.expr.data_type.clone(),
        vec![array.expr, ascending],
        move |values, rows| {
            let (lists, ascending) = (Lists::of(&values[0])?, values[1].read::<bool>());
            let (compare, is_null) = (
                comparator(&lists.elements, &lists.elements)?,
                null_test(&lists.elements),
            );
            gather(rows, &lists.elements, |row, out| {
                let (start, Some(ascending)) = (out.len(), ascending.get(row)) else {
                    return Ok(false);
                };
                let valid = append(out, lists.get(row));
                let positions = &mut out[start..];
                positions.sort_by(|&a, &b| {
                    if ascending {
                        compare(a, b)
                    } else {
                        compare(b, a)
                    }
                });
                if nulls_last {
                    positions.rotate_left(positions.partition_point(|&position| is_null(position)));
                }
                Ok(valid)
            })
        },
    ))
}

fn sort_by_comparator(call: &mut Call) -> Result<Expr> {
    let array = Collection::strict_array(call, 0)?;
    let parameter = (array.element, array.contains_null);
    let lambda = call.bind(1, &[parameter.clone(), parameter])?;
    if lambda.data_type != DataType::Integer {
        return Err(call.mismatch(
            "UNEXPECTED_RETURN_TYPE",
            &format!(
                "the comparator must give INT, and gives {}",
                lambda.data_type.sql()
            ),
        ));
    }
    let (nullable, interrupt) = (array.expr.nullable, call.context.interrupt.clone());
    let form = move |arguments: &[Expr], rows: &Rows| {
        let lists = Lists::for_rows(&arguments[0].evaluate(rows)?, rows.len())?;
        let sorted = merge_sort(&lists, &Applied::new(&arguments[1], rows)?, &interrupt)?;
        Ok(Value::Array(lists.shape.list(sorted)?))
    };
    Ok(
        Expr::form(array.expr.data_type.clone(), vec![array.expr, lambda], form)
            .with_nullable(nullable),
    )
}

/// What is left of two sorted runs in one row, and where their next element goes.
struct Merge {
    row: u32,
    left: Range<usize>,
    right: Range<usize>,
    next: usize,
}

/// A bottom-up merge sort in which all merges of all rows advance together, so that one call of the comparator
/// serves them all. It ends whether or not the comparator is consistent.
fn merge_sort(lists: &Lists, comparator: &Applied, interrupt: &Interrupt) -> Result<ArrayRef> {
    let mut order: Vec<u32> = (0..lists.elements.len() as u32).collect();
    for width in (0..u32::BITS).map(|round| 1 << round) {
        let mut merges = plan_merges(lists, width);
        if merges.is_empty() {
            break;
        }
        let runs = order.clone();
        while !merges.is_empty() {
            interrupt.check()?;
            let heads = |side: fn(&Merge) -> usize| {
                pick(
                    &lists.elements,
                    &merges
                        .iter()
                        .map(|merge| runs[side(merge)])
                        .collect::<Vec<_>>(),
                )
            };
            let parents: Vec<_> = merges.iter().map(|merge| merge.row).collect();
            let signs = comparator.call(
                &parents,
                &[
                    heads(|merge| merge.right.start)?,
                    heads(|merge| merge.left.start)?,
                ],
            )?;
            let signs = Reader::<i32>::of(&signs);
            for (index, merge) in merges.iter_mut().enumerate() {
                let sign = signs.get(index).ok_or_else(|| {
                    error!("COMPARATOR_RETURNS_NULL", "The comparator of `array_sort` gave null. It must give a number for every pair, null elements too.")
                })?;
                let run = if sign < 0 {
                    &mut merge.right
                } else {
                    &mut merge.left
                };
                order[merge.next] = runs[run.start];
                run.start += 1;
                merge.next += 1;
                // What is left of the right run is in place already.
                if merge.right.is_empty() {
                    order[merge.next..merge.right.end].copy_from_slice(&runs[merge.left.clone()]);
                }
            }
            merges.retain(|merge| !merge.left.is_empty() && !merge.right.is_empty());
        }
    }
    pick(&lists.elements, &order)
}

fn plan_merges(lists: &Lists, width: usize) -> Vec<Merge> {
    let in_row = |row: usize| {
        let range = lists.get(row).unwrap_or_default();
        let end = range.end as usize;
        (range.start as usize + width..end)
            .step_by(2 * width)
            .map(move |middle| Merge {
                row: row as u32,
                left: middle - width..middle,
                right: middle..end.min(middle + width),
                next: middle - width,
            })
    };
    (0..lists.shape.rows()).flat_map(in_row).collect()
}
