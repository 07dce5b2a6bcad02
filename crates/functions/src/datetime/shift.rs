//! Moving dates and timestamps, and measuring between them.

use tindra_expr::{Call, CastMode, Expr, Function};
use tindra_plan::{DataType, Result, ensure, error};
use tindra_text::time::{
    Date, MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND, WEEKDAY_NAMES,
    Zone, add_months, day_of, weekday,
};

use super::arguments::{date, instant, out_of_range, session_zone, text, timestamp, with_compiled};
use super::step::Step;
use crate::operator::kernel::total;

pub static FUNCTIONS: &[Function] = &[
    Function::new(
        &["date_add", "dateadd"],
        2..=2,
        "The date a number of days later.",
        &[
            "date_add(start, days: number)",
            "dateadd(start, days: number)",
        ],
        |call| {
            call.set_name(format!("date_add({})", call.argument_names()));
            Ok(total(
                DataType::Date,
                [date(call, 0)?, day_count(call)?],
                i32::wrapping_add,
            ))
        },
    ),
    Function::new(
        &["date_sub"],
        2..=2,
        "The date a number of days earlier.",
        &["date_sub(start, days: number)"],
        |call| {
            Ok(total(
                DataType::Date,
                [date(call, 0)?, day_count(call)?],
                i32::wrapping_sub,
            ))
        },
    ),
    Function::new(
        &["datediff", "date_diff"],
        2..=2,
        "The days from the second date to the first.",
        &["datediff(end, start)", "date_diff(end, start)"],
        |call| {
            Ok(total(
                DataType::Integer,
                [date(call, 0)?, date(call, 1)?],
                i32::wrapping_sub,
            ))
        },
    ),
    Function::new(
        &["add_months"],
        2..=2,
        "The date a number of months later, or that month's last day if it is too short.",
        &["add_months(start, months: number)"],
        |call| {
            Ok(Expr::map2::<i32, i32, _>(
                DataType::Date,
                date(call, 0)?,
                call.expect(1, &DataType::Integer)?,
                |days, months| {
                    add_months(days, months.into()).map(Some).ok_or_else(|| {
                        error!(
                            "ARITHMETIC_OVERFLOW",
                            "Adding {months} months goes past the range of dates."
                        )
                    })
                },
            ))
        },
    ),
    Function::new(
        &["months_between"],
        2..=3,
        "The months from the second time to the first, with a part counted in 31-day months.",
        &["months_between(date1, date2, roundOff: flag = true)"],
        |call| {
            call.default(2, Expr::boolean(true));
            let (zone, round) = (session_zone(call)?, call.expect(2, &DataType::Boolean)?);
            Ok(Expr::map3::<i64, i64, bool, _>(
                DataType::Double,
                instant(call, 0)?,
                instant(call, 1)?,
                round,
                move |end, start, round| {
                    let months = months_between(end, start, &zone).ok_or_else(out_of_range)?;
                    Ok(Some(if round {
                        (months * 1e8 + 0.5).floor() / 1e8
                    } else {
                        months
                    }))
                },
            ))
        },
    ),
    Function::new(
        &["last_day"],
        1..=1,
        "The last day of a date's month.",
        &["last_day(date)"],
        |call| {
            Ok(Expr::map1::<i32, _>(
                DataType::Date,
                date(call, 0)?,
                |days| {
                    let date = Date::from_days(days);
                    Ok(Some(
                        days.wrapping_add_unsigned(date.month_length() - date.day),
                    ))
                },
            ))
        },
    ),
    Function::new(
        &["next_day"],
        2..=2,
        "The first later date that falls on a weekday, such as `Mon`.",
        &["next_day(date, dayOfWeek: text)"],
        next_day,
    ),
    Function::new(
        &["timestampadd"],
        3..=3,
        "Adds a number of units, from microseconds to years, to a timestamp.",
        &["timestamp_add(unit: text, quantity, ts) => timestampadd(unit, quantity, ts)"],
        |call| {
            let (unit, (timestamps, zone)) = (unit(call)?, timestamp(call, 2)?);
            Ok(Expr::map2::<i64, i64, _>(
                timestamps.data_type.clone(),
                call.expect(1, &DataType::Long)?,
                timestamps,
                move |count, start| {
                    unit.times(count)
                        .and_then(|step| step.add_to(start, &zone))
                        .map(Some)
                        .ok_or_else(out_of_range)
                },
            ))
        },
    ),
    Function::new(
        &["timestampdiff"],
        3..=3,
        "The whole units on the wall clock from one timestamp to another.",
        &["timestamp_diff(unit: text, start, end) => timestampdiff(unit, start, end)"],
        |call| {
            let (unit, zone) = (unit(call)?, session_zone(call)?);
            Ok(Expr::map2::<i64, i64, _>(
                DataType::Long,
                instant(call, 1)?,
                instant(call, 2)?,
                move |start, end| {
                    units_between(zone.to_local(start), zone.to_local(end), unit)
                        .map(Some)
                        .ok_or_else(out_of_range)
                },
            ))
        },
    ),
];

/// Spark never narrows this argument. With ANSI mode off, it reads text only from a constant.
fn day_count(call: &Call) -> Result<Expr> {
    let days = call.argument(1);
    match days.data_type {
        DataType::Byte | DataType::Short | DataType::Integer | DataType::Null => {
            call.expect(1, &DataType::Integer)
        }
        DataType::String if call.ansi() => call.expect(1, &DataType::Integer),
        DataType::String if days.is_constant() => {
            let count = call.context.library.cast(
                call.context,
                days,
                &DataType::Integer,
                CastMode::Ansi,
            )?;
            ensure!(
                count.constant().is_ok(),
                "SECOND_FUNCTION_ARGUMENT_NOT_INTEGER",
                "`{}` needs a whole number of days, and was given '{}'.",
                call.name,
                count.name
            );
            Ok(count)
        }
        _ => Err(call.wrong_type(1, "INT, SMALLINT or TINYINT")),
    }
}

/// The time of day is ignored if both are on the same day of the month, or both on the last.
fn months_between(end: i64, start: i64, zone: &Zone) -> Option<f64> {
    let [(end, end_second), (start, start_second)] = [end, start].map(|instant| {
        let days = zone.date_of(instant);
        (
            Date::from_days(days),
            zone.start_of_day(days)
                .map(|midnight| (instant - midnight) / MICROS_PER_SECOND),
        )
    });
    let months = (end.months() - start.months()) as f64;
    if end.day == start.day || (end.day == end.month_length() && start.day == start.month_length())
    {
        return Some(months);
    }
    let seconds =
        (i64::from(end.day) - i64::from(start.day)) * 86_400 + end_second? - start_second?;
    Some(months + seconds as f64 / (31.0 * 86_400.0))
}

fn next_day(call: &mut Call) -> Result<Expr> {
    fn find(text: &str) -> Result<(Option<usize>, String)> {
        let spells = |name: &&str| {
            [&name[..2], &name[..3], name]
                .iter()
                .any(|spelling| spelling.eq_ignore_ascii_case(text))
        };
        Ok((WEEKDAY_NAMES.iter().position(spells), text.to_owned()))
    }
    let ansi = call.ansi();
    let next = with_compiled::<i32, _, _>(
        DataType::Date,
        [date(call, 0)?, text(call, 1)?],
        find,
        move |days, (wanted, text)| {
            ensure!(
                wanted.is_some() || !ansi,
                "ILLEGAL_DAY_OF_WEEK",
                "'{text}' is not a weekday. Write it like 'Mo', 'Mon' or 'Monday'."
            );
            Ok(wanted.map(|wanted| days.wrapping_add((wanted as i32 - weekday(days) + 6) % 7 + 1)))
        },
    );
    Ok(next.with_nullable(true))
}

fn unit(call: &Call) -> Result<Step> {
    let name = call.constant_text(0)?.unwrap_or_default();
    Ok(match name.to_ascii_uppercase().as_str() {
        "MICROSECOND" => Step::micros(1),
        "MILLISECOND" => Step::micros(1000),
        "SECOND" => Step::micros(MICROS_PER_SECOND),
        "MINUTE" => Step::micros(MICROS_PER_MINUTE),
        "HOUR" => Step::micros(MICROS_PER_HOUR),
        "DAY" => Step::days(1),
        "DAYOFYEAR" if call.name == "timestampadd" => Step::days(1),
        "WEEK" => Step::days(7),
        "MONTH" => Step::months(1),
        "QUARTER" => Step::months(3),
        "YEAR" => Step::months(12),
        _ => {
            let units =
                "YEAR, QUARTER, MONTH, WEEK, DAY, HOUR, MINUTE, SECOND, MILLISECOND or MICROSECOND";
            return Err(error!(
                "INVALID_PARAMETER_VALUE.DATETIME_UNIT",
                "`{}` has no unit `{name}`. Use {units}.", call.name
            ));
        }
    })
}

/// Whole units from one local timestamp to another, rounded towards zero.
pub fn units_between(start: i64, end: i64, unit: Step) -> Option<i64> {
    if unit.months == 0 {
        let length = i128::from(unit.days) * i128::from(MICROS_PER_DAY) + i128::from(unit.micros);
        return ((i128::from(end) - i128::from(start)) / length)
            .try_into()
            .ok();
    }
    // As in Java, the end's last day counts only if it reaches the start's time of day.
    let days = ((i128::from(end) - i128::from(start)) / i128::from(MICROS_PER_DAY)) as i32;
    let [start, end] = [day_of(start), day_of(start) + days].map(Date::from_days);
    let place = |date: Date| date.months() * 32 + i64::from(date.day);
    Some((place(end) - place(start)) / 32 / unit.months)
}
