//! SQLTransformer.

use crate::stage::{Declaration, Role};

pub const SQL_TRANSFORMER: Declaration = Declaration(
    "SQLTransformer",
    Role::Query(|_, mut call| call.input()?.query(call.params.text("statement")?)),
);
