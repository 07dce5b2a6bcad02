import * as F from "tindra/functions";
import {
  DecisionTreeClassifier,
  GBTClassifier,
  RandomForestClassifier,
} from "tindra/ml/classification";
import {
  DecisionTreeRegressor,
  GBTRegressor,
  RandomForestRegressor,
} from "tindra/ml/regression";
import { contract } from "../contract.js";

const amount = { labelCol: "amount", weightCol: "weight", leafCol: "leaf" };

contract([
  {
    make: () =>
      new DecisionTreeClassifier({
        labelCol: "kind",
        impurity: "entropy",
        weightCol: "weight",
        leafCol: "leaf",
      }),
    reads: ["features", "kind", "weight"],
  },
  {
    make: () =>
      new DecisionTreeRegressor({
        ...amount,
        maxDepth: 8,
        varianceCol: "variance",
      }),
    reads: ["features", "amount", "weight"],
  },
  {
    make: () =>
      new RandomForestClassifier({ numTrees: 5, thresholds: [0.3, 0.7] }),
    reads: ["features", "label"],
  },
  {
    make: () =>
      new RandomForestRegressor({
        ...amount,
        numTrees: 3,
        subsamplingRate: 0.6,
      }),
    reads: ["features", "amount", "weight"],
  },
  {
    make: () =>
      new GBTClassifier({ maxIter: 4, validationIndicatorCol: "held" }),
    reads: ["features", "label", "held"],
    prepare: (table) => table.withColumn("held", F.col("y").gt(0.8)),
  },
  {
    make: () =>
      new GBTRegressor({
        ...amount,
        maxIter: 4,
        subsamplingRate: 0.7,
        featureSubsetStrategy: "2",
      }),
    reads: ["features", "amount", "weight"],
  },
]);
