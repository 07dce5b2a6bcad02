//! A session's settings.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{SystemTime, UNIX_EPOCH};

use tindra_expr::Settings;
use tindra_plan::{Error, Result, bail, did_you_mean, ensure};
use tindra_text::time::Zone;

enum Values {
    Boolean,
    Integer,
    TimeZone,
    OneOf(&'static [&'static str]),
    /// It changes Spark's answers, and we have only its default.
    DefaultOnly,
}

const KNOWN: &[(&str, &str, Values)] = &[
    ("spark.sql.ansi.enabled", "false", Values::Boolean),
    ("spark.sql.caseSensitive", "false", Values::Boolean),
    ("spark.sql.session.timeZone", "UTC", Values::TimeZone),
    (
        "spark.sql.mapKeyDedupPolicy",
        "EXCEPTION",
        Values::OneOf(&["EXCEPTION", "LAST_WIN"]),
    ),
    (
        "spark.sql.legacy.timeParserPolicy",
        "CORRECTED",
        Values::OneOf(&["CORRECTED", "EXCEPTION"]),
    ),
    ("spark.sql.cteRecursionLevelLimit", "100", Values::Integer),
    ("spark.sql.cteRecursionRowLimit", "1000000", Values::Integer),
    ("spark.sql.pivotMaxValues", "10000", Values::Integer),
    ("spark.sql.transposeMaxValues", "500", Values::Integer),
    ("spark.sql.shuffle.partitions", "200", Values::Integer),
    (
        "spark.sql.timestampType",
        "TIMESTAMP_LTZ",
        Values::DefaultOnly,
    ),
    (
        "spark.sql.decimalOperations.allowPrecisionLoss",
        "true",
        Values::Boolean,
    ),
    ("spark.sql.groupByOrdinal", "true", Values::DefaultOnly),
    ("spark.sql.orderByOrdinal", "true", Values::DefaultOnly),
    ("spark.sql.groupByAliases", "true", Values::DefaultOnly),
    ("spark.sql.retainGroupColumns", "true", Values::DefaultOnly),
    (
        "spark.sql.ansi.doubleQuotedIdentifiers",
        "false",
        Values::DefaultOnly,
    ),
    (
        "spark.sql.parser.escapedStringLiterals",
        "false",
        Values::DefaultOnly,
    ),
    (
        "spark.sql.parser.quotedRegexColumnNames",
        "false",
        Values::DefaultOnly,
    ),
    (
        "spark.sql.function.concatBinaryAsString",
        "false",
        Values::DefaultOnly,
    ),
    ("spark.sql.legacy.sizeOfNull", "true", Values::DefaultOnly),
    ("tindra.exactNumbers", "false", Values::Boolean),
    ("tindra.simd", "true", Values::Boolean),
];

/// Cheap to copy, so that each request has the settings as they were when it began.
#[derive(Clone, Default)]
pub struct Conf(pub Arc<BTreeMap<String, String>>);

fn check(key: &str, value: &str) -> Result<()> {
    let Some((_, default, values)) = KNOWN.iter().find(|(name, ..)| *name == key) else {
        if key.starts_with("tindra.") {
            let ours = KNOWN
                .iter()
                .map(|(name, ..)| *name)
                .filter(|name| name.starts_with("tindra."));
            bail!(
                "SQL_CONF_NOT_FOUND",
                "There is no setting `{key}`.{}",
                did_you_mean(key, ours)
            );
        }
        // Spark's other settings tune a cluster, but for its legacy switches, which change answers.
        let changes_answers =
            key.starts_with("spark.sql.legacy.") && value.trim().eq_ignore_ascii_case("true");
        return if changes_answers {
            Err(Error::unsupported(format!("the setting `{key}`")))
        } else {
            Ok(())
        };
    };
    let is = |allowed: &&str| value.trim().eq_ignore_ascii_case(allowed);
    let (valid, expected) = match values {
        Values::Boolean => (["true", "false"].iter().any(is), "true or false".into()),
        Values::Integer => (value.parse::<i32>().is_ok(), "a whole number".into()),
        Values::TimeZone => (
            Zone::parse(value).is_ok(),
            "a zone such as Europe/Paris or +02:00".into(),
        ),
        Values::OneOf(allowed) => (allowed.iter().any(is), allowed.join(" or ")),
        Values::DefaultOnly if is(default) => return Ok(()),
        Values::DefaultOnly => {
            return Err(Error::unsupported(format!(
                "`{key}` with any value but {default}"
            )));
        }
    };
    let subclass = match values {
        Values::TimeZone => "TIME_ZONE",
        Values::OneOf(_) => "OUT_OF_RANGE_OF_OPTIONS",
        _ => "TYPE_MISMATCH",
    };
    ensure!(
        valid,
        format!("INVALID_CONF_VALUE.{subclass}"),
        "`{key}` must be {expected}, and `{value}` is not."
    );
    Ok(())
}

impl Conf {
    pub fn get(&self, key: &str) -> Option<&str> {
        let default = || {
            KNOWN
                .iter()
                .find(|(name, ..)| *name == key)
                .map(|(_, default, _)| *default)
        };
        self.0.get(key).map(String::as_str).or_else(default)
    }

    /// No value restores the default.
    pub fn set(&mut self, key: &str, value: Option<&str>) -> Result<()> {
        match value {
            Some(value) => check(key, value)
                .map(|()| Arc::make_mut(&mut self.0).insert(key.into(), value.into()))?,
            None => Arc::make_mut(&mut self.0).remove(key),
        };
        Ok(())
    }

    pub fn settings(&self) -> Settings {
        let is = |key, value: &str| {
            self.get(key)
                .is_some_and(|set| set.trim().eq_ignore_ascii_case(value))
        };
        Settings {
            ansi: is("spark.sql.ansi.enabled", "true"),
            case_sensitive: is("spark.sql.caseSensitive", "true"),
            time_zone: self
                .get("spark.sql.session.timeZone")
                .unwrap_or_default()
                .into(),
            last_map_key_wins: is("spark.sql.mapKeyDedupPolicy", "LAST_WIN"),
            now: SystemTime::now()
                .duration_since(UNIX_EPOCH)
                .map_or(0, |elapsed| elapsed.as_micros() as i64),
            all: self.0.clone(),
        }
    }
}
