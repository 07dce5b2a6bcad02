//! Eigenvalues and eigenvectors.

use faer::diag::DiagMut;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, self_adjoint_evd, self_adjoint_evd_scratch};
use faer::{MatMut, MatRef, Par};

/// The eigenvalues of a symmetric matrix from the largest down, and a row with the unit eigenvector of each.
/// None if the matrix is not finite.
pub fn symmetric_eigen(matrix: &[f64], size: usize) -> Option<(Vec<f64>, Vec<f64>)> {
    if !matrix.iter().all(|cell| cell.is_finite()) {
        return None;
    }
    let (mut values, mut vectors) = (vec![0.0; size], vec![0.0; size * size]);
    let mut scratch = MemBuffer::new(self_adjoint_evd_scratch::<f64>(
        size,
        ComputeEigenvectors::Yes,
        Par::Seq,
        Default::default(),
    ));
    self_adjoint_evd(
        MatRef::from_column_major_slice(matrix, size, size),
        DiagMut::from_slice_mut(&mut values),
        Some(MatMut::from_column_major_slice_mut(
            &mut vectors,
            size,
            size,
        )),
        Par::Seq,
        MemStack::new(&mut scratch),
        Default::default(),
    )
    .ok()?;
    values.reverse();
    Some((
        values,
        vectors
            .chunks(size.max(1))
            .rev()
            .flatten()
            .copied()
            .collect(),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_eigenvalue_comes_first_with_its_vector() {
        let (values, vectors) = symmetric_eigen(&[5.0, 2.0, 2.0, 2.0], 2).unwrap();
        assert!((values[0] - 6.0).abs() < 1e-12 && (values[1] - 1.0).abs() < 1e-12);
        assert!((vectors[0] / vectors[1] - 2.0).abs() < 1e-12);
        assert!(symmetric_eigen(&[f64::NAN], 1).is_none());
    }
}
