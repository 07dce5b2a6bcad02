//! `LIKE` and `ILIKE`.

use std::sync::Arc;

use arrow::array::StringViewArray;
use arrow::compute::kernels::{cmp, comparison};
use memchr::memmem::Finder;
use tindra_expr::{Allowance, Call, Expr, Function, FunctionKind, collect_values};
use tindra_plan::{DataType, ErrorKind, Result, error};

use super::pattern::Cache;
use super::search::Comparison;
use super::unit::Unit;
use super::{excerpt, text};

pub static FUNCTIONS: &[Function] = &[
    Function::new(
        &["like"],
        2..=3,
        "Whether text fits a pattern in which `%` is any run of characters and `_` is any one.",
        &["like(str, pattern, escapeChar?: text)"],
        |call| {
            let (escape, [text_name, pattern_name]) = (escape(call)?, names(call));
            let clause = if escape == '\\' {
                String::new()
            } else {
                format!(" ESCAPE '{escape}'")
            };
            call.set_name(format!("{text_name} LIKE {pattern_name}{clause}"));
            Ok(like(text(call, 0)?, text(call, 1)?, escape))
        },
    ),
    Function::new(
        &["ilike"],
        2..=3,
        "Whether text fits a `like` pattern, ignoring letter case.",
        &["ilike(str, pattern, escapeChar?: text)"],
        |call| {
            call.set_name(format!("ilike({})", names(call).join(", ")));
            let lower = |index| call.context.call("lower", [text(call, index)?]);
            Ok(like(lower(0)?, lower(1)?, escape(call)?))
        },
    ),
    Function::new(
        &["likeany", "likeall", "notlikeany", "notlikeall"],
        2..=Function::MANY,
        "`LIKE ANY (…)` and `LIKE ALL (…)`, and their negations.",
        &[],
        quantified,
    )
    .of_kind(FunctionKind::Operator),
];

fn quantified(call: &mut Call) -> Result<Expr> {
    let (context, subject) = (call.context, call.argument(0));
    let test = |pattern: &Expr| {
        let fits = context.call("like", [subject.clone(), pattern.clone()])?;
        if call.name.starts_with("not") {
            context.call("not", [fits])
        } else {
            Ok(fits)
        }
    };
    let tests = call.arguments[1..]
        .iter()
        .map(test)
        .collect::<Result<Vec<_>>>()?;
    let joined = context.connect(
        if call.name.ends_with("any") {
            "or"
        } else {
            "and"
        },
        &tests,
    )?;
    // Spark keeps the call whole only if every pattern is constant text.
    let whole = call.arguments[1..]
        .iter()
        .all(|pattern| pattern.is_constant() && pattern.data_type == DataType::String);
    call.set_name(if whole {
        format!("{}({})", call.name, subject.name)
    } else {
        joined.name.to_string()
    });
    Ok(if whole {
        joined.with_nullable(true)
    } else {
        joined
    })
}

fn names(call: &Call) -> [Arc<str>; 2] {
    [0, 1].map(|index| call.arguments[index].name.clone())
}

fn escape(call: &Call) -> Result<char> {
    let Some(given) = call.arguments.get(2) else {
        return Ok('\\');
    };
    let text = if given.is_constant() && given.data_type == DataType::String {
        call.constant_text(2)?
    } else {
        None
    };
    text.and_then(|text| text.parse().ok()).ok_or_else(|| {
        error!(
            "INVALID_ESCAPE_CHAR",
            "The escape must be a constant of one character, and `{}` is not.", given.name
        )
    })
}

fn like(text: Expr, pattern: Expr, escape: char) -> Expr {
    Expr::strict(
        DataType::Boolean,
        vec![text, pattern],
        move |values, rows| {
            let (texts, patterns) = (values[0].read::<str>(), values[1].read::<str>());
            if values[1].is_scalar()
                && let Some(Ok(pattern)) =
                    patterns.get(0).map(|pattern| Pattern::new(pattern, escape))
                && let Some((compare, literal)) = pattern.as_comparison()
            {
                return Ok(Arc::new(compare(
                    &values[0],
                    &StringViewArray::new_scalar(literal),
                )?));
            }
            let mut cache = Cache::new(values[1].is_scalar());
            let allowance = Allowance::current();
            collect_values(rows, |row| {
                let (Some(text), Some(pattern)) = (texts.get(row), patterns.get(row)) else {
                    return Ok(None);
                };
                let pattern = cache.get(pattern, || Pattern::new(pattern, escape))?;
                pattern.matches(text, &allowance).map(Some)
            })
        },
    )
}

/// The stretches between a pattern's `%`s.
struct Pattern(Vec<Stretch>);

struct Stretch {
    /// The literal pieces between its `_`s. There is at least one, and any may be empty.
    pieces: Vec<String>,
    first: Finder<'static>,
    characters: usize,
}

impl Pattern {
    fn new(pattern: &str, escape: char) -> Result<Self> {
        let misplaced = |place: &str| {
            let pattern = excerpt(pattern);
            error!(
                format!("INVALID_FORMAT.{place}"),
                "In the pattern `{pattern}`, `{escape}` must be followed by `%`, `_` or itself. Write it twice to match it."
            )
            .of_kind(ErrorKind::Analysis)
        };
        let (mut stretches, mut pieces, mut piece) = (Vec::new(), Vec::new(), String::new());
        let mut characters = pattern.chars();
        loop {
            match characters.next() {
                Some(c) if c == escape => match characters.next() {
                    Some(c) if c == escape || c == '%' || c == '_' => piece.push(c),
                    Some(_) => return Err(misplaced("ESC_IN_THE_MIDDLE")),
                    None => return Err(misplaced("ESC_AT_THE_END")),
                },
                Some('_') => pieces.push(std::mem::take(&mut piece)),
                end @ (Some('%') | None) => {
                    pieces.push(std::mem::take(&mut piece));
                    stretches.push(Stretch::new(std::mem::take(&mut pieces)));
                    if end.is_none() {
                        return Ok(Self(stretches));
                    }
                }
                Some(c) => piece.push(c),
            }
        }
    }

    /// The vectorised test that does the same, if there is one.
    fn as_comparison(&self) -> Option<(Comparison, &str)> {
        let literals = self
            .0
            .iter()
            .map(|stretch| (stretch.pieces.len() == 1).then_some(stretch.pieces[0].as_str()));
        match literals.collect::<Option<Vec<_>>>()?[..] {
            [whole] => Some((cmp::eq, whole)),
            [prefix, ""] => Some((comparison::starts_with, prefix)),
            ["", suffix] => Some((comparison::ends_with, suffix)),
            ["", inner, ""] => Some((comparison::contains, inner)),
            _ => None,
        }
    }

    /// Each stretch has a fixed length, so taking its earliest match is never wrong and nothing backtracks.
    fn matches(&self, text: &str, allowance: &Allowance) -> Result<bool> {
        let Some(mut rest) = self.0[0].strip(text) else {
            return Ok(false);
        };
        let [_, middle @ .., last] = &self.0[..] else {
            return Ok(rest.is_empty());
        };
        for stretch in middle {
            let Some(after) = stretch.find(rest, allowance)? else {
                return Ok(false);
            };
            rest = after;
        }
        let tail = match last.characters.checked_sub(1) {
            None => return Ok(true),
            Some(back) => rest.char_indices().nth_back(back),
        };
        Ok(tail.is_some_and(|(at, _)| last.strip(&rest[at..]).is_some()))
    }
}

impl Stretch {
    fn new(pieces: Vec<String>) -> Self {
        let characters = pieces
            .iter()
            .map(|piece| Unit::Character.count(piece.as_bytes()) + 1)
            .sum::<usize>()
            - 1;
        Self {
            first: Finder::new(&pieces[0]).into_owned(),
            pieces,
            characters,
        }
    }

    /// What follows the stretch, if the text begins with it.
    fn strip<'a>(&self, text: &'a str) -> Option<&'a str> {
        let rest = strip_piece(text, &self.pieces[0])?;
        self.pieces[1..].iter().try_fold(rest, |rest, piece| {
            strip_piece(skip_character(rest)?, piece)
        })
    }

    /// What follows the first place where the stretch occurs.
    fn find<'a>(&self, mut text: &'a str, allowance: &Allowance) -> Result<Option<&'a str>> {
        while let Some(at) = self.first.find(text.as_bytes()) {
            match (self.strip(&text[at..]), skip_character(&text[at..])) {
                (None, Some(later)) => text = later,
                (rest, _) => return Ok(rest),
            }
            allowance.check_time()?;
        }
        Ok(None)
    }
}

/// An empty string points at no memory, and glibc's AVX-512 `memcmp` takes hundreds of cycles to read none from there.
fn strip_piece<'a>(text: &'a str, piece: &str) -> Option<&'a str> {
    if piece.is_empty() {
        Some(text)
    } else {
        text.strip_prefix(piece)
    }
}

fn skip_character(text: &str) -> Option<&str> {
    text.strip_prefix(|_: char| true)
}
