//! The clauses that change a table's shape: `LATERAL VIEW`, `PIVOT`, `UNPIVOT` and `TABLESAMPLE`.

use std::hash::{BuildHasher, RandomState};

use sqlparser::tokenizer::Token;
use tindra_plan::{Expression, Input, Operation, Origin, Result, Unpivot, UnpivotGroup, ensure};

use crate::cursor::{Cursor, is_one_of};

impl Cursor {
    pub(super) fn lateral_views(&mut self, mut input: Input) -> Result<Input> {
        while self.takes("LATERAL VIEW") {
            let (origin, outer) = (self.origin(), self.takes("OUTER"));
            let generator = self.expression()?;
            let alias = if self.sees("AS") {
                None
            } else {
                Some(self.name()?)
            };
            let columns = if self.takes("AS") || self.sees_alias() {
                self.list(Self::name)?
            } else {
                Vec::new()
            };
            input = self.step(
                Operation::LateralView {
                    input,
                    generator,
                    outer,
                    alias,
                    columns,
                },
                origin,
            )?;
        }
        Ok(input)
    }

    fn column(&mut self) -> Result<Expression> {
        let (origin, name) = (self.origin(), self.path()?);
        Ok(Expression::At {
            origin,
            child: Box::new(Expression::Column {
                name,
                relation: None,
            }),
        })
    }

    pub(super) fn pivot(&mut self, input: Input, origin: Origin) -> Result<Input> {
        let pivot = self.bracketed(|cursor| {
            let aggregates = cursor.list(Self::named_expression)?;
            cursor.requires("FOR")?;
            let columns = cursor.one_or_bracketed(Self::column)?;
            cursor.requires("IN")?;
            Ok(Operation::Pivot {
                input,
                aggregates,
                columns,
                values: cursor.bracketed_list(Self::named_expression)?,
            })
        })?;
        let input = self.step(pivot, origin.clone())?;
        self.aliased(input, origin)
    }

    pub(super) fn unpivot(&mut self, input: Input, origin: Origin) -> Result<Input> {
        let include_nulls =
            self.takes_any(&["INCLUDE NULLS", "EXCLUDE NULLS"]) == Some("INCLUDE NULLS");
        let group = |cursor: &mut Self| {
            Ok(UnpivotGroup {
                columns: cursor.one_or_bracketed(Self::column)?,
                alias: cursor.alias()?,
            })
        };
        let unpivot = self.bracketed(|cursor| {
            let value_names = cursor.one_or_bracketed(Self::name)?;
            cursor.requires("FOR")?;
            let variable_name = cursor.name()?;
            cursor.requires("IN")?;
            let values = Some(cursor.bracketed_list(group)?);
            Ok(Unpivot {
                input,
                ids: None,
                values,
                variable_name,
                value_names,
                include_nulls,
            })
        })?;
        let input = self.step(Operation::Unpivot(Box::new(unpivot)), origin.clone())?;
        self.aliased(input, origin)
    }

    /// Applies a `TABLESAMPLE`, if one comes next.
    pub(super) fn sample(&mut self, input: Input) -> Result<Input> {
        let origin = self.origin();
        self.refuse("TABLESAMPLE SYSTEM", "TABLESAMPLE SYSTEM")?;
        if self
            .takes_any(&["TABLESAMPLE BERNOULLI", "TABLESAMPLE"])
            .is_none()
        {
            return Ok(input);
        }
        let mut operation = self.bracketed(|cursor| {
            let upper = if cursor.takes("BUCKET") {
                let taken: f64 = cursor.number()?;
                cursor.requires("OUT OF")?;
                let buckets: f64 = cursor.number()?;
                cursor.refuse("ON", "TABLESAMPLE (BUCKET … ON …)")?;
                taken / buckets
            } else if is_one_of(
                cursor.peek(1 + usize::from(*cursor.peek(0) == Token::Minus)),
                &["PERCENT"],
            ) {
                let percent: f64 = cursor.number()?;
                cursor.skip(1);
                percent / 100.0
            } else {
                let count = cursor.expression()?;
                return cursor
                    .requires("ROWS")
                    .map(|()| Operation::Limit { input, count });
            };
            ensure!(
                (0.0..=1.0).contains(&upper),
                "INVALID_TABLESAMPLE_FRACTION",
                "A sample is 0 to 100 percent, and this is {}.",
                upper * 100.0
            );
            let seed = (RandomState::new().hash_one(()) as i64).to_string();
            Ok(Operation::Sample {
                input,
                lower: 0.0,
                upper,
                with_replacement: false,
                seed,
            })
        })?;
        let repeatable =
            self.after("REPEATABLE", |cursor| cursor.bracketed(Self::number::<i64>))?;
        if let (Operation::Sample { seed, .. }, Some(given)) = (&mut operation, repeatable) {
            *seed = given.to_string();
        }
        self.step(operation, origin)
    }
}
