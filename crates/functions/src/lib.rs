//! Spark's scalar functions, casts and coercion rules, one folder for each family.

mod cast;
mod coerce;
mod collection;
mod conditional;
mod csv;
mod datetime;
mod generator;
mod hash;
mod json;
mod math;
mod operator;
mod refused;
mod session;
mod string;
mod vector;

use tindra_expr::{CastMode, Context, Expr, Library, Registry};
use tindra_plan::{DataType, Result};

pub fn register(registry: &mut Registry) {
    collection::register(registry);
    conditional::register(registry);
    csv::register(registry);
    datetime::register(registry);
    generator::register(registry);
    hash::register(registry);
    json::register(registry);
    math::register(registry);
    operator::register(registry);
    refused::register(registry);
    session::register(registry);
    string::register(registry);
    vector::register(registry);
}

/// Spark's cast and coercion rules.
pub struct SparkRules;

impl Library for SparkRules {
    fn cast(&self, context: &Context, expr: Expr, to: &DataType, mode: CastMode) -> Result<Expr> {
        cast::cast(context, expr, to, mode)
    }

    fn implicit_cast(&self, context: &Context, expr: &Expr, to: &DataType) -> Option<Expr> {
        coerce::implicit_cast(context, expr, to)
    }

    fn wider_type(
        &self,
        context: &Context,
        types: &[DataType],
        promote_to_string: bool,
    ) -> Option<DataType> {
        coerce::wider_type(context, types, promote_to_string)
    }

    fn pretty(&self, context: &Context, expr: Expr) -> Result<Expr> {
        cast::pretty(context, expr)
    }
}
