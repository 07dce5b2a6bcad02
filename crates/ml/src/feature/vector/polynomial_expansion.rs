//! PolynomialExpansion.

use tindra_expr::Frame;
use tindra_kernels::VectorView;
use tindra_plan::{Result, ensure};

use super::mapping::{input, map_growing};
use crate::column;
use crate::stage::{Declaration, INVALID_DATA, Params, Role};

pub const POLYNOMIAL_EXPANSION: Declaration =
    Declaration("PolynomialExpansion", Role::Transformer(transform));

const MOST_TERMS: usize = i32::MAX as usize;

/// How many monomials of at most this degree there are, the constant included. Any number past the limit may stand for another.
#[inline]
fn monomials(features: usize, degree: usize) -> usize {
    let (fewer, more) = (features.min(degree), features.max(degree));
    if fewer < 2 {
        return fewer * more + 1;
    }
    let mut count = 1;
    for step in 1..=fewer {
        count = count * (more + step) / step;
        if count > MOST_TERMS {
            break;
        }
    }
    count
}

/// Visits, in order, the products of `factor` with the monomials of the first `entries` stored features, whose constant
/// is at `start`. Spark orders monomials by their last feature and then by its power: x, x², y, xy, y².
fn expand(
    vector: VectorView,
    entries: usize,
    degree: usize,
    factor: f64,
    start: usize,
    visit: &mut impl FnMut(usize, f64),
) {
    for entry in 0..entries {
        let feature = vector
            .indices
            .map_or(entry, |indices| indices[entry] as usize);
        let (mut product, mut at) = (factor, start + monomials(feature, degree));
        for left in (0..degree).rev() {
            product *= vector.values[entry];
            if product == 0.0 {
                break;
            }
            visit(at, product);
            if left > 0 {
                expand(vector, entry, left, product, at, visit);
            }
            at += monomials(feature, left);
        }
    }
}

fn transform(params: &Params, frame: &mut dyn Frame) -> Result<()> {
    let (input, degree) = (input(params, frame)?, params.count("degree")?);
    let name = input.name.clone();
    let expanded = map_growing(
        input,
        None,
        move |vector| monomials(vector.values.len(), degree),
        move |vector, buffer, builder| {
            let (terms, entries) = (monomials(vector.size, degree), vector.values.len());
            ensure!(
                terms <= MOST_TERMS,
                INVALID_DATA,
                "The {} features of `{name}` have over {MOST_TERMS} products of degree {degree}. Lower `degree`.",
                vector.size
            );
            // The constant is left out.
            if vector.indices.is_some() {
                expand(vector, entries, degree, 1.0, 0, &mut |at, value| {
                    builder.entry(at - 1, value)
                });
                builder.end_sparse(terms - 1);
            } else {
                buffer.resize(terms - 1, 0.0);
                expand(vector, entries, degree, 1.0, 0, &mut |at, value| {
                    buffer[at - 1] = value
                });
                builder.push(VectorView::dense(buffer));
            }
            Ok(())
        },
    );
    column::append(params, frame, params.text("outputCol")?, expanded)
}
