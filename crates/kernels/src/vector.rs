//! One dense or sparse vector.

use crate::simd;

/// A borrowed vector. A sparse one has ascending indices below its size, one for each value.
#[derive(Clone, Copy, Debug)]
pub struct VectorView<'a> {
    pub size: usize,
    /// None for a dense vector.
    pub indices: Option<&'a [i32]>,
    pub values: &'a [f64],
}

impl<'a> VectorView<'a> {
    #[inline]
    pub fn dense(values: &'a [f64]) -> Self {
        Self {
            size: values.len(),
            indices: None,
            values,
        }
    }

    #[inline]
    pub fn sparse(size: usize, indices: &'a [i32], values: &'a [f64]) -> Self {
        Self {
            size,
            indices: Some(indices),
            values,
        }
    }

    /// Whether the indices are as the type promises.
    #[inline]
    pub fn is_well_formed(&self) -> bool {
        self.indices.is_none_or(|indices| {
            let last = indices
                .iter()
                .try_fold(-1, |last, &index| (index > last).then_some(index));
            indices.len() == self.values.len()
                && i32::try_from(self.size).is_ok_and(|size| last.is_some_and(|last| last < size))
        })
    }

    /// Visits the stored entries in order. They may include zeros.
    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(usize, f64)) {
        match self.indices {
            None => self
                .values
                .iter()
                .enumerate()
                .for_each(|(index, &value)| visit(index, value)),
            Some(indices) => indices
                .iter()
                .zip(self.values)
                .for_each(|(&index, &value)| visit(index as usize, value)),
        }
    }

    #[inline]
    pub fn get(&self, index: usize) -> f64 {
        match self.indices {
            None => self.values[index],
            Some(indices) => indices
                .binary_search(&(index as i32))
                .map_or(0.0, |at| self.values[at]),
        }
    }

    /// The dot product with a dense vector of the same size.
    #[inline]
    pub fn dot(&self, other: &[f64]) -> f64 {
        match self.indices {
            None => simd::dot(self.values, other),
            Some(indices) => indices
                .iter()
                .zip(self.values)
                .map(|(&index, value)| value * other[index as usize])
                .sum(),
        }
    }

    pub fn to_dense(&self) -> Vec<f64> {
        let mut dense = vec![0.0; self.size];
        self.for_each(|index, value| dense[index] = value);
        dense
    }

    pub fn to_vector(&self) -> Vector {
        Vector {
            size: self.size,
            indices: self.indices.map(<[i32]>::to_vec),
            values: self.values.to_vec(),
        }
    }
}

/// An owned [`VectorView`].
#[derive(Clone, Debug, PartialEq)]
pub struct Vector {
    pub size: usize,
    pub indices: Option<Vec<i32>>,
    pub values: Vec<f64>,
}

impl Vector {
    pub fn dense(values: Vec<f64>) -> Self {
        Self {
            size: values.len(),
            indices: None,
            values,
        }
    }

    pub fn view(&self) -> VectorView<'_> {
        VectorView {
            size: self.size,
            indices: self.indices.as_deref(),
            values: &self.values,
        }
    }
}
