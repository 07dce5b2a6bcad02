// Figures are PySpark 4.3's on the same rows.
import { LinearSVC } from "tindra/ml/classification";
import { expect, test } from "vitest";
import { failure, testSession } from "../session/fixtures.js";
import { sample, sampleRows, warningsOf } from "./fixtures.js";

type Options = ConstructorParameters<typeof LinearSVC>[0];

const table = sample(testSession());

test.for<[Options, number]>([
  [{}, 0.52475371296],
  [{ regParam: 0.05, weightCol: "weight" }, 0.557154562494],
  [
    { regParam: 0.01, standardization: false, fitIntercept: false },
    0.613903057251,
  ],
  [{ regParam: 0.01, maxIter: 5 }, 0.532238245434],
])("with %j it ends no higher than Spark", async ([options, sparks]) => {
  const stage = new LinearSVC(options);
  const { objectiveHistory, totalIterations } = await (
    await stage.fit(table)
  ).summary();
  expect(objectiveHistory.at(-1)).toBeLessThanOrEqual(sparks);
  expect(objectiveHistory.at(-1)).toBeCloseTo(sparks, 3);
  expect(totalIterations).toBeLessThanOrEqual(stage.getMaxIter());
});

test("the last objective is the model's mean hinge loss and penalty", async () => {
  const model = await new LinearSVC({
    regParam: 0.1,
    standardization: false,
  }).fit(table);
  const losses = sampleRows(300).map(({ features, label }) =>
    Math.max(0, 1 - model.predictRaw(features).get(label)),
  );
  const objective =
    losses.reduce((a, b) => a + b) / 300 +
    0.05 * model.coefficients.norm(2) ** 2;
  expect((await model.summary()).objectiveHistory.at(-1)).toBeCloseTo(
    objective,
    12,
  );
});

test("the threshold is on the margin", async () => {
  const model = (await new LinearSVC().fit(table)).setThreshold(1.5);
  const above = sampleRows(300).filter(
    ({ features }) => model.predictRaw(features).get(1) > 1.5,
  );
  expect(above.length).toBeGreaterThan(0);
  expect(await model.transform(table).filter("prediction = 1").count()).toBe(
    above.length,
  );
});

test("classes that a line separates are fitted without a warning", async () => {
  const rows = table
    .filter("x < 1 or x > 2")
    .selectExpr("features", "double(x > 2) as label");
  expect(await warningsOf(() => new LinearSVC().fit(rows))).toEqual([]);
  expect(
    (await (await new LinearSVC().fit(rows)).evaluate(rows)).accuracy,
  ).toBe(1);
});

test("a third class is refused, with the way out", async () => {
  const stage = new LinearSVC({ labelCol: "kind" });
  expect((await failure(() => stage.fit(table))).message).toContain(
    "OneVsRest",
  );
});
