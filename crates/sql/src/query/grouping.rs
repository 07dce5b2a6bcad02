//! `GROUP BY`, with rollups, cubes and grouping sets written out.

use sqlparser::tokenizer::Token;
use tindra_plan::{Expression, Grouping, Result, ensure};

use crate::cursor::Cursor;
use crate::expression::{ordinal, row_fields};

const MAX_SETS: usize = 1 << 16;

type Set = Vec<Expression>;

/// Every expression that was mentioned, in order, and the sets of them.
type Sets = (Vec<Expression>, Vec<Set>);

fn check_count(sets: usize) -> Result<()> {
    ensure!(
        sets <= MAX_SETS,
        "GROUPING_SIZE_LIMIT_EXCEEDED",
        "GROUP BY has more than {MAX_SETS} grouping sets. List those that you need."
    );
    Ok(())
}

impl Cursor {
    pub(super) fn grouping(&mut self) -> Result<Grouping> {
        let (unquoted_all, mut written_out) = (self.sees("ALL"), false);
        let items = self.list(|cursor| match cursor.analytics()? {
            Some(sets) => {
                written_out = true;
                Ok(sets)
            }
            None => cursor.key().map(|key| (vec![key.clone()], vec![vec![key]])),
        })?;
        let (keys, factors): (Vec<_>, Vec<_>) = items.into_iter().unzip();
        let keys = keys.concat();
        let singles = || keys.iter().map(|key| vec![key.clone()]).collect::<Vec<_>>();
        let sets = if written_out {
            factors
                .iter()
                .try_fold(vec![Vec::new()], |sets, factor| self.product(&sets, factor))?
        } else if self.takes("WITH ROLLUP") {
            self.rollup(&singles())?
        } else if self.takes("WITH CUBE") {
            self.cube(&singles())?
        } else if self.sees("GROUPING SETS")
            && let Some((_, sets)) = self.analytics()?
        {
            sets
        } else {
            let is_all = |key: &Expression| matches!(key.bare(), Expression::Column { name, .. } if name.join(".").eq_ignore_ascii_case("ALL"));
            let all = matches!(&keys[..], [key] if is_all(key)) && unquoted_all;
            return Ok(if all {
                Grouping::All
            } else {
                Grouping::Keys(keys)
            });
        };
        Ok(Grouping::Sets { keys, sets })
    }

    fn key(&mut self) -> Result<Expression> {
        self.expression().map(ordinal)
    }

    /// `ROLLUP`, `CUBE` or `GROUPING SETS`, if one comes next.
    fn analytics(&mut self) -> Result<Option<Sets>> {
        if self.takes("GROUPING SETS") {
            let element = |cursor: &mut Self| match cursor.nested(Self::analytics)? {
                Some(sets) => Ok(sets),
                None => cursor.set().map(|set| (set.clone(), vec![set])),
            };
            let (keys, sets): (Vec<_>, Vec<_>) = self.bracketed_list(element)?.into_iter().unzip();
            return Ok(Some((keys.concat(), sets.concat())));
        }
        let Some(kind) = (*self.peek(1) == Token::LParen)
            .then(|| self.takes_any(&["ROLLUP", "CUBE"]))
            .flatten()
        else {
            return Ok(None);
        };
        let parts = self.bracketed_list(Self::set)?;
        ensure!(
            !parts.iter().any(Vec::is_empty),
            "INVALID_SQL_SYNTAX.EMPTY_GROUPING_SET",
            "{kind} cannot have an empty set."
        );
        Ok(Some((
            parts.concat(),
            if kind == "ROLLUP" {
                self.rollup(&parts)?
            } else {
                self.cube(&parts)?
            },
        )))
    }

    fn set(&mut self) -> Result<Set> {
        if (self.peek(0), self.peek(1)) == (&Token::LParen, &Token::RParen) {
            self.skip(2);
            return Ok(Vec::new());
        }
        let bracketed = *self.peek(0) == Token::LParen;
        let key = self.expression()?;
        Ok(if bracketed {
            row_fields(key)
        } else {
            vec![key]
        }
        .into_iter()
        .map(ordinal)
        .collect())
    }

    fn union<'s>(&self, parts: impl IntoIterator<Item = &'s Set>) -> Result<Set> {
        parts
            .into_iter()
            .flatten()
            .map(|key| self.limits.copy(key))
            .collect()
    }

    fn rollup(&self, parts: &[Set]) -> Result<Vec<Set>> {
        (0..=parts.len())
            .rev()
            .map(|length| self.union(&parts[..length]))
            .collect()
    }

    fn cube(&self, parts: &[Set]) -> Result<Vec<Set>> {
        parts.iter().try_fold(vec![Vec::new()], |sets, part| {
            self.product(&sets, &[part.clone(), Vec::new()])
        })
    }

    fn product(&self, left: &[Set], right: &[Set]) -> Result<Vec<Set>> {
        check_count(left.len().saturating_mul(right.len()))?;
        left.iter()
            .flat_map(|first| right.iter().map(move |second| self.union([first, second])))
            .collect()
    }
}
