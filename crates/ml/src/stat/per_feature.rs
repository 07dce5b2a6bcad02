//! One pass over a vector column that keeps a statistic for each feature.

use arrow::array::ArrayRef;
use tindra_expr::Frame;
use tindra_kernels::VectorView;
use tindra_plan::{Result, ensure};

use crate::column::{self, VectorColumn};
use crate::stage::{INVALID_DATA, Params};
use crate::training;

/// A model keeps a few numbers for each feature, however sparse the vectors are.
const MOST_FEATURES: usize = 1 << 24;

/// What is known of one feature.
pub trait Statistic: Clone + Send + 'static {
    fn add(&mut self, value: f64);

    /// Adds the zeros that sparse vectors leave out. There is at least one.
    fn add_zeros(&mut self, _count: usize) {
        self.add(0.0);
    }

    /// Adds the values of later rows.
    fn merge(&mut self, later: Self);
}

pub fn check_width(width: usize, column: &str) -> Result<()> {
    ensure!(
        width <= MOST_FEATURES,
        INVALID_DATA,
        "The vectors of `{column}` have {width} features, and the limit is {MOST_FEATURES}. Use fewer."
    );
    Ok(())
}

/// The features that one batch stores, each with its index and how many rows store it.
struct Piece<S> {
    rows: usize,
    width: usize,
    features: Vec<(usize, usize, S)>,
}

fn read_batch<S: Statistic>(array: &ArrayRef, name: &str, blank: &S) -> Result<Piece<S>> {
    let vectors = VectorColumn::new(array)?.uniform(name)?;
    let (rows, width) = (vectors.len(), vectors.first().map_or(0, |first| first.size));
    check_width(width, name)?;
    let mut features = Vec::new();
    if vectors.iter().all(|vector| vector.indices.is_none()) {
        features.extend((0..width).map(|index| (index, rows, blank.clone())));
        for VectorView { values, .. } in vectors {
            features
                .iter_mut()
                .zip(values)
                .for_each(|((_, _, feature), &value)| feature.add(value));
        }
    } else {
        // One more than a feature's place in `features`, so that untouched pages of this are never allocated.
        let mut places = vec![0u32; width];
        for vector in vectors {
            vector.for_each(|index, value| {
                if places[index] == 0 {
                    features.push((index, 0, blank.clone()));
                    places[index] = features.len() as u32;
                }
                let (_, stored, feature) = &mut features[places[index] as usize - 1];
                *stored += 1;
                feature.add(value);
            });
        }
    }
    Ok(Piece {
        rows,
        width,
        features,
    })
}

/// The number of rows of `inputCol`, which is at least one, and each feature's statistic.
pub fn per_feature<S: Statistic + Sync>(
    params: &Params,
    frame: &dyn Frame,
    blank: S,
) -> Result<(usize, Vec<S>)> {
    let input = column::vector(params, frame, params.text("inputCol")?)?;
    column::check_free(params, frame, params.text("outputCol")?)?;
    let (name, start) = (input.name.clone(), blank.clone());
    let (mut rows, mut totals) = (0, Vec::new());
    for piece in frame.map_batches(std::slice::from_ref(&input), move |batch| {
        read_batch(batch.column(0), &name, &start)
    })? {
        let piece = piece?;
        if rows == 0 {
            totals = vec![(0, blank.clone()); piece.width];
        } else if piece.rows > 0 && piece.width != totals.len() {
            return Err(VectorColumn::ragged(&input.name, piece.width, totals.len()));
        }
        rows += piece.rows;
        for (index, stored, feature) in piece.features {
            totals[index].0 += stored;
            totals[index].1.merge(feature);
        }
    }
    if rows == 0 {
        return Err(training::empty(params));
    }
    let complete = |(stored, mut feature): (usize, S)| {
        if stored < rows {
            feature.add_zeros(rows - stored);
        }
        feature
    };
    Ok((rows, totals.into_iter().map(complete).collect()))
}
