//! Finding partitions, ties and frames in sorted rows, for window functions to run over.

mod frames;

use arrow::array::{Array, ArrayRef, AsArray, make_comparator};
use arrow::buffer::{BooleanBuffer, NullBuffer};
use arrow::compute::SortOptions;
use arrow::compute::kernels::cmp::distinct;
use tindra_algebra::WindowCall;
use tindra_expr::{ColumnId, Expr, Kind, Rows, SortKey, WindowLayout, retype};
use tindra_plan::{Error, Result};

/// Gives an array for each call. The rows are whole partitions, sorted by the partition keys and then the order keys.
pub fn evaluate(
    rows: &Rows,
    partition_by: &[ColumnId],
    order_by: &[SortKey],
    calls: &[WindowCall],
) -> Result<Vec<ArrayRef>> {
    let mut changes = BooleanBuffer::new_unset(rows.len().saturating_sub(1));
    for id in partition_by {
        changes = &changes | &differs_from_next(rows.get(*id)?)?;
    }
    let partitions = boundaries(&changes, rows.len());
    for key in order_by {
        changes = &changes | &differs_from_next(&key.expr.evaluate_to_array(rows)?)?;
    }
    let peers = boundaries(&changes, rows.len());
    let layout = WindowLayout {
        partitions: &partitions,
        peers: &peers,
        frames: &[],
        kept: None,
    };

    let evaluate_call = |call: &WindowCall| {
        let (kernel, arguments, filter, framed) = match call.function.kind() {
            Kind::Aggregate(aggregate) => (
                &aggregate.over_frames,
                aggregate.parts().0,
                aggregate.parts().1,
                true,
            ),
            Kind::Window(window) => (
                &window.function,
                &window.arguments[..],
                None,
                window.fixed_frame.is_none(),
            ),
            _ => {
                return Err(Error::internal(format!(
                    "`{}` is not a window function.",
                    call.function.name
                )));
            }
        };
        let frames = if framed {
            frames::find(&call.frame, rows, order_by, &layout)?
        } else {
            Vec::new()
        };
        let kept = filter.map(|filter| passing(filter, rows)).transpose()?;
        let argument = |argument: &Expr| match &kept {
            Some(kept) => argument
                .evaluate_where(rows, kept.inner())?
                .to_array(rows.len()),
            None => argument.evaluate_to_array(rows),
        };
        let arguments = arguments.iter().map(argument).collect::<Result<Vec<_>>>()?;
        let values = kernel(
            &arguments,
            &WindowLayout {
                frames: &frames,
                kept: kept.as_ref(),
                ..layout
            },
        )?;
        retype(values, &call.function.data_type.arrow())
    };
    calls.iter().map(evaluate_call).collect()
}

fn differs_from_next(key: &ArrayRef) -> Result<BooleanBuffer> {
    let pairs = key.len().saturating_sub(1);
    if key.logical_null_count() == key.len() {
        return Ok(BooleanBuffer::new_unset(pairs));
    }
    if key.data_type().is_nested() {
        let compare = make_comparator(key, key, SortOptions::default())?;
        return Ok(BooleanBuffer::collect_bool(pairs, |row| {
            compare(row, row + 1).is_ne()
        }));
    }
    Ok(distinct(&key.slice(0, pairs), &key.slice(1, pairs))?
        .into_parts()
        .0)
}

fn boundaries(changes: &BooleanBuffer, rows: usize) -> Vec<usize> {
    [0].into_iter()
        .chain(changes.set_indices().map(|row| row + 1))
        .chain([rows])
        .collect()
}

fn passing(filter: &Expr, rows: &Rows) -> Result<NullBuffer> {
    let (holds, nulls) = filter
        .evaluate_to_array(rows)?
        .as_boolean()
        .clone()
        .into_parts();
    Ok(NullBuffer::new(nulls.map_or_else(
        || holds.clone(),
        |nulls| &holds & nulls.inner(),
    )))
}
