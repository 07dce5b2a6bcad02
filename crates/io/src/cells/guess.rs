//! Spark's inference of a column's type from its text.

use tindra_plan::DataType;
use tindra_text::number::DecimalText;

use super::{Cell, Cells, Grid, Notation};

/// The types in the order that Spark tries them. It starts each value from the type that the column has so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Guess {
    Nothing,
    Integer,
    Long,
    /// Whole numbers of up to this many digits.
    Decimal(u8),
    Double,
    Date,
    Timestamp,
    Boolean,
    String,
}

impl Guess {
    /// The type that also holds one column of the grid.
    pub fn widen(self, grid: &Grid, column: usize, notation: &Notation) -> Self {
        grid.specialized(
            notation.blanks(),
            #[inline(always)]
            |grid, blanks| self.hold(grid.cells(column, blanks), notation),
        )
    }

    #[inline(always)]
    fn hold(mut self, mut cells: Cells, notation: &Notation) -> Self {
        while self != Self::String {
            // Each common type has a loop of its own that runs to the first value that does not fit.
            let misfit = match self {
                Self::Integer => cells.next_misfit(
                    #[inline(always)]
                    |cell| {
                        notation
                            .integer(cell)
                            .is_some_and(|n| i32::try_from(n).is_ok())
                    },
                ),
                Self::Long => cells.next_misfit(
                    #[inline(always)]
                    |cell| notation.integer(cell).is_some(),
                ),
                Self::Double => cells.next_misfit(|cell| notation.double(&cell).is_some()),
                Self::Date => cells.next_misfit(|cell| notation.strict_date(&cell).is_some()),
                _ => cells.next_misfit(|_| false),
            };
            let Some(cell) = misfit else { break };
            self = self.merge(self.first_fit(cell, notation), notation);
        }
        self
    }

    fn first_fit(self, cell: Cell, notation: &Notation) -> Self {
        if self <= Self::Long
            && let Some(number) = notation.integer(cell)
        {
            return if i32::try_from(number).is_ok() {
                Self::Integer
            } else {
                Self::Long
            };
        }
        if self < Self::Double
            && let Some(number) = DecimalText::parse(&notation.with_point(&cell))
            && number.scale() == 0
            && number.precision() <= DataType::MAX_PRECISION.into()
        {
            return Self::Decimal(number.precision() as u8);
        }
        if self <= Self::Double && notation.double(&cell).is_some() {
            Self::Double
        } else if self <= Self::Date
            && notation.prefers_date
            && notation.strict_date(&cell).is_some()
        {
            Self::Date
        } else if self <= Self::Timestamp && notation.timestamp(&cell).is_some() {
            Self::Timestamp
        } else if notation.boolean(&cell).is_some() {
            Self::Boolean
        } else {
            Self::String
        }
    }

    pub fn merge(self, other: Self, notation: &Notation) -> Self {
        match (self.min(other), self.max(other)) {
            (narrow, wide) if narrow == wide || narrow == Self::Nothing => wide,
            (Self::Integer, Self::Decimal(digits)) => Self::Decimal(digits.max(10)),
            (Self::Long, Self::Decimal(digits)) => Self::Decimal(digits.max(20)),
            (_, wide) if wide <= Self::Double => wide,
            // Dates in a format of their own could not be read as timestamps.
            (Self::Date, Self::Timestamp) if notation.reads_dates_as_timestamps() => {
                Self::Timestamp
            }
            _ => Self::String,
        }
    }

    pub fn data_type(self) -> DataType {
        match self {
            Self::Integer => DataType::Integer,
            Self::Long => DataType::Long,
            Self::Decimal(digits) => DataType::decimal(digits, 0),
            Self::Double => DataType::Double,
            Self::Date => DataType::Date,
            Self::Timestamp => DataType::Timestamp,
            Self::Boolean => DataType::Boolean,
            Self::Nothing | Self::String => DataType::String,
        }
    }
}
