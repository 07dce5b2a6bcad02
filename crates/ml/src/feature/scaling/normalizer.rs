//! Normalizer.

use tindra_expr::Frame;
use tindra_kernels::simd::dot;
use tindra_plan::Result;

use crate::column;
use crate::feature::vector::mapping::{input, map_stored, same_size};
use crate::stage::{Declaration, Params, Role};

pub const NORMALIZER: Declaration = Declaration("Normalizer", Role::Transformer(transform));

#[inline]
fn norm(values: &[f64], p: f64) -> f64 {
    let sizes = values.iter().map(|value| value.abs());
    match p {
        1.0 => sizes.sum(),
        2.0 => dot(values, values).sqrt(),
        f64::INFINITY => sizes.fold(0.0, f64::max),
        _ => sizes.map(|size| size.powf(p)).sum::<f64>().powf(p.recip()),
    }
}

fn transform(params: &Params, frame: &mut dyn Frame) -> Result<()> {
    let (input, p) = (input(params, frame)?, params.number("p")?);
    let metadata = same_size(&input);
    let unit = map_stored(input, None, move |vector, values| {
        let norm = norm(vector.values, p);
        let divisor = if norm == 0.0 { 1.0 } else { norm };
        values.extend(vector.values.iter().map(|value| value / divisor));
        Ok(())
    });
    column::append(
        params,
        frame,
        params.text("outputCol")?,
        unit.with_metadata(metadata),
    )
}
