//! Letter case.

use tindra_expr::{Call, Expr, Function};
use tindra_plan::Result;

use super::text;

pub static FUNCTIONS: &[Function] = &[
    Function::new(
        &["upper", "ucase"],
        1..=1,
        "Converts text to upper case.",
        &["upper(col)", "ucase(str)"],
        |call| convert(call, str::make_ascii_uppercase, str::to_uppercase),
    ),
    Function::new(
        &["lower", "lcase"],
        1..=1,
        "Converts text to lower case.",
        &["lower(col)", "lcase(str)"],
        |call| convert(call, str::make_ascii_lowercase, str::to_lowercase),
    ),
    Function::new(
        &["initcap"],
        1..=1,
        "Capitalises each word and lowers the other letters. Only a space ends a word.",
        &["initcap(col)"],
        |call| {
            Ok(Expr::text1::<str>(text(call, 0)?, |text, out| {
                text.split_inclusive(' ')
                    .for_each(|word| capitalise(word, out));
                Ok(true)
            }))
        },
    ),
];

fn convert(call: &Call, ascii: fn(&mut str), unicode: fn(&str) -> String) -> Result<Expr> {
    Ok(Expr::text1::<str>(text(call, 0)?, move |text, out| {
        if text.is_ascii() {
            out.push_str(text);
            ascii(out);
        } else {
            out.push_str(&unicode(text));
        }
        Ok(true)
    }))
}

fn capitalise(word: &str, out: &mut String) {
    let Some(first) = word.chars().next() else {
        return;
    };
    if word.is_ascii() {
        out.push(first.to_ascii_uppercase());
        out.extend(word[1..].chars().map(|c| c.to_ascii_lowercase()));
        return;
    }
    push_title_case(first, out);
    // The whole word is lowered, because a final sigma depends on what precedes it.
    out.extend(word.to_lowercase().chars().skip(first.to_lowercase().len()));
}

/// Title case is upper case, except for digraphs, ligatures, Georgian and Greek with an iota below.
fn push_title_case(letter: char, out: &mut String) {
    match letter {
        'Ǆ'..='ǆ' => out.push('ǅ'),
        'Ǉ'..='ǉ' => out.push('ǈ'),
        'Ǌ'..='ǌ' => out.push('ǋ'),
        'Ǳ'..='ǳ' => out.push('ǲ'),
        'ŉ' => out.extend(letter.to_uppercase()),
        '\u{10d0}'..='\u{10ff}' => out.push(letter),
        '\u{1f80}'..='\u{1faf}' => out.extend(char::from_u32(u32::from(letter) | 8)),
        'ᾳ' | 'ᾼ' => out.push('ᾼ'),
        'ῃ' | 'ῌ' => out.push('ῌ'),
        'ῳ' | 'ῼ' => out.push('ῼ'),
        _ => {
            let mut upper = letter.to_uppercase();
            out.extend(upper.next());
            out.extend(upper.flat_map(char::to_lowercase));
        }
    }
}
