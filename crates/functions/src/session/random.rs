//! Random text, as a function of the seed and the row.

use std::hash::{BuildHasher, RandomState};
use std::sync::{Mutex, PoisonError};

use tindra_expr::random::{SPARK_ROWS, XorShift};
use tindra_expr::{Call, Expr, Function, collect_text};
use tindra_plan::{DataType, Result, ensure};
use twox_hash::XxHash3_128;

use super::MersenneTwister;
use crate::string::Budget;

pub static FUNCTIONS: &[Function] = &[
    Function::new(
        &["uuid"],
        0..=1,
        "A random version 4 UUID, for each row.",
        &["uuid(seed?: number)"],
        uuid,
    ),
    Function::new(
        &["randstr"],
        1..=2,
        "Random ASCII letters and digits of a given length, for each row.",
        &["randstr(length: number, seed?: number)"],
        randstr,
    ),
];

/// The seed argument of a random function, or a new seed if it was left out.
pub(crate) fn seed(call: &mut Call, index: usize) -> Result<i64> {
    let Some(given) = call.arguments.get(index) else {
        let seed = RandomState::new().hash_one(index) as i64;
        // A call's identity covers the function's name, and two calls that draw their own seeds must differ.
        call.set_name(format!("{}({})", call.name, call.argument_names()));
        call.name = format!("{} {seed}", call.name);
        return Ok(seed);
    };
    ensure!(
        given.is_constant(),
        "SEED_EXPRESSION_IS_UNFOLDABLE",
        "The seed of `{}` must be a constant, and `{}` is not.",
        call.name,
        given.name
    );
    if !matches!(
        given.data_type,
        DataType::Integer | DataType::Long | DataType::Null
    ) {
        return Err(call.wrong_type(index, "INT or BIGINT"));
    }
    Ok(call
        .constant::<i64, _>(index, &DataType::Long, |seed| seed)?
        .unwrap_or(0))
}

/// Text of a fixed length for each row. The first rows take their draws from Spark's `sequence`, in order;
/// each later row makes its own from a hash of the seed and its index.
fn random_text<Draw: Clone + Send + 'static>(
    (seed, length): (i64, usize),
    sequence: impl Iterator<Item = Result<Draw>> + Send + 'static,
    from_hash: fn(u128) -> Draw,
    write: impl Fn(Draw, &mut String) + Send + Sync + 'static,
) -> Expr {
    let drawn = Mutex::new((sequence, Vec::new()));
    Expr::call(
        DataType::String,
        vec![Expr::row_index()],
        move |values, rows| {
            Budget::default().spend(rows * length)?;
            let indices = values[0].read::<i64>();
            collect_text(rows, |row, out| {
                let index = indices.get(row).unwrap_or_default() as usize;
                let draw = if index < SPARK_ROWS {
                    let (sequence, draws) =
                        &mut *drawn.lock().unwrap_or_else(PoisonError::into_inner);
                    for draw in sequence.take((index + 1).saturating_sub(draws.len())) {
                        draws.push(draw?);
                    }
                    draws[index].clone()
                } else {
                    from_hash(XxHash3_128::oneshot(
                        &(i128::from(seed) << 64 | index as i128).to_le_bytes(),
                    ))
                };
                write(draw, out);
                Ok(true)
            })
        },
    )
}

fn uuid(call: &mut Call) -> Result<Expr> {
    let seed = seed(call, 0)?;
    call.set_name("uuid()");
    let mut twister = MersenneTwister::new(seed);
    let sequence = std::iter::repeat_with(move || {
        Ok((0..4).fold(0, |bits, _| bits << 32 | u128::from(twister.next_word())))
    });
    Ok(random_text(
        (seed, 36),
        sequence,
        std::convert::identity,
        |bits, out| {
            const VERSION_AND_VARIANT: u128 = 0xf << 76 | 0b11 << 62;
            let hex = format!(
                "{:032x}",
                bits & !VERSION_AND_VARIANT | 4 << 76 | 0b10 << 62
            );
            out.extend([
                &hex[..8],
                "-",
                &hex[8..12],
                "-",
                &hex[12..16],
                "-",
                &hex[16..20],
                "-",
                &hex[20..],
            ]);
        },
    ))
}

fn randstr(call: &mut Call) -> Result<Expr> {
    const ALPHABET: &[u8; 62] = b"0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    let length = usize::try_from(call.constant_integer(0)?.unwrap_or(0));
    let length =
        length.map_err(|_| call.mismatch("VALUE_OUT_OF_RANGE", "the length cannot be negative"))?;
    let (seed, interrupt) = (seed(call, 1)?, call.context.interrupt.clone());
    // A row's draw is the generator as that row finds it.
    let mut generator = XorShift::new(seed);
    let sequence = std::iter::repeat_with(move || {
        interrupt.check()?;
        let found = generator.clone();
        for _ in 0..length {
            generator.next_bits(32);
        }
        Ok(found)
    });
    Ok(random_text(
        (seed, length),
        sequence,
        |hash| XorShift::new(hash as i64),
        move |mut generator, out| {
            out.extend((0..length).map(|_| {
                char::from(ALPHABET[(generator.next_bits(32) as i32 % 62).unsigned_abs() as usize])
            }));
        },
    ))
}
