//! URLs and form encoding.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use tindra_expr::{Call, Expr, Function, collect_text};
use tindra_plan::{DataType, Result, ensure};
use tindra_text::regex::JavaRegex;

use super::pattern::Cache;
use super::uri::{Uri, escapes_are_complete};
use super::{excerpt, text};

pub static FUNCTIONS: &[Function] = &[
    Function::new(
        &["url_encode"],
        1..=1,
        "Escapes text as an HTML form does, with `+` for a space.",
        &["url_encode(str)"],
        |call| {
            const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
                .remove(b'.')
                .remove(b'-')
                .remove(b'*')
                .remove(b'_');
            let encoded = Expr::text1::<str>(text(call, 0)?, |text, out| {
                out.extend(
                    utf8_percent_encode(text, ESCAPED)
                        .map(|piece| if piece == "%20" { "+" } else { piece }),
                );
                Ok(true)
            });
            Ok(encoded.with_nullable(true))
        },
    ),
    Function::new(
        &["url_decode"],
        1..=1,
        "Undoes the escapes of an HTML form.",
        &["url_decode(str)"],
        |call| decode(call, true),
    ),
    Function::new(
        &["try_url_decode"],
        1..=1,
        "Undoes the escapes of an HTML form, or gives null if one is malformed.",
        &["try_url_decode(str)"],
        |call| decode(call, false),
    ),
    Function::new(
        &["parse_url"],
        2..=3,
        "A part of a URL: `PROTOCOL`, `AUTHORITY`, `USERINFO`, `HOST`, `FILE`, `PATH`, `REF`, `QUERY` or one key of the query.",
        &["parse_url(url, partToExtract, key?: column)"],
        |call| parse(call, call.ansi()),
    ),
    Function::new(
        &["try_parse_url"],
        2..=3,
        "A part of a URL as `parse_url` gives it, or null for a malformed URL even in ANSI mode.",
        &["try_parse_url(url, partToExtract, key?: column)"],
        |call| parse(call, false),
    ),
];

fn decode(call: &Call, strict: bool) -> Result<Expr> {
    let decoded = Expr::text1::<str>(text(call, 0)?, move |text, out| {
        let valid = escapes_are_complete(text);
        ensure!(
            valid || !strict,
            "CANNOT_DECODE_URL",
            "`{}` has a `%` without two hexadecimal digits. `try_url_decode` gives null for such values.",
            excerpt(text)
        );
        for (index, word) in text.split('+').enumerate() {
            out.extend([
                if index == 0 { "" } else { " " },
                &percent_decode_str(word).decode_utf8_lossy(),
            ]);
        }
        Ok(valid)
    });
    Ok(decoded.with_nullable(true))
}

fn parse(call: &Call, strict: bool) -> Result<Expr> {
    let arguments = (0..call.len())
        .map(|index| text(call, index))
        .collect::<Result<_>>()?;
    let parsed = Expr::call(DataType::String, arguments, move |values, rows| {
        let (urls, parts, keys) = (
            values[0].read::<str>(),
            values[1].read::<str>(),
            values.get(2).map(|keys| keys.read::<str>()),
        );
        let mut matchers = Cache::new(values.get(2).is_some_and(|keys| keys.is_scalar()));
        collect_text(rows, |row, out| {
            let (Some(url), Some(part)) = (urls.get(row), parts.get(row)) else {
                return Ok(false);
            };
            let key = keys.as_ref().map(|keys| keys.get(row));
            if key.is_some_and(|key| key.is_none() || part != "QUERY") {
                return Ok(false);
            }
            let uri = Uri::parse(url);
            ensure!(
                uri.is_some() || !strict,
                "INVALID_URL",
                "`{}` is not a valid URL. `try_parse_url` gives null for such values.",
                excerpt(url)
            );
            let Some(uri) = uri else { return Ok(false) };
            let (Some(key), Some(query)) = (key.flatten(), uri.query) else {
                return Ok(write_part(&uri, part, out));
            };
            // Spark reads the key as a regular expression.
            let matcher = matchers.get(key, || {
                Ok(JavaRegex::new(&format!("(&|^){key}=([^&]*)"))?.matcher())
            })?;
            let mut value = None;
            matcher.for_each(query, true, |_, groups| {
                value = groups.get(2).cloned().flatten();
                Ok(false)
            })?;
            Ok(value.map(|value| out.push_str(&query[value])).is_some())
        })
    });
    Ok(parsed.with_nullable(true))
}

fn write_part(uri: &Uri, part: &str, out: &mut String) -> bool {
    let found = match part {
        "PROTOCOL" => uri.scheme,
        "AUTHORITY" => uri.authority,
        "USERINFO" => uri.user,
        "HOST" => uri.host,
        "PATH" | "FILE" => uri.path,
        "QUERY" => uri.query,
        "REF" => uri.fragment,
        _ => None,
    };
    out.extend(found);
    if let ("FILE", Some(query)) = (part, uri.query) {
        out.extend(["?", query]);
    }
    found.is_some()
}
