//! Typed columns that are filled from a grid.

use std::str::from_utf8;
use std::sync::Arc;

use arrow::array::{
    ArrayRef, ArrowPrimitiveType, BinaryViewBuilder, NullBufferBuilder, PrimitiveArray,
};
use arrow::compute::cast;
use arrow::datatypes::{
    DataType as Arrow, Date32Type, Decimal128Type, DurationMicrosecondType, Float32Type,
    Float64Type, Int8Type, Int16Type, Int32Type, Int64Type, IntervalYearMonthType,
    TimestampMicrosecondType,
};
use tindra_plan::{DataType, Result, StructField};
use tindra_text::time::{parse_day_time, parse_year_month};

use super::{Cell, Grid, Notation, Strings};
use crate::files::unsupported_type;

pub trait Column: Send {
    /// Makes room for a batch.
    fn reserve(&mut self, _rows: usize) {}

    /// Appends one column of the grid. Rows whose cell is not of the type are listed in `rejected`;
    /// they get a null, or for strings the repaired text.
    fn extend(
        &mut self,
        grid: &Grid,
        column: usize,
        notation: &Notation,
        rejected: &mut Vec<usize>,
    );

    /// Takes what has been appended.
    fn finish(&mut self) -> Result<ArrayRef>;
}

/// An empty column for a field. `format` names the source in the error for a type that text cannot spell.
pub fn column(field: &StructField, format: &str) -> Result<Box<dyn Column>> {
    let to = field.data_type.arrow();
    Ok(match field.data_type {
        DataType::String => Box::new(Strings::default()),
        DataType::Binary => Box::new(Bytes(Default::default())),
        DataType::Boolean => {
            parsed::<Int8Type>(to, |notation, cell| notation.boolean(&cell).map(i8::from))
        }
        DataType::Byte => parsed::<Int8Type>(to, integer),
        DataType::Short => parsed::<Int16Type>(to, integer),
        DataType::Integer => parsed::<Int32Type>(to, integer),
        DataType::Long => parsed::<Int64Type>(to, integer),
        DataType::Float => parsed::<Float32Type>(to, |notation, cell| notation.float(&cell)),
        DataType::Double => parsed::<Float64Type>(to, |notation, cell| notation.double(&cell)),
        DataType::Decimal { precision, scale } => {
            parsed::<Decimal128Type>(to, move |notation, cell| {
                notation.decimal(&cell, precision, scale)
            })
        }
        DataType::Date => parsed::<Date32Type>(to, |notation, cell| notation.date(&cell)),
        DataType::Timestamp => {
            parsed::<TimestampMicrosecondType>(to, |notation, cell| notation.timestamp(&cell))
        }
        DataType::TimestampNtz => {
            parsed::<TimestampMicrosecondType>(to, |notation, cell| notation.timestamp_ntz(&cell))
        }
        DataType::YearMonthInterval { start, end } => {
            parsed::<IntervalYearMonthType>(to, move |_, cell| {
                parse_year_month(from_utf8(&cell).ok()?, start, end).ok()
            })
        }
        DataType::DayTimeInterval { start, end } => {
            parsed::<DurationMicrosecondType>(to, move |_, cell| {
                parse_day_time(from_utf8(&cell).ok()?, start, end).ok()
            })
        }
        _ => return Err(unsupported_type(field, format)),
    })
}

#[inline(always)]
fn integer<N: TryFrom<i64>>(notation: &Notation, cell: Cell) -> Option<N> {
    notation.integer(cell)?.try_into().ok()
}

fn parsed<T: ArrowPrimitiveType>(
    to: Arrow,
    parse: impl Fn(&Notation, Cell) -> Option<T::Native> + Send + 'static,
) -> Box<dyn Column> {
    Box::new(Parsed::<T, _> {
        to,
        parse,
        values: Vec::new(),
        nulls: NullBufferBuilder::new(0),
    })
}

struct Parsed<T: ArrowPrimitiveType, F> {
    to: Arrow,
    parse: F,
    values: Vec<T::Native>,
    /// Brought up to date only at a null, so that other values cost nothing here.
    nulls: NullBufferBuilder,
}

impl<T: ArrowPrimitiveType, F: Fn(&Notation, Cell) -> Option<T::Native> + Send> Column
    for Parsed<T, F>
{
    fn reserve(&mut self, rows: usize) {
        self.values.reserve(rows);
    }

    fn extend(
        &mut self,
        grid: &Grid,
        column: usize,
        notation: &Notation,
        rejected: &mut Vec<usize>,
    ) {
        let before = self.values.len();
        self.values
            .resize(before + grid.rows.len(), T::Native::default());
        grid.specialized(
            notation.blanks(),
            #[inline(always)]
            |grid, blanks| {
                let mut cells = grid.cells(column, blanks);
                for (row, slot) in self.values[before..].iter_mut().enumerate() {
                    let cell = cells.next().flatten();
                    match if let Some(cell) = cell {
                        (self.parse)(notation, cell)
                    } else {
                        None
                    } {
                        Some(value) => *slot = value,
                        None => {
                            rejected.extend(cell.map(|_| row));
                            self.nulls
                                .append_n_non_nulls(before + row - self.nulls.len());
                            self.nulls.append_null();
                        }
                    }
                }
            },
        );
    }

    fn finish(&mut self) -> Result<ArrayRef> {
        let mut values = std::mem::take(&mut self.values);
        values.shrink_to_fit();
        self.nulls
            .append_n_non_nulls(values.len() - self.nulls.len());
        let array = PrimitiveArray::<T>::try_new(values.into(), self.nulls.finish())?;
        Ok(if self.to == Arrow::Boolean {
            cast(&array, &self.to)?
        } else {
            Arc::new(array.with_data_type(self.to.clone()))
        })
    }
}

impl Column for Strings {
    fn reserve(&mut self, rows: usize) {
        Strings::reserve(self, rows);
    }

    fn extend(
        &mut self,
        grid: &Grid,
        column: usize,
        notation: &Notation,
        rejected: &mut Vec<usize>,
    ) {
        grid.specialized(
            notation.blanks(),
            #[inline(always)]
            |grid, blanks| self.append(grid.rows.len(), grid.cells(column, blanks), rejected),
        );
    }

    fn finish(&mut self) -> Result<ArrayRef> {
        Ok(Strings::finish(self))
    }
}

struct Bytes(BinaryViewBuilder);

impl Column for Bytes {
    fn extend(&mut self, grid: &Grid, column: usize, notation: &Notation, _: &mut Vec<usize>) {
        grid.cells(column, notation.blanks())
            .for_each(|cell| self.0.append_option(cell.as_deref()));
    }

    fn finish(&mut self) -> Result<ArrayRef> {
        Ok(Arc::new(self.0.finish()))
    }
}
