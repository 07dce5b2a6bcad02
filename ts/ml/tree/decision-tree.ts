import { DenseVector, type Vector } from "../../linalg/index.js";
import { estimator } from "../stage/declare.js";
import * as p from "../stage/spec.js";
import { classOf, shares } from "./decision.js";
import { classTree, numberTree } from "./params.js";
import { leafOf, nodesOf, SingleTreeModel, treeModel } from "./tree-model.js";

/** A fitted {@link DecisionTreeClassifier}. */
export class DecisionTreeClassificationModel extends treeModel(
  SingleTreeModel,
  "classification.DecisionTreeClassificationModel",
  classTree,
) {
  /** The number of classes. */
  declare readonly numClasses: number;

  /** The weight of each class in the leaf that a vector ends in. */
  predictRaw(value: Vector): DenseVector {
    return new DenseVector(
      nodesOf(this).classWeights(leafOf(this, value), this.numClasses),
    );
  }

  /** Each class's probability for one vector. */
  predictProbability(value: Vector): DenseVector {
    return shares(this.predictRaw(value).values);
  }

  /** The class of one vector. */
  predict(value: Vector): number {
    return classOf(this, value);
  }
}

/** A decision tree for two or more classes. Features that the metadata calls nominal or binary are split by category. */
export class DecisionTreeClassifier extends estimator(
  "classification.DecisionTreeClassifier",
  classTree,
  DecisionTreeClassificationModel,
) {}

const regression = {
  ...numberTree,
  varianceCol: p.text("The column of the labels' variance in each row's leaf."),
};

/** A fitted {@link DecisionTreeRegressor}. */
export class DecisionTreeRegressionModel extends treeModel(
  SingleTreeModel,
  "regression.DecisionTreeRegressionModel",
  regression,
) {
  /** The mean label of the leaf that a vector ends in. */
  predict(value: Vector): number {
    return nodesOf(this).value(leafOf(this, value));
  }
}

/** A decision tree that predicts a number. Features that the metadata calls nominal or binary are split by category. */
export class DecisionTreeRegressor extends estimator(
  "regression.DecisionTreeRegressor",
  regression,
  DecisionTreeRegressionModel,
) {}
