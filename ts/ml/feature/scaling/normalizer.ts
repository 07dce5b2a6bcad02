import { transformer } from "../../stage/declare.js";
import * as shared from "../../stage/shared.js";
import * as p from "../../stage/spec.js";

/** Scales each vector to a norm of 1. */
export class Normalizer extends transformer("feature.Normalizer", {
  ...shared.oneColumn,
  p: p.float("Which norm: 1, 2, Infinity or any between.", {
    default: 2,
    min: 1,
  }),
}) {}
