import { BinaryClassificationEvaluator } from "tindra/ml/evaluation";
import { contract } from "../contract.js";

contract([
  {
    make: () =>
      new BinaryClassificationEvaluator({
        rawPredictionCol: "x",
        weightCol: "weight",
      }),
    reads: ["x", "label", "weight"],
  },
]);
