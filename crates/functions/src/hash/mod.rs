//! Hashes of rows, digests of bytes, and bitmaps of numbers.

mod algorithm;
mod bitmap;
mod digest;
mod row;

use tindra_expr::Registry;

pub fn register(registry: &mut Registry) {
    registry.add("hash", row::FUNCTIONS);
    registry.add("hash", digest::FUNCTIONS);
    registry.add("hash", bitmap::FUNCTIONS);
}
