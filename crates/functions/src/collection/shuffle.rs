//! Putting an array's elements in random order.

use tindra_expr::{Call, Expr, Function};
use tindra_plan::Result;

use super::arguments::Collection;
use super::lists::{Lists, gather};
use crate::session::MersenneTwister;
use crate::session::random::seed;

pub static FUNCTIONS: &[Function] = &[Function::new(
    &["shuffle"],
    1..=2,
    "Puts an array's elements in random order.",
    &["shuffle(col, seed?: number)"],
    shuffle,
)];

/// Spark seeds each partition with the seed plus its number. Here each row is seeded so, which keeps a row's order
/// independent of the rows before it, and so of the thread count.
fn shuffle(call: &mut Call) -> Result<Expr> {
    let array = Collection::array(call, 0)?.expr;
    let seed = seed(call, 1)?;
    call.set_name(format!("shuffle({})", array.name));
    Ok(Expr::call(
        array.data_type.clone(),
        vec![array, Expr::row_index()],
        move |values, rows| {
            let (lists, numbers) = (Lists::of(&values[0])?, values[1].read::<i64>());
            gather(rows, &lists.elements, |row, out| {
                let (Some(range), Some(number)) = (lists.get(row), numbers.get(row)) else {
                    return Ok(false);
                };
                let (start, mut random) =
                    (out.len(), MersenneTwister::new(seed.wrapping_add(number)));
                for (count, position) in (1..).zip(range) {
                    out.push(position);
                    out.swap(
                        start + count as usize - 1,
                        start + below(&mut random, count) as usize,
                    );
                }
                Ok(true)
            })
        },
    ))
}

/// A uniform number under the bound, drawn as Apache Commons Math draws it for Spark.
fn below(random: &mut MersenneTwister, bound: u32) -> u32 {
    loop {
        let bits = random.next_word() >> 1;
        if bound.is_power_of_two() {
            return ((u64::from(bound) * u64::from(bits)) >> 31) as u32;
        }
        if bits - bits % bound + (bound - 1) < 1 << 31 {
            return bits % bound;
        }
    }
}
