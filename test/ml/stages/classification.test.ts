import { LogisticRegression } from "tindra/ml/classification";
import { DenseMatrix } from "tindra/ml/linalg";
import { contract } from "../contract.js";

contract([
  {
    make: () =>
      new LogisticRegression({
        regParam: 0.01,
        elasticNetParam: 0.5,
        weightCol: "weight",
      }),
    reads: ["features", "label", "weight"],
  },
  {
    note: "for three classes, with bounds",
    make: () =>
      new LogisticRegression({
        labelCol: "kind",
        regParam: 0.1,
        lowerBoundsOnCoefficients: new DenseMatrix(3, 3, new Array(9).fill(0)),
      }),
    reads: ["kind"],
  },
]);
