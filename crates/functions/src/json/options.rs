//! The schema and the options that the JSON and CSV functions take.

use arrow::array::AsArray;
use hashbrown::HashMap;
use tindra_expr::{Call, Expr, Reader};
use tindra_plan::{DataType, Error, Result, bail, ensure, error};

/// An argument that must be text already: these functions make no implicit cast.
pub fn text_argument(call: &Call, index: usize) -> Result<Expr> {
    match call.data_type(index) {
        DataType::String | DataType::Null => call.expect(index, &DataType::String),
        _ => Err(call.wrong_type(index, "STRING")),
    }
}

/// The constant text whose schema is inferred.
pub fn sample_argument(call: &Call) -> Result<String> {
    text_argument(call, 0)?;
    call.constant_text(0)?
        .ok_or_else(|| call.mismatch("UNEXPECTED_NULL", "the sample must not be null"))
}

/// The second argument as a type. Any value in text may be missing, so all of it is nullable.
pub fn schema_argument(call: &Call) -> Result<DataType> {
    let schema = &call.arguments[1];
    let text = if schema.data_type == DataType::String && schema.is_constant() {
        call.constant_text(1)?
    } else {
        None
    };
    let Some(text) = text else {
        bail!(
            "INVALID_SCHEMA.NON_STRING_LITERAL",
            "`{}` is not a schema. Give constant text, such as 'a INT'.",
            schema.name
        );
    };
    Ok(tindra_sql::parse_type(&text)?.as_nullable())
}

/// Options by their names, which are in any letter case. As in Spark, a name that means nothing is passed over.
pub struct Options(HashMap<String, String>);

impl Options {
    /// Reads the argument, if it is there, and names the call: only its first argument shows.
    pub fn of(call: &mut Call, index: usize) -> Result<Self> {
        call.set_name(format!("{}({})", call.name, call.arguments[0].name));
        let Some(argument) = call.arguments.get(index) else {
            return Ok(Self(HashMap::new()));
        };
        let (DataType::Map { key, value, .. }, Some(constant)) =
            (&argument.data_type, argument.constant()?)
        else {
            bail!(
                "INVALID_OPTIONS.NON_MAP_FUNCTION",
                "The options of `{}` must be a constant `map(…)`.",
                call.name
            );
        };
        let entries = constant.inner().as_map().value(0);
        if entries.column(0).is_empty() {
            return Ok(Self(HashMap::new()));
        }
        ensure!(
            **key == DataType::String && **value == DataType::String,
            "INVALID_OPTIONS.NON_STRING_TYPE",
            "The names and the values of options must be strings, and these are {}.",
            argument.data_type.sql()
        );
        let (names, values) = (
            Reader::<str>::of(entries.column(0)),
            Reader::<str>::of(entries.column(1)),
        );
        let entry = |index| {
            Some((
                names.get(index)?.to_lowercase(),
                values.get(index)?.to_owned(),
            ))
        };
        Ok(Self(
            (0..entries.column(0).len()).filter_map(entry).collect(),
        ))
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.get(&name.to_lowercase()).map(String::as_str)
    }

    pub fn text(&self, name: &str, default: &str) -> String {
        self.get(name).unwrap_or(default).to_owned()
    }

    pub fn flag(&self, name: &str, default: bool) -> Result<bool> {
        self.get(name).map_or(Ok(default), |value| {
            let invalid = |_| {
                error!(
                    "INVALID_OPTION_VALUE",
                    "The option `{name}` must be true or false, and is '{value}'."
                )
            };
            value.to_lowercase().parse().map_err(invalid)
        })
    }

    /// Refuses an option of Spark's that we lack, unless its value is one that changes nothing.
    pub fn refuse(&self, name: &str, harmless: &[&str]) -> Result<()> {
        match self.get(name) {
            Some(value)
                if !harmless
                    .iter()
                    .any(|other| other.eq_ignore_ascii_case(value)) =>
            {
                Err(Error::unsupported(format!(
                    "the option `{name}` with the value '{value}'"
                )))
            }
            _ => Ok(()),
        }
    }
}
