import { evaluator } from "../stage/declare.js";
import * as shared from "../stage/shared.js";
import * as p from "../stage/spec.js";

/** Compares predicted classes with their labels. Only `logLoss` reads `probabilityCol`. */
export class MulticlassClassificationEvaluator extends evaluator(
  "evaluation.MulticlassClassificationEvaluator",
  {
    ...shared.labelCol,
    ...shared.predictionCol,
    ...shared.weightCol,
    probabilityCol: shared.probabilisticClassifier.probabilityCol,
    metricName: p.choice(
      "The metric.",
      [
        "f1",
        "accuracy",
        "weightedPrecision",
        "weightedRecall",
        "weightedTruePositiveRate",
        "weightedFalsePositiveRate",
        "weightedFMeasure",
        "truePositiveRateByLabel",
        "falsePositiveRateByLabel",
        "precisionByLabel",
        "recallByLabel",
        "fMeasureByLabel",
        "logLoss",
        "hammingLoss",
      ],
      { default: "f1" },
    ),
    metricLabel: p.float("The class that the `…ByLabel` metrics are for.", {
      default: 0,
      min: 0,
    }),
    beta: p.float(
      "How many times as much as precision recall counts in an F-measure.",
      { default: 1, above: 0 },
    ),
    eps: p.float("How far from 0 and 1 `logLoss` keeps each probability.", {
      default: 1e-15,
      above: 0,
      below: 0.5,
    }),
  },
) {
  /** False for the losses and the false positive rates. */
  override isLargerBetter(): boolean {
    return !/Loss$|falsePositive/i.test(this.getMetricName());
  }
}
