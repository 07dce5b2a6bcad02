import { transformer } from "../../stage/declare.js";
import * as shared from "../../stage/shared.js";
import * as p from "../../stage/spec.js";

/** Gives 1 for a number above a threshold and 0 for any other, in numeric or vector columns. */
export class Binarizer extends transformer("feature.Binarizer", {
  ...shared.oneOrMoreColumns,
  threshold: p.float("The largest value that becomes 0.", { default: 0 }),
  thresholds: p.floats("A threshold for each of `inputCols`."),
}) {}
