//! Numbers and booleans as text.

mod decimal;
mod digits;
mod parse;
mod print;

pub use decimal::{DecimalError, DecimalText, POWERS_OF_TEN, parse_decimal};
pub use digits::Digits;
pub use parse::{
    parse_boolean, parse_double, parse_float, parse_integer, parse_integer_legacy,
    parse_java_double, parse_java_float, parse_short_whole,
};
pub use print::{
    double_text, write_decimal, write_decimal_scientific, write_double, write_float, write_integer,
};
