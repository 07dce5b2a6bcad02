//! Arithmetic, bitwise, comparison and logical operators.

mod arithmetic;
mod bitwise;
mod comparison;
mod decimal;
pub mod kernel;
mod logic;
mod membership;
mod numeric;
mod order;
mod sign;

use tindra_expr::{Call, Expr, Function, FunctionKind, Registry};
use tindra_plan::Result;

pub use order::{comparator, compare, normalize, rows_holding, validity};

pub fn register(registry: &mut Registry) {
    registry.add("math", arithmetic::FUNCTIONS);
    registry.add("math", sign::FUNCTIONS);
    registry.add("bitwise", bitwise::FUNCTIONS);
    registry.add("predicate", comparison::FUNCTIONS);
    registry.add("predicate", logic::FUNCTIONS);
    registry.add("predicate", membership::FUNCTIONS);
    registry.add("conversion", crate::cast::functions::FUNCTIONS);
}

/// Declares an operator that stands between its two arguments.
const fn infix(
    symbols: &'static [&'static str],
    doc: &'static str,
    resolve: fn(&mut Call) -> Result<Expr>,
) -> Function {
    Function::new(symbols, 2..=2, doc, &[], resolve).of_kind(FunctionKind::Operator)
}

fn name_infix(call: &mut Call, symbol: &str) {
    call.set_name(format!(
        "({} {symbol} {})",
        call.arguments[0].name, call.arguments[1].name
    ));
}
