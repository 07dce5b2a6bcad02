//! Expressions that choose among values, and evaluate each only on the rows that need it.

mod branch;
mod extreme;
mod merge;
mod null;
mod raise;

use tindra_expr::Registry;

pub fn register(registry: &mut Registry) {
    for functions in [
        branch::FUNCTIONS,
        null::FUNCTIONS,
        extreme::FUNCTIONS,
        raise::FUNCTIONS,
    ] {
        registry.add("conditional", functions);
    }
}
