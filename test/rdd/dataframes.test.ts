import { Row } from "tindra";
import * as F from "tindra/functions";
import { Vectors } from "tindra/ml/linalg";
import { expect, test } from "vitest";
import { failure, rowsOf, testSession } from "../session/fixtures.js";

const spark = testSession();
const sc = spark.sparkContext;

test("an RDD makes the DataFrame that an array of its items does", async () => {
  for (const [items, schema] of [
    [
      [
        [1, "a"],
        [2, null],
      ],
      ["n", "s"],
    ],
    [[{ b: [1.5], a: new Date(0) }, { c: new Map([[1, true]]) }], undefined],
    [[new Row({ v: Vectors.dense([1, 2]) })], undefined],
    [[{ a: "1.50", b: "2020-01-31" }], "a decimal(4,2), b date"],
    [[1, null], "int"],
    [[], "a int"],
  ] as const) {
    const [lazy, eager] = [
      sc.parallelize<unknown>(items, 3).toDF(schema),
      spark.createDataFrame(items, schema),
    ];
    expect(await lazy.schema()).toEqual(await eager.schema());
    expect(await lazy.collect()).toEqual(await eager.collect());
  }
});

test("inference looks at every row, and only once", async () => {
  let calls = 0;
  const rdd = sc.range(30_000).map((i) => {
    calls++;
    return { n: i === 29_000 ? 0.5 : i, late: i === 17_000 ? "x" : null };
  });
  const df = spark.createDataFrame(rdd);
  expect(calls).toBe(0);
  expect(await df.dtypes()).toEqual([
    ["n", "double"],
    ["late", "string"],
  ]);
  expect(await rowsOf(df.agg(F.count("n"), F.count("late")))).toEqual([
    [30_000, 1],
  ]);
  expect(calls).toBe(60_000);
});

test("a bad item is named by its place in the whole RDD", async () => {
  const rdd = sc.range(20_000).map((i) => [i === 19_000 ? [] : i]);
  for (const df of [rdd.toDF("a int"), rdd.toDF(["a"])])
    expect((await failure(() => df.collect())).message).toMatch(
      /\[\] in row 19000, column `a`/,
    );
  expect((await failure(() => sc.emptyRDD().toDF().count())).errorClass).toBe(
    "CANNOT_INFER_EMPTY_SCHEMA",
  );
  expect((await failure(() => sc.range(1).toDF().count())).errorClass).toBe(
    "CANNOT_INFER_SCHEMA_FOR_TYPE",
  );
});

test("with a schema, rows stream into the engine and can be joined with themselves", async () => {
  expect(await rowsOf(sc.range(1e15).toDF("bigint").limit(2))).toEqual([
    [0],
    [1],
  ]);
  const df = sc.range(20_000).toDF("int");
  expect(await df.join(df, "value").count()).toBe(20_000);
});

test("`df.rdd` has the rows in order, in the partitions that `repartition` asks for", async () => {
  const df = spark.range(100_001);
  expect(df.rdd.getNumPartitions()).toBe(1);
  const ids = df.repartition(3).rdd.map((row) => row.get<number>(0));
  expect(
    await ids
      .glom()
      .map((part) => [part[0], part.length])
      .collect(),
  ).toEqual([
    [0, 33_333],
    [33_333, 33_334],
    [66_667, 33_334],
  ]);
  expect(
    await ids
      .zip(ids)
      .filter(([a, b]) => a === b)
      .count(),
  ).toBe(100_001);
});

test("toJSON and foreachPartition go through the RDD", async () => {
  const df = spark.createDataFrame(
    [[1, null, "a", [1]]],
    "a int, b int, c string, d array<int>",
  );
  expect(await df.toJSON().collect()).toEqual(['{"a":1,"c":"a","d":[1]}']);
  const seen: Row[] = [];
  await df.foreachPartition(async function* (rows) {
    for await (const row of rows) yield seen.push(row);
  });
  expect(seen).toEqual(await df.collect());
});
