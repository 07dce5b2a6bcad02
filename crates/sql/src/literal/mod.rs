//! The values of literals, from their text.

pub mod interval;
pub mod number;
pub mod string;
