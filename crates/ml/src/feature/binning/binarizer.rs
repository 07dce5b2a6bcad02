//! Binarizer.

use tindra_expr::{Expr, Frame, collect_values};
use tindra_plan::{DataType, Result};

use super::for_each_input;
use crate::column::{self, Attribute};
use crate::feature::vector::mapping::{map_compact, same_size};
use crate::stage::{Declaration, Params, Role};

pub const BINARIZER: Declaration = Declaration("Binarizer", Role::Transformer(transform));

fn transform(params: &Params, frame: &mut dyn Frame) -> Result<()> {
    let thresholds = for_each_input(
        params,
        ("threshold", Params::number),
        ("thresholds", Params::numbers),
    )?;
    for ((name, output), threshold) in params.column_pairs()?.into_iter().zip(thresholds) {
        let input = column::typed(
            params,
            frame,
            name,
            "numeric or a vector. Cast it",
            |found| found.is_numeric() || *found == DataType::Vector,
        )?;
        let binary = if input.data_type == DataType::Vector {
            let metadata = same_size(&input);
            map_compact(input, None, threshold >= 0.0, move |_, value| {
                f64::from(value > threshold)
            })
            .with_metadata(metadata)
        } else {
            let above = Expr::call(
                DataType::Double,
                vec![column::as_doubles(frame, input)?],
                move |values, rows| {
                    let numbers = values[0].read::<f64>();
                    collect_values(rows, |row| {
                        Ok(Some(f64::from(
                            numbers.get(row).is_some_and(|value| value > threshold),
                        )))
                    })
                },
            );
            above
                .with_nullable(false)
                .with_metadata(Attribute::binary().metadata())
        };
        column::append(params, frame, output, binary)?;
    }
    Ok(())
}
