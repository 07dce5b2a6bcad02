//! Dates, timestamps and intervals.

mod arguments;
mod bucket;
mod current;
mod epoch;
mod field;
mod interval;
mod make;
mod operator;
mod shift;
mod step;
mod text;
mod truncate;

pub(crate) use arguments::zone_for;
pub(crate) use operator::arithmetic;
pub(crate) use step::{Step, as_calendar_interval};
use tindra_expr::Registry;

pub fn register(registry: &mut Registry) {
    let parts = [
        bucket::FUNCTIONS,
        current::FUNCTIONS,
        epoch::FUNCTIONS,
        field::FUNCTIONS,
        make::FUNCTIONS,
        shift::FUNCTIONS,
        text::FUNCTIONS,
        truncate::FUNCTIONS,
    ];
    for functions in parts {
        registry.add("datetime", functions);
    }
}
