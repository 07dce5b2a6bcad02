//! Types in the JSON form that Spark's `DataType.json` writes.

use std::sync::Arc;

use serde_json::Value;
use tindra_plan::{DataType, Error, ErrorKind, Result, StructField, error};

use crate::cursor::{self, Cursor};

fn invalid(cause: impl std::fmt::Display) -> Error {
    error!(
        "INVALID_JSON_DATA_TYPE",
        "The JSON does not describe a type: {cause}."
    )
    .of_kind(ErrorKind::Parse)
}

pub fn parse(text: &str) -> Result<DataType> {
    data_type(&serde_json::from_str(text).map_err(invalid)?)
}

fn data_type(json: &Value) -> Result<DataType> {
    if let Some(name) = json.as_str() {
        return cursor::parse(name, Cursor::data_type);
    }
    let nullable = |json: &Value| json.as_bool().unwrap_or(true);
    let field = |json: &Value| {
        let name = json["name"]
            .as_str()
            .ok_or_else(|| invalid("a field has no name"))?;
        let metadata = json["metadata"]
            .as_object()
            .filter(|entries| !entries.is_empty())
            .cloned()
            .map(Arc::new);
        Ok(StructField {
            metadata,
            ..StructField::new(name, data_type(&json["type"])?, nullable(&json["nullable"]))
        })
    };
    Ok(
        match (
            json["type"].as_str(),
            json["fields"].as_array(),
            json["class"].as_str(),
        ) {
            (Some("array"), ..) => DataType::array(
                data_type(&json["elementType"])?,
                nullable(&json["containsNull"]),
            ),
            (Some("map"), ..) => DataType::map(
                data_type(&json["keyType"])?,
                data_type(&json["valueType"])?,
                nullable(&json["valueContainsNull"]),
            ),
            (Some("struct"), Some(fields), _) => {
                DataType::structure(fields.iter().map(field).collect::<Result<Vec<_>>>()?)
            }
            (Some("udt"), _, Some(class)) if class.ends_with(".VectorUDT") => DataType::Vector,
            (Some("udt"), _, Some(class)) if class.ends_with(".MatrixUDT") => DataType::Matrix,
            _ => return Err(invalid(json)),
        },
    )
}
