import {
  LinearSVC,
  LogisticRegression,
  MultilayerPerceptronClassifier,
  NaiveBayes,
  OneVsRest,
} from "tindra/ml/classification";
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
  {
    make: () =>
      new LinearSVC({ regParam: 0.1, weightCol: "weight", maxIter: 10 }),
    reads: ["features", "label", "weight"],
  },
  {
    make: () => new NaiveBayes({ labelCol: "kind", weightCol: "weight" }),
    reads: ["features", "kind", "weight"],
  },
  {
    note: "of Gaussians",
    make: () => new NaiveBayes({ modelType: "gaussian" }),
    reads: ["label"],
  },
  {
    make: () =>
      new MultilayerPerceptronClassifier({
        labelCol: "kind",
        layers: [3, 4, 3],
        maxIter: 5,
      }),
    reads: ["features", "kind"],
  },
  {
    make: () =>
      new OneVsRest({
        classifier: new NaiveBayes(),
        labelCol: "kind",
        weightCol: "weight",
      }),
    reads: ["features", "kind", "weight"],
  },
]);
