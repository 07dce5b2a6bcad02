//! NaiveBayes.

use std::collections::BTreeSet;
use std::sync::Arc;

use arrow::array::{AsArray, RecordBatch};
use arrow::datatypes::Float64Type;
use tindra_expr::{Frame, Reservation};
use tindra_kernels::VectorView;
use tindra_kernels::bayes::{Kind, Parameters, Scorer, Tally};
use tindra_plan::{DataType, Result, bail, ensure};

use super::classifier::{Classifier, Decision, add_predictions, softmax};
use crate::column::{self, VectorColumn};
use crate::regression::linear::saved_vector;
use crate::stage::{
    Datum, Declaration, Fit, INVALID_DATA, Job, Matrix, Model, Params, Role, Saved, Table,
};
use crate::training::{self, check_classes};

pub const NAIVE_BAYES: Declaration = Declaration(
    "NaiveBayes",
    Role::Estimator {
        fit: Fit::Frame(fit),
        load,
    },
);

/// The model holds a few numbers for each class and feature.
const MOST_CELLS: usize = 1 << 27;
const BYTES_PER_CELL: usize = 4 * size_of::<f64>();

struct NaiveBayesModel {
    kind: Kind,
    parameters: Parameters,
    scorer: Scorer,
}

fn kind(params: &Params) -> Result<Kind> {
    Ok(match params.text("modelType")? {
        "complement" => Kind::Complement,
        "bernoulli" => Kind::Bernoulli,
        "gaussian" => Kind::Gaussian,
        _ => Kind::Multinomial,
    })
}

fn check_values(kind: Kind, vectors: &[VectorView], column: &str) -> Result<()> {
    let Some(expected) = vectors
        .iter()
        .find_map(|vector| kind.objection(vector.values))
    else {
        return Ok(());
    };
    bail!(
        INVALID_DATA,
        "The column `{column}` holds a feature that is not {expected}, which this kind of NaiveBayes needs. Recode it, or set `modelType` to \"gaussian\"."
    )
}

/// One batch, checked.
struct Piece {
    width: usize,
    labels: BTreeSet<u32>,
    rows: PieceRows,
}

enum PieceRows {
    Summed(Tally),
    /// Wide sparse rows are smaller than their sums, so they go straight into the total.
    Whole(RecordBatch),
}

fn add_batch(tally: &mut Tally, vectors: &[VectorView], batch: &RecordBatch) {
    let numbers = |at: usize| &batch.column(at).as_primitive::<Float64Type>().values()[..];
    tally.add(
        vectors,
        numbers(1),
        (batch.num_columns() > 2).then(|| numbers(2)),
    );
}

fn piece(kind: Kind, batch: RecordBatch, names: &[Arc<str>]) -> Result<Option<Piece>> {
    let features = VectorColumn::new(batch.column(0))?;
    let vectors = features.uniform(&names[0])?;
    features.check_finite(&names[0])?;
    check_values(kind, &vectors, &names[0])?;
    let given = column::finite_values(batch.column(1), &names[1])?;
    check_classes(given, &names[1])?;
    names
        .get(2)
        .map(|name| column::weight_values(batch.column(2), name))
        .transpose()?;
    let Some(width) = vectors.first().map(|first| first.size) else {
        return Ok(None);
    };
    let mut labels = BTreeSet::new();
    labels.extend(given.iter().map(|&label| label as u32));
    let rows = if labels.len() * width <= vectors.iter().map(|vector| vector.values.len()).sum() {
        let mut tally = Tally::new(kind, width);
        add_batch(&mut tally, &vectors, &batch);
        PieceRows::Summed(tally)
    } else {
        PieceRows::Whole(batch)
    };
    Ok(Some(Piece {
        width,
        labels,
        rows,
    }))
}

fn tally(params: &Params, frame: &dyn Frame, held: &mut Reservation, kind: Kind) -> Result<Tally> {
    let (features, label) = (params.text("featuresCol")?, params.text("labelCol")?);
    let mut columns = vec![
        column::vector(params, frame, features)?,
        column::numeric(params, frame, label)?,
    ];
    columns.extend(column::weights(params, frame)?);
    let names: Vec<_> = columns.iter().map(|column| column.name.clone()).collect();
    let (mut total, mut classes) = (None, BTreeSet::new());
    for piece in frame.map_batches(&columns, move |batch| piece(kind, batch, &names))? {
        let Some(Piece {
            width,
            labels,
            rows,
        }) = piece?
        else {
            continue;
        };
        held.grow((width * BYTES_PER_CELL).saturating_sub(held.bytes()))?;
        let total = total.get_or_insert_with(|| Tally::new(kind, width));
        if width != total.width {
            return Err(VectorColumn::ragged(features, width, total.width));
        }
        classes.extend(labels);
        ensure!(
            classes.len() * width <= MOST_CELLS,
            INVALID_DATA,
            "The classes of `{label}` and {width} features make over {MOST_CELLS} parameters. Check the labels, or use fewer features."
        );
        held.grow((classes.len() * width * BYTES_PER_CELL).saturating_sub(held.bytes()))?;
        match rows {
            PieceRows::Summed(sums) => total.merge(&sums),
            PieceRows::Whole(batch) => add_batch(
                total,
                &VectorColumn::new(batch.column(0))?.uniform(features)?,
                &batch,
            ),
        }
    }
    total.ok_or_else(|| training::empty(params))
}

fn fit(job: &Job, params: &Params, frame: &dyn Frame) -> Result<Arc<dyn Model>> {
    for output in ["predictionCol", "rawPredictionCol", "probabilityCol"]
        .into_iter()
        .filter_map(|name| params.column_name(name))
    {
        column::check_free(params, frame, output)?;
    }
    let kind = kind(params)?;
    let mut held = training::reservation(params, frame);
    let tally = tally(params, frame, &mut held, kind)?;
    ensure!(
        tally.weight() > 0.0,
        INVALID_DATA,
        "Every weight in the column `{}` is 0. Give some rows a weight.",
        params.text("weightCol")?
    );
    Decision::of(params, tally.labels().len())?;
    if tally.labels().zip(0..).any(|(label, class)| label != class) {
        let column = params.text("labelCol")?;
        let problem = "As in Spark, NaiveBayes numbers the labels that occur from 0, so its predictions will not be these labels.";
        job.warn(
            "ML_MISSING_CLASS",
            format!(
                "The labels in `{column}` skip a number. {problem} Index them with StringIndexer."
            ),
        );
    }
    let parameters = tally.parameters(params.number("smoothing")?);
    ensure!(
        parameters
            .sigma
            .iter()
            .all(|&variance| variance > 0.0 && variance.is_finite()),
        INVALID_DATA,
        "The features in `{}` are all constant, or too large to square. A Gaussian model needs a variance.",
        params.text("featuresCol")?
    );
    Ok(NaiveBayesModel::shared(kind, parameters))
}

fn load(params: &Params, saved: &Saved) -> Result<Arc<dyn Model>> {
    let (row, kind) = (saved.row()?, kind(params)?);
    let (priors, theta) = (saved_vector(&row, "pi")?, row.field("theta")?.matrix()?);
    let sigma = match kind {
        Kind::Gaussian => row.field("sigma")?.matrix()?.values.clone(),
        _ => Vec::new(),
    };
    ensure!(
        !priors.is_empty()
            && theta.rows == priors.len()
            && (kind != Kind::Gaussian || sigma.len() == theta.values.len()),
        INVALID_DATA,
        "Its matrices do not fit {} classes.",
        priors.len()
    );
    Ok(NaiveBayesModel::shared(
        kind,
        Parameters {
            priors,
            theta: theta.values.clone(),
            sigma,
        },
    ))
}

impl NaiveBayesModel {
    fn shared(kind: Kind, parameters: Parameters) -> Arc<dyn Model> {
        Arc::new(Self {
            kind,
            scorer: Scorer::new(kind, &parameters),
            parameters,
        })
    }

    fn cells(&self) -> [(&'static str, DataType, Datum); 3] {
        let matrix = |rows: usize, values: &[f64]| {
            Matrix {
                rows,
                columns: values.len() / rows.max(1),
                values: values.to_vec(),
            }
            .into()
        };
        let Parameters {
            priors,
            theta,
            sigma,
        } = &self.parameters;
        [
            ("pi", DataType::Vector, Datum::dense_vector(&priors[..])),
            ("theta", DataType::Matrix, matrix(priors.len(), theta)),
            (
                "sigma",
                DataType::Matrix,
                matrix(if sigma.is_empty() { 0 } else { priors.len() }, sigma),
            ),
        ]
    }
}

impl Classifier for NaiveBayesModel {
    fn classes(&self) -> usize {
        self.parameters.priors.len()
    }

    fn features(&self) -> usize {
        self.parameters.theta.len() / self.classes()
    }

    fn check(&self, vectors: &[VectorView], column: &str) -> Result<()> {
        check_values(self.kind, vectors, column)
    }

    fn raw(&self, vectors: &[VectorView], raw: &mut [f64]) {
        self.scorer.score(vectors, raw);
    }

    fn to_probabilities(&self, raw: &mut [f64]) {
        softmax(raw);
    }
}

impl Model for NaiveBayesModel {
    fn transform(self: Arc<Self>, params: &Params, frame: &mut dyn Frame) -> Result<()> {
        let decision = Decision::of(params, self.classes())?;
        add_predictions(params, frame, self, decision)
    }

    fn attributes(&self) -> Datum {
        let sizes = [
            ("numClasses", self.classes().into()),
            ("numFeatures", self.features().into()),
        ];
        Datum::record(
            self.cells()
                .map(|(name, _, value)| (name, value))
                .into_iter()
                .chain(sizes),
        )
    }

    fn save(&self, _: &Params, saved: &Saved) -> Result<()> {
        saved.write("data", Table::of_row(self.cells())?)
    }
}
