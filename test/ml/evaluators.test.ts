// Figures are PySpark 4.3's on the same rows.
import * as F from "tindra/functions";
import { LogisticRegression } from "tindra/ml/classification";
import {
  ClusteringEvaluator,
  type Evaluator,
  MulticlassClassificationEvaluator,
  RankingEvaluator,
  RegressionEvaluator,
} from "tindra/ml/evaluation";
import { Vectors } from "tindra/ml/linalg";
import { LinearRegression } from "tindra/ml/regression";
import { CrossValidator, ParamGridBuilder } from "tindra/ml/tuning";
import { expect, test } from "vitest";
import { failure, testSession } from "../session/fixtures.js";
import { blobs } from "./blobs.js";
import { expectClose, sample } from "./fixtures.js";

const spark = testSession();
const table = blobs(spark);
const weighted = { predictionCol: "guess", weightCol: "w" };

test.for([
  ["f1", 0.3130527619586144, true],
  ["accuracy", 0.3380952380952381, true],
  ["weightedPrecision", 0.3322633971621436, true],
  ["weightedRecall", 0.3380952380952381, true],
  ["weightedTruePositiveRate", 0.3380952380952381, true],
  ["weightedFalsePositiveRate", 0.33095238095238094, false],
  ["weightedFMeasure", 0.322998356105317, true],
  ["truePositiveRateByLabel", 0.5714285714285714, true],
  ["falsePositiveRateByLabel", 0.5642857142857143, false],
  ["precisionByLabel", 0.33613445378151263, true],
  ["recallByLabel", 0.5714285714285714, true],
  ["fMeasureByLabel", 0.5012531328320803, true],
  ["hammingLoss", 0.6619047619047619, false],
] as const)(
  "the weighted multiclass metric %s",
  async ([metricName, wanted, larger]) => {
    const evaluator = new MulticlassClassificationEvaluator({
      ...weighted,
      metricName,
      metricLabel: 1,
      beta: 2,
    });
    expect(await evaluator.evaluate(table)).toBeCloseTo(wanted, 12);
    expect(evaluator.isLargerBetter()).toBe(larger);
  },
);

test("logLoss clips a probability of 0, and names a label that has none", async () => {
  const rows = spark.createDataFrame(
    [
      [0, Vectors.dense(0.9, 0.1)],
      [0, Vectors.dense(0, 1)],
      [1, Vectors.dense(0.5, 0.5)],
    ],
    "label double, probability vector",
  );
  const evaluator = new MulticlassClassificationEvaluator({
    metricName: "logLoss",
  });
  expect(await evaluator.evaluate(rows)).toBeCloseTo(11.77909469704282, 12);
  expect(
    await evaluator.evaluate(
      rows.withColumn("probability", F.expr("array(0.5D, 0.5D)")),
    ),
  ).toBeCloseTo(Math.LN2, 12);
  expect(
    (
      await failure(() =>
        evaluator.evaluate(rows.withColumn("label", F.lit(2))),
      )
    ).message,
  ).toContain("only 2 classes");
});

test("a metric for a label that does not occur is refused", async () => {
  const evaluator = new MulticlassClassificationEvaluator({
    ...weighted,
    metricName: "recallByLabel",
    metricLabel: 5,
  });
  expect((await failure(() => evaluator.evaluate(table))).message).toContain(
    "`metricLabel`",
  );
});

test.for([
  ["rmse", false, 11.35799283864677, false],
  ["mse", false, 129.0040013227513, false],
  ["mae", false, 7.89722222222222, false],
  ["var", false, 61.208758030990154, true],
  ["r2", false, -0.9137874634842342, true],
  ["r2", true, 0.4065086439361614, true],
] as const)(
  "the weighted regression metric %s, through the origin: %s",
  async ([metricName, throughOrigin, wanted, larger]) => {
    const evaluator = new RegressionEvaluator({
      labelCol: "x",
      predictionCol: "y",
      weightCol: "w",
      metricName,
      throughOrigin,
    });
    expect(await evaluator.evaluate(table)).toBeCloseTo(wanted, 10);
    expect(evaluator.isLargerBetter()).toBe(larger);
  },
);

test.for<[string, LogisticRegression | LinearRegression, Evaluator]>([
  [
    "classes",
    new LogisticRegression({ labelCol: "kind" }),
    new MulticlassClassificationEvaluator({ labelCol: "kind" }),
  ],
  [
    "numbers",
    new LinearRegression({ labelCol: "amount" }),
    new RegressionEvaluator({ labelCol: "amount" }),
  ],
])(
  "a validator's scores for %s are those of evaluating each fold",
  async ([, estimator, evaluator]) => {
    const rows = sample(spark).withColumn("fold", F.expr("id % 2"));
    const estimatorParamMaps = new ParamGridBuilder()
      .addGrid(estimator.regParam, [0.1])
      .build();
    const tuned = await new CrossValidator({
      estimator,
      estimatorParamMaps,
      evaluator,
      numFolds: 2,
      foldCol: "fold",
      collectSubModels: true,
    }).fit(rows);
    let mean = 0;
    for (const [fold, [model]] of (tuned.subModels ?? []).entries()) {
      if (model)
        mean +=
          (await evaluator.evaluate(
            model.transform(rows.filter(`fold = ${fold}`)),
          )) / 2;
    }
    expectClose(tuned.avgMetrics, [mean], 10);
  },
);

test.for([
  ["squaredEuclidean", 0.9805745288943288],
  ["cosine", 0.4168763558119591],
] as const)(
  "the weighted silhouette by %s",
  async ([distanceMeasure, wanted]) => {
    const evaluator = new ClusteringEvaluator({
      predictionCol: "label",
      weightCol: "w",
      distanceMeasure,
    });
    expect(await evaluator.evaluate(table)).toBeCloseTo(wanted, 10);
  },
);

test("a row alone in its cluster scores 0, and one cluster is refused", async () => {
  const silhouette = (clusters: string) =>
    new ClusteringEvaluator().evaluate(
      table.withColumn("prediction", F.expr(clusters)),
    );
  expect(await silhouette("if(id = 0, 9, label)")).toBeCloseTo(
    0.7558949257190888,
    10,
  );
  expect((await failure(() => silhouette("1"))).message).toContain(
    "one cluster",
  );
});

test.for([
  ["meanAveragePrecision", 1 / 3, 1 / 3],
  ["meanAveragePrecisionAtK", 0.375, 1 / 3],
  ["precisionAtK", 0.375, 0.2],
  ["ndcgAtK", 0.4032867981913646, 0.36731968150568917],
  ["recallAtK", 0.25, 1 / 3],
] as const)(
  "the ranking metric %s, with repeats and empty lists",
  async ([metricName, ...wanted]) => {
    const rows = spark.createDataFrame(
      [
        [
          [1, 1, 2, 5],
          [1, 2, 2, 7],
        ],
        [[3], [3, 4, 5]],
        [[], [1]],
        [[1], []],
      ],
      "prediction array<double>, label array<double>",
    );
    expectClose(
      await Promise.all(
        [2, 5].map((k) =>
          new RankingEvaluator({ metricName, k }).evaluate(rows),
        ),
      ),
      wanted,
      12,
    );
  },
);
