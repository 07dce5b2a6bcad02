//! Resolved relational operators and the rules that rewrite them.

mod plan;

pub use plan::*;
