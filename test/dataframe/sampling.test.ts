import type { DataFrame } from "tindra";
import * as F from "tindra/functions";
import { expect, test } from "vitest";
import { rowsOf, testSession } from "../session/fixtures.js";

const spark = testSession();
const ids = async (df: DataFrame) =>
  (await rowsOf(df.select("id"))).flat() as number[];

test("splits are disjoint and complete, even without a seed", async () => {
  const parts = await Promise.all(
    spark.range(5000).randomSplit([1, 0, 2, 7]).map(ids),
  );
  expect(parts.flat().sort((a, b) => a - b)).toEqual(
    await ids(spark.range(5000)),
  );
  expect(parts[1]).toEqual([]);
  expect(parts[3]?.length).toBeGreaterThan(3000);
});

test("without a seed, a DataFrame is the same at every action, and differs from the next one", async () => {
  const draw = () =>
    spark
      .range(200)
      .sample(0.5)
      .select(
        F.rand(),
        F.randn(),
        F.uuid(),
        F.shuffle(F.array("id", F.lit(-1))),
      );
  const df = draw();
  expect(await rowsOf(df)).toEqual(await rowsOf(df));
  expect(await rowsOf(draw())).not.toEqual(await rowsOf(df));
});

test("every spelling of sample picks Spark's rows", async () => {
  const df = spark.range(12);
  for (const sample of [
    df.sample(0.4, 11),
    df.sample(false, 0.4, 11n),
    df.sample({ fraction: 0.4, seed: 11 }),
    df.sample(0.4, { seed: 11 }),
  ]) {
    expect(await ids(sample)).toEqual([0, 1, 2, 4, 7, 8, 10]);
  }
});

test("sampleBy picks Spark's rows, and leaves out other strata", async () => {
  const df = spark.range(24).withColumn("key", F.col("id").mod(3));
  expect(
    await ids(
      df.sampleBy(
        "key",
        new Map([
          [0, 0.3],
          [1, 0.8],
        ]),
        5,
      ),
    ),
  ).toEqual([0, 1, 4, 6, 9, 10, 13, 15, 16, 19, 22]);
});
