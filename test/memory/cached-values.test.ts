import { SparkSession } from "tindra";
import { Vectors } from "tindra/ml/linalg";
import { describe, expect, test } from "vitest";
import { rowsOf } from "../session/fixtures.js";
import { limited, statusOf } from "./fixtures.js";

test.each(["1g", "1m"])(
  "cached text comes back as it was, however it repeats, under a limit of %s",
  async (limit) => {
    await using spark = SparkSession.builder
      .config("spark.driver.memory", limit)
      .create();
    const count = 20_000;
    const cached = spark
      .range(count)
      .selectExpr(
        "IF(id % 5 = 0, NULL, string(id % 7)) AS short",
        "repeat('é', 5 + id % 4) AS either",
        "concat('a text that is unique: ', id) AS unique",
        "IF(id < 9000, NULL, '') AS late",
      )
      .cache();
    const expected = Array.from({ length: count }, (_, id) => [
      id % 5 === 0 ? null : `${id % 7}`,
      "é".repeat(5 + (id % 4)),
      `a text that is unique: ${id}`,
      id < 9000 ? null : "",
    ]);
    expect(await cached.count()).toBe(count);
    const rows: unknown[][] = [];
    for await (const row of cached) rows.push([...row]);
    expect(rows).toEqual(expected);
  },
);

const BATCH_ROWS = 8192;

/** Each batch holds one of these beside a zero and a null, so each is packed in its own way. */
const EDGES = [
  [0, 255, 256, -1, 32767, 32768, -32768, -32769],
  [2 ** 31 - 1, 2 ** 31, -(2 ** 31), -(2 ** 31) - 1, 2 ** 32],
].flat();
const edge = (values: unknown[]) =>
  `CASE id % 3 WHEN 0 THEN 0 WHEN 1 THEN get(array(${values}), int(id div ${BATCH_ROWS})) END`;
const WHOLE = edge(EDGES);
const FRACTION = edge(
  ["-0.0", "0.5", "NaN", "Infinity", "-Infinity", "1e-320", "7"].map(
    (text) => `double('${text}')`,
  ),
);
const VALUES = {
  ints: `try_cast(${WHOLE} AS int)`,
  longs: `bigint(${WHOLE})`,
  "whole doubles": `double(${WHOLE})`,
  "other doubles": FRACTION,
  decimals: `CAST(${WHOLE} / 100 AS decimal(20, 2))`,
  dates: `date_from_unix_date(try_cast(${WHOLE} AS int) % 100000)`,
  arrays: `IF(id % 7 = 0, NULL, slice(array(${WHOLE}, id, 1), 1, int(id % 4)))`,
  structs: `IF(id % 7 = 0, NULL, struct(1 AS one, ${FRACTION}, array(array(string(id % 5), NULL), NULL)))`,
  maps: `map(id % 3, ${WHOLE})`,
};

describe.each([
  ["in memory", 1024, "memoryBytes"],
  ["on disk", 2 ** -10, "diskBytes"],
] as const)("cached %s", (_, mebibytes, place) => {
  test.each(Object.entries(VALUES))(
    "%s come back as they were",
    async (_, value) => {
      const spark = limited(mebibytes);
      const frame = () =>
        spark
          .range(EDGES.length * BATCH_ROWS)
          .selectExpr("id", `${value} AS value`);
      // As text, −0.0 and 0.0 differ.
      const digest = (df) =>
        rowsOf(df.selectExpr("count(value)", "sum(hash(id, string(value)))"));
      const cached = frame().cache();
      expect(await digest(cached)).toEqual(await digest(frame()));
      expect((await statusOf(spark)).caches[0]?.[place]).toBeGreaterThan(0);
    },
  );

  test("vectors come back as they were", async () => {
    const vectors = [
      Vectors.sparse(70_000, [3, 69_999], [1, 255]),
      null,
      Vectors.dense([-2, 0]),
      Vectors.sparse(2, [], []),
    ].map((vector) => [vector]);
    const frame = limited(mebibytes).createDataFrame(vectors, ["features"]);
    expect(await rowsOf(frame.cache())).toEqual(vectors);
  });
});

test.each([
  ["id % 256", 1],
  ["double(id % 256 - 1)", 2],
  ["id + 32768", 4],
  ["id + 0.5D", 8],
  ["array(id % 256, 1)", 4 + 2],
])("a cached %s takes %i bytes", async (value, bytes) => {
  const spark = limited(1024);
  const cached = spark.range(BATCH_ROWS).selectExpr(value).cache();
  await cached.count();
  const { caches } = await statusOf(spark);
  expect(caches[0]?.memoryBytes).toBe(bytes * BATCH_ROWS);
});
