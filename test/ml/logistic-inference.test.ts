// Figures are those of PySpark 4.3's GeneralizedLinearRegression, with the binomial family, on the same rows.
import { Pipeline } from "tindra/ml";
import {
  LogisticRegression,
  LogisticRegressionModel,
} from "tindra/ml/classification";
import {
  OneHotEncoder,
  StringIndexer,
  VectorAssembler,
} from "tindra/ml/feature";
import { Vectors } from "tindra/ml/linalg";
import { expect, test } from "vitest";
import { folder } from "../files/scratch.js";
import { failure, testSession } from "../session/fixtures.js";
import { expectClose, sample } from "./fixtures.js";

const spark = testSession();
const rows = spark.createDataFrame(
  Array.from({ length: 60 }, (_, i) => [
    Vectors.dense([1000 + (i % 7), (i * i) % 5]),
    Number((i % 7) + ((i * 37) % 11) - ((i * i) % 5) > 6),
    1 + (i % 3),
  ]),
  "features vector, label double, w double",
);

test.for([
  [
    {},
    [0.167351, 0.187924, 167.771032],
    [3.184717, -2.101222, -3.182788],
    [0.00144895, 0.03562145, 0.00145864],
  ],
  [
    { weightCol: "w" },
    [0.113992, 0.126897, 114.296128],
    [4.254667, -2.56651, -4.25157],
    [0.00002094, 0.01027277, 0.00002123],
  ],
  [
    { fitIntercept: false },
    [0.000407, 0.163963],
    [1.065505, -1.989925],
    [0.28664755, 0.04659918],
  ],
] as const)(
  "standard errors, z and p values with %o",
  async ([params, errors, z, p]) => {
    const summary = await (
      await new LogisticRegression({ ...params, tol: 1e-12 }).fit(rows)
    ).summary();
    expectClose(summary.coefficientStandardErrors, errors, 4);
    expectClose(summary.zValues, z, 4);
    expectClose(summary.pValues, p, 6);
  },
);

test.for([
  ["penalised", { regParam: 0.1 }, ["x"]],
  ["multinomial", { labelCol: "kind" }, ["x"]],
  ["bounds", { lowerBoundsOnIntercepts: [0] }, ["x"]],
  ["collinear", {}, ["x", "y", "sum"]],
  ["constant", {}, ["x", "tenth"]],
] as const)(
  "there are no tests, and the reason is given: %s",
  async ([reason, params, inputCols]) => {
    const columns = sample(spark).selectExpr(
      "x",
      "y",
      "x + y AS sum",
      "0.1D AS tenth",
      "label",
      "kind",
    );
    const table = new VectorAssembler({
      inputCols,
      outputCol: "features",
    }).transform(columns);
    const summary = await (
      await new LogisticRegression(params).fit(table)
    ).summary();
    expect((await failure(() => summary.pValues)).message).toContain(reason);
  },
);

test("coefficients go by feature name, one-hot levels included, and the names are saved", async () => {
  const fit = async (labelCol: string) => {
    const stages = [
      new StringIndexer({
        inputCol: "colour",
        outputCol: "index",
        stringOrderType: "alphabetDesc",
      }),
      new OneHotEncoder({ inputCol: "index", outputCol: "code" }),
      new VectorAssembler({ inputCols: ["x", "code"], outputCol: "all" }),
      new LogisticRegression({ featuresCol: "all", labelCol }),
    ];
    return (await new Pipeline({ stages }).fit(sample(spark)))
      .stages[3] as LogisticRegressionModel;
  };
  const names = ["x", "code_red", "code_green", "code_blue"];
  const [binomial, multinomial, path] = [
    await fit("label"),
    await fit("kind"),
    `${folder({})}/model`,
  ];
  await binomial.save(path);
  for (const model of [binomial, await LogisticRegressionModel.load(path)])
    expect([...model.coefficientsByName]).toEqual(
      names.map((name, i) => [name, binomial.coefficients.get(i)]),
    );
  expect(multinomial.coefficientMatrixByName.get("code_red")).toEqual(
    multinomial.coefficientMatrix.toArray().map((row) => row[1]),
  );
  expect(
    (await failure(() => multinomial.coefficientsByName)).message,
  ).toContain("coefficientMatrixByName");
});
