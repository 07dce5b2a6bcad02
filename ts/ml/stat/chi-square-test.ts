import type { DataFrame } from "../../dataframe/dataframe.js";
import { checkBoolean, checkString } from "../../errors/arguments.js";
import { bareStage, derive } from "../stage/engine.js";
import { checkDataset } from "../stage/transformer.js";

/** Pearson's test of whether each categorical feature is independent of the label. */
export const ChiSquareTest = Object.freeze({
  /**
   * One row of `pValues`, `degreesOfFreedom` and `statistics`. With `flatten`, a row for each feature, of
   * `featureIndex`, `pValue`, `degreesOfFreedom` and `statistic`.
   */
  test(
    dataset: DataFrame,
    featuresCol: string,
    labelCol: string,
    flatten = false,
  ): DataFrame {
    const stage = bareStage("ChiSquareTest", {
      featuresCol: checkString("featuresCol", featuresCol),
      labelCol: checkString("labelCol", labelCol),
      flatten: checkBoolean("flatten", flatten),
    });
    return derive(checkDataset(dataset).sparkSession, stage, "test", [dataset]);
  },
});
