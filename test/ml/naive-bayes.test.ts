// Figures are PySpark 4.3's on the same rows.
import { NaiveBayes } from "tindra/ml/classification";
import { type Vector, Vectors } from "tindra/ml/linalg";
import { expect, test } from "vitest";
import { failure, testSession } from "../session/fixtures.js";
import {
  expectClose,
  SAMPLE_SCHEMA,
  sampleRows,
  warningsOf,
} from "./fixtures.js";

type Options = ConstructorParameters<typeof NaiveBayes>[0];

const spark = testSession();
const table = spark.createDataFrame(
  sampleRows(300).map((row) => ({
    ...row,
    flags: Vectors.dense([row.x > 2, row.y > 0.5, row.level > 0].map(Number)),
  })),
  `${SAMPLE_SCHEMA}, flags vector`,
);
const labelled = (...rows: [Vector, number][]) =>
  spark.createDataFrame(rows, "features vector, label double");

test.for<[Options, number[], number[], number[]]>([
  [
    { labelCol: "kind", weightCol: "weight", smoothing: 0.5 },
    [-1.0366732, -1.2283039, -1.0424813],
    [-4.1416302, -3.4840907, -3.3056544],
    [0.1909453, 0.36853164, 0.44052307, 2],
  ],
  [
    { labelCol: "kind", modelType: "complement" },
    [-1.0223849, -1.282916, -1.0132524],
    [-1.323683, -1.0651467, -0.94374042],
    [0.26615326, 0.34467729, 0.38916945, 2],
  ],
  [
    {
      labelCol: "kind",
      modelType: "bernoulli",
      featuresCol: "flags",
      weightCol: "weight",
    },
    [-1.0369744, -1.2276097, -1.0427551],
    [-4.0536938, -3.3898798, -2.7439598],
    [0.15043535, 0.29217341, 0.55739125, 2],
  ],
  [
    {
      labelCol: "kind",
      modelType: "gaussian",
      weightCol: "weight",
      thresholds: [0.9, 0.1, 0.5],
    },
    [-1.036369, -1.2290057, -1.0422048],
    [-4.386352, -2.0144624, -1.0356335],
    [0.024850373, 0.26633697, 0.70881266, 1],
  ],
])(
  "with %j it has Spark's priors and outputs",
  async ([options, priors, raw, outcome]) => {
    const model = await new NaiveBayes(options).fit(table);
    expectClose(model.pi.values, priors);
    const [row] = await model.transform(table).collect();
    const [vector, cell] = [
      row?.get(model.getFeaturesCol()) as Vector,
      (name: string) => (row?.get(name) as Vector | undefined)?.toArray() ?? [],
    ];
    expectClose(cell("rawPrediction"), raw);
    expectClose(
      [...cell("probability"), row?.get("prediction") as number],
      outcome,
    );
    expectClose(model.predictRaw(vector).values, raw);
    expectClose(
      [...model.predictProbability(vector).values, model.predict(vector)],
      outcome,
    );
  },
);

test("wide sparse counts are smoothed over every feature", async () => {
  const size = 100_000;
  const model = await new NaiveBayes().fit(
    labelled(
      [Vectors.sparse(size, [7], [3]), 0],
      [Vectors.sparse(size, [7, 99_999], [1, 4]), 1],
      [Vectors.sparse(size, [7], [2]), 0],
    ),
  );
  const cells = [
    model.theta.get(0, 7),
    model.theta.get(0, 8),
    model.theta.get(1, 99_999),
  ];
  expectClose(
    cells,
    [6, 1, 5].map((count) => Math.log(count / (size + 5))),
    12,
  );
});

test("a feature that the kind of model cannot take is refused, in fit and afterwards", async () => {
  const [negative, model] = [
    Vectors.dense([1, -1, 0]),
    await new NaiveBayes().fit(table),
  ];
  for (const [call, words] of [
    [
      () => new NaiveBayes().fit(labelled([negative, 0])),
      "`features` holds a feature that is not 0 or more",
    ],
    [
      () => model.transform(labelled([negative, 0])).collect(),
      "`features` holds a feature that is not 0 or more",
    ],
    [
      () => new NaiveBayes({ modelType: "bernoulli" }).fit(table),
      "`features` holds a feature that is not 0 or 1",
    ],
    [
      () =>
        new NaiveBayes({ modelType: "gaussian" }).fit(
          labelled([negative, 0], [negative, 1]),
        ),
      "`features` are all constant",
    ],
  ] as const)
    expect((await failure(call)).message).toContain(words);
  expect(() => model.predict(negative)).toThrow("no negative feature");
});

test("labels that skip a number are renumbered, as in Spark, with a warning", async () => {
  const rows = labelled([Vectors.dense([5, 0]), 1], [Vectors.dense([0, 5]), 3]);
  expect(
    await warningsOf(async () => {
      expect(
        (await new NaiveBayes().fit(rows)).predict(Vectors.dense([0, 1])),
      ).toBe(1);
    }),
  ).toEqual(["ML_MISSING_CLASS"]);
});
