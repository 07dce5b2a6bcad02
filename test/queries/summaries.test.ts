import * as F from "tindra/functions";
import { gives, none, spark, staff } from "./fixtures.js";

gives(
  "describe covers numbers and text",
  staff.describe(),
  "summary: string, id: string, name: string, dept: string, pay: string",
  "count, 5, 5, 4, 4 | mean, 3.0, NULL, 15.0, 300.0 | stddev, 1.5811388300841898, NULL, 5.773502691896257, 163.29931618554522 | min, 1, Ann, 10, 100 | max, 5, Ed, 20, 500",
);

gives(
  "describe of no rows",
  none.describe("id", "name"),
  "summary: string, id: string, name: string",
  "count, 0, 0 | mean, NULL, NULL | stddev, NULL, NULL | min, NULL, NULL | max, NULL, NULL",
);

gives(
  "summary takes percentiles",
  staff
    .select(
      "pay",
      F.col("id").cast("string"),
      F.col("id").cast("decimal(4,1)").alias("d"),
      F.lit(true),
    )
    .summary("33%", "mean", "max", "count_distinct"),
  "summary: string, pay: string, id: string, d: string",
  "33%, 300, 2.0, 2.0 | mean, 300.0, 3.0, 3.00000 | max, 500, 5, 5.0 | count_distinct, 3, 5, 5",
);

gives(
  "crosstab counts pairs",
  staff.crosstab("dept", "pay"),
  "dept_pay: string, 100: bigint!, 300: bigint!, 500: bigint!, null: bigint!",
  "10, 0, 1, 1, 0 | 20, 0, 1, 0, 1 | null, 1, 0, 0, 0",
);

gives(
  "freqItems finds the common values",
  staff
    .freqItems(["pay", "dept"], 0.3)
    .select(F.sort_array("pay_freqItems"), F.sort_array("dept_freqItems")),
  "sort_array(pay_freqItems, true): array<int>!, sort_array(dept_freqItems, true): array<int>!",
  "[300], [null, 10, 20]",
);

gives(
  "a rollup names its totals null",
  staff
    .rollup("dept", F.col("pay").gt(300))
    .agg(F.sum("dept"), F.grouping("dept"), F.grouping_id()),
  "dept: int, (pay > 300): boolean, sum(dept): bigint, grouping(dept): tinyint!, grouping_id(): bigint!",
  "10, true, 10, 0, 0 | 10, NULL, 20, 0, 1 | NULL, NULL, 60, 1, 3 | 10, false, 10, 0, 0 | 20, false, 20, 0, 0 | 20, NULL, 40, 0, 1 | 20, NULL, 20, 0, 0 | NULL, false, NULL, 0, 0 | NULL, NULL, NULL, 0, 1",
);

gives(
  "groupingSets groups by each set",
  staff.groupingSets([["dept"], []], "dept").count(),
  "dept: int, count: bigint!",
  "10, 2 | NULL, 5 | 20, 2 | NULL, 1",
);

gives(
  "a rollup of no rows",
  none.rollup("dept").count(),
  "dept: int, count: bigint!",
  "",
);

gives(
  "agg of no rows gives one row",
  none.agg(F.count("*"), F.sum("pay"), F.collect_list("name")),
  "count(1): bigint!, sum(pay): bigint, collect_list(name): array<string>!",
  "0, NULL, []",
);

gives(
  "the shortcuts take every numeric column, keys too",
  staff.groupBy("dept").max(),
  "dept: int, max(id): int, max(dept): int, max(pay): int",
  "10, 2, 10, 500 | 20, 4, 20, 300 | NULL, 5, NULL, 100",
);

gives(
  "a repeated key is shown twice",
  staff.groupBy("dept", "dept", F.lit(1)).count(),
  "dept: int, dept: int, 1: int!, count: bigint!",
  "10, 10, 1, 2 | 20, 20, 1, 2 | NULL, NULL, 1, 1",
);

gives(
  "a time window is a key",
  spark
    .sql("SELECT timestamp_seconds(id * 200) AS t FROM range(4)")
    .groupBy(F.window("t", "10 minutes", "5 minutes"))
    .count(),
  "window: struct<start:timestamp,end:timestamp>, count: bigint!",
  "{1970-01-01 00:00:00, 1970-01-01 00:10:00}, 3 | {1969-12-31 23:55:00, 1970-01-01 00:05:00}, 2 | {1970-01-01 00:05:00, 1970-01-01 00:15:00}, 2 | {1970-01-01 00:10:00, 1970-01-01 00:20:00}, 1",
);

gives(
  "an aliased time window is a column",
  spark
    .sql("SELECT timestamp_seconds(nullif(id, 0)) AS t FROM range(2)")
    .withColumn("w", F.window("t", "2 seconds", "1 second")),
  "t: timestamp, w: struct<start:timestamp,end:timestamp>",
  "1970-01-01 00:00:01, {1970-01-01 00:00:01, 1970-01-01 00:00:03} | 1970-01-01 00:00:01, {1970-01-01 00:00:00, 1970-01-01 00:00:02}",
);
