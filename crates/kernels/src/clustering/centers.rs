//! Dense centres, and the totals that they are the means of.

use super::points::normalize;
use super::{Block, Distance};
use crate::VectorView;
use crate::simd::{add_scaled, dot};

/// Below this share of the squared lengths, `|x|² + |c|² − 2x·c` has lost half its digits.
pub(super) const CANCELLED: f64 = 1e-8;

#[derive(Clone, Debug)]
pub struct Centers {
    width: usize,
    values: Vec<f64>,
    /// Each centre's squared length.
    pub(super) squares: Vec<f64>,
}

impl Centers {
    /// From their values, centre by centre. `width` is at least 1.
    pub fn new(width: usize, mut values: Vec<f64>, distance: Distance) -> Self {
        if distance == Distance::Cosine {
            for center in values.chunks_exact_mut(width) {
                normalize(center);
            }
        }
        let squares = values
            .chunks_exact(width)
            .map(|center| dot(center, center))
            .collect();
        Self {
            width,
            values,
            squares,
        }
    }

    /// Centres at exactly these points.
    pub(super) fn at(width: usize, points: &[VectorView]) -> Self {
        Self::new(
            width,
            points.iter().flat_map(VectorView::to_dense).collect(),
            Distance::Euclidean,
        )
    }

    pub fn count(&self) -> usize {
        self.squares.len()
    }

    pub fn width(&self) -> usize {
        self.width
    }

    #[inline(always)]
    pub fn get(&self, center: usize) -> &[f64] {
        &self.values[center * self.width..][..self.width]
    }

    /// The squared distance from a centre to a point.
    #[inline(always)]
    pub fn distance(&self, center: usize, point: VectorView) -> f64 {
        let values = self.get(center);
        if point.indices.is_none() {
            return squared_distance(values, point.values);
        }
        let squares = self.squares[center] + dot(point.values, point.values);
        match squares - 2.0 * point.dot(values) {
            quick if quick > CANCELLED * squares => quick,
            _ => squared_distance(values, &point.to_dense()),
        }
    }
}

#[inline(always)]
pub(super) fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) =
        (a.as_chunks::<4>(), b[..a.len()].as_chunks::<4>());
    let mut lanes = [0.0; 4];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        for lane in 0..4 {
            lanes[lane] += (a[lane] - b[lane]) * (a[lane] - b[lane]);
        }
    }
    let blocks = (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
    a_rest
        .iter()
        .zip(b_rest)
        .fold(blocks, |sum, (a, b)| sum + (a - b) * (a - b))
}

/// For each cluster in turn: the weighted sum of its points, their weight, and their number.
#[derive(PartialEq)]
pub(super) struct Totals {
    pub width: usize,
    pub sums: Vec<f64>,
}

impl Totals {
    pub fn size(width: usize, clusters: usize) -> usize {
        clusters * (width + 2)
    }

    /// Adds a row to a cluster's sums, or takes it out if `sign` is -1.
    #[inline(always)]
    pub fn add(sums: &mut [f64], cluster: usize, block: &Block, row: usize, sign: f64) {
        let (point, weight) = (block.row(row), sign * block.weight(row));
        let sums = &mut sums[Self::size(point.size, cluster)..][..point.size + 2];
        match point.indices {
            None => add_scaled(sums, weight, point.values),
            Some(_) => point.for_each(|index, value| sums[index] += weight * value),
        }
        sums[point.size] += weight;
        sums[point.size + 1] += sign;
    }

    pub fn weight(&self, cluster: usize) -> f64 {
        self.sums[Self::size(self.width, cluster) + self.width]
    }

    pub fn rows(&self, cluster: usize) -> usize {
        self.sums[Self::size(self.width, cluster) + self.width + 1] as usize
    }

    /// The means of the first clusters. An empty one takes what `otherwise` gives.
    pub fn means<'a>(
        &self,
        clusters: usize,
        distance: Distance,
        otherwise: &dyn Fn(usize) -> &'a [f64],
    ) -> Centers {
        let mut values = Vec::with_capacity(clusters * self.width);
        for cluster in 0..clusters {
            let (sums, weight) = (
                &self.sums[Self::size(self.width, cluster)..][..self.width],
                self.weight(cluster),
            );
            if self.rows(cluster) > 0 && weight > 0.0 {
                values.extend(sums.iter().map(|sum| sum / weight));
            } else {
                values.extend_from_slice(otherwise(cluster));
            }
        }
        Centers::new(self.width, values, distance)
    }
}
