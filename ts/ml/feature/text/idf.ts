import type { Vector } from "../../../linalg/index.js";
import { estimator, model } from "../../stage/declare.js";
import * as shared from "../../stage/shared.js";
import * as p from "../../stage/spec.js";

const params = {
  ...shared.oneColumn,
  minDocFreq: p.int(
    "The fewest documents that a term must be in to have a weight.",
    { default: 0, min: 0 },
  ),
};

/** A fitted {@link IDF}. */
export class IDFModel extends model("feature.IDFModel", params) {
  /** Each term's weight. */
  declare readonly idf: Vector;
  /** In how many documents each term is. */
  declare readonly docFreq: number[];
  /** The number of documents in the fit. */
  declare readonly numDocs: number;
}

/** Weighs each term's count by ln((documents + 1) / (documents with the term + 1)). */
export class IDF extends estimator("feature.IDF", params, IDFModel) {}
