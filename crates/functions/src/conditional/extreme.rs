//! `greatest` and `least`.

use std::sync::Arc;

use tindra_expr::{Call, Expr, Function, Operator, Value};
use tindra_plan::Result;

use super::merge::{Part, merge};
use crate::coerce::{ensure_orderable, unify};
use crate::operator::{compare, rows_holding, validity};

pub static FUNCTIONS: &[Function] = &[
    Function::new(
        &["greatest"],
        2..=Function::MANY,
        "The largest argument, skipping nulls.",
        &["greatest(...cols)"],
        |call| extreme(call, Operator::Greater),
    ),
    Function::new(
        &["least"],
        2..=Function::MANY,
        "The smallest argument, skipping nulls.",
        &["least(...cols)"],
        |call| extreme(call, Operator::Less),
    ),
];

fn extreme(call: &Call, beats: Operator) -> Result<Expr> {
    let (data_type, values) = unify(call, &call.arguments, false)?;
    ensure_orderable(call, &data_type)?;
    let nullable = values.iter().all(|value| value.nullable);
    let extreme = Expr::call(data_type, values, move |values, rows| {
        let mut best = values[0].clone();
        for value in &values[1..] {
            let is_better = Value::Array(Arc::new(compare(beats, value, &best, rows)?));
            let replaced = &rows_holding(&is_better, true, rows) | &!&validity(&best, rows);
            best = merge(
                vec![
                    Part {
                        rows: !&replaced,
                        value: best,
                    },
                    Part {
                        rows: replaced,
                        value: value.clone(),
                    },
                ],
                rows,
            )?;
        }
        best.to_array(rows)
    });
    Ok(extreme.with_nullable(nullable))
}
