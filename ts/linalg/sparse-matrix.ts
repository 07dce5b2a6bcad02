import { DenseMatrix } from "./dense-matrix.js";
import { Matrix } from "./matrix.js";
import { checkSize, type Numbers, toDoubles, toPositions } from "./numbers.js";

/** A matrix in compressed sparse column form, or compressed sparse row form if it is transposed. */
export class SparseMatrix extends Matrix {
  /** Where each column starts in `values`, and lastly their count. */
  readonly colPtrs: Int32Array;
  /** The row of each value. */
  readonly rowIndices: Int32Array;
  readonly values: Float64Array;

  constructor(
    numRows: number,
    numCols: number,
    colPtrs: Numbers,
    rowIndices: Numbers,
    values: Numbers,
    isTransposed = false,
  ) {
    super(numRows, numCols, isTransposed);
    const [lines, places] = isTransposed
      ? [numRows, numCols]
      : [numCols, numRows];
    this.values = toDoubles("values", values);
    this.colPtrs = toPositions("colPtrs", colPtrs, this.values.length);
    this.rowIndices = toPositions("rowIndices", rowIndices, places - 1);
    checkSize("The length of `colPtrs`", this.colPtrs.length, lines + 1);
    checkSize(
      "The length of `rowIndices`",
      this.rowIndices.length,
      this.values.length,
    );
  }

  protected stored(line: number, place: number): number {
    const start = this.colPtrs[line] as number;
    const found = this.rowIndices
      .subarray(start, this.colPtrs[line + 1])
      .indexOf(place);
    return found < 0 ? 0 : (this.values[start + found] as number);
  }

  /** The same matrix, storing every element. */
  toDense(): DenseMatrix {
    const { numRows, numCols } = this;
    const values = new Float64Array(numRows * numCols).map((_, at) =>
      this.get(at % numRows, Math.floor(at / numRows)),
    );
    return new DenseMatrix(numRows, numCols, values);
  }
}
