import type { CallOptions } from "../../backend/backend.js";
import type { DataFrame } from "../../dataframe/dataframe.js";
import { DenseVector, type Vector } from "../../linalg/index.js";
import { checkFeatures } from "../regression/linear-model.js";
import { estimator, model, trainingOf } from "../stage/declare.js";
import { FITTED } from "../stage/internal.js";
import * as shared from "../stage/shared.js";
import * as p from "../stage/spec.js";
import { classOf } from "../tree/decision.js";
import { softmax } from "./softmax.js";
import {
  ClassificationSummary,
  extended,
  historyOf,
  measure,
  type TrainingHistory,
} from "./summary.js";

const params = {
  ...shared.probabilisticClassifier,
  ...shared.maxIter(100),
  ...shared.tol(1e-6),
  ...shared.seed,
  layers: p.ints("The size of each layer, from the features to the classes.", {
    min: 1,
    rule: ["a list of at least two sizes", (sizes) => sizes.length > 1],
  }),
  solver: p.choice(
    "The solver: L-BFGS, or gradient descent.",
    ["l-bfgs", "gd"],
    { default: "l-bfgs" },
  ),
  stepSize: p.float("The step of gradient descent.", {
    default: 0.03,
    above: 0,
  }),
  initialWeights: p.vector(
    "The weights to start from, in the order of a model's `weights`.",
  ),
  blockSize: p.int(
    "How a cluster stacks rows. It has no effect on one machine.",
    { default: 128, min: 1 },
  ),
};

/** A perceptron's results on one DataFrame. */
export class MultilayerPerceptronClassificationSummary extends ClassificationSummary {}

/** A perceptron's results on its training data. */
export class MultilayerPerceptronClassificationTrainingSummary extends extended(
  MultilayerPerceptronClassificationSummary,
)<TrainingHistory>() {}

/** A fitted {@link MultilayerPerceptronClassifier}. */
export class MultilayerPerceptronClassificationModel extends model(
  "classification.MultilayerPerceptronClassificationModel",
  params,
  "classification.MultilayerPerceptronClassifier",
) {
  /** For each layer in turn: the weights that leave each of its inputs, and then its biases. */
  declare readonly weights: DenseVector;
  /** The number of classes. */
  declare readonly numClasses: number;
  /** The size of a feature vector. */
  declare readonly numFeatures: number;

  /** Whether there is a training summary. A loaded model has none. */
  get hasSummary(): boolean {
    return this[FITTED].dataset !== undefined;
  }

  /** The results on the training data. */
  async summary(
    options?: CallOptions,
  ): Promise<MultilayerPerceptronClassificationTrainingSummary> {
    const { dataset, training } = trainingOf<TrainingHistory>(this);
    return new MultilayerPerceptronClassificationTrainingSummary(
      await measure(this, dataset, undefined, options),
      historyOf(training.objectiveHistory),
    );
  }

  /** The results on another DataFrame. */
  async evaluate(
    dataset: DataFrame,
    options?: CallOptions,
  ): Promise<MultilayerPerceptronClassificationSummary> {
    return new MultilayerPerceptronClassificationSummary(
      await measure(this, dataset, undefined, options),
    );
  }

  /** The last layer's outputs for one vector, before the softmax. */
  predictRaw(value: Vector): DenseVector {
    let units = checkFeatures(value, this.numFeatures).toArray();
    let weights = this.weights.values;
    for (const [depth, size] of this.getLayers().slice(1).entries()) {
      const inputs =
        depth === 0 ? units : units.map((x) => 1 / (1 + Math.exp(-x)));
      const [table, end] = [weights, (inputs.length + 1) * size];
      units = table
        .slice(end - size, end)
        .map((bias, unit) =>
          inputs.reduce(
            (sum, x, i) => sum + x * (table[i * size + unit] as number),
            bias,
          ),
        );
      weights = weights.subarray(end);
    }
    return new DenseVector(units);
  }

  /** Each class's probability for one vector. */
  predictProbability(value: Vector): DenseVector {
    return softmax(this.predictRaw(value));
  }

  /** The class of one vector. */
  predict(value: Vector): number {
    return classOf(this, value);
  }
}

/** A neural network of sigmoid layers under a softmax. */
export class MultilayerPerceptronClassifier extends estimator(
  "classification.MultilayerPerceptronClassifier",
  params,
  MultilayerPerceptronClassificationModel,
) {}
