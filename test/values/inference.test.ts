import { Row } from "tindra";
import { expect, test } from "vitest";
import { failure, rowsOf, testSession } from "../session/fixtures.js";

const spark = testSession();
const schemaOf = async (...args: Parameters<typeof spark.createDataFrame>) =>
  (await spark.createDataFrame(...args).schema()).simpleString();

test("every row counts toward a column's type", async () => {
  const rows: object[] = Array.from({ length: 5000 }, (_, n) => ({
    whole: n,
    mixed: n,
    late: null,
  }));
  rows.push({ mixed: 0.5, late: true, extra: "x" });
  expect(await schemaOf(rows)).toBe(
    "struct<whole:bigint,mixed:double,late:boolean,extra:string>",
  );
});

test("arrays take the given names, then numbered ones", async () => {
  expect(await schemaOf([[1, new Date(0)]], ["a"])).toBe(
    "struct<a:bigint,_2:timestamp>",
  );
});

test("names that list an object's keys choose the order, and others rename", async () => {
  expect(
    await rowsOf(spark.createDataFrame([{ a: 1, b: "x" }], ["b", "a"])),
  ).toEqual([["x", 1]]);
  expect(await schemaOf([{ a: 1, b: "x" }], ["c", "d"])).toBe(
    "struct<c:bigint,d:string>",
  );
});

test("a nested object is a map, as a dict is, unless its values differ in kind", async () => {
  const row = {
    same: { x: 1, y: 2.5 },
    mixed: { x: 1, y: "s" },
    row: new Row({ x: 1 }),
    floats: Float64Array.of(1),
  };
  expect(await schemaOf([row])).toBe(
    "struct<same:map<string,double>,mixed:struct<x:bigint,y:string>,row:struct<x:bigint>,floats:array<double>>",
  );
});

test("text absorbs other scalars, as in PySpark", async () => {
  expect(await rowsOf(spark.createDataFrame([[1], ["a"]]))).toEqual([
    ["1"],
    ["a"],
  ]);
});

test("under a schema, objects go by name, arrays by position, and text is parsed", async () => {
  const rows = [
    { at: "2020-01-02T03:04:05+01:00", price: "1.50", point: { y: 2 } },
    [0.25, new Date(0), [3, 4]],
  ];
  expect(
    await rowsOf(
      spark.createDataFrame(
        rows,
        "price decimal(4,2), at timestamp, point struct<x:int,y:int>",
      ),
    ),
  ).toEqual([
    [1.5, new Date("2020-01-02T02:04:05Z"), new Row({ x: null, y: 2 })],
    [0.25, new Date(0), new Row({ x: 3, y: 4 })],
  ]);
});

test("a column named as a member of Object is null where an object lacks it", async () => {
  expect(
    await rowsOf(spark.createDataFrame([{ constructor: "a" }, {}])),
  ).toEqual([["a"], [null]]);
});

test("the rows are copied when the DataFrame is made", async () => {
  const rows = [{ n: 1 }];
  const df = spark.createDataFrame(rows);
  rows.push({ n: 2 });
  expect(await rowsOf(df)).toEqual([[1]]);
});

const circular: Record<string, unknown> = {};
circular.self = circular;

test.each<[string, unknown, string | string[] | undefined, RegExp]>([
  ["CANNOT_INFER_EMPTY_SCHEMA", [], ["a"], /no rows/],
  ["CANNOT_DETERMINE_TYPE", [{ a: null }], undefined, /`a`/],
  ["CANNOT_INFER_SCHEMA_FOR_TYPE", [1, 2], undefined, /row 0/],
  [
    "CANNOT_INFER_TYPE_FOR_FIELD",
    [{ a: () => 1 }],
    undefined,
    /row 0, column `a`/,
  ],
  [
    "CANNOT_MERGE_TYPE",
    [{ a: 1 }, { a: true }],
    undefined,
    /row 1, column `a`/,
  ],
  ["NESTING_TOO_DEEP", [circular], undefined, /`self`/],
  ["CANNOT_BE_NONE", [[1], null], "a int", /row 1/],
  ["AXIS_LENGTH_MISMATCH", [[1]], ["a", "b"], /2 names for 1/],
  ["FIELD_STRUCT_LENGTH_MISMATCH", [[1], [1, 2]], "a int", /row 1/],
  [
    "FIELD_NOT_NULLABLE_WITH_NAME",
    [[1], [null]],
    "a int not null",
    /row 1, column `a`/,
  ],
  [
    "FIELD_DATA_TYPE_UNACCEPTABLE_WITH_NAME",
    [[1.5]],
    "a int",
    /1\.5 in row 0, column `a`/,
  ],
  [
    "FIELD_DATA_TYPE_UNACCEPTABLE_WITH_NAME",
    [[[]], [[{ b: 1 }, { b: "x" }]]],
    "a array<struct<b:int>>",
    /row 1, column `a\.b`/,
  ],
  [
    "FIELD_DATA_TYPE_UNACCEPTABLE_WITH_NAME",
    [["2023-02-29"]],
    "a date",
    /2023-02-29.*row 0/,
  ],
  [
    "FIELD_DATA_TYPE_UNACCEPTABLE_WITH_NAME",
    [[new Date(Number.NaN)]],
    undefined,
    /valid Date/,
  ],
  ["VALUE_OUT_OF_BOUNDS", [[128]], "a tinyint", /128 in row 0/],
  ["VALUE_OUT_OF_BOUNDS", [[2n ** 63n]], undefined, /bigint/],
  ["VALUE_OUT_OF_BOUNDS", [["100"]], "a decimal(4,2)", /decimal\(4,2\)/],
  ["NOT_EXPECTED_TYPE", "text", undefined, /`data`/],
])("%s: case %#", async (condition, data, schema, message) => {
  const error = await failure(() =>
    spark.createDataFrame(data as unknown[], schema),
  );
  expect(error.errorClass).toBe(condition);
  expect(error.message).toMatch(message);
});
