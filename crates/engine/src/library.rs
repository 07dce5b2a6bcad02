//! The function registry, put together once.

use std::sync::{Arc, LazyLock};

use tindra_expr::{Expr, Function, FunctionKind, Registry};
use tindra_plan::DataType;

/// No input is known to cause a panic, so the tests cause one through this.
static FAULTS: &[Function] = &[Function::new(
    &["$panic"],
    0..=1,
    "Panics when it is resolved, or with an argument, when it runs.",
    &[],
    |call| {
        assert!(!call.is_empty(), "`$panic` was called.");
        Ok(Expr::call(
            DataType::Null,
            vec![call.argument(0)],
            |_, _| panic!("`$panic` was called."),
        ))
    },
)
.of_kind(FunctionKind::Operator)];

pub static REGISTRY: LazyLock<Arc<Registry>> = LazyLock::new(|| {
    let mut registry = Registry::default();
    tindra_functions::register(&mut registry);
    tindra_aggregates::register(&mut registry);
    registry.add("session", FAULTS);
    Arc::new(registry)
});
