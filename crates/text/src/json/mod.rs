//! JSON as Spark reads it, for the functions and for files.

mod document;
mod infer;

pub use document::{Document, Node, Syntax, Token, Unreadable, non_numeric};
pub use infer::{Inference, TextTest, decimal_type, merge};
