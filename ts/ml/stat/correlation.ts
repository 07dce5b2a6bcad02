import type { DataFrame } from "../../dataframe/dataframe.js";
import { checkString } from "../../errors/arguments.js";
import { bareStage, derive } from "../stage/engine.js";
import { choice } from "../stage/spec.js";
import { checkDataset } from "../stage/transformer.js";

const methods = choice("", ["pearson", "spearman"]);

/** The correlations between the features of a vector column. */
export const Correlation = Object.freeze({
  /** One row with the matrix, in a column named like `pearson(features)`. A constant feature's correlations are NaN. */
  corr(
    dataset: DataFrame,
    column: string,
    method: "pearson" | "spearman" = "pearson",
  ): DataFrame {
    const stage = bareStage("Correlation", {
      column: checkString("column", column),
      method: methods.check("method", method),
    });
    return derive(checkDataset(dataset).sparkSession, stage, "corr", [dataset]);
  },
});
