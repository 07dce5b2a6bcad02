//! `to_csv`.

use std::fmt::Write;

use arrow::array::{Array, AsArray};
use tindra_expr::{Call, Expr, collect_text};
use tindra_plan::{DataType, Result, StructField};

use super::dialect::{Dialect, character};
use crate::json::options::Options;
use crate::json::scalar::{Printing, Writer, is_null, plain, span};

pub fn to_csv(call: &mut Call) -> Result<Expr> {
    let options = Options::of(call, 1)?;
    let DataType::Struct { fields } = call.data_type(0).clone() else {
        return Err(call.mismatch("UNSUPPORTED_INPUT_TYPE", "the value must be a struct"));
    };
    let style = Style {
        dialect: Dialect::new(&options, true)?,
        printing: Printing::new(call, &options)?,
        null: options.get("nullValue").map(str::to_owned),
        empty: options.text("emptyValue", "\"\""),
        comment: character(&options, "comment", '#')?,
        quote_all: options.flag("quoteAll", false)?,
        escape_quotes: options.flag("escapeQuotes", true)?,
    };
    let text = Expr::call(
        DataType::String,
        vec![call.argument(0)],
        move |values, rows| {
            let records = values[0].inner();
            let (parts, mut value) = (style.parts(records, &fields)?, String::new());
            collect_text(rows, |row, out| {
                if records.is_null(row) {
                    return Ok(false);
                }
                for (index, (column, write)) in parts.iter().enumerate() {
                    value.clear();
                    write(row, &mut value)?;
                    style.write_field(out, (!is_null(*column, row)).then_some(&value), index == 0);
                }
                // Spark skips an empty line.
                Ok(!out.is_empty())
            })
        },
    );
    Ok(text.with_nullable(true))
}

struct Style {
    dialect: Dialect,
    printing: Printing,
    null: Option<String>,
    empty: String,
    comment: char,
    quote_all: bool,
    escape_quotes: bool,
}

type Part<'a> = (&'a dyn Array, Writer<'a>);

impl Style {
    fn write_field(&self, out: &mut String, value: Option<&str>, first: bool) {
        let Dialect {
            separator, quote, ..
        } = &self.dialect;
        if !first {
            out.push_str(separator);
        }
        let text = match value.map(|text| self.dialect.trim(text)) {
            Some("") if self.empty == "\"\"" => return out.push_str(&self.empty),
            Some("") => &self.empty,
            Some(text) => text,
            None => self.null.as_deref().unwrap_or_default(),
        };
        let quoted = self.quote_all
            || text.contains(separator)
            || text.contains(['\n', '\r'])
            || if self.escape_quotes {
                text.contains(*quote)
            } else {
                text.starts_with(*quote)
            }
            || (first && text.starts_with(self.comment));
        if quoted {
            self.dialect.write_quoted(out, text)
        } else {
            out.push_str(text)
        }
    }

    fn parts<'a>(&'a self, array: &'a dyn Array, fields: &[StructField]) -> Result<Vec<Part<'a>>> {
        let columns = fields.iter().zip(array.as_struct().columns());
        columns
            .map(|(field, column)| self.part(column, &field.data_type))
            .collect()
    }

    /// Writes a value inside another after its punctuation. A null is left out, unless `nullValue` is set.
    fn write_inner(
        &self,
        out: &mut String,
        before: &str,
        (array, write): &Part,
        row: usize,
    ) -> Result<()> {
        match (is_null(*array, row), &self.null) {
            (false, _) => out.push_str(before),
            (true, Some(null)) => out.extend([before, null]),
            (true, None) => out.push_str(before.trim_end()),
        }
        write(row, out)
    }

    /// The writer writes nothing for null.
    fn part<'a>(&'a self, array: &'a dyn Array, data_type: &DataType) -> Result<Part<'a>> {
        let comma = |count| if count > 0 { ", " } else { "" };
        let (brackets, content): (_, Writer) = match data_type {
            DataType::Binary => {
                let digits = |out: &mut String, bytes: &[u8]| {
                    for (count, byte) in bytes.iter().enumerate() {
                        _ = write!(out, "{}{byte:02X}", if count > 0 { " " } else { "" });
                    }
                };
                (['[', ']'], plain::<[u8]>(array, digits))
            }
            DataType::Array { element, .. } => {
                let list = array.as_list::<i32>();
                let elements = self.part(list.values(), element)?;
                let write = move |row, out: &mut String| {
                    let mut indices = span(list.value_offsets(), row).enumerate();
                    indices.try_for_each(|(count, index)| {
                        self.write_inner(out, comma(count), &elements, index)
                    })
                };
                (['[', ']'], Box::new(write))
            }
            DataType::Map { key, value, .. } => {
                let map = array.as_map();
                let (keys, values) = (self.part(map.keys(), key)?, self.part(map.values(), value)?);
                let write = move |row, out: &mut String| {
                    span(map.value_offsets(), row)
                        .enumerate()
                        .try_for_each(|(count, index)| {
                            self.write_inner(out, comma(count), &keys, index)?;
                            self.write_inner(out, " -> ", &values, index)
                        })
                };
                (['{', '}'], Box::new(write))
            }
            DataType::Struct { fields } => {
                let parts = self.parts(array, fields)?;
                let write = move |row, out: &mut String| {
                    parts.iter().enumerate().try_for_each(|(count, part)| {
                        // Spark puts a blank before a null even in the first field.
                        let before = if count == 0 && is_null(part.0, row) {
                            " "
                        } else {
                            comma(count)
                        };
                        self.write_inner(out, before, part, row)
                    })
                };
                (['{', '}'], Box::new(write))
            }
            DataType::Vector | DataType::Matrix => return self.part(array, &data_type.storage()),
            _ => return Ok((array, self.printing.writer(array, data_type)?)),
        };
        let write = move |row, out: &mut String| {
            if array.is_valid(row) {
                out.push(brackets[0]);
                content(row, out)?;
                out.push(brackets[1]);
            }
            Ok(())
        };
        Ok((array, Box::new(write)))
    }
}
