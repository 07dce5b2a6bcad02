//! Functions on one record of CSV text.

mod dialect;
mod read;
mod write;

use tindra_expr::{Function, Registry};

static FUNCTIONS: &[Function] = &[
    Function::new(
        &["from_csv"],
        2..=3,
        "Reads a line of CSV as a struct with the given fields. What does not fit is null.",
        &["from_csv(col, schema: type, options?: options)"],
        read::from_csv,
    ),
    Function::new(
        &["to_csv"],
        1..=2,
        "Writes a struct as a line of CSV.",
        &["to_csv(col, options?: options)"],
        write::to_csv,
    ),
    Function::new(
        &["schema_of_csv"],
        1..=2,
        "Infers the fields of a constant line of CSV, and gives them as DDL.",
        &["schema_of_csv(csv: text, options?: options)"],
        read::schema_of_csv,
    ),
];

pub fn register(registry: &mut Registry) {
    registry.add("csv", FUNCTIONS);
}
