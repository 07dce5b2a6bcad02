import * as F from "tindra/functions";
import { expect, test } from "vitest";
import { rowsOf, testSession } from "../session/fixtures.js";

const spark = testSession();

test("the first and last rows come in order", async () => {
  const df = spark.range(10, 0, -2);
  expect([await df.first(), await df.head(2), await df.tail(1)]).toEqual([
    { id: 10 },
    [{ id: 10 }, { id: 8 }],
    [{ id: 2 }],
  ]);
  expect([
    await df.limit(0).head(),
    await df.limit(0).isEmpty(),
    await df.isEmpty(),
  ]).toEqual([null, true, false]);
});

test("a DataFrame without columns still has rows", async () => {
  expect(await rowsOf(spark.range(2).drop("id"))).toEqual([[], []]);
});

test("for await streams a result far larger than memory, and can leave early", async () => {
  let expected = 0;
  for await (const row of spark.range(2 ** 50)) {
    if (row.id !== expected || ++expected === 300_000) break;
  }
  expect(expected).toBe(300_000);
});

test("foreach waits for each call", async () => {
  const seen: unknown[] = [];
  await spark
    .range(3)
    .foreach(async ({ id }) => seen.push(await Promise.resolve(id)));
  expect(seen).toEqual([0, 1, 2]);
});

test("a chain of 10,000 steps runs", async () => {
  let df = spark.range(2);
  for (let i = 0; i < 10_000; i++)
    df = df.withColumn("id", F.col("id").plus(1));
  expect(await rowsOf(df)).toEqual([[10_000], [10_001]]);
});

test("an expression 3,000 deep runs and prints", async () => {
  let sum = F.col("id");
  for (let i = 0; i < 3000; i++) sum = sum.plus(1);
  expect(await rowsOf(spark.range(1).select(sum.alias("sum")))).toEqual([
    [3000],
  ]);
  expect(String(sum)).toContain("…");
});
