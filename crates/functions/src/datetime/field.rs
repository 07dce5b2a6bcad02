//! Reading a field of a date, a timestamp or an interval.

use std::sync::Arc;

use arrow::array::AsArray;
use arrow::datatypes::{Date32Type, Int32Type, IntervalMonthDayNano};
use tindra_expr::{Call, Expr, Function, Output};
use tindra_plan::{DataType, IntervalUnit, Result, ensure, error};
use tindra_text::time::{
    Clock, Date, MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_MINUTE, MONTH_NAMES, WEEKDAY_NAMES,
    iso_week, weekday,
};

use super::arguments::{date, timestamp};
use super::step::{Step, as_calendar_interval};

const SECONDS: DataType = DataType::Decimal {
    precision: 8,
    scale: 6,
};

pub static FUNCTIONS: &[Function] = &[
    Function::new(
        &["year"],
        1..=1,
        "The year of a date.",
        &["year(col)"],
        |call| of_moment(call, 0, "YEAR"),
    ),
    Function::new(
        &["quarter"],
        1..=1,
        "The quarter of the year, from 1 to 4.",
        &["quarter(col)"],
        |call| of_moment(call, 0, "QUARTER"),
    ),
    Function::new(
        &["month"],
        1..=1,
        "The month, from 1 to 12.",
        &["month(col)"],
        |call| of_moment(call, 0, "MONTH"),
    ),
    Function::new(
        &["weekofyear"],
        1..=1,
        "The ISO 8601 week of the year, from 1 to 53.",
        &["weekofyear(col)"],
        |call| of_moment(call, 0, "WEEK"),
    ),
    Function::new(
        &["dayofyear"],
        1..=1,
        "The day of the year, from 1.",
        &["dayofyear(col)"],
        |call| of_moment(call, 0, "DOY"),
    ),
    Function::new(
        &["dayofmonth", "day"],
        1..=1,
        "The day of the month, from 1.",
        &["dayofmonth(col)", "day(col)"],
        |call| of_moment(call, 0, "DAY"),
    ),
    Function::new(
        &["dayofweek"],
        1..=1,
        "The day of the week, from 1 for Sunday to 7 for Saturday.",
        &["dayofweek(col)"],
        |call| of_moment(call, 0, "DOW"),
    ),
    Function::new(
        &["weekday"],
        1..=1,
        "The day of the week, from 0 for Monday to 6 for Sunday.",
        &["weekday(col)"],
        |call| of_date(call, 0, weekday),
    ),
    Function::new(
        &["hour"],
        1..=1,
        "The hour, from 0 to 23.",
        &["hour(col)"],
        |call| of_moment(call, 0, "HOUR"),
    ),
    Function::new(
        &["minute"],
        1..=1,
        "The minute, from 0 to 59.",
        &["minute(col)"],
        |call| of_moment(call, 0, "MINUTE"),
    ),
    Function::new(
        &["second"],
        1..=1,
        "The whole second, from 0 to 59.",
        &["second(col)"],
        |call| of_clock(call, 0, |clock| clock.second),
    ),
    Function::new(
        &["monthname"],
        1..=1,
        "The month's English name in three letters.",
        &["monthname(col)"],
        |call| {
            name(call, |days| {
                MONTH_NAMES[Date::from_days(days).month as usize - 1]
            })
        },
    ),
    Function::new(
        &["dayname"],
        1..=1,
        "The weekday's English name in three letters.",
        &["dayname(col)"],
        |call| name(call, |days| WEEKDAY_NAMES[weekday(days) as usize]),
    ),
    Function::new(
        &["extract", "date_part", "datepart"],
        2..=2,
        "A field of a date, a timestamp or an interval, by its name, such as `YEAR` or `DOW`.",
        &[
            "extract(field, source)",
            "date_part(field, source)",
            "datepart(field, source)",
        ],
        extract,
    ),
];

/// Each field's name, then its other spellings.
const FIELDS: [&[&str]; 12] = [
    &["YEAR", "Y", "YEARS", "YR", "YRS"],
    &["YEAROFWEEK"],
    &["QUARTER", "QTR"],
    &["MONTH", "MON", "MONS", "MONTHS"],
    &["WEEK", "W", "WEEKS"],
    &["DAY", "D", "DAYS"],
    &["DOW", "DAYOFWEEK"],
    &["DOW_ISO", "DAYOFWEEK_ISO"],
    &["DOY"],
    &["HOUR", "H", "HOURS", "HR", "HRS"],
    &["MINUTE", "M", "MIN", "MINS", "MINUTES"],
    &["SECOND", "S", "SEC", "SECONDS", "SECS"],
];

fn of_date(
    call: &Call,
    index: usize,
    field: impl Fn(i32) -> i32 + Send + Sync + 'static,
) -> Result<Expr> {
    Ok(Expr::call(
        DataType::Integer,
        vec![date(call, index)?],
        move |values, _| {
            Ok(Arc::new(
                values[0]
                    .inner()
                    .as_primitive::<Date32Type>()
                    .unary::<_, Int32Type>(&field),
            ))
        },
    ))
}

fn of_clock(
    call: &Call,
    index: usize,
    field: impl Fn(Clock) -> u32 + Send + Sync + 'static,
) -> Result<Expr> {
    let (timestamp, zone) = timestamp(call, index)?;
    Ok(Expr::map1::<i64, _>(
        DataType::Integer,
        timestamp,
        move |instant| Ok(Some(field(Clock::of(zone.to_local(instant))) as i32)),
    ))
}

fn name(call: &Call, full_name: fn(i32) -> &'static str) -> Result<Expr> {
    Ok(Expr::map1::<i32, _>(
        DataType::String,
        date(call, 0)?,
        move |days| Ok(Some(&full_name(days)[..3])),
    ))
}

/// A field of a date or a timestamp, by its first name in [`FIELDS`].
fn of_moment(call: &Call, index: usize, field: &str) -> Result<Expr> {
    match field {
        "YEAR" => of_date(call, index, |days| Date::from_days(days).year),
        "YEAROFWEEK" => of_date(call, index, |days| iso_week(days).0),
        "QUARTER" => of_date(call, index, |days| Date::from_days(days).quarter() as i32),
        "MONTH" => of_date(call, index, |days| Date::from_days(days).month as i32),
        "WEEK" => of_date(call, index, |days| iso_week(days).1),
        "DAY" => of_date(call, index, |days| Date::from_days(days).day as i32),
        "DOW" => of_date(call, index, |days| (weekday(days) + 1) % 7 + 1),
        "DOW_ISO" => of_date(call, index, |days| weekday(days) + 1),
        "DOY" => of_date(call, index, |days| Date::from_days(days).day_of_year()),
        "HOUR" => of_clock(call, index, |clock| clock.hour),
        "MINUTE" => of_clock(call, index, |clock| clock.minute),
        _ => {
            let (timestamp, zone) = timestamp(call, index)?;
            Ok(Expr::map1::<i64, _>(SECONDS, timestamp, move |instant| {
                Ok(Some(i128::from(
                    zone.to_local(instant).rem_euclid(MICROS_PER_MINUTE),
                )))
            }))
        }
    }
}

fn of_interval(steps: Expr, unit: IntervalUnit) -> Expr {
    fn part<R: Output>(
        data_type: DataType,
        steps: Expr,
        read: impl Fn(Step) -> R + Send + Sync + 'static,
    ) -> Expr {
        Expr::map1::<IntervalMonthDayNano, _>(data_type, steps, move |step| {
            Ok(Some(read(step.into())))
        })
    }
    match unit {
        IntervalUnit::Year => part(DataType::Integer, steps, |step| (step.months / 12) as i32),
        IntervalUnit::Month => part(DataType::Byte, steps, |step| (step.months % 12) as i8),
        IntervalUnit::Day => part(DataType::Integer, steps, |step| {
            (step.days + step.micros / MICROS_PER_DAY) as i32
        }),
        IntervalUnit::Hour => part(DataType::Byte, steps, |step| {
            (step.micros % MICROS_PER_DAY / MICROS_PER_HOUR) as i8
        }),
        IntervalUnit::Minute => part(DataType::Byte, steps, |step| {
            (step.micros % MICROS_PER_HOUR / MICROS_PER_MINUTE) as i8
        }),
        IntervalUnit::Second => part(SECONDS, steps, |step| {
            i128::from(step.micros % MICROS_PER_MINUTE)
        }),
    }
}

fn extract(call: &mut Call) -> Result<Expr> {
    use IntervalUnit::{Day, Hour, Minute, Month, Second, Year};
    let (field, source) = (call.argument(0), call.argument(1));
    if call.name != "date_part" {
        call.set_name(format!(
            "{}({} FROM {})",
            call.name, field.name, source.name
        ));
    }
    ensure!(
        field.is_constant(),
        "NON_FOLDABLE_ARGUMENT",
        "The field of `{}` must be a constant string, and is `{}`.",
        call.name,
        field.name
    );
    let Some(given) = call.constant_text(0)? else {
        return Ok(Expr::null(DataType::Double));
    };
    let field = FIELDS
        .iter()
        .find(|names| names.iter().any(|name| name.eq_ignore_ascii_case(&given)))
        .map(|names| names[0]);
    let invalid = |known: Vec<String>| {
        error!(
            "INVALID_EXTRACT_FIELD",
            "`{}` has no field `{given}`. It has {}.",
            source.name,
            known.join(", ")
        )
    };
    let Some(steps) = as_calendar_interval(&source) else {
        return of_moment(
            call,
            1,
            field
                .ok_or_else(|| invalid(FIELDS.iter().map(|names| names[0].to_owned()).collect()))?,
        );
    };
    let range = match source.data_type {
        DataType::YearMonthInterval { start, end } | DataType::DayTimeInterval { start, end } => {
            start..=end
        }
        _ => Year..=Second,
    };
    let units = || {
        [Year, Month, Day, Hour, Minute, Second]
            .into_iter()
            .filter(|unit| range.contains(unit))
    };
    let spell = |unit: IntervalUnit| unit.to_string().to_uppercase();
    let unit = units().find(|&unit| Some(spell(unit).as_str()) == field);
    Ok(of_interval(
        steps,
        unit.ok_or_else(|| invalid(units().map(spell).collect()))?,
    ))
}
