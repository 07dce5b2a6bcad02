//! Sorting timestamps into buckets of one length.

use std::sync::Arc;

use arrow::array::{Int64Array, StructArray};
use arrow::datatypes::IntervalMonthDayNano;
use tindra_expr::{Call, Expr, Function, retype};
use tindra_plan::{DataType, Result, StructField, ensure, error, struct_fields};
use tindra_text::time::{MICROS_PER_DAY, Zone, local_micros, parse_calendar_interval};

use super::arguments::{out_of_range, timestamp, zone_for};
use super::shift::units_between;
use super::step::{Step, as_calendar_interval};
use crate::collection::{Shape, check_size};

pub static FUNCTIONS: &[Function] = &[
    Function::new(
        &["time_bucket"],
        2..=3,
        "The start of the bucket that holds a timestamp. Buckets are an interval long, and one starts at the origin, by default 1970-01-01.",
        &["time_bucket(bucket_size, ts, origin?)"],
        time_bucket,
    ),
    Function::new(
        &["window"],
        2..=4,
        "A row for each window that holds a timestamp, as a struct of `start` and `end`, and none for a null. An empty slide means the window's duration.",
        &[
            "window(timeColumn, windowDuration: text, slideDuration: text = \"\", startTime: text = \"0 seconds\")",
        ],
        window,
    ),
    Function::new(
        &["window_time"],
        1..=1,
        "The last microsecond of a window.",
        &["window_time(windowColumn)"],
        |call| {
            let end = call
                .context
                .call("[]", [call.argument(0), Expr::string("end")])
                .ok();
            let end = end.filter(|end| {
                matches!(end.data_type, DataType::Timestamp | DataType::TimestampNtz)
            });
            let end = end.ok_or_else(|| call.wrong_type(0, "the result of `window`"))?;
            Ok(Expr::map1::<i64, _>(end.data_type.clone(), end, |end| {
                Ok(end.checked_sub(1))
            }))
        },
    ),
];

fn time_bucket(call: &mut Call) -> Result<Expr> {
    let data_type = if *call.data_type(1) == DataType::TimestampNtz {
        DataType::TimestampNtz
    } else {
        DataType::Timestamp
    };
    let zone = zone_for(call, &data_type)?;
    call.default(
        2,
        Expr::literal(data_type.clone(), zone.to_instant(0))
            .named(format!("{} '1970-01-01 00:00:00'", data_type.sql())),
    );
    if let Some(index) = [0, 2]
        .into_iter()
        .find(|&index| !call.arguments[index].is_constant())
    {
        return Err(call.mismatch(
            "NON_FOLDABLE_INPUT",
            &format!("argument {} must be a constant", index + 1),
        ));
    }
    if let Some(index) =
        (1..3).find(|&index| ![&data_type, &DataType::Null].contains(&call.data_type(index)))
    {
        return Err(call.wrong_type(index, &data_type.sql()));
    }
    let sizes = match call.data_type(0) {
        DataType::Null => return Ok(Expr::null(data_type)),
        DataType::CalendarInterval => None,
        _ => as_calendar_interval(&call.arguments[0]),
    };
    let size = sizes
        .ok_or_else(|| call.wrong_type(0, "a day-time or year-month INTERVAL"))?
        .constant()?;
    let Some(size) = size
        .and_then(|size| size.read::<IntervalMonthDayNano>().get(0))
        .map(Step::from)
    else {
        return Ok(Expr::null(data_type));
    };
    if size.months <= 0 && size.days <= 0 && size.micros <= 0 {
        return Err(call.mismatch("VALUE_OUT_OF_RANGE", "the bucket's size must be positive"));
    }
    Ok(Expr::map2::<i64, i64, _>(
        data_type.clone(),
        call.expect(1, &data_type)?,
        call.expect(2, &data_type)?,
        move |instant, origin| {
            bucket_start(instant, origin, size, &zone)
                .map(Some)
                .ok_or_else(out_of_range)
        },
    ))
}

/// Buckets under a day long are cut from elapsed time, and longer ones from the zone's calendar.
fn bucket_start(instant: i64, origin: i64, size: Step, zone: &Zone) -> Option<i64> {
    if size.months == 0 && size.days == 0 {
        return floor_to(instant, origin, size.micros);
    }
    let start = |index: i64| match size.times(index)? {
        step if step.months == 0 => {
            Step::day_time(local_micros(step.days, step.micros)?).add_to(origin, zone)
        }
        step => step.add_to(origin, zone),
    };
    // Short months, clock changes and rounding towards zero each leave the estimate at most one bucket out.
    let estimate = units_between(zone.to_local(origin), zone.to_local(instant), size)?;
    (estimate - 2..=estimate + 1)
        .rev()
        .filter_map(start)
        .find(|&start| start <= instant)
}

fn floor_to(instant: i64, origin: i64, length: i64) -> Option<i64> {
    instant.checked_sub((i128::from(instant) - i128::from(origin)).rem_euclid(length.into()) as i64)
}

/// An argument such as `10 minutes`, in microseconds.
fn duration(call: &Call, index: usize) -> Result<i64> {
    let text = call.constant_text(index)?.unwrap_or_default();
    let interval = parse_calendar_interval(&text)
        .map_err(|cause| error!("CANNOT_PARSE_INTERVAL", "{}", cause.message))?;
    ensure!(
        interval.months == 0,
        "_LEGACY_ERROR_TEMP_3231",
        "A window cannot be '{text}' long, as months vary in length. Use days, or `time_bucket`."
    );
    i64::from(interval.days)
        .checked_mul(MICROS_PER_DAY)
        .and_then(|days| days.checked_add(interval.microseconds))
        .ok_or_else(out_of_range)
}

/// A generator of each row's windows, latest first, whose column the analyzer puts in place of the call.
fn window(call: &mut Call) -> Result<Expr> {
    let length = duration(call, 1)?;
    let slide = if call.len() > 2
        && call
            .constant_text(2)?
            .is_some_and(|slide| !slide.is_empty())
    {
        duration(call, 2)?
    } else {
        length
    };
    let origin = if call.len() > 3 {
        duration(call, 3)?
    } else {
        0
    };
    if length <= 0 || slide <= 0 {
        return Err(call.mismatch(
            "VALUE_OUT_OF_RANGE",
            "the duration and the slide must be positive",
        ));
    }
    if slide > length || origin.unsigned_abs() >= slide.unsigned_abs() {
        return Err(call.mismatch(
            "PARAMETER_CONSTRAINT_VIOLATION",
            "the start must be shorter than the slide, and the slide no longer than the duration",
        ));
    }
    call.set_name("window");
    let (times, _) = timestamp(call, 0)?;
    let bounds = ["start", "end"].map(|name| StructField::new(name, times.data_type.clone(), true));
    let row = [StructField::new(
        "window",
        DataType::structure(bounds.clone()),
        slide < length,
    )];
    let data_type = DataType::array(DataType::structure(row.clone()), false);
    let windows = Expr::call(data_type, vec![times], move |values, rows| {
        check_size(rows.saturating_mul((length / slide) as usize))?;
        let times = values[0].read::<i64>();
        let (shape, starts) = Shape::collect(rows, |row, starts| {
            let Some(time) = times.get(row) else {
                return Ok(false);
            };
            let latest = floor_to(time, origin, slide)
                .filter(|start| start.checked_add(length).is_some())
                .ok_or_else(out_of_range)?;
            let earlier = std::iter::successors(Some(latest), |start| start.checked_sub(slide));
            starts.extend(earlier.take_while(|start| start + length > time));
            Ok(true)
        })?;
        let at = |offset: i64| {
            let instants = Int64Array::from_iter_values(starts.iter().map(|start| start + offset));
            retype(Arc::new(instants), &bounds[0].data_type.arrow())
        };
        let window = StructArray::try_new(struct_fields(&bounds), vec![at(0)?, at(length)?], None)?;
        shape.list(Arc::new(StructArray::try_new(
            struct_fields(&row),
            vec![Arc::new(window)],
            None,
        )?))
    });
    Ok(Expr::generator(windows, false).identified_by(("window", length, slide, origin)))
}
