//! Spark's text forms of numbers, dates and times, and its calendar and time zones.

pub mod json;
pub mod number;
pub mod regex;
pub mod time;
