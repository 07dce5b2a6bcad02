//! The model that the scalers share: a few statistics of each feature.

use std::sync::Arc;

use tindra_expr::{Expr, Frame};
use tindra_kernels::{Vector, VectorView};
use tindra_plan::{DataType, Result, ensure};

use crate::feature::vector::mapping::{append_sized, input, map_growing, scaled, spread};
use crate::stage::{Datum, INVALID_DATA, Model, Params, Saved, Table};
use crate::stat::per_feature::check_width;

/// What sets one scaler apart.
#[derive(Clone, Copy)]
pub struct Scaler<const N: usize> {
    /// The statistics' names, in the order of Spark's saved columns.
    pub names: [&'static str; N],
    pub scale: fn(&Params, Expr, &[Vec<f64>; N]) -> Result<Expr>,
}

struct ScalerModel<const N: usize> {
    scaler: Scaler<N>,
    statistics: [Vec<f64>; N],
}

impl<const N: usize> Scaler<N> {
    pub fn model(self, statistics: [Vec<f64>; N]) -> Result<Arc<dyn Model>> {
        let fits = statistics
            .iter()
            .all(|values| values.len() == statistics[0].len());
        ensure!(
            fits,
            INVALID_DATA,
            "`{}` differ in size.",
            self.names.join("` and `")
        );
        Ok(Arc::new(ScalerModel {
            scaler: self,
            statistics,
        }))
    }

    pub fn load(self, saved: &Saved) -> Result<Arc<dyn Model>> {
        let (row, mut statistics) = (saved.row()?, self.names.map(|_| Vec::new()));
        for (name, values) in self.names.into_iter().zip(&mut statistics) {
            let vector = row.field(name)?.vector()?;
            check_width(vector.size, name)?;
            *values = vector.view().to_dense();
        }
        self.model(statistics)
    }
}

/// The smaller form, as Spark's `compressed` picks it.
fn compressed(values: &[f64]) -> Datum {
    let (indices, stored): (Vec<i32>, Vec<f64>) = (0..)
        .zip(values.iter().copied())
        .filter(|(_, value)| *value != 0.0)
        .unzip();
    match 3 * (stored.len() + 1) < 2 * values.len() {
        true => Vector {
            size: values.len(),
            indices: Some(indices),
            values: stored,
        }
        .into(),
        false => Datum::dense_vector(values),
    }
}

impl<const N: usize> ScalerModel<N> {
    fn named(&self) -> impl Iterator<Item = (&'static str, Datum)> {
        self.scaler
            .names
            .into_iter()
            .zip(self.statistics.iter().map(|values| compressed(values)))
    }
}

impl<const N: usize> Model for ScalerModel<N> {
    fn transform(self: Arc<Self>, params: &Params, frame: &mut dyn Frame) -> Result<()> {
        let output = (self.scaler.scale)(params, input(params, frame)?, &self.statistics)?;
        append_sized(params, frame, output, self.statistics[0].len())
    }

    fn attributes(&self) -> Datum {
        Datum::record(self.named())
    }

    fn save(&self, _: &Params, saved: &Saved) -> Result<()> {
        saved.write(
            "data",
            Table::of_row(
                self.named()
                    .map(|(name, vector)| (name, DataType::Vector, vector)),
            )?,
        )
    }
}

/// Subtracts the centres, which gives dense vectors, and divides by the spreads. A feature of no spread becomes 0.
pub fn standardized(
    input: Expr,
    [spreads, centres]: &[Vec<f64>; 2],
    subtract: bool,
    divide: bool,
) -> Expr {
    let factor = |&spread: &f64| match spread {
        _ if !divide => 1.0,
        0.0 => 0.0,
        _ => spread.recip(),
    };
    let factors: Arc<[f64]> = spreads.iter().map(factor).collect();
    if !subtract {
        return scaled(input, factors);
    }
    let centres = centres.clone();
    map_growing(
        input,
        Some(factors.len()),
        |vector| vector.size,
        move |vector, buffer, builder| {
            let values = spread(vector, buffer);
            for ((value, centre), factor) in values.iter_mut().zip(&centres).zip(&*factors) {
                *value = (*value - centre) * factor;
            }
            builder.push(VectorView::dense(values));
            Ok(())
        },
    )
}
