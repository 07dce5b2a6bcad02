// Figures are PySpark 4.3's on the same rows, taken as one block.
import { MultilayerPerceptronClassifier } from "tindra/ml/classification";
import type { Vector } from "tindra/ml/linalg";
import { expect, test } from "vitest";
import { failure, testSession } from "../session/fixtures.js";
import { expectClose, sample } from "./fixtures.js";

type Options = ConstructorParameters<typeof MultilayerPerceptronClassifier>[0];

const table = sample(testSession());
const fit = (options: Options) =>
  new MultilayerPerceptronClassifier({ labelCol: "kind", ...options }).fit(
    table,
  );

test.for<[Options, number[], number]>([
  [
    { layers: [3, 5, 4, 3], seed: 7, solver: "gd", stepSize: 0.8, maxIter: 4 },
    [-0.48356711, -0.29011249, -0.26158347],
    1.078413,
  ],
  [
    { layers: [3, 6, 3], seed: 8, maxIter: 20 },
    [-2.4875124, -0.58473218, 0.58097697],
    0.83346056,
  ],
])(
  "with %j it takes Spark's steps from Spark's weights",
  async ([options, raw, objective]) => {
    const model = await fit(options);
    for (const row of await model
      .transform(table.limit(1))
      .collect<{ rawPrediction: Vector }>())
      expectClose(row.rawPrediction.toArray(), raw);
    expect((await model.summary()).objectiveHistory.at(-1)).toBeCloseTo(
      objective,
      6,
    );
  },
);

test("it starts from initialWeights", async () => {
  const initialWeights = Array.from({ length: 12 }, (_, i) => i / 10);
  const model = await fit({ layers: [3, 3], initialWeights, maxIter: 0 });
  expect([...model.weights.values]).toEqual(initialWeights);
});

test.for<[Options, string]>([
  [{}, "`layers` has no value"],
  [{ layers: [4, 3] }, "`features` have 3 features"],
  [{ layers: [3, 2] }, "`kind` holds the label 2"],
  [{ layers: [3, 90_000, 90_000, 3] }, "smaller layers"],
  [{ layers: [3, 3], initialWeights: [1] }, "must be 12 finite numbers"],
])("%j is refused", async ([options, words]) => {
  expect((await failure(() => fit(options))).message).toContain(words);
});
