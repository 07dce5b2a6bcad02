//! CountVectorizer.

use std::cmp::Reverse;
use std::sync::Arc;

use arrow::array::AsArray;
use tindra_expr::{Expr, Frame};
use tindra_plan::{DataType, Result, ensure};

use super::census::Census;
use super::counts::count_vectors;
use super::lists::{rows_of, tokens_column};
use super::terms::{Term, Terms};
use crate::column::{self, Attribute, AttributeGroup};
use crate::stage::{Datum, Declaration, Fit, INVALID_DATA, Job, Model, Params, Role, Saved, Table};
use crate::training;

pub const COUNT_VECTORIZER: Declaration = Declaration(
    "CountVectorizer",
    Role::Estimator {
        fit: Fit::Frame(fit),
        load,
    },
);

struct CountVectorizerModel(Terms);

/// A limit below 1 is a share of the whole.
fn as_count(limit: f64, whole: usize) -> f64 {
    if limit < 1.0 {
        limit * whole as f64
    } else {
        limit
    }
}

fn fit(job: &Job, params: &Params, frame: &dyn Frame) -> Result<Arc<dyn Model>> {
    let (name, min, max) = (
        params.text("inputCol")?,
        params.number("minDF")?,
        params.number("maxDF")?,
    );
    let crossed = || {
        params.invalid(format!(
            "`minDF` of {min} asks for more documents than `maxDF` of {max} allows."
        ))
    };
    if min > max && (min < 1.0) == (max < 1.0) {
        return Err(crossed());
    }
    column::check_free(params, frame, params.text("outputCol")?)?;
    let tokens = tokens_column(params, frame, name)?.named(name);
    let mut held = training::reservation(params, frame);
    let census = Census::of(frame, tokens, &mut held)?;
    let rows = census.documents;
    let allowed = as_count(min, rows)..=as_count(max, rows);
    match rows {
        0 => return Err(training::empty(params)),
        _ if allowed.is_empty() => return Err(crossed()),
        _ => {}
    }
    let mut ranked: Vec<_> = census
        .iter()
        .filter(|(_, tally)| allowed.contains(&(tally.documents as f64)))
        .map(|(term, tally)| (Reverse(tally.times), term.to_text()))
        .collect();
    let size = params.count("vocabSize")?;
    if size < ranked.len() {
        ranked.select_nth_unstable(size);
        ranked.truncate(size);
    }
    ranked.sort_unstable();
    if ranked.is_empty() {
        job.warn(
            "ML_EMPTY_VOCABULARY",
            format!("CountVectorizer kept no term of `{name}`. Lower `minDF`, or raise `maxDF`."),
        );
    }
    model(ranked.iter().map(|(_, term)| term))
}

fn model<'a>(vocabulary: impl IntoIterator<Item = &'a String>) -> Result<Arc<dyn Model>> {
    let mut terms = Terms::default();
    for (index, term) in vocabulary.into_iter().enumerate() {
        ensure!(
            terms.insert(Term::new(term)) == index,
            INVALID_DATA,
            "The vocabulary lists `{term}` twice."
        );
    }
    Ok(Arc::new(CountVectorizerModel(terms)))
}

fn load(_: &Params, saved: &Saved) -> Result<Arc<dyn Model>> {
    model(&saved.row()?.field("vocabulary")?.items(Datum::text)?)
}

impl CountVectorizerModel {
    fn vocabulary(&self) -> Datum {
        Datum::list(self.0.iter().map(Term::to_text))
    }
}

impl Model for CountVectorizerModel {
    fn transform(self: Arc<Self>, params: &Params, frame: &mut dyn Frame) -> Result<()> {
        let input = tokens_column(params, frame, params.text("inputCol")?)?;
        let (name, size, min, binary) = (
            input.name.clone(),
            self.0.iter().len(),
            params.number("minTF")?,
            params.flag("binary")?,
        );
        let counts = Expr::call(DataType::Vector, vec![input], move |values, _| {
            let (items, rows) = rows_of(values[0].inner(), &name)?;
            let indices = self.0.find_all(items.as_string_view());
            count_vectors(indices, rows, size, |count, tokens| {
                (count >= as_count(min, tokens)).then_some(if binary { 1.0 } else { count })
            })
        });
        // Spark lists the slots as numeric and unnamed, which leaves an empty `attrs`.
        let slots = AttributeGroup {
            size,
            described: Vec::from_iter((size > 0).then(|| (0, Attribute::default()))),
        };
        column::append(
            params,
            frame,
            params.text("outputCol")?,
            counts.with_nullable(true).with_metadata(slots.metadata()),
        )
    }

    fn attributes(&self) -> Datum {
        Datum::record([("vocabulary", self.vocabulary())])
    }

    fn save(&self, _: &Params, saved: &Saved) -> Result<()> {
        saved.write(
            "data",
            Table::of_row([(
                "vocabulary",
                DataType::array(DataType::String, true),
                self.vocabulary(),
            )])?,
        )
    }
}
