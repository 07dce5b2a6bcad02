import type { DataFrame } from "tindra";
import * as F from "tindra/functions";
import { Estimator, Param, Pipeline, Transformer } from "tindra/ml";
import { LogisticRegression } from "tindra/ml/classification";
import { BinaryClassificationEvaluator } from "tindra/ml/evaluation";
import { expect, test } from "vitest";
import { failure, rowsOf, testSession } from "../session/fixtures.js";
import { sample } from "./fixtures.js";

const spark = testSession();

class Shift extends Transformer {
  readonly by = new Param<number>(this, "by", "What to add.");

  constructor(by: number) {
    super();
    this._setDefault({ by });
  }

  protected _transform(rows: DataFrame) {
    return rows.withColumn("id", F.col("id").plus(this.getOrDefault(this.by)));
  }
}

class Centre extends Estimator<Shift> {
  readonly #column = "id";

  protected async _fit(rows: DataFrame) {
    return new Shift(
      -Number((await rows.agg(F.avg(this.#column)).first())?.get(0)),
    );
  }
}

test("a wrong name or value is refused", () => {
  // @ts-expect-error
  expect(() => new LogisticRegression({ regparam: 1 })).toThrow(
    /no parameter `regparam`.*`regParam`/,
  );
  // @ts-expect-error
  const unknown = () => new BinaryClassificationEvaluator({ metricName: "" });
  expect(unknown).toThrow('one of "areaUnderROC", "areaUnderPR"');
  expect(() => new LogisticRegression().setElasticNetParam(2)).toThrow(
    "at least 0 and at most 1",
  );
  expect(() => new LogisticRegression().setRegParam(Number.NaN)).toThrow(
    "at least 0",
  );
  expect(() => new LogisticRegression().setMaxIter(1.5)).toThrow(
    "a whole number",
  );
  expect(() =>
    new LogisticRegression().set(new LogisticRegression().tol, 1),
  ).toThrow("another stage");
});

test("a value overrides the default, and a map overrides both", () => {
  const lr = new LogisticRegression({ maxIter: 5 });
  expect([
    lr.isSet(lr.maxIter),
    lr.isSet("tol"),
    lr.hasDefault("tol"),
    lr.isDefined("weightCol"),
  ]).toEqual([true, false, true, false]);
  expect(lr.explainParam("maxIter")).toMatch(/\(default: 100, current: 5\)$/);
  const all = lr.extractParamMap(new Map([[lr.regParam, 0.5]]));
  expect([all.get(lr.maxIter), all.get(lr.tol), all.get(lr.regParam)]).toEqual([
    5, 1e-6, 0.5,
  ]);
  expect(lr.clear(lr.maxIter).getMaxIter()).toBe(100);
});

test("a model keeps the parameters of its fit, whatever the estimator is set to later", async () => {
  const lr = new LogisticRegression();
  const fitting = lr.fit(
    sample(spark),
    [0.1, 0.2].map((value) => new Map([[lr.regParam, value]])),
  );
  lr.setMaxIter(7);
  const models = await fitting;
  expect(
    models.map((model) => [
      model.uid,
      model.getOrDefault(lr.regParam),
      model.getMaxIter(),
    ]),
  ).toEqual([
    [lr.uid, 0.1, 100],
    [lr.uid, 0.2, 100],
  ]);
});

test("a user's stages work in a pipeline, and take a param map", async () => {
  const [rows, shift] = [spark.range(3), new Shift(10)];
  const model = await new Pipeline({ stages: [new Centre(), shift] }).fit(rows);
  expect(await rowsOf(model.transform(rows))).toEqual([[9], [10], [11]]);
  expect(await rowsOf(model.transform(rows, new Map([[shift.by, 1]])))).toEqual(
    [[0], [1], [2]],
  );
  expect(shift.isSet(shift.by)).toBe(false);
});

test("a pipeline names a stage that is not one", async () => {
  const unawaited = Promise.resolve(new Shift(1)) as never;
  expect(
    (await failure(() => new Pipeline({ stages: [unawaited] }))).message,
  ).toMatch(/`stages\[0\]`.*`await`/);
});
