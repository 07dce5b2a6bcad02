import { wrongType } from "../../errors/arguments.js";
import type { DenseVector } from "../../linalg/index.js";
import { estimator, model } from "../stage/declare.js";
import * as shared from "../stage/shared.js";
import * as p from "../stage/spec.js";

const params = {
  ...shared.predictor,
  ...shared.weightCol,
  isotonic: p.flag("Whether predictions rise with the feature, and not fall.", {
    default: true,
  }),
  featureIndex: p.int(
    "Which slot is the feature, if `featuresCol` holds vectors.",
    { default: 0, min: 0 },
  ),
};

/** A fitted {@link IsotonicRegression}: a line through points, which is level beyond its ends. */
export class IsotonicRegressionModel extends model(
  "regression.IsotonicRegressionModel",
  params,
) {
  /** The feature's value at each point, ascending. */
  declare readonly boundaries: DenseVector;
  /** The prediction at each point. */
  declare readonly predictions: DenseVector;
  /** Always 1. */
  declare readonly numFeatures: number;

  /** The prediction for one value of the feature. */
  predict(value: number): number {
    if (typeof value !== "number") throw wrongType("value", "a number", value);
    const { boundaries: xs, predictions: ys } = this;
    let [low, high] = [0, xs.size - 1];
    if (value <= xs.get(low)) return ys.get(low);
    if (!(value < xs.get(high))) return ys.get(high);
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (xs.get(middle) <= value) low = middle;
      else high = middle;
    }
    const rise = (ys.get(high) - ys.get(low)) * (value - xs.get(low));
    return ys.get(low) + rise / (xs.get(high) - xs.get(low));
  }
}

/** The nearest fit to the labels that only rises, or only falls, with one feature. */
export class IsotonicRegression extends estimator(
  "regression.IsotonicRegression",
  params,
  IsotonicRegressionModel,
) {}
