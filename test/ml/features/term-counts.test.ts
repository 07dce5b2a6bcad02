// Counting terms takes other paths by a row's length, a token's length and the vocabulary's size.
import { CountVectorizer, HashingTF } from "tindra/ml/feature";
import { describe, expect, test } from "vitest";
import { Dice } from "../../properties/random/dice.js";
import { rowsOf, testSession } from "../../session/fixtures.js";

const columns = { inputCol: "words", outputCol: "out" };
const dice = new Dice(11);

/** Few enough words to repeat within a row, of 0 to 20 bytes, many with the same start. */
const word = () =>
  "term-of-some-length".slice(0, dice.below(20)) + dice.pick(["", "a", "é"]);
const documents = (token: () => string | null) =>
  Array.from({ length: 300 }, (_, row) =>
    Array.from({ length: row % 100 }, token),
  );

/** Each row's indices, ascending, with their counts. */
function counted(rows, indexOf) {
  return rows.map((words) => {
    const counts = new Map();
    for (const index of words.map(indexOf).filter((index) => index >= 0))
      counts.set(index, (counts.get(index) ?? 0) + 1);
    return [...counts].sort(([a], [b]) => a - b);
  });
}

async function entries(frame) {
  return (await rowsOf(frame.select("out"))).map(([{ indices, values }]) =>
    Array.from(indices, (index, at) => [index, values[at]]),
  );
}

describe.each(["true", "false"])("with tindra.simd %s", (simd) => {
  const spark = testSession({ "tindra.simd": simd });
  const frame = (rows) =>
    spark.createDataFrame(
      rows.map((words) => [words]),
      "words array<string>",
    );

  test.each([
    ["words", word],
    ["words and nulls", () => (dice.oneIn(9) ? null : word())],
  ])(
    "CountVectorizer counts rows of %s, and skips unknown ones",
    async (_, token) => {
      const rows = documents(token);
      const model = await new CountVectorizer({
        ...columns,
        vocabSize: 40,
      }).fit(frame(rows));
      const times = (term) =>
        rows.flat().filter((other) => other === term).length;
      const terms = [...new Set(rows.flat())].filter((term) => term !== null);
      expect(model.vocabulary.map(times)).toEqual(
        terms
          .map(times)
          .sort((a, b) => b - a)
          .slice(0, 40),
      );
      expect(await entries(model.transform(frame(rows)))).toEqual(
        counted(rows, (term) => model.vocabulary.indexOf(term)),
      );
    },
  );

  test("HashingTF counts rows of every length", async () => {
    const rows = documents(word);
    const hashing = new HashingTF({ ...columns, numFeatures: 2 ** 31 - 1 });
    expect(await entries(hashing.transform(frame(rows)))).toEqual(
      counted(rows, (term) => hashing.indexOf(term)),
    );
  });

  test("each of 80,000 terms keeps its own index", async () => {
    const rows = Array.from({ length: 2000 }, (_, row) =>
      Array.from({ length: 40 }, (_, at) => `w${40 * row + at}`),
    );
    const model = await new CountVectorizer(columns).fit(frame(rows));
    const indices = new Map(model.vocabulary.map((term, at) => [term, at]));
    expect(indices.size).toBe(80_000);
    expect(await entries(model.transform(frame(rows)))).toEqual(
      counted(rows, (term) => indices.get(term)),
    );
  });
});

describe.each([1, 2, 4])("on %i threads", (threads) => {
  const spark = testSession({ "spark.master": `local[${threads}]` });

  test("CountVectorizer adds up the terms and documents of every partition", async () => {
    // Each "r" term is in 100,000 documents once, and each "s" term twice; "late" is in the last 100,001.
    const frame = spark.range(400_000).selectExpr(`array(
      concat('r', id % 4), concat('s', id div 100000), concat('s', id div 100000),
      if(id >= 299999, 'late', 'early')) AS words`);
    const vocabulary = async (limits) =>
      (await new CountVectorizer({ ...columns, ...limits }).fit(frame))
        .vocabulary;
    const [r, s] = ["r", "s"].map((kind) => [0, 1, 2, 3].map((n) => kind + n));
    expect(await vocabulary({})).toEqual(["early", ...s, "late", ...r]);
    expect(await vocabulary({ minDF: 100_001 })).toEqual(["early", "late"]);
    expect(await vocabulary({ minDF: 0.25, maxDF: 0.25 })).toEqual([
      ...s,
      ...r,
    ]);
  });
});
