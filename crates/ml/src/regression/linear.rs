//! What the models with one margin a row have in common.

use std::sync::Arc;

use arrow::array::Float64Array;
use tindra_expr::{Expr, Frame};
use tindra_kernels::VectorView;
use tindra_kernels::design::{Chunk, Design};
use tindra_kernels::linear::{Rows, Settings};
use tindra_kernels::solver::Solution;
use tindra_plan::{DataType, Metadata, Result, ensure};

use crate::column::{self, Attribute, VectorColumn};
use crate::stage::{Datum, GridModels, INVALID_DATA, Job, Model, Params, Saved, Table};
use crate::training::{FeatureNames, Labels, Training};

/// Bounds what a damaged sparse vector can make a load allocate.
const MOST_SAVED_VALUES: usize = 1 << 26;

#[derive(Clone)]
pub(crate) struct Linear {
    /// The coefficients, and then the intercept.
    table: Arc<[f64]>,
    /// TypeScript saves and loads these.
    names: FeatureNames,
}

impl Linear {
    /// Fails if the solver overflowed, and warns if it ran out of iterations.
    pub fn solved(
        job: &Job,
        params: &Params,
        solution: &Solution,
        names: FeatureNames,
    ) -> Result<Self> {
        check_solution(job, params, solution)?;
        Ok(Self::new(&solution.point, names))
    }

    pub fn new(table: &[f64], names: FeatureNames) -> Self {
        Self {
            table: table.into(),
            names,
        }
    }

    pub fn load(row: &Datum) -> Result<Self> {
        let mut table = saved_vector(row, "coefficients")?;
        table.push(row.field("intercept")?.number()?);
        Ok(Self::new(&table, FeatureNames::default()))
    }

    /// Writes these of `coefficients`, `intercept` and `scale`, in Spark's order for the model.
    pub fn save(&self, saved: &Saved, columns: &[&str], scale: f64) -> Result<()> {
        let cell = |name| match name {
            "coefficients" => (
                name,
                DataType::Vector,
                Datum::dense_vector(self.coefficients()),
            ),
            "intercept" => (name, DataType::Double, self.intercept().into()),
            _ => (name, DataType::Double, scale.into()),
        };
        saved.write("data", Table::of_row(columns.iter().copied().map(cell))?)
    }

    pub fn table(&self) -> &[f64] {
        &self.table
    }

    pub fn coefficients(&self) -> &[f64] {
        &self.table[..self.table.len() - 1]
    }

    pub fn intercept(&self) -> f64 {
        self.table[self.table.len() - 1]
    }

    /// `training` is what the model's summary needs.
    pub fn attributes(
        &self,
        more: Option<(&str, Datum)>,
        training: Option<(&str, Datum)>,
    ) -> Datum {
        let shared = [
            ("coefficients", Datum::dense_vector(self.coefficients())),
            ("intercept", self.intercept().into()),
            ("numFeatures", self.coefficients().len().into()),
            (
                "training",
                Datum::record([("names", self.names.listed())].into_iter().chain(training)),
            ),
        ];
        Datum::record(shared.into_iter().chain(more))
    }

    pub fn margin(&self, vector: &VectorView) -> f64 {
        vector.dot(self.coefficients()) + self.intercept()
    }

    /// The margin of each row's features.
    pub fn margins(&self, params: &Params, frame: &dyn Frame) -> Result<Expr> {
        let features = column::vector(params, frame, params.text("featuresCol")?)?;
        let (name, model) = (features.name.clone(), self.clone());
        Ok(Expr::call(
            DataType::Double,
            vec![features],
            move |values, _| {
                let vectors = VectorColumn::new(values[0].inner())?
                    .present(&name, Some(model.coefficients().len()))?;
                Ok(Arc::new(Float64Array::from_iter_values(
                    vectors.iter().map(|vector| model.margin(vector)),
                )))
            },
        ))
    }

    /// [`Model::score`] for an output that follows from the margin.
    pub fn score(
        &self,
        chunks: &[Chunk],
        visit: &mut dyn FnMut(&Chunk, &[f64]),
        output: impl Fn(f64) -> f64,
    ) {
        let mut margins = Vec::new();
        for chunk in chunks {
            margins.resize(chunk.rows(), 0.0);
            chunk.multiply(0..chunk.rows(), &self.table, 1, &mut margins);
            margins
                .iter_mut()
                .for_each(|margin| *margin = output(*margin));
            visit(chunk, &margins);
        }
    }
}

/// Fails if a solver overflowed, and warns if it ran out of iterations.
pub(crate) fn check_solution(job: &Job, params: &Params, solution: &Solution) -> Result<()> {
    ensure!(
        solution
            .point
            .iter()
            .chain(&solution.history)
            .all(|value| value.is_finite()),
        INVALID_DATA,
        "The values of `{}` or `{}` are too large to fit on. Rescale them first.",
        params.text("featuresCol")?,
        params.text("labelCol")?
    );
    if !solution.converged {
        job.warn_unconverged(params);
    }
    Ok(())
}

/// A vector in a saved model's row, written out in full.
pub(crate) fn saved_vector(row: &Datum, name: &str) -> Result<Vec<f64>> {
    let vector = row.field(name)?.vector()?;
    ensure!(
        vector.size <= MOST_SAVED_VALUES,
        INVALID_DATA,
        "`{name}` has over {MOST_SAVED_VALUES} values."
    );
    Ok(vector.view().to_dense())
}

/// What an iterative fit puts in its `training` attribute.
pub(crate) fn history(objectives: &[f64]) -> (&'static str, Datum) {
    ("objectiveHistory", Datum::list(objectives.iter().copied()))
}

/// A stage that lacks one of the penalty's parameters has no such penalty.
pub(crate) fn settings(params: &Params) -> Result<Settings> {
    let number = |name| Ok(params.optional(name, Params::number)?.unwrap_or(0.0)) as Result<f64>;
    let (strength, mix) = (number("regParam")?, number("elasticNetParam")?);
    if !strength.is_finite() {
        return Err(params.invalid("`regParam` must be finite."));
    }
    Ok(Settings {
        l1: strength * mix,
        l2: strength * (1.0 - mix),
        standardize: params
            .optional("standardization", Params::flag)?
            .unwrap_or(true),
        intercept: params.flag("fitIntercept")?,
        iterations: params.count("maxIter")?,
        tolerance: params.number("tol")?,
    })
}

/// Appends a regressor's output, if the parameter gives it a name.
pub(crate) fn append_number(
    params: &Params,
    frame: &mut dyn Frame,
    parameter: &str,
    value: Expr,
) -> Result<()> {
    let value = value
        .with_nullable(false)
        .with_metadata(Attribute::default().metadata());
    params
        .column_name(parameter)
        .map_or(Ok(()), |name| column::append(params, frame, name, value))
}

/// Reads the training rows with `value` in place of the column that `parameter` names.
pub(crate) fn read_replacing(
    params: &Params,
    frame: &dyn Frame,
    parameter: &str,
    value: Expr,
) -> Result<Training> {
    let mut values = Metadata::new();
    for name in ["featuresCol", "labelCol", "weightCol", "predictionCol"] {
        values.extend(
            params
                .column_name(name)
                .map(|column| (name.to_owned(), column.into())),
        );
    }
    // The stand-in has the column's name, for the errors, and is found by it even if the column was nested.
    let (name, mut frame) = (params.text(parameter)?, frame.fork());
    frame.with_column(name, value)?;
    values.insert(
        parameter.to_owned(),
        format!("`{}`", name.replace('`', "``")).into(),
    );
    Training::read(&params.with_values(&values), &*frame, Labels::Real)
}

/// Each part of a design matrix on its own. It fails if a feature's variance overflows.
pub(crate) fn parts<'a>(
    job: &Job<'a>,
    params: &Params,
    design: &'a Design,
) -> Result<Vec<Rows<'a>>> {
    let parts: Vec<Rows> = job.compute(|stop| {
        design
            .parts
            .iter()
            .map(|part| Rows::new(part.iter().collect(), design.width, stop))
            .collect()
    })?;
    ensure!(
        parts
            .iter()
            .flat_map(|rows| &rows.deviations)
            .all(|deviation| deviation.is_finite()),
        INVALID_DATA,
        "The values of `{}` are too large to fit on. Rescale them first.",
        params.text("featuresCol")?
    );
    Ok(parts)
}

/// All the parts but the one held out, merged in order.
pub(crate) fn without<T: Clone>(
    parts: &[T],
    held_out: Option<usize>,
    merge: impl Fn(T, &T) -> T,
) -> T {
    let first = usize::from(held_out == Some(0));
    let rest = (first + 1..parts.len()).filter(|&part| Some(part) != held_out);
    rest.fold(parts[first].clone(), |all, part| merge(all, &parts[part]))
}

/// Calls `fit` for the grid's models without each part that is held out, or on all the rows if none is.
pub(crate) fn each_round(
    job: &Job,
    held_out: &[usize],
    mut fit: impl FnMut(Option<usize>) -> Result<Vec<Arc<dyn Model>>>,
) -> Result<GridModels> {
    let mut models = GridModels::default();
    if held_out.is_empty() {
        models.whole = fit(None)?;
    }
    for (done, &part) in (1..).zip(held_out) {
        let fitted = fit(Some(part))?;
        job.host.progress(
            "fits",
            done * fitted.len() as u64,
            (held_out.len() * fitted.len()) as u64,
        );
        models.folds.push(fitted);
    }
    Ok(models)
}
