// The expected text is what PySpark 4.3 prints for the same values.
import { SparkSession } from "tindra";
import { Matrices, Vectors } from "tindra/ml/linalg";
import { afterAll, expect, test, vi } from "vitest";

const spark = SparkSession.builder.create();
afterAll(() => spark.stop());

async function shown(frame) {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  await (await frame).show(20, false);
  const table = log.mock.calls.join("\n");
  log.mockRestore();
  const rows = table.split("\n").filter((line) => line.startsWith("|"));
  return rows.slice(1).map((row) => row.slice(1, -1).trim());
}

const column = (...values) =>
  spark.createDataFrame(
    values.map((value) => [value]),
    ["x"],
  );

test("show prints nested nulls in capitals, bytes in hexadecimal and decimals in full", async () => {
  expect(await shown(spark.sql("SELECT array(X'41FF', NULL)"))).toEqual([
    "[[41 FF], NULL]",
  ]);
  expect(
    await shown(spark.sql("SELECT map('k', struct(NULL, 0.00000001))")),
  ).toEqual(["{k -> {NULL, 0.00000001}}"]);
});

test("show prints dense and sparse vectors", async () => {
  const vectors = column(
    Vectors.dense([1, 2.5]),
    Vectors.sparse(3, [0, 2], [1, 1e7]),
    null,
  );
  expect(await shown(vectors)).toEqual([
    "[1.0,2.5]",
    "(3,[0,2],[1.0,1.0E7])",
    "NULL",
  ]);
});

test("show prints matrices, and cuts a wide one short", async () => {
  const matrices = column(
    Matrices.dense(2, 2, [1, 2, 30.5, 4]),
    Matrices.sparse(2, 2, [0, 1, 2], [1, 0], [5, 6]),
    Matrices.dense(2, 30, [...Array(60).keys()]),
  );
  expect(await shown(matrices)).toEqual([
    "1.0  30.5  \\n2.0  4.0",
    "2 x 2 CSCMatrix\\n(1,0) 5.0\\n(0,1) 6.0",
    "0.0  2.0  4.0  6.0  8.0  10.0  12.0  14.0  16.0  18.0  20.0  ... (30 total)\\n1.0  3.0  5.0  7.0  9.0  11.0  13.0  15.0  17.0  19.0  21.0  ...",
  ]);
});
