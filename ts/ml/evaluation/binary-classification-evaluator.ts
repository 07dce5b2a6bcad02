import { evaluator } from "../stage/declare.js";
import * as shared from "../stage/shared.js";
import * as p from "../stage/spec.js";

/** The area under a two-class model's curve. The scores may be doubles, or vectors whose second slot is class 1's. */
export class BinaryClassificationEvaluator extends evaluator(
  "evaluation.BinaryClassificationEvaluator",
  {
    ...shared.labelCol,
    ...shared.rawPredictionCol,
    ...shared.weightCol,
    metricName: p.choice("The curve.", ["areaUnderROC", "areaUnderPR"], {
      default: "areaUnderROC",
    }),
    numBins: p.int(
      "About how many points the curve is thinned to. 0 keeps them all, which is exact.",
      { default: 1000, min: 0 },
    ),
  },
) {}
