import { DenseMatrix } from "./dense-matrix.js";
import type { Numbers } from "./numbers.js";
import { SparseMatrix } from "./sparse-matrix.js";

/** Makes matrices. */
export const Matrices = Object.freeze({
  /** A dense matrix of these values, given column by column. */
  dense(numRows: number, numCols: number, values: Numbers): DenseMatrix {
    return new DenseMatrix(numRows, numCols, values);
  },

  /** A sparse matrix in compressed sparse column form. */
  sparse(
    numRows: number,
    numCols: number,
    colPtrs: Numbers,
    rowIndices: Numbers,
    values: Numbers,
  ): SparseMatrix {
    return new SparseMatrix(numRows, numCols, colPtrs, rowIndices, values);
  },
});
