// From one row's raw predictions to its class.
import { wrongValue } from "../../errors/arguments.js";
import { DenseVector, type Vector } from "../../linalg/index.js";
import type { Params } from "../stage/params.js";

/** Weights as shares of their sum, or left as zeros. */
export function shares(weights: Float64Array): DenseVector {
  const total = weights.reduce((a, b) => a + b, 0);
  return new DenseVector(weights.map((weight) => weight / (total || 1)));
}

interface Classifier extends Params {
  predictRaw(value: Vector): DenseVector;
  predictProbability(value: Vector): DenseVector;
}

/** The first class with the largest raw prediction, or with `thresholds` the largest probability against its own. */
export function classOf(model: Classifier, value: Vector): number {
  const thresholds = model.isSet("thresholds")
    ? model.getOrDefault<number[]>("thresholds")
    : undefined;
  const merits = thresholds
    ? model
        .predictProbability(value)
        .values.map((probability, i) => probability / (thresholds[i] as number))
    : model.predictRaw(value).values;
  if (thresholds && thresholds.length !== merits.length)
    throw wrongValue(
      "thresholds",
      `one value for each of ${merits.length} classes`,
      thresholds,
    );
  return merits.reduce(
    (best, merit, i) =>
      merit > (merits[best] as number) || Number.isNaN(merits[best]) ? i : best,
    0,
  );
}
