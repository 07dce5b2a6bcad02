import { DenseVector, type Vector } from "../../linalg/index.js";
import { estimator } from "../stage/declare.js";
import * as shared from "../stage/shared.js";
import * as p from "../stage/spec.js";
import { linearModel, margin } from "./linear-model.js";

const params = {
  ...shared.predictor,
  ...shared.maxIter(100),
  ...shared.tol(1e-6),
  ...shared.fitIntercept,
  ...shared.aggregationDepth,
  ...shared.maxBlockSizeInMB,
  censorCol: p.text(
    "The column that is 1 where the event happened at the label's time, and 0 where it had not yet.",
    { default: "censor" },
  ),
  quantileProbabilities: p.floats("The quantiles of the lifetime to predict.", {
    default: Object.freeze([0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99]),
    above: 0,
    below: 1,
    rule: ["a list of at least one", (all) => all.length > 0],
  }),
  quantilesCol: p.text(
    "The column of quantiles. Without a name there is none.",
  ),
};

/** A fitted {@link AFTSurvivalRegression}. */
export class AFTSurvivalRegressionModel extends linearModel(
  "regression.AFTSurvivalRegressionModel",
  params,
) {
  /** The scale of the errors in the logarithm: one over the Weibull shape. */
  declare readonly scale: number;

  /** The characteristic lifetime for one vector. */
  predict(value: Vector): number {
    return Math.exp(margin(this, value));
  }

  /** The lifetime at each of `quantileProbabilities` for one vector. */
  predictQuantiles(features: Vector): DenseVector {
    const lifetime = this.predict(features);
    return new DenseVector(
      this.getQuantileProbabilities().map(
        (share) => lifetime * (-Math.log1p(-share)) ** this.scale,
      ),
    );
  }
}

/** The accelerated failure time model: Weibull regression of lifetimes, some of which are censored. */
export class AFTSurvivalRegression extends estimator(
  "regression.AFTSurvivalRegression",
  params,
  AFTSurvivalRegressionModel,
) {}
