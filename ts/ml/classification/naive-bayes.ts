import { wrongValue } from "../../errors/arguments.js";
import {
  type DenseMatrix,
  DenseVector,
  SparseVector,
  type Vector,
} from "../../linalg/index.js";
import { checkFeatures } from "../regression/linear-model.js";
import { estimator, model } from "../stage/declare.js";
import * as shared from "../stage/shared.js";
import * as p from "../stage/spec.js";
import { classOf } from "../tree/decision.js";
import { softmax } from "./softmax.js";

const params = {
  ...shared.probabilisticClassifier,
  ...shared.weightCol,
  smoothing: p.float("What is added to every count.", {
    default: 1,
    min: 0,
    below: Number.POSITIVE_INFINITY,
  }),
  modelType: p.choice(
    "The features' distribution: counts, counts judged against the other classes, 0 or 1, or any numbers.",
    ["multinomial", "complement", "bernoulli", "gaussian"],
    { default: "multinomial" },
  ),
};

/** A fitted {@link NaiveBayes}. */
export class NaiveBayesModel extends model(
  "classification.NaiveBayesModel",
  params,
) {
  /** The logarithm of each class's prior. */
  declare readonly pi: DenseVector;
  /** A row for each class: the logarithm of each feature's probability, or for a Gaussian model its mean. */
  declare readonly theta: DenseMatrix;
  /** A Gaussian model's variances, in the shape of {@link theta}. Empty for the others. */
  declare readonly sigma: DenseMatrix;
  /** The number of classes. */
  declare readonly numClasses: number;
  /** The size of a feature vector. */
  declare readonly numFeatures: number;

  /** Each class's log-likelihood for one vector, up to a constant. */
  predictRaw(value: Vector): DenseVector {
    const [kind, size] = [this.getModelType(), this.numFeatures];
    const { values } = checkFeatures(value, size);
    if (kind === "bernoulli" && !values.every((x) => x === 0 || x === 1))
      throw wrongValue("value", "a vector of zeros and ones", value);
    if (kind !== "gaussian" && !values.every((x) => x >= 0))
      throw wrongValue("value", "a vector with no negative feature", value);

    // Counts add nothing where they are 0; the other kinds read every feature.
    const counted = kind === "multinomial" || kind === "complement";
    const indices =
      counted && value instanceof SparseVector ? value.indices : undefined;
    const features = counted ? values : value.toArray();
    const term = (x: number, cell: number): number => {
      const theta = this.theta.values[cell] as number;
      if (counted) return x === 0 ? 0 : x * theta;
      if (kind === "bernoulli")
        return x === 1 ? theta : Math.log1p(-Math.exp(theta));
      const variance = this.sigma.values[cell] as number;
      return -((x - theta) ** 2 / variance + Math.log(variance)) / 2;
    };
    const raw = this.pi.values.map((prior, row) =>
      features.reduce(
        (sum, x, i) => sum + term(x, row * size + (indices?.[i] ?? i)),
        kind === "complement" ? 0 : prior,
      ),
    );
    if (kind !== "complement") return new DenseVector(raw);
    const largest = raw.reduce((a, b) => Math.max(a, b));
    const odds = raw.reduce((sum, each) => sum + Math.exp(each - largest), 0);
    return new DenseVector(raw).minus(largest + Math.log(odds));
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

/** Classifies as if the features were independent within each class. It reads the data once. */
export class NaiveBayes extends estimator(
  "classification.NaiveBayes",
  params,
  NaiveBayesModel,
) {}
