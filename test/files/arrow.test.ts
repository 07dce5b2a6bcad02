import * as arrow from "apache-arrow";
import { expect, test } from "vitest";
import { failure, rows, spark, types } from "./scratch.js";

const frameOf = (values: unknown[], type: arrow.DataType) =>
  spark.createDataFrame(
    new arrow.Table({ v: arrow.vectorFromArray(values, type) }),
  );

test.each<[arrow.DataType, string, unknown[], unknown[]?]>([
  [new arrow.Uint8(), "smallint", [255, null]],
  [new arrow.Uint32(), "bigint", [2 ** 32 - 1]],
  [new arrow.Uint64(), "decimal(20,0)", [2n ** 63n], [2 ** 63]],
  [new arrow.Float16(), "float", [1.5]],
  [new arrow.LargeUtf8(), "string", ["more than twelve bytes", null]],
  [
    new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8()),
    "string",
    ["a", null, "a"],
  ],
  [new arrow.DateMillisecond(), "date", [new Date("1969-12-31")]],
  [new arrow.TimestampSecond("Europe/Oslo"), "timestamp", [new Date(-1000)]],
  [new arrow.TimestampNanosecond(), "timestamp_ntz", [new Date(1500)]],
  [
    new arrow.FixedSizeList(2, new arrow.Field("x", new arrow.Uint16(), true)),
    "array<int>",
    [[1, 65535], null, [3, 4]],
  ],
])("Arrow's %s becomes %s", async (type, name, values, expected) => {
  const frame = frameOf(values, type);
  expect(await types(frame)).toEqual([`v ${name}`]);
  expect((await rows(frame)).flat()).toEqual(expected ?? values);
});

test("an Arrow type that Spark lacks is refused by name", async () => {
  await expect(frameOf([1], new arrow.TimeSecond()).count()).rejects.toSatisfy(
    failure("UNSUPPORTED_FEATURE", "Time32"),
  );
});

test("a slice of a nested column leaves the rest of it behind", async () => {
  const all = spark
    .range(5000)
    .selectExpr("array(repeat('x', 100), string(id)) v")
    .cache();
  const table = await all.offset(4999).toArrow();
  expect([...(table.getChild("v")?.get(0) ?? [])]).toEqual([
    "x".repeat(100),
    "4999",
  ]);
  expect(arrow.tableToIPC(table).length).toBeLessThan(2000);
});
