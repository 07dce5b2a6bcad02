//! The bitmaps of `bitmap_construct_agg`, in which each distinct number has a bucket and a bit of its own.

use tindra_expr::{Call, Expr, Function};
use tindra_plan::{DataType, Result};

pub static FUNCTIONS: &[Function] = &[
    Function::new(
        &["bitmap_bucket_number"],
        1..=1,
        "Which bitmap of 32,768 bits a number belongs in.",
        &["bitmap_bucket_number(col)"],
        |call| of_number(call, |n| if n > 0 { 1 + (n - 1) / BITS } else { n / BITS }),
    ),
    Function::new(
        &["bitmap_bit_position"],
        1..=1,
        "A number's bit within its bitmap.",
        &["bitmap_bit_position(col)"],
        |call| of_number(call, |n| if n > 0 { (n - 1) % BITS } else { -(n % BITS) }),
    ),
    Function::new(
        &["bitmap_count"],
        1..=1,
        "The number of bits that are set in a bitmap.",
        &["bitmap_count(col)"],
        |call| {
            if call.data_type(0) != &DataType::Binary {
                return Err(call.wrong_type(0, "BINARY"));
            }
            Ok(Expr::map1::<[u8], i64>(
                DataType::Long,
                call.argument(0),
                |bytes| {
                    Ok(Some(
                        bytes.iter().map(|byte| i64::from(byte.count_ones())).sum(),
                    ))
                },
            ))
        },
    ),
];

const BITS: i64 = 32_768;

fn of_number(call: &Call, place: fn(i64) -> i64) -> Result<Expr> {
    Ok(Expr::map1::<i64, i64>(
        DataType::Long,
        call.expect(0, &DataType::Long)?,
        move |number| Ok(Some(place(number))),
    ))
}
