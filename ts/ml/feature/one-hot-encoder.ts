import type { DataFrame } from "../../dataframe/dataframe.js";
import { estimator, model } from "../stage/declare.js";
import { derive, describeStage } from "../stage/engine.js";
import type { ParamMap } from "../stage/param.js";
import * as shared from "../stage/shared.js";
import * as p from "../stage/spec.js";
import { checkDataset } from "../stage/transformer.js";

const params = {
  ...shared.oneOrMoreColumns,
  dropLast: p.flag(
    "Whether the last category is all zeros, with no slot of its own.",
    { default: true },
  ),
  handleInvalid: p.choice(
    "What to do with an index that the fit did not cover: fail, or give it an extra category.",
    ["error", "keep"],
    {
      default: "error",
    },
  ),
};

/** A fitted {@link OneHotEncoder}. */
export class OneHotEncoderModel extends model(
  "feature.OneHotEncoderModel",
  params,
) {
  /** The number of categories of each input. */
  declare readonly categorySizes: number[];
}

/** Turns category indices into vectors with a single 1. */
export class OneHotEncoder extends estimator(
  "feature.OneHotEncoder",
  params,
  OneHotEncoderModel,
) {
  /** Encodes without a fit, as Spark 2 did. The sizes come from this DataFrame's metadata, or else its values. */
  transform(dataset: DataFrame, params?: ParamMap): DataFrame {
    const stage = {
      ...describeStage(this.copy(params)),
      class: "UnfittedOneHotEncoder",
    };
    return derive(checkDataset(dataset).sparkSession, stage, "transform", [
      dataset,
    ]);
  }
}
