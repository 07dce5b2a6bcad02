import { DataFrame } from "../../dataframe/dataframe.js";
import { wrongType } from "../../errors/arguments.js";
import { checkParamMap, type ParamMap } from "./param.js";
import { Params, withParams } from "./params.js";

/** Checks for a DataFrame. */
export function checkDataset(dataset: unknown): DataFrame {
  if (dataset instanceof DataFrame) return dataset;
  throw wrongType("dataset", "a DataFrame", dataset);
}

/** A stage that turns one DataFrame into another. To write your own, extend it and define `_transform`. */
export abstract class Transformer extends Params {
  /** The transformed DataFrame. `params` overrides parameters for this call. */
  transform(dataset: DataFrame, params?: ParamMap): DataFrame {
    const stage =
      params === undefined
        ? this
        : withParams(this, checkParamMap("params", params));
    return stage._transform(checkDataset(dataset));
  }

  protected abstract _transform(dataset: DataFrame): DataFrame;
}
