// How the time to build, plan and run a query grows with the plan. The data is tiny, so this is nearly all planning.
import { SparkSession } from "tindra";
import * as F from "tindra/functions";
import { timed } from "./measure.mjs";

const upTo = (count) => Array.from({ length: count }, (_, i) => i);

export async function planning() {
  const spark = SparkSession.builder.create();
  const seed = () => spark.range(3).toDF("c0");
  const row = (width) =>
    Object.fromEntries(upTo(width).map((i) => [`c${i}`, i]));
  // Each shape has its sizes, a query, and the last value of the query's first row.
  const shapes = {
    "withColumn, a new column each": [
      [100, 1000],
      (n) =>
        upTo(n).reduce(
          (df, i) => df.withColumn(`c${i + 1}`, df.col(`c${i}`).plus(1)),
          seed(),
        ),
      (n) => n,
    ],
    "withColumn, one column": [
      [100, 1000],
      (n) =>
        upTo(n).reduce(
          (df) => df.withColumn("c0", F.col("c0").plus(1)),
          seed(),
        ),
      (n) => n,
    ],
    union: [
      [100, 1000],
      (n) =>
        upTo(n)
          .reduce((df) => df.union(seed()), seed())
          .agg(F.sum("c0")),
      (n) => 3 * (n + 1),
    ],
    "wide table": [
      [200, 2000],
      (n) =>
        spark
          .createDataFrame([row(n)])
          .filter("c1 > 0")
          .select(upTo(n).map((i) => F.col(`c${i}`).times(2).alias(`d${i}`))),
      (n) => 2 * (n - 1),
    ],
  };

  let right = true;
  for (const [name, [sizes, query, expected]] of Object.entries(shapes)) {
    const times = [];
    for (const size of sizes) {
      const { milliseconds, result } = await timed(9, () =>
        query(size).collect(),
      );
      right &&= [...result[0]].at(-1) === expected(size);
      times.push(milliseconds);
    }
    const each = sizes
      .map((size, i) => `${size}: ${times[i].toFixed(1)} ms`)
      .join(", ");
    console.log(
      `planning  ${name.padEnd(30)} ${each} (${(times[1] / times[0]).toFixed(1)}× for 10× the size)`,
    );
  }

  await spark
    .createDataFrame(upTo(100).map((i) => ({ key: i % 5, value: i })))
    .createTempView("t");
  const small = await timed(201, () =>
    spark
      .sql(
        "SELECT key, sum(value) FROM t WHERE value > 9 GROUP BY key ORDER BY key",
      )
      .collect(),
  );
  console.log(
    `planning  ${"a small SQL query".padEnd(30)} ${small.milliseconds.toFixed(2)} ms`,
  );
  await spark.stop();
  if (!right) console.log("planning: a result is wrong");
  return right;
}
