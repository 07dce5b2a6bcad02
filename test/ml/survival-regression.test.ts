// Figures are PySpark 4.3's on the same rows.
import * as F from "tindra/functions";
import type { Vector } from "tindra/ml/linalg";
import { AFTSurvivalRegression } from "tindra/ml/regression";
import { expect, test } from "vitest";
import { failure, testSession } from "../session/fixtures.js";
import { expectClose, sample } from "./fixtures.js";

const table = sample(testSession());
const stage = new AFTSurvivalRegression({
  labelCol: "amount",
  censorCol: "label",
  tol: 1e-13,
});

test.for<[boolean, number[]]>([
  [true, [0.14595839, -0.48150382, 0.051357598, 0.68829274, 0.27952815]],
  [false, [0.28670362, 0.045189816, 0.085987755, 0, 0.3359877]],
])(
  "with fitIntercept %s it has Spark's coefficients, intercept and scale",
  async ([intercept, wanted]) => {
    const model = await stage.copy().setFitIntercept(intercept).fit(table);
    expectClose(
      [...model.coefficients.values, model.intercept, model.scale],
      wanted,
    );
  },
);

test("the quantiles are the Weibull distribution's", async () => {
  const model = (await stage.fit(table))
    .setQuantilesCol("quantiles")
    .setQuantileProbabilities([0.1, 0.75]);
  for (const row of await model
    .transform(table.limit(3))
    .collect<{ features: Vector; prediction: number; quantiles: Vector }>()) {
    const share = (time: number) =>
      1 - Math.exp(-((time / row.prediction) ** (1 / model.scale)));
    expectClose(row.quantiles.toArray().map(share), [0.1, 0.75], 12);
    expectClose(
      model.predictQuantiles(row.features).values,
      [...row.quantiles.toArray()],
      12,
    );
  }
});

test.for([
  ["amount", 0, "`amount` holds the time 0"],
  ["label", 0.5, "`label` holds 0.5"],
  ["label", 0, "`label` is 0 in every row"],
] as const)(
  "the column %s cannot be %d throughout",
  async ([column, value, words]) => {
    const rows = table.withColumn(column, F.lit(value));
    expect((await failure(() => stage.fit(rows))).message).toContain(words);
  },
);
