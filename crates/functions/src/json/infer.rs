//! `schema_of_json`.

use tindra_expr::{Call, Expr};
use tindra_plan::{DataType, Result, bail};
use tindra_text::json::{Document, Inference, Unreadable};

use super::options::{Options, sample_argument};
use super::read::syntax;
use super::scalar::Parsing;

pub fn schema_of_json(call: &mut Call) -> Result<Expr> {
    let (options, sample) = (Options::of(call, 1)?, sample_argument(call)?);
    let parsing = Parsing::new(call, &options)?;
    let is_timestamp = move |text: &str| parsing.read_i64(text, &DataType::Timestamp).is_some();
    let inference = Inference {
        as_strings: options.flag("primitivesAsString", false)?,
        decimals: options.flag("prefersDecimal", false)?,
        drop_nulls: options.flag("dropFieldIfAllNull", false)?,
        is_timestamp: options
            .flag("inferTimestamp", false)?
            .then_some(Box::new(is_timestamp)),
    };
    let mut document = Document::default();
    let inferred = match document.add(&sample, syntax(&options)?) {
        Ok(root) => inference.infer(document.node(root)),
        Err(Unreadable::Blank) => DataType::Null,
        Err(Unreadable::Malformed) => {
            bail!(
                "MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION",
                "The sample given to `schema_of_json` is not JSON."
            )
        }
    };
    let schema = inference
        .settle(&inferred)
        .unwrap_or_else(|| match inferred {
            DataType::Struct { .. } => DataType::structure([]),
            DataType::Array { element, .. } if matches!(*element, DataType::Struct { .. }) => {
                DataType::array(DataType::structure([]), true)
            }
            DataType::Array { .. } => DataType::array(DataType::String, true),
            _ => DataType::String,
        });
    Ok(Expr::string(&schema.sql()))
}
