import type { CallOptions } from "../../backend/backend.js";
import type { DataFrame } from "../../dataframe/dataframe.js";
import { paramsAndOptions } from "./estimator.js";
import { checkParamMap, type ParamMap } from "./param.js";
import { Params, withParams } from "./params.js";
import { checkDataset } from "./transformer.js";

/** Scores a model's output. To write your own, extend it and define `_evaluate`. */
export abstract class Evaluator extends Params {
  /** The metric. `params` overrides parameters for this call. */
  evaluate(dataset: DataFrame, options?: CallOptions): Promise<number>;
  evaluate(
    dataset: DataFrame,
    params: ParamMap | undefined,
    options?: CallOptions,
  ): Promise<number>;
  async evaluate(
    dataset: DataFrame,
    second?: unknown,
    third?: unknown,
  ): Promise<number> {
    const [params, options] = paramsAndOptions("evaluate", second, third);
    return withParams(this, checkParamMap("params", params))._evaluate(
      checkDataset(dataset),
      options,
    );
  }

  /** Whether a larger metric means a better model. */
  isLargerBetter(): boolean {
    return true;
  }

  protected abstract _evaluate(
    dataset: DataFrame,
    options: CallOptions,
  ): number | Promise<number>;
}
