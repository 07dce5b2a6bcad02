import type { DataFrame } from "tindra";
import * as F from "tindra/functions";
import * as feature from "tindra/ml/feature";
import { array_to_vector } from "tindra/ml/functions";
import { Vectors } from "tindra/ml/linalg";
import { expect, test } from "vitest";
import { failure, rowsOf, testSession } from "../../session/fixtures.js";
import { draws, expectClose, warningsOf } from "../fixtures.js";

const spark = testSession();
const one = (type: string, ...values: unknown[]) =>
  spark.createDataFrame(
    values.map((value) => [value]),
    `v ${type}`,
  );
const vectors = (...rows: number[][]) =>
  one("vector", ...rows.map((row) => Vectors.dense(row)));
const output = async (frame: DataFrame) =>
  (await rowsOf(frame.select("out"))).map(([value]) => value);
const message = async (call: () => Promise<unknown>) =>
  (await failure(call)).message;
const columns = { inputCol: "v", outputCol: "out" };

test("Tokenizer splits as Java does, at every length and alignment", async () => {
  const draw = draws(7);
  const letters = [..."abcdefgHIJÉж😀_,  \t"];
  const texts = Array.from({ length: 300 }, (_, length) =>
    Array.from(
      { length: length + 1 },
      () => letters[Math.floor(draw() * letters.length)],
    ).join(""),
  );
  const table = one("string", ...texts);
  const split = (text: string) =>
    text.trimEnd() ? text.toLowerCase().trimEnd().split(/\s/) : [];
  expect(await output(new feature.Tokenizer(columns).transform(table))).toEqual(
    texts.map(split),
  );
  const words = new feature.RegexTokenizer({ ...columns, pattern: "\\W+" });
  expect(await output(words.transform(table))).toEqual(
    texts.map((text) => text.toLowerCase().match(/\w+/g) ?? []),
  );
});

test("HashingTF.indexOf gives PySpark's indices", () => {
  const terms = ["a", "naïve", "abcd", "", 7, -1, 2 ** 40, 1.5, true];
  expect(terms.map((term) => new feature.HashingTF().indexOf(term))).toEqual([
    107107, 149954, 58828, 249180, 46859, 69181, 213561, 228837, 96483,
  ]);
});

test("text stages read lists that start in the middle of a batch", async () => {
  const table = one(
    "array<string>",
    ["skipped", "the"],
    ["the", "b", "b"],
  ).offset(1);
  const hashing = new feature.HashingTF({ ...columns, numFeatures: 1 });
  expect(await output(hashing.transform(table))).toEqual([
    Vectors.sparse(1, [0], [3]),
  ]);
  expect(await output(new feature.NGram(columns).transform(table))).toEqual([
    ["the b", "b b"],
  ]);
  expect(
    await output(new feature.StopWordsRemover(columns).transform(table)),
  ).toEqual([["b", "b"]]);
});

test("stop words come by language", () => {
  expect(feature.StopWordsRemover.loadDefaultStopWords("german")).toContain(
    "über",
  );
  expect(() =>
    feature.StopWordsRemover.loadDefaultStopWords("latin" as "german"),
  ).toThrow("turkish");
});

test("a vocabulary is counted over all the batches", async () => {
  const table = spark
    .range(20_000)
    .selectExpr(
      "array(concat('a rather long term ', id % 3), string(id), 'x', 'x') AS v",
    );
  const model = await new feature.CountVectorizer({ ...columns, minDF: 2 }).fit(
    table,
  );
  expect(model.vocabulary).toEqual([
    "x",
    ...[0, 1, 2].map((n) => `a rather long term ${n}`),
  ]);
  const weights = await new feature.IDF({ inputCol: "out" }).fit(
    model.transform(table),
  );
  expect([weights.numDocs, weights.docFreq]).toEqual([
    20_000,
    [20_000, 6667, 6667, 6666],
  ]);
});

test("a feature far from zero keeps its deviation, and a constant one has none", async () => {
  const table = spark
    .range(20_000)
    .select(array_to_vector(F.expr("array(1e12 + id % 2, 0.1D)")).alias("v"));
  const { mean, std } = await new feature.StandardScaler(columns).fit(table);
  expectClose(mean.toArray(), [1e12 + 0.5, 0.1], 0);
  expect([...std.toArray()]).toEqual([
    expect.closeTo(0.5 * Math.sqrt(20_000 / 19_999), 9),
    0,
  ]);
});

test("StandardScaler warns of NaN", async () => {
  expect(
    await warningsOf(() =>
      new feature.StandardScaler(columns).fit(vectors([1], [Number.NaN])),
    ),
  ).toEqual(["ML_NOT_FINITE"]);
});

test.for(
  [
    feature.StandardScaler,
    feature.MinMaxScaler,
    feature.RobustScaler,
    feature.VectorIndexer,
    feature.IDF,
  ].map((stageClass) => new stageClass(columns)),
)(
  "$constructor.name names the column of a vector of another size",
  async (stage) => {
    expect(await message(() => stage.fit(vectors([1, 2], [3])))).toMatch(
      /`v`.*size 1/,
    );
    const model = await stage.fit(vectors([1, 2], [3, 4]));
    expect(await message(() => output(model.transform(vectors([1]))))).toMatch(
      /`v`.*size 1/,
    );
  },
);

test("an unseen category fails, is skipped or is kept", async () => {
  const model = await new feature.VectorIndexer(columns).fit(
    vectors([-1], [0]),
  );
  const rows = vectors([5], [-1]);
  expect(model.categoryMaps).toEqual(
    new Map([
      [
        0,
        new Map([
          [0, 0],
          [-1, 1],
        ]),
      ],
    ]),
  );
  expect(await message(() => output(model.transform(rows)))).toMatch(
    /Feature 0 of `v` holds 5.*handleInvalid/,
  );
  expect(await output(model.setHandleInvalid("skip").transform(rows))).toEqual([
    Vectors.dense([1]),
  ]);
  expect(await output(model.setHandleInvalid("keep").transform(rows))).toEqual([
    Vectors.dense([2]),
    Vectors.dense([1]),
  ]);
});

test("a value outside the splits fails even when invalid ones are kept", async () => {
  const stage = new feature.Bucketizer({
    ...columns,
    splits: [0, 1, 2],
    handleInvalid: "keep",
  });
  expect(
    await message(() => output(stage.transform(one("double", 3)))),
  ).toMatch(/`v` holds 3.*Infinity/);
  expect(() => stage.setSplits([0, 2, 1])).toThrow("increasing");
});

test("a column with no values has no surrogate and no quantiles", async () => {
  const table = one("double", null, Number.NaN);
  expect(
    await message(() => new feature.Imputer(columns).fit(table)),
  ).toContain("`v`");
  expect(
    await message(() => new feature.QuantileDiscretizer(columns).fit(table)),
  ).toContain("`v`");
});

test("parameters that contradict each other fail before any data is read", async () => {
  const unreadable = vectors([1]).filter("raise_error('read') IS NULL");
  expect(
    await message(() =>
      new feature.MinMaxScaler({ ...columns, min: 2 }).fit(unreadable),
    ),
  ).toContain("`min` is 2");
  expect(
    await message(() =>
      new feature.RobustScaler({ ...columns, lower: 0.9 }).fit(unreadable),
    ),
  ).toContain("`lower` is 0.9");
  expect(
    await message(() =>
      output(new feature.VectorSlicer(columns).transform(unreadable)),
    ),
  ).toContain("`indices` or `names`");
});

test("an expansion too large for memory is refused", async () => {
  const stage = new feature.PolynomialExpansion({ ...columns, degree: 30 });
  expect(
    await message(() =>
      output(stage.transform(vectors(new Array(40).fill(1)))),
    ),
  ).toContain("`v`");
  expect(
    await message(() =>
      output(stage.transform(one("vector", Vectors.sparse(1e6, [0], [1])))),
    ),
  ).toContain("`degree`");
});
