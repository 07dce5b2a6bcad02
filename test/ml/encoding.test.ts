// Outputs and metadata are PySpark 4.3's.
import type { DataFrame } from "tindra";
import { Pipeline } from "tindra/ml";
import {
  IndexToString,
  OneHotEncoder,
  StringIndexer,
  StringIndexerModel,
  VectorAssembler,
} from "tindra/ml/feature";
import { Vectors } from "tindra/ml/linalg";
import { expect, test } from "vitest";
import { failure, rowsOf, testSession } from "../session/fixtures.js";

const spark = testSession();
const one = (type: string, ...values: unknown[]) =>
  spark.createDataFrame(
    values.map((value) => [value]),
    `v ${type}`,
  );
const output = async (frame: DataFrame) =>
  (await rowsOf(frame.select("out"))).flat();
const columns = { inputCol: "v", outputCol: "out" };

test.for([
  ["frequencyDesc", "cabd"],
  ["frequencyAsc", "dabc"],
  ["alphabetAsc", "abcd"],
  ["alphabetDesc", "dcba"],
] as const)("%s orders labels as %s", async ([stringOrderType, labels]) => {
  const model = await new StringIndexer({ ...columns, stringOrderType }).fit(
    one("string", ..."bdcbaacc", null),
  );
  expect(model.labels).toEqual([...labels]);
});

test("numbers are indexed by their text", async () => {
  expect(
    (await new StringIndexer(columns).fit(one("double", 10, 2, 2.5))).labels,
  ).toEqual(["10.0", "2.0", "2.5"]);
});

test("an unseen label or a null fails, is skipped or is kept", async () => {
  const model = StringIndexerModel.from_labels(
    ["a", "longer than twelve bytes"],
    "v",
    "out",
  );
  const rows = one("string", "longer than twelve bytes", "new", null, "a");
  expect((await failure(() => output(model.transform(rows)))).message).toMatch(
    /`v` holds the label `new`.*handleInvalid/,
  );
  expect(await output(model.setHandleInvalid("skip").transform(rows))).toEqual([
    1, 0,
  ]);
  expect(await output(model.setHandleInvalid("keep").transform(rows))).toEqual([
    1, 2, 2, 0,
  ]);
});

test("an indexer passes over a missing input", async () => {
  expect(
    await StringIndexerModel.from_labels(["a"], "label", "out")
      .transform(one("int", 1))
      .columns(),
  ).toEqual(["v"]);
});

test("IndexToString reads the labels from the metadata", async () => {
  const stages = [
    new StringIndexer({ inputCol: "v", outputCol: "index" }),
    new IndexToString({ inputCol: "index", outputCol: "out" }),
  ];
  const rows = one("string", ..."bab");
  expect(
    await output((await new Pipeline({ stages }).fit(rows)).transform(rows)),
  ).toEqual([..."bab"]);
  expect(
    (
      await failure(() =>
        output(
          new IndexToString({ ...columns, labels: ["a"] }).transform(
            one("int", 1),
          ),
        ),
      )
    ).message,
  ).toContain("index 1");
});

test("the encoder drops the last category, and keeps an unseen one in a category of its own", async () => {
  const model = await new OneHotEncoder(columns).fit(one("int", 0, 2));
  const dense = async (...values: number[]) =>
    JSON.stringify(await output(model.transform(one("int", ...values))));
  expect(await dense(1, 2)).toBe("[[0,1],[0,0]]");
  expect((await failure(() => dense(3))).message).toContain(
    "fitted on 3 categories",
  );
  model.setHandleInvalid("keep");
  expect(await dense(2, 3)).toBe("[[0,0,1],[0,0,0]]");
  model.setDropLast(false);
  expect(await dense(3)).toBe("[[0,0,0,1]]");
  expect(
    (await failure(() => new OneHotEncoder(columns).fit(one("double", 0.5))))
      .message,
  ).toContain("`v` holds 0.5");
});

test("the encoder also transforms without a fit", async () => {
  expect(
    await output(new OneHotEncoder(columns).transform(one("int", 2, 0))),
  ).toEqual([Vectors.sparse(2, [], []), Vectors.sparse(2, [0], [1])]);
});

test("each assembled row takes the smaller form", async () => {
  const rows = one(
    "vector",
    Vectors.dense([0, 0, 0, 7]),
    Vectors.sparse(4, [1, 3], [5, 7]),
  );
  const assembled = new VectorAssembler({
    inputCols: ["v"],
    outputCol: "out",
  }).transform(rows);
  expect(await output(assembled)).toStrictEqual([
    Vectors.sparse(4, [3], [7]),
    Vectors.dense([0, 5, 0, 7]),
  ]);
});

test("the assembler fails on NaN, skips it or keeps it", async () => {
  const assembler = new VectorAssembler({ inputCols: ["v"], outputCol: "out" });
  const assembled = () =>
    output(assembler.transform(one("double", 1, Number.NaN, null)));
  expect((await failure(assembled)).message).toContain("`v` holds NaN");
  assembler.setHandleInvalid("skip");
  expect(await assembled()).toEqual([Vectors.dense([1])]);
  assembler.setHandleInvalid("keep");
  expect(await assembled()).toEqual(
    [1, Number.NaN, Number.NaN].map((value) => Vectors.dense([value])),
  );
});

test("names and categories reach the assembled vector's metadata", async () => {
  const rows = spark.createDataFrame(
    [["a", Vectors.dense([1, 2]), true]],
    "s string, v vector, b boolean",
  );
  const stages = [
    new StringIndexer({ inputCol: "s", outputCol: "i", handleInvalid: "keep" }),
    new OneHotEncoder({ inputCol: "i", outputCol: "o", handleInvalid: "keep" }),
    new VectorAssembler({ inputCols: ["i", "o", "v", "b"], outputCol: "out" }),
  ];
  const { fields } = await (await new Pipeline({ stages }).fit(rows))
    .transform(rows)
    .select("i", "out")
    .schema();
  const slots = (first: number, ...names: string[]) =>
    names.map((name, i) => ({ name, idx: first + i }));
  const vals = ["a", "__unknown"];
  expect(fields.map((field) => field.metadata.ml_attr)).toEqual([
    { type: "nominal", name: "i", vals },
    {
      num_attrs: 6,
      attrs: {
        nominal: [{ name: "i", idx: 0, vals }],
        binary: slots(1, "o_a", "o___unknown"),
        numeric: slots(3, "v_0", "v_1", "b"),
      },
    },
  ]);
});
