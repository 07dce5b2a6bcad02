//! Isotonic regression, by pooling adjacent violators.

use rayon::prelude::*;

/// A line through points, which is level beyond its ends.
#[derive(Clone, Debug, Default)]
pub struct Polyline {
    /// Ascending.
    pub boundaries: Vec<f64>,
    pub predictions: Vec<f64>,
}

/// Rows with one prediction.
struct Pool {
    first: f64,
    last: f64,
    sum: f64,
    weight: f64,
}

impl Polyline {
    /// The nearest rising or falling line to rows of a feature, a label and a weight above 0.
    pub fn fit(mut rows: Vec<[f64; 3]>, rising: bool) -> Self {
        // A stable sort, so that ties are added up in the same order on any number of threads.
        rows.par_sort_by(|a, b| a[0].total_cmp(&b[0]));
        let sign = if rising { 1.0 } else { -1.0 };
        let mut pools: Vec<Pool> = Vec::new();
        for ties in rows.chunk_by(|a, b| a[0] == b[0]) {
            let mut pool = Pool {
                first: ties[0][0],
                last: ties[0][0],
                sum: ties.iter().map(|[_, label, weight]| label * weight).sum(),
                weight: ties.iter().map(|[_, _, weight]| weight).sum(),
            };
            while let Some(earlier) = pools.pop_if(|earlier| {
                sign * earlier.sum / earlier.weight >= sign * pool.sum / pool.weight
            }) {
                pool.first = earlier.first;
                pool.sum += earlier.sum;
                pool.weight += earlier.weight;
            }
            pools.push(pool);
        }
        let mut line = Self::default();
        for pool in pools {
            line.boundaries.push(pool.first);
            line.boundaries
                .extend((pool.last > pool.first).then_some(pool.last));
            line.predictions
                .resize(line.boundaries.len(), pool.sum / pool.weight);
        }
        line
    }

    /// The line must have a point. As in Spark, NaN lies beyond the last.
    pub fn at(&self, x: f64) -> f64 {
        let (xs, ys) = (&self.boundaries, &self.predictions);
        match xs.partition_point(|&boundary| boundary <= x || x.is_nan()) {
            0 => ys[0],
            next if next == xs.len() => ys[next - 1],
            next => {
                ys[next - 1]
                    + (ys[next] - ys[next - 1]) * (x - xs[next - 1]) / (xs[next] - xs[next - 1])
            }
        }
    }
}
