import type { DataFrame, SparkSession } from "tindra";
import { LogisticRegression } from "tindra/ml/classification";
import { BinaryClassificationEvaluator, Evaluator } from "tindra/ml/evaluation";
import { CrossValidator, TrainValidationSplit } from "tindra/ml/tuning";
import { expect, test } from "vitest";
import { folder } from "../files/scratch.js";
import { failure, rowsOf, testSession } from "../session/fixtures.js";
import { sample } from "./fixtures.js";

const spark = testSession();
// 7 rows of class 1, and 293 of class 0.
const table = sample(spark).selectExpr(
  "id",
  "features",
  "double(id % 43 = 0) AS label",
);

const ids = async (rows: DataFrame) =>
  (await rowsOf(rows.select("id"))).flat() as number[];
const counts = async (rows: DataFrame) =>
  (await rowsOf(rows.groupBy("label").count().orderBy("label"))).map(
    ([, count]) => count,
  );

/** Notes the classes of the rows that each round holds out. */
class Census extends Evaluator {
  readonly seen: unknown[][] = [];

  protected async _evaluate(rows: DataFrame) {
    return this.seen.push(await counts(rows));
  }
}

const search = (evaluator: Evaluator) => ({
  estimator: new LogisticRegression({ regParam: 1 }),
  estimatorParamMaps: [new Map()],
  evaluator,
  stratifyCol: "label",
});

test("a split gives each class its shares, null included, and each row to one part", async () => {
  const rows = table.union(
    table.filter("id < 10").selectExpr("id + 300", "features", "null"),
  );
  const parts = rows.randomSplit([5, 0, 3, 2], 1, { stratifyCol: "label" });
  expect(await Promise.all(parts.map(counts))).toEqual([
    [5, 146, 3],
    [],
    [3, 88, 3],
    [2, 59, 1],
  ]);
  expect(
    (await Promise.all(parts.map(ids))).flat().sort((a, b) => a - b),
  ).toEqual(await ids(rows));
  expect(await parts[0].columns()).toEqual(await rows.columns());
});

test("the seed, and not the thread count, picks the rows", async () => {
  const picked = (session: SparkSession, seed: number) =>
    ids(
      session
        .range(150_000)
        .selectExpr("id", "id % 3 AS label")
        .randomSplit([1, 999], seed, { stratifyCol: "label" })[0],
    );
  const [one, two] = [1, 2].map((threads) =>
    testSession({ "spark.master": `local[${threads}]` }),
  ) as [SparkSession, SparkSession];
  const first = await picked(one, 1);
  expect(first).toHaveLength(150);
  expect(await picked(two, 1)).toEqual(first);
  expect(await picked(two, 2)).not.toEqual(first);
});

test("folds differ by at most one row in each class and in all", async () => {
  const census = new Census();
  await new CrossValidator({ ...search(census), numFolds: 3 }).fit(table);
  expect(census.seen).toEqual([
    [98, 2],
    [98, 2],
    [97, 3],
  ]);
});

test("the held-out share has each class's share", async () => {
  const census = new Census();
  await new TrainValidationSplit({ ...search(census), trainRatio: 0.7 }).fit(
    table,
  );
  expect(census.seen).toEqual([[88, 2]]);
});

test("a wrong column, a `foldCol` beside it and a save are refused by name", async () => {
  const validator = new CrossValidator(
    search(new BinaryClassificationEvaluator()),
  );
  const model = await validator.fit(table);
  for (const stage of [validator, model])
    expect(
      (await failure(() => stage.save(`${folder({})}/stage`))).message,
    ).toContain("`stratifyCol`");
  expect(
    (await failure(() => validator.copy().setStratifyCol("lable").fit(table)))
      .message,
  ).toContain("`lable`");
  expect(
    (await failure(() => validator.setFoldCol("id").fit(table))).message,
  ).toContain("Set only one");
});
