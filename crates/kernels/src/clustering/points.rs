//! The rows to cluster.

use std::ops::Deref;
use std::sync::atomic::AtomicBool;

use bytes::Bytes;
use rayon::prelude::*;

use crate::simd::{add_scaled, dot};
use crate::{Stoppable, VectorView, check};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Distance {
    Euclidean,
    /// Points and centres are kept at length 1.
    Cosine,
}

impl Distance {
    /// What a squared distance adds to the cost.
    pub fn cost(self, squared: f64) -> f64 {
        match self {
            Self::Euclidean => squared,
            Self::Cosine => squared / 2.0,
        }
    }

    /// The distance as users know it.
    pub fn length(self, squared: f64) -> f64 {
        match self {
            Self::Euclidean => squared.sqrt(),
            Self::Cosine => self.cost(squared),
        }
    }
}

/// Scales to length 1. False if the length is 0.
pub(super) fn normalize(values: &mut [f64]) -> bool {
    let length = dot(values, values).sqrt();
    if length > 0.0 {
        values.iter_mut().for_each(|value| *value /= length);
    }
    length > 0.0
}

enum Values {
    Own(Vec<f64>),
    Shared(Bytes),
}

impl Deref for Values {
    type Target = [f64];

    #[inline(always)]
    fn deref(&self) -> &[f64] {
        match self {
            Self::Own(values) => values,
            Self::Shared(bytes) => bytemuck::cast_slice(bytes),
        }
    }
}

/// Some whole rows, all dense or all sparse.
pub struct Block {
    rows: usize,
    width: usize,
    /// Where each row starts, and the entries' indices.
    sparse: Option<(Vec<usize>, Vec<i32>)>,
    values: Values,
    weights: Option<Vec<f64>>,
}

impl Block {
    /// Packs vectors of size `width`. Weights are above zero.
    pub fn new(width: usize, vectors: &[VectorView], weights: Option<Vec<f64>>) -> Self {
        let rows = vectors.len();
        let entries: usize = vectors.iter().map(|vector| vector.values.len()).sum();
        let is_dense = width <= 16 || rows * width <= 4 * entries;
        let mut values = Vec::with_capacity(if is_dense { rows * width } else { entries });
        let (mut starts, mut indices) = (vec![0], Vec::new());
        for vector in vectors {
            let start = values.len();
            if !is_dense {
                vector.for_each(|index, value| {
                    indices.push(index as i32);
                    values.push(value);
                });
                starts.push(values.len());
            } else if vector.indices.is_none() {
                values.extend_from_slice(vector.values);
            } else {
                values.resize(start + width, 0.0);
                vector.for_each(|index, value| values[start + index] = value);
            }
        }
        Self {
            rows,
            width,
            sparse: (!is_dense).then_some((starts, indices)),
            values: Values::Own(values),
            weights,
        }
    }

    /// Dense rows that stay where they are. `values` holds aligned doubles, row by row, and `width` is at least 1.
    pub fn sharing(width: usize, values: Bytes, weights: Option<Vec<f64>>) -> Self {
        let values = Values::Shared(values);
        Self {
            rows: values.len() / width,
            width,
            sparse: None,
            values,
            weights,
        }
    }

    /// Each row at length 1, unless one has length 0.
    pub fn normalized(mut self) -> Option<Self> {
        let mut values = match std::mem::replace(&mut self.values, Values::Own(Vec::new())) {
            Values::Own(values) => values,
            shared => shared.to_vec(),
        };
        (0..self.rows)
            .all(|row| normalize(&mut values[self.span(row)]))
            .then_some(Self {
                values: Values::Own(values),
                ..self
            })
    }

    /// Whether every value is a number within `limit` of zero.
    pub fn is_within(&self, limit: f64) -> bool {
        self.values
            .iter()
            .fold(true, |within, value| within & (value.abs() <= limit))
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    /// Its size, with the few numbers that a solver keeps for each row.
    pub fn bytes(&self) -> usize {
        self.values.len() * if self.is_dense() { 8 } else { 12 } + self.rows * 32
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub(super) fn is_dense(&self) -> bool {
        self.sparse.is_none()
    }

    pub(super) fn entries(&self) -> usize {
        self.values.len()
    }

    #[inline(always)]
    fn span(&self, row: usize) -> std::ops::Range<usize> {
        match &self.sparse {
            None => row * self.width..(row + 1) * self.width,
            Some((starts, _)) => starts[row]..starts[row + 1],
        }
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> VectorView<'_> {
        let span = self.span(row);
        VectorView {
            size: self.width,
            indices: self
                .sparse
                .as_ref()
                .map(|(_, indices)| &indices[span.clone()]),
            values: &self.values[span],
        }
    }

    #[inline(always)]
    pub(super) fn weight(&self, row: usize) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| weights[row])
    }
}

/// At least one row, of at least one feature.
pub struct Points {
    pub width: usize,
    pub distance: Distance,
    pub blocks: Vec<Block>,
}

impl Points {
    pub fn rows(&self) -> usize {
        self.blocks.iter().map(Block::rows).sum()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&Block, usize)> {
        self.blocks
            .iter()
            .flat_map(|block| (0..block.rows).map(move |row| (block, row)))
    }

    /// How many rows come before each block.
    pub(super) fn starts(&self) -> Vec<usize> {
        let start =
            |seen: &mut usize, block: &Block| Some(std::mem::replace(seen, *seen + block.rows));
        self.blocks.iter().scan(0, start).collect()
    }

    /// A value for each row of each block.
    pub(super) fn states<T: Clone + Send + Sync>(&self, initial: T) -> Vec<Vec<T>> {
        self.blocks
            .par_iter()
            .map(|block| vec![initial.clone(); block.rows])
            .collect()
    }

    /// `size` sums over the blocks, each of which comes with its rows' states. Runs of blocks depend on the data alone
    /// and are merged in order, so the thread count does not matter.
    pub(super) fn sum<T: Send>(
        &self,
        states: &mut [Vec<T>],
        size: usize,
        stop: &AtomicBool,
        add: &Adder<T>,
    ) -> Stoppable<Vec<f64>> {
        let runs = ((1 << 22) / size.max(1)).clamp(2, 32);
        let length = self.blocks.len().div_ceil(runs);
        let run = |(blocks, states): (&[Block], &mut [Vec<T>])| {
            let mut sums = vec![0.0; size];
            for (block, states) in blocks.iter().zip(states) {
                check(stop)?;
                add(&mut sums, block, states);
            }
            Ok(sums)
        };
        let pieces = self
            .blocks
            .par_chunks(length)
            .zip(states.par_chunks_mut(length));
        let mut runs = pieces
            .with_max_len(1)
            .map(run)
            .collect::<Vec<Stoppable<_>>>()
            .into_iter();
        let mut total = runs.next().transpose()?.unwrap_or_default();
        for sums in runs {
            add_scaled(&mut total, 1.0, &sums?);
        }
        Ok(total)
    }
}

type Adder<'a, T> = dyn Fn(&mut [f64], &Block, &mut [T]) + Sync + 'a;
