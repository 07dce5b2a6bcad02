import type { CallOptions } from "../../backend/backend.js";
import type { DataFrame } from "../../dataframe/dataframe.js";
import { unsupported } from "../../errors/refusal.js";
import { DenseVector, type Vector } from "../../linalg/index.js";
import { estimator } from "../stage/declare.js";
import { ask, describeStage } from "../stage/engine.js";
import { SAVE } from "../stage/internal.js";
import type { Extras, Folder } from "../stage/persistence.js";
import * as shared from "../stage/shared.js";
import * as p from "../stage/spec.js";
import { classOf, shares } from "./decision.js";
import { DecisionTreeRegressionModel } from "./decision-tree.js";
import { boosting } from "./params.js";
import { EnsembleModel, membersOf, treeModel } from "./tree-model.js";

/** A model of gradient-boosted trees. */
export class BoostedModel extends EnsembleModel {
  /** The trees, in the order that they were grown. */
  get trees(): readonly DecisionTreeRegressionModel[] {
    return membersOf(this, DecisionTreeRegressionModel);
  }

  /** The number of trees. */
  getNumTrees(): number {
    return this.treeWeights.length;
  }
}

/** The trees' weighted predictions, summed into scores that the trees take in turn. */
function scoresOf(
  model: BoostedModel,
  value: Vector,
  count: number,
): Float64Array {
  const scores = new Float64Array(count);
  model.trees.forEach((tree, i) => {
    scores[i % count] =
      (scores[i % count] as number) +
      tree.predict(value) * (model.treeWeights[i] as number);
  });
  return scores;
}

const LOSS = "The loss that is minimised.";

const classification = {
  ...shared.probabilisticClassifier,
  ...boosting,
  lossType: p.choice(LOSS, ["logistic"], {
    default: "logistic",
    anyCase: true,
  }),
};

/** A fitted {@link GBTClassifier}. With over two classes, each iteration has a tree for each class in turn. */
export class GBTClassificationModel extends treeModel(
  BoostedModel,
  "classification.GBTClassificationModel",
  classification,
) {
  /** The number of classes. */
  declare readonly numClasses: number;

  /** The mean loss on a DataFrame after each iteration. */
  evaluateEachIteration(
    dataset: DataFrame,
    options?: CallOptions,
  ): Promise<number[]> {
    return ask(
      describeStage(this),
      "evaluateEachIteration",
      [dataset],
      { loss: "logistic" },
      options,
    );
  }

  /** Each class's score for one vector. */
  predictRaw(value: Vector): DenseVector {
    if (this.numClasses > 2)
      return new DenseVector(scoresOf(this, value, this.numClasses));
    const [score = 0] = scoresOf(this, value, 1);
    return new DenseVector([-score, score]);
  }

  /** Each class's probability for one vector. */
  predictProbability(value: Vector): DenseVector {
    const raw = this.predictRaw(value).values;
    if (this.numClasses === 2) {
      const first = 1 / (1 + Math.exp(-2 * (raw[0] as number)));
      return new DenseVector([first, 1 - first]);
    }
    const largest = raw.reduce((a, b) => Math.max(a, b));
    return shares(raw.map((score) => Math.exp(score - largest)));
  }

  /** The class of one vector. */
  predict(value: Vector): number {
    return classOf(this, value);
  }

  /** @internal */
  override async [SAVE](folder: Folder): Promise<Extras> {
    if (this.numClasses === 2) return super[SAVE](folder);
    throw unsupported(
      `saving a GBTClassificationModel of ${this.numClasses} classes`,
      "Spark's format holds only two. Use OneVsRest or RandomForestClassifier for a model to save.",
    );
  }
}

/** Gradient-boosted trees for two or more classes. Spark has them for two only. */
export class GBTClassifier extends estimator(
  "classification.GBTClassifier",
  classification,
  GBTClassificationModel,
) {}

const regression = {
  ...boosting,
  lossType: p.choice(LOSS, ["squared", "absolute"], {
    default: "squared",
    anyCase: true,
  }),
};

/** A fitted {@link GBTRegressor}. */
export class GBTRegressionModel extends treeModel(
  BoostedModel,
  "regression.GBTRegressionModel",
  regression,
) {
  /** The mean loss on a DataFrame after each iteration. */
  async evaluateEachIteration(
    dataset: DataFrame,
    loss: "squared" | "absolute",
    options?: CallOptions,
  ): Promise<number[]> {
    const values = { loss: regression.lossType.check("loss", loss) };
    return ask(
      describeStage(this),
      "evaluateEachIteration",
      [dataset],
      values,
      options,
    );
  }

  /** The prediction for one vector. */
  predict(value: Vector): number {
    return scoresOf(this, value, 1)[0] as number;
  }
}

/** Gradient-boosted trees that predict a number. */
export class GBTRegressor extends estimator(
  "regression.GBTRegressor",
  regression,
  GBTRegressionModel,
) {}
