//! The aggregate functions.

mod bitmap;
mod bits;
mod cardinality;
mod collect;
mod count;
mod extreme;
mod frequency;
mod hash_order;
mod histogram;
mod listagg;
mod moments;
mod percentile;
mod quantiles;
mod regression;
mod sum;
mod summarizer;
mod vector;

use std::ops::RangeInclusive;

use tindra_expr::{Call, Expr, Function, FunctionKind};
use tindra_plan::Result;

pub static FAMILIES: [&[Function]; 15] = [
    count::FUNCTIONS,
    sum::FUNCTIONS,
    extreme::FUNCTIONS,
    moments::FUNCTIONS,
    regression::FUNCTIONS,
    bits::FUNCTIONS,
    bitmap::FUNCTIONS,
    collect::FUNCTIONS,
    listagg::FUNCTIONS,
    percentile::FUNCTIONS,
    frequency::FUNCTIONS,
    cardinality::FUNCTIONS,
    histogram::FUNCTIONS,
    vector::FUNCTIONS,
    summarizer::FUNCTIONS,
];

const fn function(
    names: &'static [&'static str],
    arity: RangeInclusive<usize>,
    doc: &'static str,
    api: &'static [&'static str],
    resolve: fn(&mut Call<'_>) -> Result<Expr>,
) -> Function {
    Function::new(names, arity, doc, api, resolve).of_kind(FunctionKind::Aggregate)
}
