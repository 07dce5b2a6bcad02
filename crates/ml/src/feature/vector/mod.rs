//! Stages that make one vector from another.

mod elementwise_product;
mod indexer;
mod interaction;
pub(super) mod mapping;
mod pca;
mod polynomial_expansion;
mod slicer;

pub use elementwise_product::ELEMENTWISE_PRODUCT;
pub use indexer::VECTOR_INDEXER;
pub use interaction::INTERACTION;
pub use pca::PCA;
pub use polynomial_expansion::POLYNOMIAL_EXPANSION;
pub use slicer::VECTOR_SLICER;
