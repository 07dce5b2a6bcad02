// Figures are PySpark 4.3's on the same rows.
import * as F from "tindra/functions";
import {
  BinaryLogisticRegressionTrainingSummary,
  LogisticRegression,
} from "tindra/ml/classification";
import { Matrices, type Vector, Vectors } from "tindra/ml/linalg";
import { expect, test } from "vitest";
import { failure, rowsOf, testSession } from "../session/fixtures.js";
import {
  expectClose,
  SAMPLE_SCHEMA,
  sample,
  sampleRows,
  warningsOf,
} from "./fixtures.js";

type Options = ConstructorParameters<typeof LogisticRegression>[0];

const spark = testSession();
const table = sample(spark);
const exact = (options: Options = {}) =>
  new LogisticRegression({ tol: 1e-12, maxIter: 500, ...options });
const withFeatures = (
  features: (row: ReturnType<typeof sampleRows>[number]) => Vector,
) =>
  spark.createDataFrame(
    sampleRows(300).map((row) => ({ ...row, features: features(row) })),
    SAMPLE_SCHEMA,
  );

test.for<[string, Options, number[], number[]]>([
  ["no penalty", {}, [1.1419713, -2.1984617, 0.3832861], [-1.6223026]],
  [
    "an elastic net and weights",
    { regParam: 0.05, elasticNetParam: 0.7, weightCol: "weight" },
    [0.8155338, -1.2123965, 0.1690877],
    [-1.3098897],
  ],
  [
    "raw units and no intercept",
    { regParam: 0.1, standardization: false, fitIntercept: false },
    [0.3107501, -0.6818483, 0.0747906],
    [0],
  ],
  [
    "three classes",
    { labelCol: "kind" },
    [
      -0.8555767, 1.3568815, -0.1287156, 0.1129093, 0.2255544, -0.0767133,
      0.7426674, -1.5824359, 0.2054289,
    ],
    [1.0996637, -0.1753911, -0.9242727],
  ],
  [
    "three classes and an elastic net",
    {
      labelCol: "kind",
      regParam: 0.03,
      elasticNetParam: 0.5,
      standardization: false,
    },
    [
      -0.8052405, 0.171534, -0.0015777, 0, 0, 0, 0.4865218, -0.5215285,
      0.2249707,
    ],
    [1.342856, -0.2116739, -1.1311821],
  ],
  [
    "bounds",
    {
      regParam: 0.01,
      lowerBoundsOnCoefficients: Matrices.dense(1, 3, [0, -1, 0]),
      upperBoundsOnIntercepts: [-1.5],
    },
    // Spark stops 4e-5 short here. These are from Newton's method in NumPy, with the second coefficient at its bound.
    [1.005196, -1, 0.3618482],
    [-1.9463121],
  ],
])(
  "the optimum with %s is found",
  async ([, options, coefficients, intercepts]) => {
    const model = await exact(options).fit(table);
    expectClose(model.coefficientMatrix.toJSON().flat(), coefficients, 5);
    expectClose(model.interceptVector, intercepts, 5);
  },
);

test("the training summary is Spark's", async () => {
  const summary = await (await exact().fit(table)).summary();
  expect(summary).toBeInstanceOf(BinaryLogisticRegressionTrainingSummary);
  const {
    areaUnderROC,
    accuracy,
    weightedFalsePositiveRate,
    objectiveHistory,
  } = summary;
  expectClose(
    [
      areaUnderROC,
      accuracy,
      weightedFalsePositiveRate,
      summary.weightedFMeasure(2),
    ],
    [0.8525516, 0.7833333, 0.2168326, 0.7833264],
  );
  expectClose(
    objectiveHistory.toSpliced(1, summary.totalIterations - 1),
    [0.6930583, 0.4776655],
  );
  expect(await summary.roc.count()).toBe(302);
  expect((await summary.fMeasureByThreshold.first())?.asDict()).toEqual({
    threshold: expect.closeTo(0.9788672, 6),
    "F-Measure": expect.closeTo(0.0134228, 6),
  });
});

test("evaluate measures other rows, and three classes have no curves", async () => {
  const model = await exact({ labelCol: "kind" }).fit(table);
  const rows = table.limit(50);
  const summary = await model.evaluate(rows);
  expect(summary.accuracy).toBe(
    (await model.transform(rows).filter("prediction = kind").count()) / 50,
  );
  expect([summary.labels, summary.roc]).toEqual([[0, 1, 2], undefined]);
  expect(() => model.coefficients).toThrow("coefficientMatrix");
});

test.for<Options>([
  {},
  { threshold: 0.8 },
  { thresholds: [3, 1] },
  { labelCol: "kind" },
  { labelCol: "kind", thresholds: [5, 1, 3] },
])("one vector is predicted as transform does it, with %o", async (options) => {
  const model = await new LogisticRegression(options).fit(table);
  const output = model
    .transform(table.limit(40))
    .select("features", "rawPrediction", "probability", "prediction");
  for (const [features, raw, probability, prediction] of (await rowsOf(
    output,
  )) as [Vector, Vector, Vector, number][]) {
    expectClose(model.predictRaw(features), [...raw], 12);
    expectClose(model.predictProbability(features), [...probability], 12);
    expect(model.predict(features)).toBe(prediction);
  }
});

test("a threshold and thresholds replace each other, on a fitted model too", async () => {
  const model = await new LogisticRegression({ threshold: 0.25 }).fit(table);
  expect(model.getThresholds()).toEqual([0.75, 0.25]);
  expect([
    model.setThresholds([1, 9]).getThreshold(),
    model.isSet("threshold"),
  ]).toEqual([expect.closeTo(0.9), false]);
  expect(
    await model
      .setThreshold(1)
      .transform(table)
      .filter("prediction = 1")
      .count(),
  ).toBe(0);
});

test("a constant gets 0, copies share, and a huge offset costs no digits", async () => {
  const model = await exact().fit(
    withFeatures(({ x, y, level }) => Vectors.dense([x + 1e7, 5, y, y, level])),
  );
  expectClose(
    model.coefficients,
    [1.1419713, 0, -2.1984617 / 2, -2.1984617 / 2, 0.3832861],
    4,
  );
});

test("wide sparse vectors reach the same optimum", async () => {
  const wide = withFeatures(({ x, y, level }) =>
    Vectors.sparse(100_000, [3, 70_000, 99_999], [x, y, level]),
  );
  const { coefficients } = await exact({
    regParam: 0.05,
    elasticNetParam: 0.7,
    weightCol: "weight",
  }).fit(wide);
  expectClose(
    coefficients.values.filter((value) => value !== 0),
    [0.8155338, -1.2123965, 0.1690877],
    5,
  );
});

test("separable classes are separated", async () => {
  const separable = table.withColumn("label", F.expr("double(x > 2)"));
  expect(
    (await (await new LogisticRegression().fit(separable)).summary()).accuracy,
  ).toBe(1);
});

test.for([0, 1])(
  "with only the label %d, the intercept is infinite",
  async (label) => {
    const model = await new LogisticRegression().fit(
      table.filter(`label = ${label}`),
    );
    expect([model.intercept, ...model.coefficients]).toEqual([
      (label - 0.5) / 0,
      0,
      0,
      0,
    ]);
    expect(
      await rowsOf(model.transform(table).select("prediction").distinct()),
    ).toEqual([[label]]);
  },
);

test("only a fit that runs out of iterations warns", async () => {
  expect(
    await warningsOf(() => new LogisticRegression({ maxIter: 1 }).fit(table)),
  ).toEqual(["ML_NOT_CONVERGED"]);
  expect(await warningsOf(() => new LogisticRegression().fit(table))).toEqual(
    [],
  );
});

test.for<[string, Options, () => typeof table]>([
  [
    "`features` holds NaN",
    {},
    () => withFeatures(({ id }) => Vectors.dense([id === 9 ? Number.NaN : id])),
  ],
  [
    "`features` holds an infinite",
    {},
    () => withFeatures(({ id }) => Vectors.dense([1 / id])),
  ],
  [
    "`features` holds a vector of size 2 where size 1",
    {},
    () => withFeatures(({ id }) => Vectors.dense(id === 9 ? [1, 2] : [id])),
  ],
  [
    "`features` are too large",
    {},
    () => withFeatures(({ x }) => Vectors.dense([x * 1e200])),
  ],
  ["`x` is double, and must be a vector", { featuresCol: "x" }, () => table],
  [
    "`colour` is string, and must be numeric",
    { labelCol: "colour" },
    () => table,
  ],
  [
    "`label` holds the label -1",
    {},
    () => table.withColumn("label", F.expr("label - 1")),
  ],
  [
    "`label` holds the label 0.5",
    {},
    () => table.withColumn("label", F.expr("label / 2")),
  ],
  [
    "`kind` has 3 classes",
    { labelCol: "kind", family: "binomial" },
    () => table,
  ],
  [
    "`weight` holds the negative weight",
    { weightCol: "weight" },
    () => table.withColumn("weight", F.lit(-1)),
  ],
  [
    "Every weight in the column `weight` is 0",
    { weightCol: "weight" },
    () => table.withColumn("weight", F.lit(0)),
  ],
  ["`thresholds` has 3 values", { thresholds: [1, 1, 1] }, () => table],
  ["`x` already exists", { predictionCol: "x" }, () => table],
])("a fit fails with: %s", async ([message, options, rows]) => {
  expect(
    (await failure(() => new LogisticRegression(options).fit(rows()))).message,
  ).toContain(message);
});
