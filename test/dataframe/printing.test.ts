// Expected texts are those of PySpark 4.3.
import { inspect } from "node:util";
import { type Column, Window } from "tindra";
import * as F from "tindra/functions";
import { expect, test } from "vitest";
import { printed, testSession } from "../session/fixtures.js";

const spark = testSession();
const a = F.col("a");

test.each<[string, Column]>([
  ["!(=(a, 1))", a.neq(1)],
  ["and(>=(a, 1), <=(a, 2))", a.between(1, 2)],
  ["CAST(a AS INT) AS b", a.cast("int").alias("b")],
  ["`a.b`.c['x'] DESC NULLS LAST", F.col("`a.b`.c").getField("x").desc()],
  [
    "CASE WHEN >(a, 1) THEN 'x' ELSE NULL END",
    F.when(a.gt(1), "x").otherwise(null),
  ],
  [
    "sum(a) OVER (PARTITION BY b ORDER BY c ASC NULLS FIRST ROWS BETWEEN -1 AND CURRENT ROW)",
    F.sum(a).over(Window.partitionBy("b").orderBy("c").rowsBetween(-1, 0)),
  ],
])("a Column prints as %s", (text, column) => {
  expect(inspect(column)).toBe(`Column<'${text}'>`);
  expect(`${column}`).toBe(`Column<'${text}'>`);
});

test("a DataFrame prints its columns once they are known, and its steps until then", async () => {
  const df = spark.range(3).filter("id > 0");
  expect(inspect(df)).toBe("DataFrame<range → filter>");
  await df.schema();
  expect(inspect(df)).toBe("DataFrame[id: bigint]");
  expect(inspect(spark.createDataFrame([{ tags: ["a"] }]))).toBe(
    "DataFrame[tags: array<string>]",
  );
});

test("show takes its arguments by position or by name", async () => {
  const df = spark.createDataFrame([["abcdef"], ["x"]], ["s"]);
  const cut = "+---+\n|  s|\n+---+\n|abc|\n+---+\nonly showing top 1 row";
  expect((await printed(() => df.show(1, 3))).trimEnd()).toBe(cut);
  expect((await printed(() => df.show(1, { truncate: 3 }))).trimEnd()).toBe(
    cut,
  );
  expect(await printed(() => df.show({ truncate: false }))).toContain(
    "|x     |",
  );
});

test("printSchema draws the tree", async () => {
  expect(
    await printed(() =>
      spark.range(1).select(F.array("id").alias("ids")).printSchema(),
    ),
  ).toBe(
    "root\n |-- ids: array (nullable = false)\n |    |-- element: long (containsNull = false)\n",
  );
});
