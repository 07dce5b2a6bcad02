//! Resolves names and types by Spark's rules.
//!
//! SQL and DataFrame calls arrive as one plan and leave as typed operators. Each use of a relation is resolved
//! afresh, under new column ids, which is all that self-joins need.

mod analyzer;
mod block;
mod environment;
mod expression;
mod fields;
mod frame;
mod host;
mod relation;
mod scope;

pub use analyzer::Analyzer;
pub use host::{BoundQuery, Host, View, ViewKey, Views};
pub use scope::Scope;
