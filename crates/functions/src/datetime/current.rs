//! The time at which the query began, and the session's zone.

use tindra_expr::{Expr, Function};
use tindra_plan::DataType;

use super::arguments::session_zone;

pub static FUNCTIONS: &[Function] = &[
    Function::new(
        &["current_timestamp", "now"],
        0..=0,
        "The instant at which the query began.",
        &["current_timestamp()", "now()"],
        |call| {
            Ok(Expr::literal(
                DataType::Timestamp,
                call.context.settings.now,
            ))
        },
    ),
    Function::new(
        &["localtimestamp"],
        0..=0,
        "The wall-clock time at which the query began, in the session's zone.",
        &["localtimestamp()"],
        |call| {
            Ok(Expr::literal(
                DataType::TimestampNtz,
                session_zone(call)?.to_local(call.context.settings.now),
            ))
        },
    ),
    Function::new(
        &["current_date", "curdate"],
        0..=0,
        "The date on which the query began, in the session's zone.",
        &["current_date()", "curdate()"],
        |call| {
            call.set_name("current_date()");
            Ok(Expr::literal(
                DataType::Date,
                session_zone(call)?.date_of(call.context.settings.now),
            ))
        },
    ),
    Function::new(
        &["current_timezone"],
        0..=0,
        "The session's time zone.",
        &["current_timezone()"],
        |call| Ok(Expr::string(&call.context.settings.time_zone)),
    ),
];
