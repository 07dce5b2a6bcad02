import { transformer } from "../../stage/declare.js";
import * as shared from "../../stage/shared.js";
import * as p from "../../stage/spec.js";

/** Multiplies each feature by its own factor. */
export class ElementwiseProduct extends transformer(
  "feature.ElementwiseProduct",
  {
    ...shared.oneColumn,
    scalingVec: p.vector("The factor of each feature."),
  },
) {}

/** Gives every product of one feature from each input. A nominal feature is one-hot encoded first. */
export class Interaction extends transformer("feature.Interaction", {
  ...shared.inputCols,
  ...shared.outputCol,
}) {}

/** Gives every product of a vector's features up to a degree: (x, y) becomes (x, x², y, xy, y²). */
export class PolynomialExpansion extends transformer(
  "feature.PolynomialExpansion",
  {
    ...shared.oneColumn,
    degree: p.int("The most factors in a product.", { default: 2, min: 1 }),
  },
) {}
