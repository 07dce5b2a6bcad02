// What the clustering stages share.
import type { CallOptions } from "../../backend/backend.js";
import type { DataFrame } from "../../dataframe/dataframe.js";
import { wrongType, wrongValue } from "../../errors/arguments.js";
import { type DenseVector, Vector } from "../../linalg/index.js";
import { checkSize } from "../../linalg/numbers.js";
import type { EngineModel } from "../stage/declare.js";
import { ask, describeStage } from "../stage/engine.js";
import { FITTED } from "../stage/internal.js";
import * as shared from "../stage/shared.js";
import * as p from "../stage/spec.js";
import { checkDataset } from "../stage/transformer.js";

/** The parameters of every clustering stage, with its default for `k`. */
export const clusterer = (k: number) => ({
  ...shared.featuresCol,
  ...shared.predictionCol,
  ...shared.weightCol,
  ...shared.seed,
  k: p.int("The number of clusters.", { default: k, min: 2 }),
});

/** `distanceMeasure`. */
export const distanceMeasure = {
  distanceMeasure: p.choice(
    "The distance from a row to a centre.",
    ["euclidean", "cosine"],
    { default: "euclidean" },
  ),
};

/** What the engine tells of a model with centres. */
export interface Centered {
  readonly centers: readonly DenseVector[];
  /** If so, the centres have length 1. */
  readonly cosine: boolean;
  readonly trainingCost: number;
}

/** What a fitted or loaded model knows beside its public attributes. */
export function detailsOf<T>(model: EngineModel): T {
  return model[FITTED].attributes.training as T;
}

/** The values of a vector that a model is applied to. */
export function pointOf(value: Vector, size: number): Float64Array {
  if (!(value instanceof Vector)) throw wrongType("value", "a Vector", value);
  checkSize("The vector's size", value.size, size);
  const point = value.toArray();
  if (point.every(Number.isFinite)) return point;
  throw wrongValue("value", "free of NaN and infinite values", value);
}

/** Gives the position of a point's nearest centre, among any that it is shown. The first wins a tie. */
export function nearestTo(
  point: Float64Array,
  cosine: boolean,
): (centers: readonly DenseVector[]) => number {
  const length = cosine
    ? Math.sqrt(point.reduce((sum, x) => sum + x * x, 0))
    : 1;
  if (length === 0)
    throw wrongValue(
      "value",
      "other than all zeros, to have a cosine distance",
      point,
    );
  return (centers) => {
    const distances = centers.map(({ values }) =>
      values.reduce(
        (sum, c, i) => sum + ((point[i] as number) / length - c) ** 2,
        0,
      ),
    );
    return distances.indexOf(distances.reduce((a, b) => Math.min(a, b)));
  };
}

/** The cost of a DataFrame's rows under a model with centres. */
export async function costOf(
  model: EngineModel,
  dataset: DataFrame,
  options?: CallOptions,
): Promise<number> {
  return ask(
    describeStage(model),
    "computeCost",
    [checkDataset(dataset)],
    {},
    options,
  );
}
