//! The least, greatest, first and last of a group.

use std::marker::PhantomData;

use bytemuck::Pod;
use num_traits::Num;
use tindra_expr::{Call, Expr, Function, Output};
use tindra_plan::{DataType, Result};

use super::function;
use crate::accumulator::{Accumulator, Fold, Folding, Gather, Input, Pick, Rule, aggregate};
use crate::arguments::{bounded, orderable, spelled, take_ignore_nulls};
use crate::keys::Keys;

pub static FUNCTIONS: &[Function] = &[
    function(
        &["min"],
        1..=1,
        "Gives the least value that is not null.",
        &["min(col)"],
        |call| extreme(call, false),
    ),
    function(
        &["max"],
        1..=1,
        "Gives the greatest value that is not null. NaN is above every number.",
        &["max(col)"],
        |call| extreme(call, true),
    ),
    function(
        &["min_by"],
        2..=3,
        "Gives the value from the row with the least `ord`, or an array of those from the `k` least.",
        &["min_by(col, ord, k?: value)"],
        |call| extreme_by(call, false),
    ),
    function(
        &["max_by"],
        2..=3,
        "Gives the value from the row with the greatest `ord`, or an array of those from the `k` greatest.",
        &["max_by(col, ord, k?: value)"],
        |call| extreme_by(call, true),
    ),
    function(
        &["first", "first_value"],
        1..=2,
        "Gives the first value, or the first that is not null if nulls are ignored.",
        &[
            "first(col, ignorenulls: flag = false)",
            "first_value(col, ignoreNulls?: flag)",
        ],
        |call| positional(call, "first", |ignore_nulls| Rule::First { ignore_nulls }),
    ),
    function(
        &["last", "last_value"],
        1..=2,
        "Gives the last value, or the last that is not null if nulls are ignored.",
        &[
            "last(col, ignorenulls: flag = false)",
            "last_value(col, ignoreNulls?: flag)",
        ],
        |call| positional(call, "last", |ignore_nulls| Rule::Last { ignore_nulls }),
    ),
    function(
        &["any_value"],
        1..=2,
        "Gives one of the values, which is not null if nulls are ignored.",
        &["any_value(col, ignoreNulls?: flag)"],
        |call| {
            positional(call, "any_value", |ignore_nulls| Rule::First {
                ignore_nulls,
            })
        },
    ),
];

fn positional(call: &mut Call, main_name: &str, rule: fn(bool) -> Rule) -> Result<Expr> {
    // Spark forgets the alias that was called when IGNORE NULLS or RESPECT NULLS follows.
    let name = if call.ignore_nulls.is_some() {
        main_name.to_owned()
    } else {
        call.name.clone()
    };
    let rule = rule(take_ignore_nulls(call, 1)?);
    call.set_name(spelled(call, &name));
    aggregate(
        call,
        call.data_type(0).clone(),
        call.arguments.clone(),
        Pick::of(rule, &call.arguments),
    )
}

fn extreme(call: &mut Call, greatest: bool) -> Result<Expr> {
    let value = orderable(call, call.argument(0))?;
    let accumulator = match &value.data_type {
        DataType::Float | DataType::Double => Extreme::<f64>::of(greatest),
        DataType::Decimal { .. } => Extreme::<i128>::of(greatest),
        other if other.arrow().is_primitive() || *other == DataType::Boolean => {
            Extreme::<i64>::of(greatest)
        }
        _ => Pick::of(
            Rule::Extreme {
                greatest,
                last_of_ties: false,
            },
            &call.arguments,
        ),
    };
    call.distinct = false;
    aggregate(call, value.data_type.clone(), vec![value], accumulator)
}

fn extreme_by(call: &mut Call, greatest: bool) -> Result<Expr> {
    let arguments = vec![call.argument(0), orderable(call, call.argument(1))?];
    if call.len() == 2 {
        let accumulator = Pick::of(
            Rule::Extreme {
                greatest,
                last_of_ties: true,
            },
            &arguments,
        );
        return aggregate(call, call.data_type(0).clone(), arguments, accumulator);
    }
    let k = bounded(call, 2, "k", 1..=100_000)?;
    let accumulator = Gather::all(&arguments, move |gathered| {
        let keys = Keys::of(&gathered.columns[1..])?;
        let order = |a: &usize, b: &usize| {
            let order = keys.get(*a).cmp(keys.get(*b));
            if greatest { order.reverse() } else { order }.then(a.cmp(b))
        };
        gathered.lists(|rows| {
            if rows.len() > k {
                rows.select_nth_unstable_by(k, order);
                rows.truncate(k);
            }
            rows.sort_unstable_by(order);
            !rows.is_empty()
        })
    });
    aggregate(
        call,
        DataType::array(call.data_type(0).clone(), true),
        arguments,
        accumulator.requiring(1..2),
    )
}

#[derive(Clone, Copy)]
struct Extreme<T> {
    greatest: bool,
    of: PhantomData<T>,
}

impl<T> Extreme<T>
where
    Self: Fold,
{
    fn of(greatest: bool) -> Box<dyn Accumulator> {
        Folding::of(Self {
            greatest,
            of: PhantomData,
        })
    }
}

/// Spark's order, in which NaN is above everything else.
#[inline(always)]
fn above<T: PartialOrd>(a: T, b: T) -> bool {
    let is_nan = |value: &T| value.partial_cmp(value).is_none();
    a > b || (is_nan(&a) && !is_nan(&b))
}

impl<T: Input + Output + Pod + Num + PartialOrd + Send + Sync> Fold for Extreme<T> {
    type Input = T;
    /// The extreme so far, and whether there is one.
    type State = [T; 2];
    type Output = T;
    const RECOMPUTED: usize = 8;

    #[inline]
    fn add(&self, state: &mut [T; 2], value: T) {
        let [best, found] = *state;
        if found.is_zero()
            || if self.greatest {
                above(value, best)
            } else {
                above(best, value)
            }
        {
            *state = [value, T::one()];
        }
    }

    fn merge(&self, state: &mut [T; 2], &[value, found]: &[T; 2]) {
        if !found.is_zero() {
            self.add(state, value);
        }
    }

    fn finish(&self, &[best, found]: &[T; 2]) -> Result<Option<T>> {
        Ok((!found.is_zero()).then_some(best))
    }
}
