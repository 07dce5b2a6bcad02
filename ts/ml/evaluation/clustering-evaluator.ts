import { evaluator } from "../stage/declare.js";
import * as shared from "../stage/shared.js";
import * as p from "../stage/spec.js";

/** The mean silhouette, from -1 to 1: how much nearer the rows are to their own cluster than to the next one. */
export class ClusteringEvaluator extends evaluator(
  "evaluation.ClusteringEvaluator",
  {
    ...shared.featuresCol,
    ...shared.predictionCol,
    ...shared.weightCol,
    metricName: p.choice("The metric.", ["silhouette"], {
      default: "silhouette",
      anyCase: true,
    }),
    distanceMeasure: p.choice(
      "The distance between two rows.",
      ["squaredEuclidean", "cosine"],
      { default: "squaredEuclidean", anyCase: true },
    ),
  },
) {}
