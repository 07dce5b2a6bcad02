//! IDF.

use std::sync::Arc;

use tindra_expr::Frame;
use tindra_plan::{DataType, Result, ensure};

use crate::feature::vector::mapping::{append_sized, input, scaled};
use crate::stage::{Datum, Declaration, Fit, INVALID_DATA, Job, Model, Params, Role, Saved, Table};
use crate::stat::per_feature::{Statistic, per_feature};

pub const IDF: Declaration = Declaration(
    "IDF",
    Role::Estimator {
        fit: Fit::Frame(fit),
        load,
    },
);

struct IdfModel {
    weights: Arc<[f64]>,
    /// In how many documents each term is, or 0 if that is under `minDocFreq`.
    frequencies: Vec<usize>,
    documents: usize,
}

#[derive(Clone, Copy)]
struct Documents(usize);

impl Statistic for Documents {
    #[inline]
    fn add(&mut self, value: f64) {
        self.0 += usize::from(value > 0.0);
    }

    fn merge(&mut self, later: Self) {
        self.0 += later.0;
    }
}

fn fit(_: &Job, params: &Params, frame: &dyn Frame) -> Result<Arc<dyn Model>> {
    let (least, (documents, terms)) = (
        params.count("minDocFreq")?,
        per_feature(params, frame, Documents(0))?,
    );
    let weigh = |Documents(count)| match count >= least {
        true => (((documents + 1) as f64 / (count + 1) as f64).ln(), count),
        false => (0.0, 0),
    };
    let (weights, frequencies): (Vec<_>, _) = terms.into_iter().map(weigh).unzip();
    Ok(Arc::new(IdfModel {
        weights: weights.into(),
        frequencies,
        documents,
    }))
}

fn load(_: &Params, saved: &Saved) -> Result<Arc<dyn Model>> {
    let row = saved.row()?;
    let (weights, frequencies) = (
        row.field("idf")?.vector()?,
        row.field("docFreq")?.items(Datum::count)?,
    );
    ensure!(
        weights.size == frequencies.len(),
        INVALID_DATA,
        "`idf` and `docFreq` differ in size."
    );
    Ok(Arc::new(IdfModel {
        weights: weights.view().to_dense().into(),
        frequencies,
        documents: row.field("numDocs")?.count()?,
    }))
}

impl IdfModel {
    fn cells(&self) -> [(&'static str, DataType, Datum); 3] {
        [
            ("idf", DataType::Vector, Datum::dense_vector(&*self.weights)),
            (
                "docFreq",
                DataType::array(DataType::Long, false),
                self.frequencies.clone().into(),
            ),
            ("numDocs", DataType::Long, self.documents.into()),
        ]
    }
}

impl Model for IdfModel {
    fn transform(self: Arc<Self>, params: &Params, frame: &mut dyn Frame) -> Result<()> {
        let weighted = scaled(input(params, frame)?, self.weights.clone());
        append_sized(params, frame, weighted, self.weights.len())
    }

    fn attributes(&self) -> Datum {
        Datum::record(self.cells().map(|(name, _, value)| (name, value)))
    }

    fn save(&self, _: &Params, saved: &Saved) -> Result<()> {
        saved.write("data", Table::of_row(self.cells())?)
    }
}
