import type { DataFrame } from "tindra";
import * as F from "tindra/functions";
import { Estimator, Transformer } from "tindra/ml";
import {
  LogisticRegression,
  MultilayerPerceptronClassifier,
  NaiveBayes,
  OneVsRest,
} from "tindra/ml/classification";
import { MulticlassClassificationEvaluator } from "tindra/ml/evaluation";
import { array_to_vector } from "tindra/ml/functions";
import type { Vector } from "tindra/ml/linalg";
import { ParamGridBuilder, TrainValidationSplit } from "tindra/ml/tuning";
import { expect, test } from "vitest";
import { failure, testSession } from "../session/fixtures.js";
import { expectClose, sample } from "./fixtures.js";

type Scored = { features: Vector; rawPrediction: Vector; prediction: number };

const table = sample(testSession());

test("each class's score is that of its own two-class fit, and the highest wins", async () => {
  const classifier = new LogisticRegression({ regParam: 0.1 });
  const model = await new OneVsRest({
    classifier,
    labelCol: "kind",
    weightCol: "weight",
  }).fit(table);
  const weighted = classifier.copy().setWeightCol("weight");
  const apart = await Promise.all(
    [0, 1, 2].map((kind) =>
      weighted.fit(table.withColumn("label", F.expr(`double(kind = ${kind})`))),
    ),
  );
  const input = table.withColumn("probability", F.lit("taken"));
  const scored = model.transform(input);
  expect(await scored.columns()).toEqual([
    ...(await input.columns()),
    "rawPrediction",
    "prediction",
  ]);
  for (const row of await scored.limit(20).collect<Scored>()) {
    const scores = apart.map((each) => each.predictRaw(row.features).get(1));
    expectClose(row.rawPrediction.toArray(), scores, 10);
    expect(row.prediction).toBe(scores.indexOf(Math.max(...scores)));
  }
});

test("the classifier may be a user's own", async () => {
  class Nearness extends Transformer {
    readonly #centre: number;
    constructor(centre: number) {
      super();
      this.#centre = centre;
    }
    protected _transform(rows: DataFrame): DataFrame {
      const raw = array_to_vector(
        F.array(F.lit(0), F.abs(F.col("x").minus(this.#centre)).neg()),
      );
      return rows
        .withColumn("rawPrediction", raw)
        .withColumn("prediction", F.lit(-1));
    }
  }
  class Centroid extends Estimator {
    protected async _fit(rows: DataFrame): Promise<Nearness> {
      return new Nearness(
        (await rows.filter("label = 1").agg(F.avg("x")).first())?.get(
          0,
        ) as number,
      );
    }
  }
  const rows = table.sparkSession.createDataFrame(
    [
      [0, 0],
      [2, 0],
      [10, 1],
      [20, 2],
    ],
    "x double, label double",
  );
  const scored = (
    await new OneVsRest({ classifier: new Centroid() }).fit(rows)
  ).transform(rows);
  expect(await scored.columns()).toEqual([
    "x",
    "label",
    "rawPrediction",
    "prediction",
  ]);
  expect(
    (await scored.collect<Scored>()).map((row) => [
      row.prediction,
      ...row.rawPrediction.toArray(),
    ]),
  ).toEqual([
    [0, -1, -10, -20],
    [0, -1, -8, -18],
    [1, -9, -0, -10],
    [2, -19, -10, -0],
  ]);
});

test("a grid reaches the classifier's parameters", async () => {
  const classifier = new LogisticRegression({ elasticNetParam: 1 });
  const tuned = await new TrainValidationSplit({
    estimator: new OneVsRest({ classifier, labelCol: "kind" }),
    estimatorParamMaps: new ParamGridBuilder()
      .addGrid(classifier.regParam, [100, 0.01])
      .build(),
    evaluator: new MulticlassClassificationEvaluator({ labelCol: "kind" }),
  }).fit(table);
  const [flat = 0, fitted] = tuned.validationMetrics;
  expect(fitted).toBeGreaterThan(flat);
});

test("weights that the classifier cannot take, and labels that are not classes, are refused", async () => {
  const classifier = new MultilayerPerceptronClassifier({ layers: [3, 2] });
  for (const [stage, words] of [
    [new OneVsRest({ classifier, weightCol: "weight" }), "takes no weights"],
    [
      new OneVsRest({ classifier: new NaiveBayes(), labelCol: "amount" }),
      "`amount` holds the label",
    ],
  ] as const)
    expect((await failure(() => stage.fit(table))).message).toContain(words);
});
