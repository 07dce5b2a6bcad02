//! `to_json`.

use arrow::array::{Array, AsArray};
use base64::Engine;
use tindra_expr::{Call, Expr, collect_text};
use tindra_plan::{DataType, Result};

use super::options::Options;
use super::print::write_string;
use super::scalar::{Printing, Writer, is_null, plain, span};

pub fn to_json(call: &mut Call) -> Result<Expr> {
    let (options, data_type) = (Options::of(call, 1)?, call.data_type(0).clone());
    match data_type {
        DataType::Null => return Ok(Expr::null(DataType::String)),
        DataType::Struct { .. } | DataType::Array { .. } | DataType::Map { .. } => {}
        _ => {
            return Err(call.mismatch(
                "INVALID_JSON_SCHEMA",
                "the value must be a struct, an array or a map",
            ));
        }
    }
    let setting = call
        .context
        .settings
        .all
        .get("spark.sql.jsonGenerator.ignoreNullFields");
    let style = Style {
        printing: Printing::new(call, &options)?,
        skip_nulls: options.flag(
            "ignoreNullFields",
            !setting.is_some_and(|value| value.eq_ignore_ascii_case("false")),
        )?,
        pretty: options.flag("pretty", false)?,
        sort_keys: options.flag("sortKeys", false)?,
        last_plain: if options.flag("writeNonAsciiCharacterAsCodePoint", false)? {
            '\u{7f}'
        } else {
            char::MAX
        },
    };
    let text = Expr::call(
        DataType::String,
        vec![call.argument(0)],
        move |values, rows| {
            let array = values[0].inner();
            let write = style.writer(array, &data_type, 0)?;
            collect_text(rows, |row, out| {
                Ok(array.is_valid(row) && write(row, out).map(|()| true)?)
            })
        },
    );
    Ok(text.with_nullable(true))
}

struct Style {
    printing: Printing,
    skip_nulls: bool,
    pretty: bool,
    sort_keys: bool,
    last_plain: char,
}

impl Style {
    /// `depth` counts the enclosing objects, since arrays are not indented.
    fn writer<'a>(
        &'a self,
        array: &'a dyn Array,
        data_type: &DataType,
        depth: usize,
    ) -> Result<Writer<'a>> {
        let write: Writer = match data_type {
            DataType::String => {
                plain::<str>(array, |out, text| write_string(out, text, self.last_plain))
            }
            DataType::Binary => plain::<[u8]>(array, |out, bytes| {
                out.push('"');
                base64::prelude::BASE64_STANDARD.encode_string(bytes, out);
                out.push('"');
            }),
            DataType::Array { element, .. } => self.list(array, element, depth)?,
            DataType::Map { key, value, .. } => {
                let map = array.as_map();
                let (key, value) = (
                    self.key(map.keys(), key)?,
                    self.writer(map.values(), value, depth + 1)?,
                );
                Box::new(move |row, out| {
                    let named = |index| {
                        let mut name = String::new();
                        key(index, &mut name).map(|()| (name, index))
                    };
                    let mut entries = span(map.value_offsets(), row)
                        .map(named)
                        .collect::<Result<Vec<_>>>()?;
                    if self.sort_keys {
                        entries.sort();
                    }
                    self.object(
                        entries
                            .iter()
                            .map(|(name, index)| (name.as_str(), &value, *index)),
                        depth,
                        out,
                    )
                })
            }
            DataType::Struct { fields } => {
                let mut members = Vec::new();
                for (field, column) in fields.iter().zip(array.as_struct().columns()) {
                    members.push((
                        field.name.clone(),
                        column,
                        self.writer(column, &field.data_type, depth + 1)?,
                    ));
                }
                if self.sort_keys {
                    members.sort_by(|a, b| a.0.cmp(&b.0));
                }
                Box::new(move |row, out| {
                    let kept = members
                        .iter()
                        .filter(|(_, column, _)| !(self.skip_nulls && is_null(column, row)));
                    self.object(
                        kept.map(|(name, _, write)| (&**name, write, row)),
                        depth,
                        out,
                    )
                })
            }
            DataType::Vector | DataType::Matrix => {
                self.writer(array, &data_type.storage(), depth)?
            }
            _ => {
                let write = self.printing.writer(array, data_type)?;
                let bare = data_type.is_numeric() || *data_type == DataType::Boolean;
                Box::new(move |row, out| {
                    let start = out.len();
                    write(row, out)?;
                    if !bare || out.ends_with("NaN") || out.ends_with("Infinity") {
                        let text = out.split_off(start);
                        write_string(out, &text, self.last_plain);
                    }
                    Ok(())
                })
            }
        };
        Ok(or_null(array, write))
    }

    fn list<'a>(
        &'a self,
        array: &'a dyn Array,
        element: &DataType,
        depth: usize,
    ) -> Result<Writer<'a>> {
        let list = array.as_list::<i32>();
        let (write, blank) = (
            self.writer(list.values(), element, depth)?,
            if self.pretty { " " } else { "" },
        );
        Ok(Box::new(move |row, out| {
            out.push('[');
            for (count, index) in span(list.value_offsets(), row).enumerate() {
                out.extend([if count > 0 { "," } else { "" }, blank]);
                write(index, out)?;
            }
            out.extend([blank, "]"]);
            Ok(())
        }))
    }

    fn object<'m, 'a: 'm>(
        &self,
        members: impl Iterator<Item = (&'m str, &'m Writer<'a>, usize)>,
        depth: usize,
        out: &mut String,
    ) -> Result<()> {
        let new_line = |out: &mut String, depth| {
            if self.pretty {
                out.extend(std::iter::once("\n").chain(std::iter::repeat_n("  ", depth)));
            }
        };
        let mut separator = "";
        out.push('{');
        for (name, write, row) in members {
            out.push_str(std::mem::replace(&mut separator, ","));
            new_line(out, depth + 1);
            write_string(out, name, self.last_plain);
            out.push_str(if self.pretty { " : " } else { ":" });
            write(row, out)?;
        }
        if self.pretty && separator.is_empty() {
            out.push(' ')
        } else {
            new_line(out, depth)
        }
        out.push('}');
        Ok(())
    }

    /// Spark names a map's entry by the key as it is stored: a date by its day number, a struct as `[1,a]`.
    fn key<'a>(&'a self, array: &'a dyn Array, data_type: &DataType) -> Result<Writer<'a>> {
        let write: Writer = match data_type {
            DataType::Date | DataType::YearMonthInterval { .. } => {
                self.printing.writer(array, &DataType::Integer)?
            }
            DataType::Timestamp | DataType::TimestampNtz | DataType::DayTimeInterval { .. } => {
                self.printing.writer(array, &DataType::Long)?
            }
            DataType::Array { element, .. } => {
                let list = array.as_list::<i32>();
                let write = self.key(list.values(), element)?;
                Box::new(move |row, out| {
                    bracketed(
                        span(list.value_offsets(), row).map(|index| (&write, index)),
                        out,
                    )
                })
            }
            DataType::Struct { fields } => {
                let columns = fields.iter().zip(array.as_struct().columns());
                let writers = columns
                    .map(|(field, column)| self.key(column, &field.data_type))
                    .collect::<Result<Vec<_>>>()?;
                Box::new(move |row, out| bracketed(writers.iter().map(|write| (write, row)), out))
            }
            _ => self.printing.writer(array, data_type)?,
        };
        Ok(or_null(array, write))
    }
}

fn or_null<'a>(array: &'a dyn Array, write: Writer<'a>) -> Writer<'a> {
    Box::new(move |row, out| {
        if !is_null(array, row) {
            return write(row, out);
        }
        out.push_str("null");
        Ok(())
    })
}

fn bracketed<'m, 'a: 'm>(
    items: impl Iterator<Item = (&'m Writer<'a>, usize)>,
    out: &mut String,
) -> Result<()> {
    out.push('[');
    for (count, (write, row)) in items.enumerate() {
        out.push_str(if count > 0 { "," } else { "" });
        write(row, out)?;
    }
    out.push(']');
    Ok(())
}
