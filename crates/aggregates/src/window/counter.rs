//! The steps of a cumulative counter.

use arrow::array::{ArrayRef, AsArray, UInt64Builder};
use arrow::compute::kernels::numeric::sub_wrapping;
use arrow::compute::take;
use tindra_expr::{Call, Expr, Function, Reader, WindowLayout, retype};
use tindra_plan::{DataType, Result, ensure};

use super::{function, growing, runs, window};
use crate::keys::Keys;

pub static FUNCTIONS: &[Function] = &[function(
    &["counter_diff"],
    1..=2,
    "Gives a counter's rise since its previous value, or null where it fell or its start time moved on.",
    &["counter_diff(value, startTime?)"],
    counter_diff,
)];

fn counter_diff(call: &mut Call) -> Result<Expr> {
    if !call.data_type(0).is_numeric() {
        return Err(call.wrong_type(0, "a number"));
    }
    let mut arguments = vec![
        call.argument(0),
        call.context
            .call("<", [call.argument(0), Expr::integer(0)])?,
    ];
    match call.arguments.get(1).map(|start| &start.data_type) {
        None | Some(DataType::Null) => {}
        Some(DataType::Timestamp | DataType::TimestampNtz) => arguments.push(call.argument(1)),
        Some(_) => return Err(call.wrong_type(1, "a timestamp")),
    }
    Ok(window(
        call.data_type(0).clone(),
        arguments,
        growing(true),
        rises,
    ))
}

/// The columns are the counter, whether it is negative, and perhaps its start time.
fn rises(columns: &[ArrayRef], layout: &WindowLayout) -> Result<ArrayRef> {
    let (counter, keys) = (&columns[0], Keys::of(&columns[..1])?);
    ensure!(
        columns[1].as_boolean().true_count() == 0,
        "COUNTER_DIFF_NEGATIVE_COUNTER_VALUE",
        "A counter given to `counter_diff` is negative. Filter out such rows."
    );
    let starts = columns.get(2).map(|starts| Reader::<i64>::of(starts));
    let mut sources = UInt64Builder::with_capacity(counter.len());
    for partition in runs(layout.partitions) {
        let mut previous: Option<usize> = None;
        for row in partition {
            let earlier = if counter.is_valid(row) {
                previous.replace(row)
            } else {
                None
            };
            let times = starts
                .as_ref()
                .zip(earlier)
                .and_then(|(starts, earlier)| starts.get(earlier).zip(starts.get(row)));
            ensure!(
                times.is_none_or(|(before, now)| before <= now),
                "COUNTER_DIFF_START_TIME_DECREASED",
                "A start time given to `counter_diff` is before the previous row's. Order the window by time."
            );
            let restarted = times.is_some_and(|(before, now)| before < now);
            let earlier =
                earlier.filter(|&earlier| !restarted && keys.get(earlier) <= keys.get(row));
            sources.append_option(earlier.map(|row| row as u64));
        }
    }
    retype(
        sub_wrapping(counter, &take(counter, &sources.finish(), None)?)?,
        counter.data_type(),
    )
}
