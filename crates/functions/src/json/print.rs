//! JSON text from tokens.

use std::fmt::Write;

use tindra_text::number::write_double;

use tindra_text::json::{Node, Token, non_numeric};

/// Writes a string in quotes. Characters above `last_plain` are escaped.
pub fn write_string(out: &mut String, text: &str, last_plain: char) {
    out.push('"');
    let mut written = 0;
    for (at, escaped) in text.match_indices(|c| c < ' ' || c == '"' || c == '\\' || c > last_plain)
    {
        out.push_str(&text[written..at]);
        written = at + escaped.len();
        match escaped {
            "\"" | "\\" => out.extend(["\\", escaped]),
            "\u{8}" => out.push_str("\\b"),
            "\u{c}" => out.push_str("\\f"),
            "\n" => out.push_str("\\n"),
            "\r" => out.push_str("\\r"),
            "\t" => out.push_str("\\t"),
            _ => escaped
                .encode_utf16()
                .for_each(|unit| _ = write!(out, "\\u{unit:04X}")),
        }
    }
    out.extend([&text[written..], "\""]);
}

/// Writes the comma before a value, unless it is the first in its array or object.
pub fn separate(out: &mut String) {
    if !out.is_empty() && !out.ends_with(['[', '{', ':']) {
        out.push(',');
    }
}

/// Writes a value as Spark copies it: without blanks, with fractions as doubles, and with surrogate pairs escaped.
pub fn copy(out: &mut String, node: Node) {
    separate(out);
    match node.token() {
        Token::Null => out.push_str("null"),
        Token::Boolean(value) => out.push_str(if *value { "true" } else { "false" }),
        Token::Integer(text) => match text.trim_start_matches(['-', '0']) {
            "" => out.push('0'),
            digits => out.extend([if text.starts_with('-') { "-" } else { "" }, digits]),
        },
        Token::Float(text) => {
            let value = non_numeric(text)
                .or_else(|| text.parse().ok())
                .unwrap_or(f64::NAN);
            let quote = if value.is_finite() { "" } else { "\"" };
            out.push_str(quote);
            write_double(out, value);
            out.push_str(quote);
        }
        Token::Text(text) => write_string(out, text, '\u{FFFF}'),
        Token::Array => {
            out.push('[');
            node.elements().for_each(|element| copy(out, element));
            out.push(']');
        }
        Token::Object => {
            out.push('{');
            for (index, child) in node.elements().enumerate() {
                copy(out, child);
                if index % 2 == 0 {
                    out.push(':');
                }
            }
            out.push('}');
        }
    }
}

/// Writes a string's own text, and any other value as JSON. `out` must be empty.
pub fn write_as_text(out: &mut String, node: Node) {
    match node.text() {
        Some(text) => out.push_str(text),
        None => copy(out, node),
    }
}
