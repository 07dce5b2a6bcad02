//! Casts between Spark's types, with ANSI mode off and on, and for `try_cast`.

pub mod decimal;
pub mod functions;
mod linalg;
pub mod native;
mod nested;
mod number;
mod parse;
mod print;
mod rules;
mod time;

use arrow::array::{Array, ArrayRef, new_null_array};
use tindra_expr::{CastMode, Context, Element, Expr, Output, Reader, collect_values, retype};
use tindra_plan::{DataType, Error, Result, error};
use tindra_text::time::Zone;

use crate::coerce::same_shape;
pub use number::exact_long;
use print::Style;
pub use rules::{is_lossless, may_give_null};

pub fn cast(context: &Context, expr: Expr, to: &DataType, mode: CastMode) -> Result<Expr> {
    let from = expr.data_type.clone();
    if from == *to {
        return Ok(expr);
    }
    rules::check(&expr, to, mode)?;
    let name = expr.name.clone();
    if from == DataType::Null && expr.is_constant() && expr.children().is_empty() {
        return Ok(Expr::null(to.clone()).named(name));
    }
    let caster = Caster::new(context, mode, [&from, to])?;
    if let Some(special) = parse::special_value(context, &expr, to, &caster.zone) {
        return Ok(special.named(name));
    }
    let may_fail = mode == CastMode::Try && !is_lossless(&from, to);
    let to = if may_fail {
        to.as_nullable()
    } else {
        to.clone()
    };
    let nullable = expr.nullable || may_fail || may_give_null(&from, &to);
    let key = ("cast", expr.identity(), to.clone(), mode);
    let cast = Expr::call(to.clone(), vec![expr], move |values, _| {
        caster.convert(values[0].inner(), &from, &to)
    });
    Ok(cast.with_nullable(nullable).identified_by(key).named(name))
}

/// The text that `show` prints for each value.
pub fn pretty(context: &Context, expr: Expr) -> Result<Expr> {
    let (from, name, key) = (
        expr.data_type.clone(),
        expr.name.clone(),
        ("pretty", expr.identity()),
    );
    if from == DataType::String {
        return Ok(expr);
    }
    let zone = zone_for(context, &[&from])?;
    let text = move |values: &[tindra_expr::Value], _| {
        print::to_text(values[0].inner(), &from, Style::Show, &zone)
    };
    Ok(Expr::call(DataType::String, vec![expr], text)
        .identified_by(key)
        .named(name))
}

fn zone_for(context: &Context, types: &[&DataType]) -> Result<Zone> {
    let has_time = |t: &DataType| {
        matches!(
            t,
            DataType::Date | DataType::Timestamp | DataType::TimestampNtz
        )
    };
    if types.iter().any(|t| t.contains(&has_time)) {
        Zone::parse(&context.settings.time_zone)
    } else {
        Ok(Zone::utc())
    }
}

/// Converts arrays between types that [`rules::check`] has allowed.
struct Caster {
    mode: CastMode,
    zone: Zone,
}

impl Caster {
    fn new(context: &Context, mode: CastMode, types: [&DataType; 2]) -> Result<Self> {
        Ok(Self {
            mode,
            zone: zone_for(context, &types)?,
        })
    }

    fn convert(&self, array: &ArrayRef, from: &DataType, to: &DataType) -> Result<ArrayRef> {
        use DataType::*;
        let converted = match (from, to) {
            _ if same_shape(from, to) => array.clone(),
            (Null, _) => new_null_array(&to.arrow(), array.len()),
            (_, String) => {
                let style = if self.mode == CastMode::Legacy {
                    Style::LegacyCast
                } else {
                    Style::AnsiCast
                };
                print::to_text(array, from, style, &self.zone)?
            }
            (String, _) => self.parse(array, to)?,
            _ if from.is_nested() => self.convert_nested(array, &from.storage(), &to.storage())?,
            (Date | Timestamp | TimestampNtz, _) => self.convert_time(array, from, to)?,
            (DayTimeInterval { end, .. } | YearMonthInterval { end, .. }, _) => {
                self.convert_interval(array, from, *end, to)?
            }
            (_, DayTimeInterval { end, .. } | YearMonthInterval { end, .. }) => {
                self.make_intervals(array, from, *end, to)?
            }
            (_, Timestamp) => self.make_timestamps(array, from)?,
            _ => self.convert_number(array, from, to)?,
        };
        retype(converted, &to.arrow())
    }

    /// Converts each value. One that has no result is an error in ANSI mode, and null otherwise.
    #[inline]
    fn each<'a, A: Element + ?Sized, R: Output>(
        &self,
        array: &'a ArrayRef,
        convert: impl Fn(A::Item<'a>) -> Option<R>,
        failure: impl Fn(usize) -> Error,
    ) -> Result<ArrayRef> {
        let reader = Reader::<A>::of(array);
        self.each_row(array.len(), |row| reader.get(row).map(&convert), failure)
    }

    /// [`Self::each`] by position. `convert` gives nothing at all for a null.
    #[inline]
    fn each_row<R: Output>(
        &self,
        rows: usize,
        convert: impl Fn(usize) -> Option<Option<R>>,
        failure: impl Fn(usize) -> Error,
    ) -> Result<ArrayRef> {
        let raises = self.mode == CastMode::Ansi;
        collect_values(rows, |row| match convert(row) {
            Some(None) if raises => Err(failure(row)),
            converted => Ok(converted.flatten()),
        })
    }

    /// This caster, for the casts that raise even with ANSI mode off.
    fn strict(&self) -> Self {
        Self {
            mode: if self.mode == CastMode::Try {
                CastMode::Try
            } else {
                CastMode::Ansi
            },
            zone: self.zone.clone(),
        }
    }

    /// The error for a row's value, where `problem` stands between the value and the type.
    fn failure(
        &self,
        condition: &str,
        problem: &str,
        array: &ArrayRef,
        row: usize,
        from: &DataType,
        to: &DataType,
    ) -> Error {
        let mut value = String::new();
        print::printer(array, from, Style::Show, &self.zone)(row, &mut value);
        let value: String = value.chars().take(200).collect();
        let (from, to) = (from.sql(), to.sql());
        error!(
            condition,
            "The {from} value '{value}' {problem} {to}. Use `try_cast` to get null for such values."
        )
    }

    fn overflow(&self, array: &ArrayRef, row: usize, from: &DataType, to: &DataType) -> Error {
        let is_decimal = matches!(to, DataType::Decimal { .. });
        let condition = if is_decimal {
            "NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION"
        } else {
            "CAST_OVERFLOW"
        };
        self.failure(condition, "does not fit in", array, row, from, to)
    }

    fn malformed(&self, array: &ArrayRef, row: usize, from: &DataType, to: &DataType) -> Error {
        self.failure(
            "CAST_INVALID_INPUT",
            "cannot be read as",
            array,
            row,
            from,
            to,
        )
    }
}

/// For a pair of types that the rules should have refused.
fn no_conversion(from: &DataType, to: &DataType) -> Error {
    Error::internal(format!("There is no conversion from {from} to {to}."))
}
