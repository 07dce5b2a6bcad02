import * as p from "../stage/spec.js";

/** `relativeError`, for a stage that finds approximate quantiles. */
export const relativeError = {
  relativeError: p.float(
    "How far a quantile's rank may be off, as a share of the rows. 0 is exact.",
    { default: 0.001, min: 0, max: 1 },
  ),
};
