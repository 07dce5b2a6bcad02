//! Values as text, for casts and for `show`.

use std::fmt::Write;
use std::ops::Range;

use arrow::array::{Array, ArrayRef, AsArray};
use arrow::datatypes::IntervalMonthDayNano;
use tindra_expr::{Element, collect_text};
use tindra_plan::{DataType, Result};
use tindra_text::number;
use tindra_text::time::{self, CalendarInterval, Zone};

use super::linalg;
use super::native::with_integer;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    /// Small decimals are in scientific notation.
    LegacyCast,
    AnsiCast,
    /// Nulls are `NULL`, and bytes are in hexadecimal.
    Show,
}

/// Appends the text of a row.
pub(super) type Printer<'a> = Box<dyn Fn(usize, &mut String) + 'a>;

pub(super) fn to_text(
    array: &ArrayRef,
    from: &DataType,
    style: Style,
    zone: &Zone,
) -> Result<ArrayRef> {
    let (print, nulls) = (printer(array, from, style, zone), array.logical_nulls());
    collect_text(array.len(), |row, out| {
        let is_valid = nulls.as_ref().is_none_or(|nulls| nulls.is_valid(row));
        if is_valid {
            print(row, out);
        }
        Ok(is_valid)
    })
}

fn flat<'a, T: Element + ?Sized>(
    array: &'a ArrayRef,
    write: impl Fn(T::Item<'a>, &mut String) + 'a,
) -> Printer<'a> {
    let storage = T::storage(array);
    Box::new(move |row, out| write(T::item(&storage, row), out))
}

/// Prints the rows that are not null.
pub(super) fn printer<'a>(
    array: &'a ArrayRef,
    data_type: &DataType,
    style: Style,
    zone: &'a Zone,
) -> Printer<'a> {
    let part = |array: &'a ArrayRef, data_type: &DataType| -> Printer<'a> {
        let (print, nulls) = (
            printer(array, data_type, style, zone),
            array.logical_nulls(),
        );
        Box::new(move |row, out| match &nulls {
            Some(nulls) if nulls.is_null(row) => {
                out.push_str(if style == Style::Show { "NULL" } else { "null" })
            }
            _ => print(row, out),
        })
    };
    match *data_type {
        DataType::Null => Box::new(|_, _| {}),
        DataType::Boolean => flat::<bool>(array, |value, out| {
            out.push_str(if value { "true" } else { "false" })
        }),
        DataType::Byte | DataType::Short | DataType::Integer | DataType::Long => {
            with_integer!(data_type, N => flat::<N>(array, |value, out| out.push_str(itoa::Buffer::new().format(value))))
        }
        DataType::Float => flat::<f32>(array, |value, out| number::write_float(out, value)),
        DataType::Double => flat::<f64>(array, |value, out| number::write_double(out, value)),
        DataType::Decimal { scale, .. } => {
            let write = if style == Style::LegacyCast {
                number::write_decimal_scientific
            } else {
                number::write_decimal
            };
            flat::<i128>(array, move |value, out| write(out, value, scale))
        }
        DataType::String => flat::<str>(array, |text, out| out.push_str(text)),
        DataType::Binary if style == Style::Show => flat::<[u8]>(array, |bytes, out| {
            enclose(out, ["[", " ", "]"], 0..bytes.len(), |index, out| {
                _ = write!(out, "{:02X}", bytes[index])
            });
        }),
        DataType::Binary => flat::<[u8]>(array, |bytes, out| {
            out.push_str(&String::from_utf8_lossy(bytes))
        }),
        DataType::Date => flat::<i32>(array, time::write_date),
        DataType::Timestamp => flat::<i64>(array, |micros, out| {
            time::write_timestamp(zone.to_local(micros), out)
        }),
        DataType::TimestampNtz => flat::<i64>(array, time::write_timestamp),
        DataType::YearMonthInterval { start, end } => flat::<i32>(array, move |months, out| {
            time::write_year_month(months, start, end, out)
        }),
        DataType::DayTimeInterval { start, end } => flat::<i64>(array, move |micros, out| {
            time::write_day_time(micros, start, end, out)
        }),
        DataType::CalendarInterval => flat::<IntervalMonthDayNano>(
            array,
            |IntervalMonthDayNano {
                 months,
                 days,
                 nanoseconds,
             },
             out| {
                _ = write!(
                    out,
                    "{}",
                    CalendarInterval {
                        months,
                        days,
                        microseconds: nanoseconds / 1000
                    }
                );
            },
        ),
        DataType::Array { ref element, .. } => {
            let list = array.as_list::<i32>();
            let element = part(list.values(), element);
            Box::new(move |row, out| {
                enclose(out, ["[", ", ", "]"], span(list.offsets(), row), &element)
            })
        }
        DataType::Map {
            ref key, ref value, ..
        } => {
            let map = array.as_map();
            let (key, value) = (part(map.keys(), key), part(map.values(), value));
            Box::new(move |row, out| {
                enclose(
                    out,
                    ["{", ", ", "}"],
                    span(map.offsets(), row),
                    |entry, out| {
                        key(entry, out);
                        out.push_str(" -> ");
                        value(entry, out);
                    },
                );
            })
        }
        DataType::Struct { ref fields } => {
            let columns = array.as_struct().columns().iter().zip(fields.iter());
            let fields: Vec<_> = columns
                .map(|(column, field)| part(column, &field.data_type))
                .collect();
            Box::new(move |row, out| {
                enclose(out, ["{", ", ", "}"], 0..fields.len(), |index, out| {
                    fields[index](row, out)
                })
            })
        }
        DataType::Vector => Box::new(|row, out| linalg::write_vector(array.as_struct(), row, out)),
        DataType::Matrix => Box::new(|row, out| linalg::write_matrix(array.as_struct(), row, out)),
    }
}

pub(super) fn span(offsets: &[i32], row: usize) -> Range<usize> {
    offsets[row] as usize..offsets[row + 1] as usize
}

pub(super) fn enclose(
    out: &mut String,
    [open, separator, close]: [&str; 3],
    items: Range<usize>,
    write: impl Fn(usize, &mut String),
) {
    out.push_str(open);
    for item in items.clone() {
        if item > items.start {
            out.push_str(separator);
        }
        write(item, out);
    }
    out.push_str(close);
}
