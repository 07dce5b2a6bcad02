import type { DenseMatrix, DenseVector } from "../../../linalg/index.js";
import { estimator, model } from "../../stage/declare.js";
import * as shared from "../../stage/shared.js";
import * as p from "../../stage/spec.js";

const params = {
  ...shared.oneColumn,
  k: p.int("The number of components.", { min: 1 }),
};

/** A fitted {@link PCA}. */
export class PCAModel extends model("feature.PCAModel", params) {
  /** A column for each component. Its first entry other than 0 is negative in a model fitted here; Spark's may have either sign. */
  declare readonly pc: DenseMatrix;
  /** Each component's share of the variance. */
  declare readonly explainedVariance: DenseVector;
}

/** Projects vectors onto their principal components, without subtracting the mean. */
export class PCA extends estimator("feature.PCA", params, PCAModel) {}
