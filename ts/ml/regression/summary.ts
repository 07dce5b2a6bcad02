// What the regressions' summaries share.
import type { CallOptions } from "../../backend/backend.js";
import type { DataFrame } from "../../dataframe/dataframe.js";
import { SparkError } from "../../errors/spark-error.js";
import type { EngineModel } from "../stage/declare.js";
import { ask, describeStage } from "../stage/engine.js";

/** Tests that each coefficient is zero. Each list has the intercept last, if one was fitted. */
export interface Tests {
  readonly coefficientStandardErrors: number[];
  readonly tValues: number[];
  readonly pValues: number[];
}

/** What a summary is made from. */
export type Measured<Figures> = Figures & {
  /** The model, with a name for its predictions. */
  readonly model: EngineModel;
  readonly predictions: DataFrame;
  readonly tests: Tests | null;
};

/** Runs a model on a DataFrame and measures it. Only `summary`, which is for the training data, has tests. */
export async function measure<Figures>(
  given: EngineModel,
  method: "summary" | "evaluate",
  dataset: DataFrame,
  options: CallOptions = {},
): Promise<Measured<Figures>> {
  const model = given.copy();
  if (model.getOrDefault("predictionCol") === "")
    model.set("predictionCol", `${model.uid}_predictionCol`);
  const predictions = model.transform(dataset);
  const stage = describeStage(model);
  const found = await ask<Measured<Figures>>(
    stage,
    method,
    [predictions],
    {},
    options,
  );
  return { ...found, model, predictions };
}

/** The tests, or the error that says why there are none. `needs` adds to the conditions that all models have. */
export function available(tests: Tests | null, needs = ""): Tests {
  if (tests) return tests;
  throw new SparkError(
    "ML_NO_STANDARD_ERRORS",
    `This fit has no standard errors. No feature may be constant or a combination of the others${needs}.`,
  );
}
