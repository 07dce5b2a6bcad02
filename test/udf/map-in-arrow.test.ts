import { setTimeout } from "node:timers/promises";
import { type RecordBatch, tableFromArrays } from "apache-arrow";
import * as F from "tindra/functions";
import { expect, test, vi } from "vitest";
import { failure, rowsOf, testSession } from "../session/fixtures.js";

const spark = testSession();

test("batches that are passed on keep their rows and order", async () => {
  const df = spark
    .range(50_000)
    .select(
      "id",
      F.col("id").cast("string").alias("s"),
      F.array("id").alias("a"),
    );
  expect(
    await rowsOf(df.mapInArrow((batches) => batches, await df.schema())),
  ).toEqual(await rowsOf(df));
});

test("the function may yield any number of tables, whose columns are found by name and cast", async () => {
  const sizes = spark.range(20_000).mapInArrow(async function* (batches) {
    let rows = 0;
    for await (const batch of batches) rows += batch.numRows;
    yield tableFromArrays({ rows: Int32Array.of(), what: Int32Array.of() });
    yield tableFromArrays({ rows: Int32Array.of(rows), what: ["all"] });
  }, "what string, rows double");
  expect(await rowsOf(sizes)).toEqual([["all", 20_000]]);
  expect(await sizes.count()).toBe(1);
});

test("a reader that waits holds the function back, and one that leaves ends it", async () => {
  let [read, ended] = [0, false];
  const passed = spark.range(1e12).mapInArrow(async function* (batches) {
    try {
      for await (const batch of batches) {
        read += batch.numRows;
        yield batch;
      }
    } finally {
      ended = true;
    }
  }, "id bigint");
  for await (const _ of passed) {
    for (let before = -1; before !== read; await setTimeout(200)) before = read;
    break;
  }
  expect(read).toBeLessThan(1_000_000);
  await vi.waitFor(() => expect(ended).toBe(true), 5000);
});

test("failures name their side", async () => {
  const df = spark.range(3);
  const run = (f: (batches: AsyncIterable<RecordBatch>) => never, input = df) =>
    failure(() => input.mapInArrow(f, "id bigint").collect());
  const cause = new Error("no");
  expect((await run(() => Promise.reject(cause) as never)).cause).toBe(cause);
  expect((await run(() => 5 as never)).message).toMatch(
    /iterable, and returned 5/,
  );
  expect((await run(() => [{ id: 1 }] as never)).message).toMatch(
    /must yield Arrow/,
  );
  expect((await run((all) => all as never, df.toDF("n"))).errorClass).toBe(
    "RESULT_COLUMN_NAMES_MISMATCH",
  );
  expect(
    (await run((all) => all as never, df.select("nope"))).errorClass,
  ).toMatch(/^UNRESOLVED_COLUMN/);
  const broken = df.select(F.raise_error(F.lit("input")));
  expect((await run((all) => all as never, broken)).errorClass).toBe(
    "USER_RAISED_EXCEPTION",
  );
});

test("`toArrowBatches` streams named batches, which `createDataFrame` takes back", async () => {
  let total = 0;
  for await (const batch of spark.range(20_000).toDF("n").toArrowBatches())
    total += Number(
      (await spark.createDataFrame(batch).agg(F.sum("n")).first())?.get(0),
    );
  expect(total).toBe(10_000 * 19_999);
  expect((await spark.range(0).toArrowBatches().next()).done).toBe(true);
});
