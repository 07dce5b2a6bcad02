// Figures are PySpark 4.3's on the same rows.
import * as F from "tindra/functions";
import { GeneralizedLinearRegression } from "tindra/ml/regression";
import { expect, test } from "vitest";
import { failure, testSession } from "../session/fixtures.js";
import { expectClose, sample, warningsOf } from "./fixtures.js";

type Options = ConstructorParameters<typeof GeneralizedLinearRegression>[0];

const table = sample(testSession());
const fit = (options: Options, rows = table) =>
  new GeneralizedLinearRegression(options).fit(rows);

// After the coefficients and the intercept: the first standard error, the third p-value, both deviances, the
// dispersion, the iterations and any AIC.
test.for<[Options, number[], number[]]>([
  [
    { labelCol: "amount", regParam: 0.2, offsetCol: "y", weightCol: "weight" },
    [0.35182115, -1.6066437, 0.13909887, 0.97070639],
    [0.031847254, 0.00025894541, 158.646, 350.46491, 0.53596623, 1, 686.4992],
  ],
  [
    { labelCol: "amount", link: "log" },
    [0.27387486, -0.56043262, 0.090846156, -0.019036923],
    [0.024592785, 5.9807871e-5, 154.06349, 277.80499, 0.52048477, 5, 661.43782],
  ],
  [
    { family: "binomial", weightCol: "weight", regParam: 0.05 },
    [1.0435012, -1.3663879, 0.33133649, -1.8643476],
    [0.12726702, 0.012130521, 285.67544, 410.2142, 1, 7, 297.6692],
  ],
  [
    { family: "binomial", link: "probit", fitIntercept: false },
    [0.50144362, -2.0127799, 0.1354377, 0],
    [0.062952117, 0.075298219, 305.16911, 415.88831, 1, 6, 311.16911],
  ],
  [
    { family: "binomial", link: "cloglog", offsetCol: "y" },
    [0.75062804, -2.3072641, 0.24670432, -1.6307105],
    [0.088984031, 0.0035198781, 289.78236, 456.66628, 1, 7, 297.78236],
  ],
  [
    {
      family: "poisson",
      labelCol: "kind",
      offsetCol: "y",
      weightCol: "weight",
    },
    [0.41141831, -1.6322457, 0.075161646, -0.76292631],
    [0.053058156, 0.16223869, 201.92092, 353.59297, 1, 5, 656.11262],
  ],
  [
    { family: "poisson", labelCol: "amount", link: "sqrt" },
    [0.17161828, -0.35648542, 0.053967724, 0.98805046],
    [0.023558797, 0.050580567, 78.727148, 158.57234, 1, 4, 738.55402],
  ],
  [
    { family: "poisson", labelCol: "amount", link: "identity" },
    [0.39103233, -0.77081939, 0.12213114, 1.0038335],
    [0.053983449, 0.070750078, 81.118368, 158.57234, 1, 8, 742.86298],
  ],
  [
    { family: "gamma", labelCol: "amount", weightCol: "weight" },
    [-0.19047002, 0.31752685, -0.051506598, 1.054419],
    [0.014965355, 0.00018232743, 52.433239, 104.0967, 0.18658844, 5, 488.65766],
  ],
  [
    { family: "tweedie", labelCol: "kind", variancePower: 1.3, linkPower: 0 },
    [0.44200453, -0.65856903, 0.083578139, -0.83158969],
    [0.042531926, 0.064100672, 289.41958, 386.93932, 0.69480325, 7],
  ],
  [
    {
      family: "tweedie",
      labelCol: "amount",
      variancePower: 2.5,
      linkPower: 0.3,
    },
    [0.096598009, -0.18690318, 0.026350569, 0.98595808],
    [0.0065252399, 0.0010494391, 44.403402, 90.813556, 0.15343302, 5],
  ],
])(
  "with %j it has Spark's model and summary",
  async ([options, estimates, figures]) => {
    const model = await fit(options);
    expectClose([...model.coefficients.values, model.intercept], estimates);
    const summary = await model.summary();
    const {
      coefficientStandardErrors,
      pValues,
      deviance,
      nullDeviance,
      dispersion,
      numIterations,
    } = summary;
    const aic = options?.family === "tweedie" ? [] : [summary.aic];
    expectClose(
      [
        ...coefficientStandardErrors.slice(0, 1),
        ...pValues.slice(2, 3),
        deviance,
        nullDeviance,
        dispersion,
        numIterations,
        ...aic,
      ],
      figures,
      4,
    );
  },
);

test("each kind of residual is Spark's", async () => {
  const summary = await (
    await fit({
      family: "poisson",
      labelCol: "kind",
      offsetCol: "y",
      weightCol: "weight",
    })
  ).evaluate(table);
  const firsts = [];
  for (const kind of ["deviance", "pearson", "working", "response"] as const)
    firsts.push(
      (await summary.residuals(kind).first())?.get(
        `${kind}Residuals`,
      ) as number,
    );
  expectClose(firsts, [0.047840902, 0.048100313, 0.032798903, 0.063514598]);
  expect(() => summary.residuals("raw" as never)).toThrow("residualsType");
});

test("the link prediction includes the offset, and the prediction follows from it", async () => {
  const model = await fit({
    family: "poisson",
    labelCol: "kind",
    offsetCol: "y",
    linkPredictionCol: "link",
  });
  const [row] = await model.transform(table).collect<{
    features: never;
    y: number;
    link: number;
    prediction: number;
  }>();
  expect(row?.link).toBeCloseTo(
    Math.log(model.predict(row?.features as never)) + (row?.y ?? 0),
    12,
  );
  expect(row?.prediction).toBeCloseTo(Math.exp(row?.link ?? 0), 12);
});

test("the training summary prints its coefficients, with the intercept first", async () => {
  const text = `${await (await fit({ family: "poisson", labelCol: "kind", offsetCol: "y", weightCol: "weight" })).summary()}`;
  expect(
    text
      .split("\n")
      .slice(1, 3)
      .map((line) => line.trim().split(/ +/).slice(0, 2)),
  ).toEqual([
    ["Feature", "Estimate"],
    ["(Intercept)", "-0.7629"],
  ]);
  expect(text).toContain("AIC: 656.1126");
});

test.for<[Options, string]>([
  [{ family: "binomial", labelCol: "kind" }, "`kind` holds the label 2"],
  [{ family: "gamma" }, "`label` holds the label 0"],
  [
    { family: "poisson", labelCol: "negative" },
    "`negative` holds the label -1",
  ],
  [{ link: "log" }, "`label` holds the label 0"],
  [{ family: "poisson", link: "logit" }, "no logit link"],
])("%j is refused", async ([options, words]) => {
  const rows = table.withColumn("negative", F.lit(-1));
  expect((await failure(() => fit(options, rows))).message).toContain(words);
});

test.for<[Options, string]>([
  [{ family: "binomial", maxIter: 1 }, "ML_NOT_CONVERGED"],
  [{ variancePower: 1.5 }, "ML_UNUSED_PARAMETER"],
])("%j warns", async ([options, code]) => {
  expect(await warningsOf(() => fit(options))).toEqual([code]);
});

test("the tweedie family has no AIC", async () => {
  const summary = await (
    await fit({
      family: "tweedie",
      variancePower: 1.5,
      labelCol: "amount",
      linkPower: 0,
    })
  ).summary();
  expect(() => summary.aic).toThrow("tweedie");
});
