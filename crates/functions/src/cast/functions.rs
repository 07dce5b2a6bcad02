//! The functions that are named for the type they cast to.

use tindra_expr::{Call, Expr, Function};
use tindra_plan::{DataType, Result};

pub static FUNCTIONS: &[Function] = &[
    Function::new(&["boolean"], 1..=1, "Casts to `boolean`.", &[], |call| {
        cast(call, DataType::Boolean)
    }),
    Function::new(&["tinyint"], 1..=1, "Casts to `tinyint`.", &[], |call| {
        cast(call, DataType::Byte)
    }),
    Function::new(&["smallint"], 1..=1, "Casts to `smallint`.", &[], |call| {
        cast(call, DataType::Short)
    }),
    Function::new(&["int"], 1..=1, "Casts to `int`.", &[], |call| {
        cast(call, DataType::Integer)
    }),
    Function::new(&["bigint"], 1..=1, "Casts to `bigint`.", &[], |call| {
        cast(call, DataType::Long)
    }),
    Function::new(&["float"], 1..=1, "Casts to `float`.", &[], |call| {
        cast(call, DataType::Float)
    }),
    Function::new(&["double"], 1..=1, "Casts to `double`.", &[], |call| {
        cast(call, DataType::Double)
    }),
    Function::new(
        &["decimal"],
        1..=1,
        "Casts to `decimal(10,0)`.",
        &[],
        |call| cast(call, DataType::decimal(10, 0)),
    ),
    Function::new(&["string"], 1..=1, "Casts to `string`.", &[], |call| {
        cast(call, DataType::String)
    }),
    Function::new(&["binary"], 1..=1, "Casts to `binary`.", &[], |call| {
        cast(call, DataType::Binary)
    }),
    Function::new(&["date"], 1..=1, "Casts to `date`.", &[], |call| {
        cast(call, DataType::Date)
    }),
    Function::new(
        &["timestamp"],
        1..=1,
        "Casts to `timestamp`.",
        &[],
        |call| cast(call, DataType::Timestamp),
    ),
];

/// Spark leaves these casts out of the output name.
fn cast(call: &mut Call, to: DataType) -> Result<Expr> {
    let argument = call.argument(0);
    call.set_name(&*argument.name);
    call.context.cast(argument, &to)
}
