//! What the first records of a file show: its separator, and signs that it is being misread.

use std::collections::BTreeMap;
use std::sync::Arc;

use tindra_expr::Context;
use tindra_plan::{DataType, Result, StructField};

use super::dialect::Dialect;
use super::reader::Reader;
use crate::files::DataFile;
use crate::lines::TextFiles;

const SEPARATORS: [u8; 4] = [b'\t', b';', b'|', b','];
const SAMPLE_RECORDS: usize = 50;

pub struct Sample {
    pub separator: Vec<u8>,
    pub records: Vec<Vec<String>>,
}

impl Sample {
    pub fn read(files: &TextFiles, dialect: &Dialect, file: usize) -> Result<Self> {
        let mut reader = Reader::at_start(files, &Arc::new(dialect.clone()), file)?;
        let records = std::iter::from_fn(|| reader.texts().transpose())
            .take(SAMPLE_RECORDS)
            .collect::<Result<_>>()?;
        Ok(Self {
            separator: dialect.separator.clone(),
            records,
        })
    }

    /// The most common number of fields, and how many records have it.
    fn usual_width(&self) -> (usize, usize) {
        let mut counts = BTreeMap::new();
        self.records
            .iter()
            .for_each(|record| *counts.entry(record.len()).or_insert(0) += 1);
        counts
            .into_iter()
            .max_by_key(|(_, count)| *count)
            .unwrap_or_default()
    }

    /// Higher when more records split into the same number of fields, and then when that number is larger.
    fn regularity(&self) -> (usize, usize) {
        let (width, count) = self.usual_width();
        if width > 1 {
            (100 * count / self.records.len(), width)
        } else {
            (0, 0)
        }
    }

    /// The sample under a common separator that splits the file more evenly than this one's does.
    pub fn better(
        &self,
        files: &TextFiles,
        dialect: &Dialect,
        file: usize,
    ) -> Result<Option<Self>> {
        let mut best: Option<Self> = None;
        let first_lines = || self.records.iter().take(10).flatten();
        for separator in SEPARATORS
            .into_iter()
            .filter(|byte| first_lines().any(|text| text.contains(char::from(*byte))))
        {
            let other = Self::read(
                files,
                &Dialect {
                    separator: vec![separator],
                    ..dialect.clone()
                },
                file,
            )?;
            if other.regularity().0 >= 60
                && other.regularity() > best.as_ref().unwrap_or(self).regularity()
            {
                best = Some(other);
            }
        }
        Ok(best)
    }

    /// Warns of a wrong separator, of lines above the table, and of a header that is not UTF-8.
    pub fn check_layout(
        &self,
        context: &Context,
        file: &DataFile,
        better: Option<&Self>,
        skipped: usize,
    ) {
        if let Some(better) = better.filter(|better| better.regularity().0 > self.regularity().0) {
            let [used, likely] =
                [self, better].map(|sample| String::from_utf8_lossy(&sample.separator));
            let message = format!(
                "{file} is being split at {used:?}, but its fields seem to be separated by {likely:?}. \
                 Set `sep` to {likely:?} or to \"auto\"."
            );
            return (context.warn)("LIKELY_WRONG_SEPARATOR", message);
        }
        let (width, _) = self.usual_width();
        let filled = |record: &Vec<String>| record.iter().filter(|text| !text.is_empty()).count();
        // A spreadsheet pads a title with separators up to the width of the table.
        let is_title = |record: &&Vec<String>| {
            record.len() < width
                || (width > 1 && record[1..].iter().all(String::is_empty) && filled(record) <= 1)
        };
        let titles = self.records.iter().take_while(is_title).count();
        if titles > 0
            && self
                .records
                .get(titles)
                .is_some_and(|next| 2 * filled(next) > width)
        {
            let message = format!(
                "{file} seems to have a title above its table of {width} columns, which starts with `{}`. \
                 Set `skipRows` to the number of lines above that one (at least {}).",
                self.records[titles][0],
                skipped + titles
            );
            (context.warn)("LIKELY_TITLE", message);
        }
        if self.records.first().is_some_and(|names| {
            names
                .iter()
                .any(|name| name.contains(char::REPLACEMENT_CHARACTER))
        }) {
            let message = format!(
                "The first line of {file} is not UTF-8. Set `encoding`, for example to windows-1252."
            );
            (context.warn)("INVALID_ENCODING", message);
        }
    }

    /// Warns of columns that were inferred as text but look like numbers or dates in another notation.
    pub fn check_types(
        &self,
        context: &Context,
        file: &DataFile,
        fields: &[StructField],
        has_header: bool,
    ) {
        let mut warned = Vec::new();
        for (at, field) in fields
            .iter()
            .enumerate()
            .filter(|(_, field)| field.data_type == DataType::String)
        {
            let records = self.records.iter().skip(has_header.into());
            let values: Vec<&str> = records
                .filter_map(|record| record.get(at))
                .map(|text| text.trim())
                .collect();
            let values: Vec<&str> = values.into_iter().filter(|text| !text.is_empty()).collect();
            let Some((code, example, advice)) =
                decimal_commas(&values).or_else(|| local_dates(&values))
            else {
                continue;
            };
            if !warned.contains(&code) {
                warned.push(code);
                let name = &field.name;
                (context.warn)(
                    code,
                    format!(
                        "The column `{name}` of {file} was read as text, but `{example}` {advice}"
                    ),
                );
            }
        }
    }
}

type Advice<'a> = (&'static str, &'a str, String);

fn decimal_commas<'a>(values: &[&'a str]) -> Option<Advice<'a>> {
    let is_number = |text: &&str| {
        let digits = text.trim_start_matches(['-', '+']);
        digits
            .split([',', '.', ' ', '\u{A0}', '\u{202F}'])
            .all(is_digits)
    };
    let example = values
        .iter()
        .find(|text| text.contains(','))
        .filter(|_| values.iter().all(is_number))?;
    let advice = "looks like a number. If its comma is a decimal mark, set `locale`, for example to de-DE; \
                  if it marks thousands, give the column a decimal type in a schema.";
    Some(("LIKELY_DECIMAL_COMMA", example, advice.into()))
}

fn local_dates<'a>(values: &[&'a str]) -> Option<Advice<'a>> {
    let example = *values.first()?;
    let mark = example
        .chars()
        .find(|character| "/.-".contains(*character))?;
    let parts = |text: &&str| match text.split(' ').next()?.split(mark).collect::<Vec<_>>()[..] {
        [first, second, year] if is_digits(year) && matches!(year.len(), 2 | 4) => {
            let number = |text: &str| {
                text.parse::<u8>()
                    .ok()
                    .filter(|number| (1..=31).contains(number))
            };
            Some((number(first)?, number(second)?, year.len()))
        }
        _ => None,
    };
    let dates: Vec<_> = values.iter().map(parts).collect::<Option<_>>()?;
    let year = "y".repeat(dates[0].2);
    let (day_first, month_first) = (
        format!("\"d{mark}M{mark}{year}\""),
        format!("\"M{mark}d{mark}{year}\""),
    );
    let pattern = match (
        dates.iter().any(|date| date.0 > 12),
        dates.iter().any(|date| date.1 > 12),
    ) {
        (true, true) => return None,
        (true, false) => day_first,
        (false, true) => month_first,
        (false, false) => format!("{day_first} if the day comes first, or {month_first}"),
    };
    let option = if example.contains(' ') {
        "`timestampFormat`, starting with"
    } else {
        "`dateFormat` to"
    };
    Some((
        "LIKELY_DATE_FORMAT",
        example,
        format!("looks like a date. Set {option} {pattern}."),
    ))
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
