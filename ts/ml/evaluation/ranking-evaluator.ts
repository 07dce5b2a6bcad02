import { evaluator } from "../stage/declare.js";
import * as shared from "../stage/shared.js";
import * as p from "../stage/spec.js";

/** Compares each row's ranked predictions with its relevant items. Both columns are arrays of doubles. */
export class RankingEvaluator extends evaluator("evaluation.RankingEvaluator", {
  ...shared.labelCol,
  ...shared.predictionCol,
  metricName: p.choice(
    "The metric.",
    [
      "meanAveragePrecision",
      "meanAveragePrecisionAtK",
      "precisionAtK",
      "ndcgAtK",
      "recallAtK",
    ],
    { default: "meanAveragePrecision" },
  ),
  k: p.int("How many of the first predictions the `…AtK` metrics look at.", {
    default: 10,
    min: 1,
  }),
}) {}
