import { Row } from "tindra";
import * as F from "tindra/functions";
import { DenseMatrix, Matrices, Vectors } from "tindra/ml/linalg";
import { describe, expect, test } from "vitest";
import { failure, rowsOf, testSession } from "../session/fixtures.js";

const spark = testSession();
const exact = testSession({ "tindra.exactNumbers": true });

/** A type, the same value in SQL, and that value in JavaScript. */
const VALUES: [type: string, sql: string, value: unknown][] = [
  ["boolean", "true", true],
  ["tinyint", "-128Y", -128],
  ["smallint", "32767S", 32767],
  ["int", "-2147483648", -(2 ** 31)],
  ["bigint", "-9007199254740991L", -(2 ** 53) + 1],
  ["bigint", "4294967296L", 2 ** 32],
  ["float", "float(0.25)", 0.25],
  ["double", "double('NaN')", Number.NaN],
  ["double", "-1.5e300", -1.5e300],
  ["decimal(5,2)", "-123.45BD", -123.45],
  ["decimal(38,25)", "0.1000000000000000000000000BD", 0.1],
  ["string", "''", ""],
  [
    "string",
    "'é日本😀 and then a tail that is longer than forty-eight characters'",
    "é日本😀 and then a tail that is longer than forty-eight characters",
  ],
  ["string", "'aé😀'", "aé😀"],
  ["binary", "X'00FF'", Uint8Array.of(0, 255)],
  ["date", "DATE'1969-12-31'", new Date("1969-12-31")],
  [
    "timestamp",
    "TIMESTAMP'0001-01-01 00:00:00.001'",
    new Date("0001-01-01T00:00:00.001Z"),
  ],
  [
    "timestamp_ntz",
    "TIMESTAMP_NTZ'2024-02-29 23:59:59.5'",
    new Date("2024-02-29T23:59:59.5Z"),
  ],
  [
    "interval day to second",
    "INTERVAL '-1 00:00:00.0005' DAY TO SECOND",
    -86_400_000.5,
  ],
  [
    "interval year to month",
    "INTERVAL '-1-2' YEAR TO MONTH",
    "INTERVAL '-1-2' YEAR TO MONTH",
  ],
  [
    "array<array<int>>",
    "array(array(1, NULL), NULL, array())",
    [[1, null], null, []],
  ],
  [
    "struct<a:int,b:struct<c:string>>",
    "named_struct('a', 1, 'b', named_struct('c', 'x'))",
    new Row({ a: 1, b: new Row({ c: "x" }) }),
  ],
];

describe.each(VALUES)("%s %s", (type, sql, value) => {
  test("comes out of the engine", async () => {
    expect(await rowsOf(spark.sql(`SELECT ${sql}`))).toStrictEqual([[value]]);
  });

  test("goes in, between nulls, and comes back", async () => {
    const df = spark.createDataFrame(
      [[null], [value], [undefined], [value]],
      `value ${type}`,
    );
    expect(await df.dtypes()).toEqual([["value", type]]);
    expect((await rowsOf(df.selectExpr(`value <=> ${sql}`))).flat()).toEqual([
      false,
      true,
      false,
      true,
    ]);
    expect((await rowsOf(df)).flat()).toStrictEqual([null, value, null, value]);
  });
});

test("maps come out as Map, and go in as Map or object", async () => {
  const df = spark.createDataFrame(
    [
      [new Map([[1, ["a"]]]), { k: null }],
      [null, {}],
    ],
    "a map<int,array<string>>, b map<string,int>",
  );
  expect(await rowsOf(df)).toEqual([
    [new Map([[1, ["a"]]]), new Map([["k", null]])],
    [null, new Map()],
  ]);
});

test("vectors and matrices keep their form", async () => {
  const rows = [
    [Vectors.dense(1, 2.5), new DenseMatrix(2, 3, [1, 2, 3, 4, 5, 6], true)],
    [null, null],
    [
      Vectors.sparse(5, [1, 4], [7, 8]),
      Matrices.sparse(2, 2, [0, 1, 1], [1], [9]),
    ],
  ];
  const df = spark.createDataFrame(rows, ["v", "m"]);
  expect(await df.dtypes()).toEqual([
    ["v", "vector"],
    ["m", "matrix"],
  ]);
  expect(await rowsOf(df)).toStrictEqual(rows);
});

test("a calendar interval is Spark's text", async () => {
  const df = spark.sql(
    "SELECT make_interval(1, 2, 0, 3, 4, 5, 6.5), make_interval()",
  );
  expect(await rowsOf(df)).toEqual([
    ["1 years 2 months 3 days 4 hours 5 minutes 6.5 seconds", "0 seconds"],
  ]);
});

test("microseconds are rounded down, before 1970 too", async () => {
  expect(
    await rowsOf(
      spark.sql("SELECT timestamp_micros(1999), timestamp_micros(-1)"),
    ),
  ).toEqual([[new Date(1), new Date(-1)]]);
});

test("a bigint past 2^53 is an error that names the way out", async () => {
  const { message } = await failure(() =>
    spark.sql("SELECT 9007199254740993 AS big").collect(),
  );
  expect(message).toMatch(/`big`.*9007199254740993.*tindra\.exactNumbers/);
});

test("exactNumbers gives bigints and decimal text, while count stays a number", async () => {
  const row = [
    -(2n ** 63n),
    "-99999999999999999999999999999999999.990",
    "0.050",
  ];
  const df = exact.createDataFrame(
    [row],
    "a bigint, b decimal(38,3), c decimal(4,3)",
  );
  expect(await rowsOf(df)).toEqual([row]);
  expect(await df.count()).toBe(1);
});

test("lit picks Spark's types", async () => {
  const values = [
    1,
    2 ** 40,
    1.5,
    1n,
    10n ** 20n,
    "a",
    true,
    null,
    new Date(0),
    Uint8Array.of(1),
    [1, 2.5],
  ];
  const dtypes = await spark.range(1).select(values.map(F.lit)).dtypes();
  expect(dtypes.map(([, type]) => type).join(" ")).toBe(
    "int bigint double bigint decimal(21,0) string boolean void timestamp binary array<double>",
  );
});

test("many rows survive the trip, across batches and chunks", async () => {
  const rows = Array.from({ length: 150_000 }, (_, id) => ({
    id,
    text: id % 7 ? `é${id}` : null,
    list: [id / 2],
  }));
  expect(JSON.stringify(await spark.createDataFrame(rows).collect())).toBe(
    JSON.stringify(rows),
  );
});
