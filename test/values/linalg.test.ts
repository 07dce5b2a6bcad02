import { inspect } from "node:util";
import { DenseMatrix, Matrices, Vectors } from "tindra/ml/linalg";
import { expect, test } from "vitest";
import { failure } from "../session/fixtures.js";

const dense = Vectors.dense(0, 3, 0, -4);
const sparse = Vectors.sparse(4, [1, 3], [3, -4]);

test.each([dense, sparse])("%s has the measures of (0, 3, 0, -4)", (vector) => {
  expect(
    [0, 1, 2, Number.POSITIVE_INFINITY].map((p) => vector.norm(p)),
  ).toEqual([2, 7, 5, 4]);
  expect([
    vector.dot(dense),
    vector.dot(sparse),
    vector.dot([1, 1, 1, 1]),
  ]).toEqual([25, 25, -1]);
  expect(Vectors.squared_distance(vector, [1, 3, 0, 0])).toBe(17);
  expect([vector.get(2), vector.get(-1), vector.size]).toEqual([0, -4, 4]);
  expect(vector.toArray()).toEqual(Float64Array.of(0, 3, 0, -4));
  expect(vector.equals(dense) && vector.equals(sparse)).toBe(true);
});

test("a sparse vector is built from an object, a Map or pairs", () => {
  const pairs: [number, number][] = [
    [3, -4],
    [1, 3],
  ];
  for (const entries of [{ 1: 3, 3: -4 }, new Map(pairs), pairs])
    expect(Vectors.sparse(4, entries)).toStrictEqual(sparse);
});

test("dense vectors do arithmetic", () => {
  expect([...dense.plus(sparse).minus(1).times(2).div(4).neg()]).toEqual([
    0.5, -2.5, 0.5, 4.5,
  ]);
});

test("vectors print as PySpark's do", () => {
  expect([String(dense), String(sparse)]).toEqual([
    "[0.0,3.0,0.0,-4.0]",
    "(4,[1,3],[3.0,-4.0])",
  ]);
  expect([inspect(dense), inspect(sparse)]).toEqual([
    "DenseVector([0.0, 3.0, 0.0, -4.0])",
    "SparseVector(4, {1: 3.0, 3: -4.0})",
  ]);
});

test("a matrix has the same rows however it is stored", () => {
  const byColumn = Matrices.dense(2, 3, [1, 0, 0, 2, 3, 4]);
  const byRow = new DenseMatrix(2, 3, [1, 0, 3, 0, 2, 4], true);
  for (const matrix of [
    byColumn,
    byRow,
    byRow.toSparse(),
    byRow.toSparse().toDense(),
  ]) {
    expect(matrix.toArray()).toEqual([
      Float64Array.of(1, 0, 3),
      Float64Array.of(0, 2, 4),
    ]);
  }
  expect(byColumn.toSparse()).toStrictEqual(
    Matrices.sparse(2, 3, [0, 1, 2, 4], [0, 1, 0, 1], [1, 2, 3, 4]),
  );
});

test.each<[string, () => unknown]>([
  ["DIMENSION_MISMATCH", () => dense.dot([1])],
  ["DIMENSION_MISMATCH", () => Matrices.dense(2, 2, [1])],
  ["VALUE_NOT_ALLOWED", () => Vectors.sparse(4, [2, 1], [1, 1])],
  ["VALUE_OUT_OF_BOUNDS", () => Vectors.sparse(4, [4], [1])],
  ["NOT_EXPECTED_TYPE", () => Vectors.dense(["1"] as never)],
])("%s: case %#", async (condition, call) => {
  expect((await failure(call)).errorClass).toBe(condition);
});
