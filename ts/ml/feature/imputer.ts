import type { DataFrame } from "../../dataframe/dataframe.js";
import { estimator, model } from "../stage/declare.js";
import * as shared from "../stage/shared.js";
import * as p from "../stage/spec.js";
import { relativeError } from "./relative-error.js";

const params = {
  ...shared.oneOrMoreColumns,
  ...relativeError,
  strategy: p.choice(
    "The statistic of the column that replaces a missing value.",
    ["mean", "median", "mode"],
    { default: "mean" },
  ),
  missingValue: p.float(
    "The value that counts as missing, as null always does.",
    { default: Number.NaN },
  ),
};

/** A fitted {@link Imputer}. */
export class ImputerModel extends model("feature.ImputerModel", params) {
  /** One row, with the replacement for each input column. */
  declare readonly surrogateDF: DataFrame;
}

/** Fills the missing values of numeric columns. An output has its input's type, so a mean in an integer column is truncated. */
export class Imputer extends estimator(
  "feature.Imputer",
  params,
  ImputerModel,
) {}
