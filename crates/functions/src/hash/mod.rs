//! Hashes of rows, and digests of bytes.

mod algorithm;
mod digest;
mod row;

use tindra_expr::Registry;

pub fn register(registry: &mut Registry) {
    registry.add("hash", row::FUNCTIONS);
    registry.add("hash", digest::FUNCTIONS);
}
