import { transformer } from "../../stage/declare.js";
import * as shared from "../../stage/shared.js";
import * as p from "../../stage/spec.js";

const distinct = [
  "free of repeats",
  (items: readonly unknown[]) => new Set(items).size === items.length,
] as const;

/** Keeps some features of a vector: those of `indices`, then those of `names`. */
export class VectorSlicer extends transformer("feature.VectorSlicer", {
  ...shared.oneColumn,
  indices: p.ints("The positions of the features to keep.", {
    default: Object.freeze([]),
    min: 0,
    rule: distinct,
  }),
  names: p.texts(
    "The names of the features to keep, as the input's metadata gives them.",
    { default: Object.freeze([]), rule: distinct },
  ),
}) {}
