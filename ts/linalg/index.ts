export { MatrixUDT, VectorUDT } from "../types/linalg-types.js";
export { DenseMatrix } from "./dense-matrix.js";
export { DenseVector } from "./dense-vector.js";
export { Matrices } from "./matrices.js";
export { Matrix } from "./matrix.js";
export { SparseMatrix } from "./sparse-matrix.js";
export { SparseVector } from "./sparse-vector.js";
export { Vector } from "./vector.js";
export { Vectors } from "./vectors.js";
