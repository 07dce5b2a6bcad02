// Figures are PySpark 4.3's on the same rows.
import * as F from "tindra/functions";
import { RegressionEvaluator } from "tindra/ml/evaluation";
import { VectorAssembler } from "tindra/ml/feature";
import { Vectors } from "tindra/ml/linalg";
import { LinearRegression, LinearRegressionModel } from "tindra/ml/regression";
import { CrossValidator, ParamGridBuilder } from "tindra/ml/tuning";
import { expect, test } from "vitest";
import { folder } from "../files/scratch.js";
import { failure, testSession } from "../session/fixtures.js";
import { expectClose, SAMPLE_SCHEMA, sample, sampleRows } from "./fixtures.js";

type Options = ConstructorParameters<typeof LinearRegression>[0];

const spark = testSession();
const table = sample(spark);
const exact = (options: Options = {}) =>
  new LinearRegression({ labelCol: "amount", tol: 1e-13, ...options });
const assembled = (...inputCols: string[]) =>
  new VectorAssembler({ inputCols, outputCol: "features" }).transform(
    table.drop("features").withColumns({
      two: F.lit(2),
      vast: F.expr("y * 1e200"),
      twice: F.expr("2 * x"),
      far: F.expr("x + 1e8"),
    }),
  );

test.for<[Options, number[]]>([
  [
    { weightCol: "weight" },
    [0.41197295, -0.88882137, 0.14738136, 0.98477882, 1],
  ],
  [
    { regParam: 0.3, fitIntercept: false },
    [0.50577459, 0.17785222, 0.21724105, 0, 1],
  ],
  [
    { regParam: 0.3, standardization: false },
    [0.35395904, -0.19930161, 0.13012424, 0.77420289, 1],
  ],
  [
    { regParam: 0.15, elasticNetParam: 1 },
    [0.31566121, -0.44230198, 0.027803669, 1.0725284, 1],
  ],
  [
    {
      regParam: 0.2,
      elasticNetParam: 0.4,
      solver: "l-bfgs",
      weightCol: "weight",
    },
    [0.32145962, -0.57153314, 0.085555859, 1.0632363, 1],
  ],
  [
    { loss: "huber", regParam: 0.1, weightCol: "weight" },
    [0.34327166, -0.61611033, 0.11152266, 0.90048486, 0.37692805],
  ],
  [
    {
      loss: "huber",
      regParam: 0.1,
      epsilon: 2,
      standardization: false,
      fitIntercept: false,
    },
    [0.54221916, 0.058473102, 0.21692539, 0, 0.67840335],
  ],
])(
  "with %j it has Spark's coefficients, intercept and scale",
  async ([options, wanted]) => {
    const model = await exact(options).fit(table);
    // Spark's Huber fit stops short of the minimum.
    expectClose(
      [...model.coefficients.values, model.intercept, model.scale],
      wanted,
      options?.loss ? 4 : 6,
    );
  },
);

test.for<[Options, number[], number[], number[]]>([
  [
    { weightCol: "weight" },
    [
      0.43606222, 0.43034664, 0.40369612, 0.52768251, 0.72272622, -1.5805167,
      5.2033238,
    ],
    [0.034421618, 0.1431926, 0.040651552, 0.11631125],
    [0, 1.8183042e-9, 0.00033946945, 1.110223e-15],
  ],
  [
    { regParam: 0.3, fitIntercept: false },
    [
      0.79429385, 0.79221601, 0.52457666, 0.59080278, 0.81898562, -1.9311521,
      5.3822623,
    ],
    [0.027324968, 0.10618253, 0.038207247],
    [0, 0.094993262, 3.1120255e-8],
  ],
  [
    { regParam: 0.3, standardization: false },
    [
      0.38062161, 0.37434412, 0.23902066, 0.54814604, 0.75733394, -1.5102398,
      5.3557329,
    ],
    [0.032593806, 0.069840981, 0.037035809, 0.09284293],
    [0, 0.0046269221, 0.00051139024, 2.8865799e-15],
  ],
])(
  "with %j it has Spark's summary",
  async ([options, figures, errors, pValues]) => {
    const summary = await (await exact(options).fit(table)).summary();
    const {
      r2,
      r2adj,
      explainedVariance,
      meanAbsoluteError,
      rootMeanSquaredError,
    } = summary;
    expectClose(
      [
        r2,
        r2adj,
        explainedVariance,
        meanAbsoluteError,
        rootMeanSquaredError,
        ...summary.devianceResiduals,
      ],
      figures,
    );
    expectClose(summary.coefficientStandardErrors, errors);
    expectClose(summary.pValues, pValues);
    expect([summary.objectiveHistory, summary.totalIterations]).toEqual([
      [0],
      0,
    ]);
  },
);

test("only the training summary of a closed-form fit has standard errors", async () => {
  const lasso = await exact({ regParam: 0.1, elasticNetParam: 1 }).fit(table);
  for (const summary of [
    await lasso.summary(),
    await (await exact().fit(table)).evaluate(table),
  ])
    expect(() => summary.pValues).toThrow("no standard errors");
});

test.for([
  ["a constant feature", ["x", "y", "level", "two"], false],
  ["a repeated feature", ["x", "y", "level", "twice"], false],
  ["a feature far from zero", ["far", "y", "level"], true],
] as const)("%s changes no prediction", async ([, columns, hasErrors]) => {
  const [plain, summary] = await Promise.all(
    [table, assembled(...columns)].map(async (rows) =>
      (await exact().fit(rows)).summary(),
    ),
  );
  expect(summary?.meanSquaredError).toBeCloseTo(
    plain?.meanSquaredError ?? 0,
    7,
  );
  if (hasErrors)
    expect(summary?.tValues[0]).toBeCloseTo(plain?.tValues[0] ?? 0, 4);
  else expect(() => summary?.tValues).toThrow("no standard errors");
});

test.for(["squaredError", "huber"] as const)(
  "under %s a constant label is the intercept",
  async (loss) => {
    const model = await exact({ loss }).fit(
      table.withColumn("amount", F.lit(0.1)),
    );
    expect([...model.coefficients.values, model.intercept]).toEqual([
      0, 0, 0, 0.1,
    ]);
  },
);

test("features too wide for the normal equations reach the same minimum", async () => {
  const rows = sampleRows(300).map((row) => ({
    ...row,
    features: Vectors.sparse(5000, [0, 1, 4999], [row.x, row.y, row.level]),
  }));
  const [wide, options] = [
    spark.createDataFrame(rows, SAMPLE_SCHEMA),
    { regParam: 0.2, elasticNetParam: 0.4, weightCol: "weight" },
  ];
  const { coefficients, intercept } = await exact(options).fit(wide);
  expectClose(
    [...[0, 1, 4999].map((i) => coefficients.get(i)), intercept],
    [0.32145962, -0.57153314, 0.085555859, 1.0632363],
  );
  expect(
    (await failure(() => exact({ solver: "normal" }).fit(wide))).message,
  ).toContain("at most 4096");
});

test("a feature whose square overflows is refused", async () => {
  const rows = assembled("x", "vast");
  expect((await failure(() => exact().fit(rows))).message).toContain(
    "`features` are too large",
  );
});

test("the Huber loss refuses an L1 penalty", async () => {
  const stage = exact({ loss: "huber", elasticNetParam: 0.5 });
  expect((await failure(() => stage.fit(table))).message).toContain(
    "`elasticNetParam`",
  );
});

test("a validator's shared equations give the metrics of separate fits", async () => {
  const [stage, rows] = [
    exact({ weightCol: "weight" }),
    table.withColumn("fold", F.expr("id % 3")),
  ];
  const evaluator = new RegressionEvaluator({
    labelCol: "amount",
    weightCol: "weight",
  });
  const grid = new ParamGridBuilder()
    .addGrid(stage.elasticNetParam, [0, 1])
    .addGrid(stage.regParam, [0.1])
    .addGrid(stage.fitIntercept, [true, false])
    .build();
  const separate = grid.map(async (point) => {
    let sum = 0;
    for (const fold of [0, 1, 2]) {
      const model = await stage.fit(rows.filter(`fold != ${fold}`), point);
      sum += await evaluator.evaluate(
        model.transform(rows.filter(`fold = ${fold}`)),
      );
    }
    return sum / 3;
  });
  const validator = new CrossValidator({
    estimator: stage,
    estimatorParamMaps: grid,
    evaluator,
    foldCol: "fold",
  });
  expectClose(
    (await validator.fit(rows)).avgMetrics,
    await Promise.all(separate),
    10,
  );
});

test("coefficients go by their features' names, also after a save", async () => {
  const [model, path] = [
    await exact().fit(assembled("y", "x")),
    `${folder({})}/model`,
  ];
  await model.save(path);
  const [y, x] = model.coefficients.values;
  for (const each of [model, await LinearRegressionModel.load(path)])
    expect(Object.fromEntries(each.coefficientsByName)).toEqual({ x, y });
  expect([...(await exact().fit(table)).coefficientsByName.keys()]).toEqual([
    "features_0",
    "features_1",
    "features_2",
  ]);
});
