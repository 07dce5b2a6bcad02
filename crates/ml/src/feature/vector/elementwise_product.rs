//! ElementwiseProduct.

use tindra_expr::Frame;
use tindra_plan::Result;

use super::mapping::{append_sized, input, scaled};
use crate::stage::{Declaration, Params, Role};

pub const ELEMENTWISE_PRODUCT: Declaration =
    Declaration("ElementwiseProduct", Role::Transformer(transform));

fn transform(params: &Params, frame: &mut dyn Frame) -> Result<()> {
    let factors = params.numbers("scalingVec")?;
    let size = factors.len();
    let product = scaled(input(params, frame)?, factors.into());
    append_sized(params, frame, product, size)
}
