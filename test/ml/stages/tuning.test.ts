import { LogisticRegression } from "tindra/ml/classification";
import { BinaryClassificationEvaluator } from "tindra/ml/evaluation";
import {
  CrossValidator,
  ParamGridBuilder,
  TrainValidationSplit,
} from "tindra/ml/tuning";
import { contract } from "../contract.js";

function search() {
  const estimator = new LogisticRegression();
  const estimatorParamMaps = new ParamGridBuilder()
    .addGrid(estimator.regParam, [0, 0.1])
    .build();
  return {
    estimator,
    estimatorParamMaps,
    evaluator: new BinaryClassificationEvaluator(),
  };
}

contract([
  {
    make: () => new CrossValidator({ ...search(), seed: -(2n ** 62n) - 1n }),
    reads: ["features", "label"],
  },
  {
    make: () => new TrainValidationSplit({ ...search(), trainRatio: 0.6 }),
    reads: ["features", "label"],
  },
]);
