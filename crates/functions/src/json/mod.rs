//! Functions on JSON text. The public modules serve the CSV functions too.

mod extract;
mod infer;
pub mod options;
mod path;
mod print;
mod read;
pub mod record;
pub mod scalar;
mod write;

use tindra_expr::{Function, FunctionKind, Registry};

static FUNCTIONS: &[Function] = &[
    Function::new(
        &["get_json_object"],
        2..=2,
        "Gives the part of JSON text at a path such as `$.a[0]`, or null if there is none.",
        &["get_json_object(col, path: text)"],
        extract::get_json_object,
    ),
    Function::new(
        &["json_tuple"],
        2..=Function::MANY,
        "Gives one row, with a column of text for each of the named members of a JSON object.",
        &["json_tuple(col, ...fields: text)"],
        extract::tuple,
    )
    .of_kind(FunctionKind::Generator),
    Function::new(
        &["json_array_length"],
        1..=1,
        "Counts the elements of a JSON array. Any other text gives null.",
        &["json_array_length(col)"],
        extract::array_length,
    ),
    Function::new(
        &["json_object_keys"],
        1..=1,
        "Lists the names of a JSON object's members. Any other text gives null.",
        &["json_object_keys(col)"],
        extract::object_keys,
    ),
    Function::new(
        &["from_json"],
        2..=3,
        "Reads JSON text as a struct, an array or a map of the given type. What does not fit is null.",
        &["from_json(col, schema: type, options?: options)"],
        read::from_json,
    ),
    Function::new(
        &["to_json"],
        1..=2,
        "Writes a struct, an array or a map as JSON text.",
        &["to_json(col, options?: options)"],
        write::to_json,
    ),
    Function::new(
        &["schema_of_json"],
        1..=2,
        "Infers the type of constant JSON text, and gives it as DDL.",
        &["schema_of_json(json: text, options?: options)"],
        infer::schema_of_json,
    ),
];

pub fn register(registry: &mut Registry) {
    registry.add("json", FUNCTIONS);
}
