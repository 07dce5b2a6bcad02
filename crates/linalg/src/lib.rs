//! Dense factorisations on slices.
//!
//! faer's generics are slow to compile, so they are instantiated here and nowhere else. Everything runs on the
//! calling thread, which keeps results independent of the thread count. Matrices are stored row by row.

mod eigen;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};

pub use eigen::symmetric_eigen;

/// The factor of a symmetric positive definite matrix.
pub struct Cholesky {
    size: usize,
    /// Row `i` holds, from its diagonal on, row `i` of the upper factor.
    factor: Vec<f64>,
}

impl Cholesky {
    /// Factors a matrix from its upper triangle. None if it is not positive definite.
    pub fn new(mut matrix: Vec<f64>, size: usize) -> Option<Self> {
        let mut scratch = MemBuffer::new(cholesky_in_place_scratch::<f64>(
            size,
            Par::Seq,
            Default::default(),
        ));
        let lower = MatMut::from_column_major_slice_mut(&mut matrix, size, size);
        cholesky_in_place(
            lower,
            Default::default(),
            Par::Seq,
            MemStack::new(&mut scratch),
            Default::default(),
        )
        .ok()?;
        Some(Self {
            size,
            factor: matrix,
        })
    }

    /// Replaces the right-hand side by the solution.
    pub fn solve(&self, side: &mut [f64]) {
        let row = |i: usize| {
            (
                self.factor[i * self.size + i],
                &self.factor[i * self.size..][i + 1..self.size],
            )
        };
        for i in 0..self.size {
            let (pivot, rest) = row(i);
            let solved = side[i] / pivot;
            side[i] = solved;
            side[i + 1..]
                .iter_mut()
                .zip(rest)
                .for_each(|(value, factor)| *value -= factor * solved);
        }
        for i in (0..self.size).rev() {
            let (pivot, rest) = row(i);
            side[i] = (side[i]
                - side[i + 1..]
                    .iter()
                    .zip(rest)
                    .map(|(a, b)| a * b)
                    .sum::<f64>())
                / pivot;
        }
    }
}

/// Adds `leftᵀ · right` to `sum`. Both have `rows` rows, which must be at least one.
pub fn add_cross_product(sum: &mut [f64], left: &[f64], right: &[f64], rows: usize) {
    let left = MatRef::from_row_major_slice(left, rows, left.len() / rows);
    let right = MatRef::from_row_major_slice(right, rows, right.len() / rows);
    let sum = MatMut::from_row_major_slice_mut(sum, left.ncols(), right.ncols());
    matmul(sum, Accum::Add, left.transpose(), right, 1.0, Par::Seq);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cholesky_solves_a_system_and_refuses_an_indefinite_one() {
        let mut side = [8.0, 12.0];
        Cholesky::new(vec![4.0, 2.0, f64::NAN, 5.0], 2)
            .unwrap()
            .solve(&mut side);
        assert_eq!(side, [1.0, 2.0]);
        assert!(Cholesky::new(vec![1.0, 2.0, 2.0, 1.0], 2).is_none());
    }

    #[test]
    fn a_cross_product_adds_to_the_sum() {
        let mut sum = [1.0, 1.0];
        add_cross_product(&mut sum, &[1.0, 2.0, 3.0, 4.0], &[10.0, 100.0], 2);
        assert_eq!(sum, [311.0, 421.0]);
    }
}
