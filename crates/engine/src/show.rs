//! The text of `show`, to the character.

use std::sync::Arc;

use tindra_algebra::Node;
use tindra_analyzer::Host as _;
use tindra_expr::Reader;
use tindra_plan::{Input, Result};

use crate::host::Host;

const MIN_WIDTH: usize = 3;

/// Spark counts UTF-16 units, and two for each character of the East Asian ranges that it knows.
fn width(text: &str) -> usize {
    let is_wide = |c: &char| matches!(u32::from(*c), 0x1100..=0x115F | 0x2E80..=0xA4CF | 0xAC00..=0xD7A3 | 0xF900..=0xFAFF | 0xFE10..=0xFE19 | 0xFE30..=0xFE6F | 0xFF00..=0xFF60 | 0xFFE0..=0xFFE6);
    text.encode_utf16().count() + text.chars().filter(is_wide).count()
}

fn escape(text: &str) -> String {
    const CONTROLS: [(char, &str); 7] = [
        ('\n', "\\n"),
        ('\r', "\\r"),
        ('\t', "\\t"),
        ('\x0c', "\\f"),
        ('\x08', "\\b"),
        ('\x0b', "\\v"),
        ('\x07', "\\a"),
    ];
    CONTROLS
        .iter()
        .fold(text.to_owned(), |text, (control, shown)| {
            text.replace(*control, shown)
        })
}

fn cell(text: &str, truncate: usize) -> String {
    let text = escape(text);
    let units: Vec<u16> = text.encode_utf16().collect();
    if truncate == 0 || units.len() <= truncate {
        return text;
    }
    let (kept, dots) = if truncate < 4 {
        (truncate, "")
    } else {
        (truncate - 3, "...")
    };
    // Half of a surrogate pair prints as `?`, as it does from Java.
    char::decode_utf16(units[..kept].iter().copied())
        .map(|c| c.unwrap_or('?'))
        .chain(dots.chars())
        .collect()
}

fn pad(text: &str, to: usize, align_right: bool) -> String {
    let spaces = " ".repeat(to.saturating_sub(width(text)));
    if align_right {
        spaces + text
    } else {
        format!("{text}{spaces}")
    }
}

fn widest<'a>(cells: impl Iterator<Item = &'a String>) -> usize {
    cells.map(|cell| width(cell)).fold(MIN_WIDTH, usize::max)
}

fn table(names: &[String], rows: &[Vec<String>], align_right: bool) -> String {
    let widths: Vec<_> = names
        .iter()
        .enumerate()
        .map(|(i, name)| widest(rows.iter().map(|row| &row[i]).chain([name])))
        .collect();
    let rule = format!(
        "+{}+\n",
        widths
            .iter()
            .map(|width| "-".repeat(*width))
            .collect::<Vec<_>>()
            .join("+")
    );
    let line = |cells: &[String]| {
        format!(
            "|{}|\n",
            cells
                .iter()
                .zip(&widths)
                .map(|(cell, width)| pad(cell, *width, align_right))
                .collect::<Vec<_>>()
                .join("|")
        )
    };
    format!(
        "{rule}{}{rule}{}{rule}",
        line(names),
        rows.iter().map(|row| line(row)).collect::<String>()
    )
}

fn records(names: &[String], rows: &[Vec<String>]) -> String {
    if rows.is_empty() {
        return "(0 rows)".into();
    }
    let (name_width, value_width) = (widest(names.iter()), widest(rows.iter().flatten()));
    let record = |(i, row): (usize, &Vec<String>)| {
        let title = format!("-RECORD {i}");
        let dashes = "-".repeat((name_width + value_width + 5).saturating_sub(title.len()));
        let lines = names.iter().zip(row).map(|(name, value)| {
            format!(
                " {} | {} \n",
                pad(name, name_width, false),
                pad(value, value_width, false)
            )
        });
        format!("{title}{dashes}\n{}", lines.collect::<String>())
    };
    rows.iter().enumerate().map(record).collect()
}

impl Host {
    pub fn show(
        &self,
        relation: &Input,
        count: usize,
        truncate: usize,
        vertical: bool,
    ) -> Result<String> {
        let scope = self.analyzer(false).analyze(relation)?;
        let names: Vec<_> = scope
            .columns()
            .iter()
            .map(|column| escape(&column.name))
            .collect();
        let texts = scope
            .columns()
            .into_iter()
            .map(|column| self.context.library.pretty(&self.context, column))
            .collect::<Result<Vec<_>>>()?;
        let batch = self.collect(
            &Arc::new(Node::Limit {
                input: scope.plan,
                skip: 0,
                fetch: Some(count + 1),
            }),
            &texts,
        )?;
        let columns: Vec<_> = batch
            .columns()
            .iter()
            .map(|column| Reader::<str>::of(column))
            .collect();
        let row = |i| {
            columns
                .iter()
                .map(|column| cell(column.get(i).unwrap_or("NULL"), truncate))
                .collect()
        };
        let rows: Vec<Vec<String>> = (0..batch.num_rows().min(count)).map(row).collect();

        let mut text = if vertical {
            records(&names, &rows)
        } else {
            table(&names, &rows, truncate > 0)
        };
        if batch.num_rows() > count && !(vertical && rows.is_empty()) {
            text += &format!(
                "only showing top {count} {}",
                if count == 1 { "row" } else { "rows" }
            );
        }
        Ok(text)
    }
}
