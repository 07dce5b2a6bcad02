import { estimator, model } from "../../stage/declare.js";
import { FITTED } from "../../stage/internal.js";
import * as shared from "../../stage/shared.js";
import * as p from "../../stage/spec.js";

const params = {
  ...shared.oneColumn,
  ...shared.handleInvalid(
    "an unseen category: fail, drop the row, or give it an extra index",
  ),
  maxCategories: p.int(
    "The most distinct values of a categorical feature. One with more is continuous.",
    { default: 20, min: 2 },
  ),
};

/** A fitted {@link VectorIndexer}. */
export class VectorIndexerModel extends model(
  "feature.VectorIndexerModel",
  params,
) {
  /** The size of the vectors. */
  declare readonly numFeatures: number;

  /** For each categorical feature, the index of each of its values. */
  get categoryMaps(): Map<number, Map<number, number>> {
    const features = this[FITTED].attributes.training as [number, number[]][];
    return new Map(
      features.map(([feature, values]) => [
        feature,
        new Map(values.map((value, index) => [value, index])),
      ]),
    );
  }
}

/** Marks the features with few distinct values as categorical, and numbers their values: 0 first, then in ascending order. */
export class VectorIndexer extends estimator(
  "feature.VectorIndexer",
  params,
  VectorIndexerModel,
) {}
