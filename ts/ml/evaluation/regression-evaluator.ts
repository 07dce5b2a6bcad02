import { evaluator } from "../stage/declare.js";
import * as shared from "../stage/shared.js";
import * as p from "../stage/spec.js";

/** Measures how far numeric predictions fall from their labels. */
export class RegressionEvaluator extends evaluator(
  "evaluation.RegressionEvaluator",
  {
    ...shared.labelCol,
    ...shared.predictionCol,
    ...shared.weightCol,
    metricName: p.choice(
      "The metric. `var` is the explained variance.",
      ["rmse", "mse", "r2", "mae", "var"],
      { default: "rmse" },
    ),
    throughOrigin: p.flag(
      "Whether `r2` compares with predicting 0, and not the mean label.",
      { default: false },
    ),
  },
) {
  /** True for `r2` and `var`, and false for the errors. */
  override isLargerBetter(): boolean {
    return ["r2", "var"].includes(this.getMetricName());
  }
}
