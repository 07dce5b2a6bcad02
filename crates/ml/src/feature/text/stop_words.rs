//! StopWordsRemover.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, StringViewArray, UInt32Array};
use arrow::compute::take;
use tindra_expr::{Expr, Frame};
use tindra_plan::{Error, Result};

use super::lists::{lists, rows_of, tokens_column};
use super::terms::{Term, Terms};
use crate::column;
use crate::stage::{Declaration, Params, Role};

pub const STOP_WORDS_REMOVER: Declaration =
    Declaration("StopWordsRemover", Role::Transformer(transform));

#[derive(Clone, Copy, PartialEq, Eq)]
enum Case {
    Kept,
    Lowered,
    /// Turkish and Azerbaijani pair I with ı, and İ with i.
    LoweredTurkic,
}

impl Case {
    fn of(params: &Params) -> Result<Self> {
        match params.text("locale")?.split('_').next() {
            _ if params.flag("caseSensitive")? => Ok(Self::Kept),
            Some("tr" | "az") => Ok(Self::LoweredTurkic),
            Some("lt") => Err(Error::unsupported(
                "the Lithuanian `locale` of StopWordsRemover",
            )),
            _ => Ok(Self::Lowered),
        }
    }

    fn fold(self, word: &str) -> String {
        match self {
            Self::Kept => word.to_owned(),
            Self::Lowered => word.to_lowercase(),
            Self::LoweredTurkic => word
                .replace("I\u{307}", "i")
                .replace('İ', "i")
                .replace('I', "ı")
                .to_lowercase(),
        }
    }
}

struct StopWords {
    words: Terms,
    case: Case,
}

impl StopWords {
    #[inline]
    fn contains(&self, tokens: &StringViewArray, at: usize) -> bool {
        let is_lower = || {
            tokens.value(at).chars().all(|letter| {
                letter.is_lowercase() || (letter.is_ascii() && !letter.is_ascii_uppercase())
            })
        };
        let found = match Term::at(tokens, at) {
            // A view's length is too small to be taken for a letter.
            Term::Short(view) if self.case == Case::Lowered && view.to_le_bytes().is_ascii() => {
                self.words.find(Term::Short(u128::from_le_bytes(
                    view.to_le_bytes().map(|byte| byte.to_ascii_lowercase()),
                )))
            }
            term if self.case == Case::Kept || is_lower() => self.words.find(term),
            _ => self
                .words
                .find(Term::new(&self.case.fold(tokens.value(at)))),
        };
        found.is_some()
    }

    fn remove_from(&self, array: &ArrayRef, column: &str) -> Result<ArrayRef> {
        let (items, rows) = rows_of(array, column)?;
        let (tokens, mut kept, mut offsets) = (items.as_string_view(), Vec::new(), vec![0]);
        for row in rows {
            kept.extend(
                row.filter(|&at| tokens.is_null(at) || !self.contains(tokens, at))
                    .map(|at| at as u32),
            );
            offsets.push(kept.len() as i32);
        }
        lists(take(&items, &UInt32Array::from(kept), None)?, offsets)
    }
}

fn transform(params: &Params, frame: &mut dyn Frame) -> Result<()> {
    let (case, mut words) = (Case::of(params)?, Terms::default());
    for word in params.texts("stopWords")? {
        words.insert(Term::new(&case.fold(word)));
    }
    let stop_words = Arc::new(StopWords { words, case });
    for (name, output) in params.column_pairs()? {
        let (input, name, stop_words) = (
            tokens_column(params, frame, name)?,
            name.to_owned(),
            stop_words.clone(),
        );
        let kept = Expr::call(input.data_type.clone(), vec![input], move |values, _| {
            stop_words.remove_from(values[0].inner(), &name)
        });
        column::append(params, frame, output, kept.with_nullable(true))?;
    }
    Ok(())
}
