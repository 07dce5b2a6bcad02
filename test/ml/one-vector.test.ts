import {
  LinearSVC,
  MultilayerPerceptronClassifier,
} from "tindra/ml/classification";
import { type Vector, Vectors } from "tindra/ml/linalg";
import {
  AFTSurvivalRegression,
  GeneralizedLinearRegression,
  LinearRegression,
} from "tindra/ml/regression";
import { expect, test } from "vitest";
import { testSession } from "../session/fixtures.js";
import { expectClose, sample, sampleRows } from "./fixtures.js";

const spark = testSession();
const table = sample(spark);
// Some are far outside the training data, where a link's tails are.
const vectors = [
  ...sampleRows(20).map((row) => row.features),
  ...[-3, 7, 12].map((x) => Vectors.dense([x, 0, 0])),
];
const glm = (
  options: ConstructorParameters<typeof GeneralizedLinearRegression>[0],
) => new GeneralizedLinearRegression({ labelCol: "amount", ...options });

test.for(
  Object.entries({
    "least squares": new LinearRegression({ labelCol: "amount" }),
    survival: new AFTSurvivalRegression({
      labelCol: "amount",
      censorCol: "label",
    }),
    "support vectors": new LinearSVC({ threshold: 0.3 }),
    perceptron: new MultilayerPerceptronClassifier({
      labelCol: "kind",
      layers: [3, 4, 4, 3],
      thresholds: [0.5, 0.2, 0.3],
    }),
    identity: glm({ family: "poisson", link: "identity" }),
    sqrt: glm({ family: "poisson", link: "sqrt" }),
    inverse: glm({ family: "gamma", maxIter: 50 }),
    power: glm({ family: "tweedie", variancePower: 1.5, linkPower: 0.5 }),
    logit: glm({ family: "binomial", labelCol: "label" }),
    probit: glm({ family: "binomial", link: "probit", labelCol: "label" }),
    cloglog: glm({ family: "binomial", link: "cloglog", labelCol: "label" }),
  }),
)("%s: predict on one vector equals transform", async ([, stage]) => {
  const model = await stage.fit(table);
  const rows = spark.createDataFrame(
    vectors.map((vector) => [vector]),
    "features vector",
  );
  const scored = await model
    .transform(rows)
    .collect<{ features: Vector; prediction: number }>();
  const inShares = (value: number, of: number) =>
    (value - of) / (Math.abs(of) || 1);
  expectClose(
    scored.map((row) => inShares(model.predict(row.features), row.prediction)),
    vectors.map(() => 0),
    12,
  );
  expect(() => model.predict(Vectors.dense([1]))).toThrow("size 3");
});
