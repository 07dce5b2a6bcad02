//! String and binary literals.

/// The value of a string literal, given what stands between its quotes.
pub fn unescape(body: &str, quote: char) -> String {
    let mut value = String::with_capacity(body.len());
    let mut rest = body;
    while let Some(at) = rest.find(['\\', quote]) {
        value.push_str(&rest[..at]);
        let doubled_quote = rest[at..].starts_with(quote);
        rest = &rest[at + 1..];
        if !doubled_quote && let Some((character, length)) = numeric_escape(rest) {
            value.push(character);
            rest = &rest[length..];
            continue;
        }
        let mut characters = rest.chars();
        match characters.next() {
            Some('0') => value.push('\0'),
            Some('b') => value.push('\u{8}'),
            Some('n') => value.push('\n'),
            Some('r') => value.push('\r'),
            Some('t') => value.push('\t'),
            Some('Z') => value.push('\u{1a}'),
            // These keep their backslash, for `LIKE` to see.
            Some(wildcard @ ('%' | '_')) => value.extend(['\\', wildcard]),
            other => value.extend(other),
        }
        rest = characters.as_str();
    }
    value + rest
}

/// Reads `u0041`, `U0001F600` or the octal `101`, and says how long it is. Half a surrogate pair is `?`, as in Java.
fn numeric_escape(text: &str) -> Option<(char, usize)> {
    let number = |from: usize, digits: usize, radix: u32| {
        text.get(from..from + digits)?
            .chars()
            .try_fold(0, |value, digit| {
                Some(value * radix + digit.to_digit(radix)?)
            })
    };
    let (code, length) = match text.bytes().next()? {
        b'u' => match (number(1, 4, 16)?, number(7, 4, 16)) {
            (high @ 0xD800..0xDC00, Some(low @ 0xDC00..0xE000)) if text[5..].starts_with("\\u") => {
                (0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00), 11)
            }
            (code, _) => (code, 5),
        },
        b'U' => (number(1, 8, 16)?, 9),
        b'0' | b'1' => (number(0, 3, 8)?, 3),
        _ => return None,
    };
    Some((char::from_u32(code).unwrap_or('?'), length))
}

/// The bytes of `X'…'`. An odd count of digits gets a leading zero.
pub fn hex(text: &str) -> Option<Vec<u8>> {
    let digits: Vec<u8> = text
        .chars()
        .map(|digit| Some(digit.to_digit(16)? as u8))
        .collect::<Option<_>>()?;
    Some(
        digits
            .rchunks(2)
            .rev()
            .map(|pair| pair.iter().fold(0, |byte, digit| byte << 4 | digit))
            .collect(),
    )
}
