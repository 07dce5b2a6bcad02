// Figures are PySpark 4.3's on the same rows.
import type { DataFrame } from "tindra";
import * as F from "tindra/functions";
import { Estimator, Pipeline, PipelineModel } from "tindra/ml";
import {
  LogisticRegression,
  type LogisticRegressionModel,
} from "tindra/ml/classification";
import { BinaryClassificationEvaluator, Evaluator } from "tindra/ml/evaluation";
import {
  OneHotEncoder,
  StringIndexer,
  VectorAssembler,
} from "tindra/ml/feature";
import {
  CrossValidator,
  CrossValidatorModel,
  ParamGridBuilder,
  TrainValidationSplit,
} from "tindra/ml/tuning";
import { expect, test } from "vitest";
import { folder } from "../files/scratch.js";
import { failure, testSession } from "../session/fixtures.js";
import { expectClose, sample, warningsOf } from "./fixtures.js";

const table = sample(testSession());
const evaluator = new BinaryClassificationEvaluator();

function lasso(estimator = new LogisticRegression({ tol: 1e-9 })) {
  const grid = new ParamGridBuilder()
    .baseOn([estimator.elasticNetParam, 1])
    .addGrid(estimator.regParam, [0, 0.15]);
  return { estimator, estimatorParamMaps: grid.build(), evaluator, seed: 7 };
}

class MissedArea extends Evaluator {
  override isLargerBetter = () => false;
  protected _evaluate = async (rows: DataFrame) =>
    1 - (await evaluator.evaluate(rows));
}

test("a grid's last parameter changes fastest, and its values are checked", () => {
  const lr = new LogisticRegression();
  const grid = new ParamGridBuilder()
    .addGrid(lr.maxIter, [1, 2])
    .addGrid(lr.fitIntercept, [true, false])
    .build();
  expect(grid.map((point) => [...point.values()].join())).toEqual([
    "1,true",
    "1,false",
    "2,true",
    "2,false",
  ]);
  expect(() => new ParamGridBuilder().addGrid(lr.regParam, [0, -1])).toThrow(
    "`regParam[1]` must be at least 0",
  );
});

test("the areas are Spark's, with and without bins", async () => {
  const options = [
    {},
    { numBins: 7 },
    { metricName: "areaUnderPR", weightCol: "weight", numBins: 20 },
  ] as const;
  const areas = options.map((each) =>
    new BinaryClassificationEvaluator({
      rawPredictionCol: "x",
      ...each,
    }).evaluate(table),
  );
  expectClose(
    await Promise.all(areas),
    [0.8168563300142248, 0.8165896159317212, 0.7773979731091218],
    12,
  );
});

test("a third label is refused by the evaluator, inside a validator too", async () => {
  const three = new BinaryClassificationEvaluator({ labelCol: "kind" });
  const validator = new CrossValidator({
    ...lasso(new LogisticRegression({ labelCol: "kind" })),
    evaluator: three,
  });
  expect((await failure(() => validator.fit(table))).message).toContain(
    "`kind` holds the label 2",
  );
});

test("the folds and the split are PySpark's", async () => {
  const model = await new CrossValidator(lasso()).fit(table);
  expectClose(
    [...model.avgMetrics, ...model.stdMetrics],
    [0.835647, 0.8029832, 0.0396056, 0.0459863],
  );
  expectClose(
    (model.bestModel as LogisticRegressionModel).coefficients,
    [1.1419713, -2.1984617, 0.3832861],
  );
  expectClose(
    (await new TrainValidationSplit(lasso()).fit(table)).validationMetrics,
    [0.8834586, 0.8458647],
  );
});

test("a user's evaluator and a user's subclass are searched on the same folds", async () => {
  class Plain extends LogisticRegression {}
  const missed = await new CrossValidator({
    ...lasso(),
    evaluator: new MissedArea(),
  }).fit(table);
  expectClose(missed.avgMetrics, [1 - 0.835647, 1 - 0.8029832]);
  expect(missed.bestModel.getOrDefault("regParam")).toBe(0);
  expectClose(
    (await new CrossValidator(lasso(new Plain({ tol: 1e-9 }))).fit(table))
      .avgMetrics,
    [0.835647, 0.8029832],
  );
});

test("a pipeline's metrics are those of fitting each point by hand, and unvaried stages are fitted once a fold", async () => {
  let fits = 0;
  class Counted extends Estimator {
    protected _fit() {
      fits += 1;
      return new PipelineModel([]);
    }
  }
  const [encoder, lr] = [
    new OneHotEncoder({ inputCol: "index", outputCol: "code" }),
    new LogisticRegression({ featuresCol: "all" }),
  ];
  const indexer = new StringIndexer({ inputCol: "colour", outputCol: "index" });
  const estimator = new Pipeline({
    stages: [
      new Counted(),
      indexer,
      encoder,
      new VectorAssembler({ inputCols: ["x", "code"], outputCol: "all" }),
      lr,
    ],
  });
  const grid = new ParamGridBuilder()
    .addGrid(lr.regParam, [0.01, 1])
    .addGrid(encoder.dropLast, [true, false])
    .build();
  const rows = table.withColumn("fold", F.expr("id % 2"));
  const options = {
    estimator,
    estimatorParamMaps: grid,
    evaluator,
    foldCol: "fold",
    numFolds: 2,
    collectSubModels: true,
  };
  const model = await new CrossValidator(options).fit(rows);
  expect(fits).toBe(3);

  const byHand = async (fold: number) => {
    const models = await estimator.fit(rows.filter(`fold != ${fold}`), grid);
    return Promise.all(
      models.map((each) =>
        evaluator.evaluate(each.transform(rows.filter(`fold = ${fold}`))),
      ),
    );
  };
  const [first, second] = [await byHand(0), await byHand(1)];
  expectClose(
    model.avgMetrics,
    first.map((metric, i) => (metric + (second[i] as number)) / 2),
    9,
  );
  expect(
    await evaluator.evaluate(
      model.subModels?.[1]?.[3]?.transform(
        rows.filter("fold = 1"),
      ) as DataFrame,
    ),
  ).toBeCloseTo(second[3] as number, 9);
});

test("a fold that is out of range or empty is refused", async () => {
  const fit = (fold: string) =>
    new CrossValidator({ ...lasso(), foldCol: "fold" }).fit(
      table.withColumn("fold", F.expr(fold)),
    );
  expect((await failure(() => fit("id % 4"))).message).toContain(
    "`fold` must hold a whole number from 0 to 2",
  );
  expect((await failure(() => fit("id % 2"))).message).toContain(
    "A fold has no rows",
  );
});

test("a grid over another stage's parameter warns", async () => {
  const validator = new CrossValidator({
    ...lasso(),
    estimator: new LogisticRegression(),
  });
  expect(await warningsOf(() => validator.fit(table))).toEqual([
    "ML_UNUSED_PARAMETER",
  ]);
});

test("progress reaches the total, and a signal stops the search", async () => {
  const seen: unknown[] = [];
  await new CrossValidator(lasso()).fit(table, {
    onProgress: (progress) => seen.push(progress),
  });
  expect(seen.at(-1)).toEqual({ unit: "grid points", done: 6, total: 6 });
  await expect(
    new CrossValidator(lasso()).fit(table, {
      signal: AbortSignal.abort("enough"),
    }),
  ).rejects.toBe("enough");
});

test("metrics and collected models are saved", async () => {
  const [model, path] = [
    await new CrossValidator({ ...lasso(), collectSubModels: true }).fit(table),
    `${folder({})}/model`,
  ];
  await model.save(path);
  const results = ({
    avgMetrics,
    stdMetrics,
    subModels,
  }: CrossValidatorModel) => [
    avgMetrics,
    stdMetrics,
    subModels?.map((fold) =>
      fold.map((each) => (each as LogisticRegressionModel).coefficients),
    ),
  ];
  expect(results(await CrossValidatorModel.load(path))).toEqual(results(model));
});
