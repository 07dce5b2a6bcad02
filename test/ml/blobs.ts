import type { DataFrame, SparkSession } from "tindra";
import { VectorAssembler } from "tindra/ml/feature";

/** Sixty rows in three groups that lie far apart: `label`, the `features` `x` and `y`, a weight `w` and a poor `guess`. */
export function blobs(spark: SparkSession): DataFrame {
  const rows = spark
    .range(60)
    .selectExpr(
      "id",
      "double(id % 3) AS label",
      "double(id * id % 7 % 3) AS guess",
      "id % 3 * 10 + id * 7 % 11 / 4 + 1 AS x",
      "id % 3 % 2 * 12 + id * 5 % 13 / 3 + 1 AS y",
      "1 + id % 4 / 2 AS w",
    );
  return new VectorAssembler({
    inputCols: ["x", "y"],
    outputCol: "features",
  }).transform(rows);
}
