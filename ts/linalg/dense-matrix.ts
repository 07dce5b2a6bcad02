import { Matrix } from "./matrix.js";
import { checkSize, type Numbers, toDoubles } from "./numbers.js";
import { SparseMatrix } from "./sparse-matrix.js";

/** A matrix that stores every element, column by column unless it is transposed. */
export class DenseMatrix extends Matrix {
  readonly values: Float64Array;

  constructor(
    numRows: number,
    numCols: number,
    values: Numbers,
    isTransposed = false,
  ) {
    super(numRows, numCols, isTransposed);
    this.values = toDoubles("values", values);
    checkSize("The count of values", this.values.length, numRows * numCols);
  }

  protected stored(line: number, place: number): number {
    return this.values[
      line * (this.isTransposed ? this.numCols : this.numRows) + place
    ] as number;
  }

  /** The same matrix, storing only what is not zero. */
  toSparse(): SparseMatrix {
    const colPtrs = [0];
    const rowIndices: number[] = [];
    const values: number[] = [];
    for (let j = 0; j < this.numCols; j++) {
      for (let i = 0; i < this.numRows; i++) {
        const value = this.get(i, j);
        if (value === 0) continue;
        rowIndices.push(i);
        values.push(value);
      }
      colPtrs.push(values.length);
    }
    return new SparseMatrix(
      this.numRows,
      this.numCols,
      colPtrs,
      rowIndices,
      values,
    );
  }
}
