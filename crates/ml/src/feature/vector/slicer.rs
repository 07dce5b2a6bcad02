//! VectorSlicer.

use tindra_expr::Frame;
use tindra_kernels::VectorView;
use tindra_plan::{Result, ensure};

use super::mapping::{input, map_growing};
use crate::column::{self, AttributeGroup};
use crate::stage::{Declaration, INVALID_DATA, Params, Role};

pub const VECTOR_SLICER: Declaration = Declaration("VectorSlicer", Role::Transformer(transform));

/// The features to keep: those of `indices`, then those of `names`.
fn selection(params: &Params, column: &str, group: Option<&AttributeGroup>) -> Result<Vec<usize>> {
    let mut picked: Vec<usize> = params
        .numbers("indices")?
        .into_iter()
        .map(|index| index as usize)
        .collect();
    for name in params.texts("names")? {
        let found = group.and_then(|group| {
            group
                .described
                .iter()
                .find(|(_, slot)| slot.name.as_deref() == Some(name))
        });
        match found {
            None => return Err(params.invalid(format!("the metadata of `{column}` has no feature named `{name}`. Use `indices`, or name the features with VectorAssembler."))),
            Some((index, _)) if picked.contains(index) => return Err(params.invalid(format!("the feature `{name}` is also in `indices`. Select it once."))),
            Some((index, _)) => picked.push(*index),
        }
    }
    Ok(picked)
}

fn transform(params: &Params, frame: &mut dyn Frame) -> Result<()> {
    let input = input(params, frame)?;
    let (name, group) = (input.name.clone(), AttributeGroup::of(&input));
    let picked = selection(params, &name, group.as_ref())?;
    let Some(&largest) = picked.iter().max() else {
        return Err(params.invalid("no feature is selected. Set `indices` or `names`."));
    };
    let mut slots = AttributeGroup::of_size(picked.len());
    if let Some(group) = group {
        if largest >= group.size {
            return Err(params.invalid(format!(
                "`indices` holds {largest}, and the vectors of `{name}` have {} features.",
                group.size
            )));
        }
        slots.described.extend(
            picked
                .iter()
                .enumerate()
                .filter_map(|(at, &index)| Some((at, group.get(index)?.clone()))),
        );
    }
    let sliced = map_growing(
        input,
        None,
        |_| 0,
        move |vector, buffer, builder| {
            ensure!(
                largest < vector.size,
                INVALID_DATA,
                "The column `{name}` holds a vector of size {}, which has no feature {largest}. Check `indices`.",
                vector.size
            );
            let Some(stored) = vector.indices else {
                buffer.extend(picked.iter().map(|&index| vector.values[index]));
                builder.push(VectorView::dense(buffer));
                return Ok(());
            };
            for (at, &index) in picked.iter().enumerate() {
                if let Ok(entry) = stored.binary_search(&(index as i32)) {
                    builder.entry(at, vector.values[entry]);
                }
            }
            builder.end_sparse(picked.len());
            Ok(())
        },
    );
    column::append(
        params,
        frame,
        params.text("outputCol")?,
        sliced.with_metadata(slots.metadata()),
    )
}
