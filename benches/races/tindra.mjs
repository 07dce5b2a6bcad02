// The races on Tindra. Usage: tindra.mjs NAME PATH THREADS
import { readFileSync } from "node:fs";
import { SparkSession } from "tindra";
import { Pipeline } from "tindra/ml";
import * as classification from "tindra/ml/classification";
import * as evaluation from "tindra/ml/evaluation";
import * as feature from "tindra/ml/feature";
import * as tuning from "tindra/ml/tuning";

const [name, path, threads] = process.argv.slice(2);
const SPEC = JSON.parse(
  readFileSync(new URL("workloads.json", import.meta.url), "utf8"),
);
const spark = SparkSession.builder.master(`local[${threads}]`).getOrCreate();
await spark.range(10).count();
const auc = new evaluation.BinaryClassificationEvaluator();

async function flights() {
  const { numbers, categories } = SPEC;
  const columns = [
    "int(int(ARRIVAL_DELAY) > 0) AS label",
    ...numbers.map((name) => `int(${name}) AS ${name}`),
    ...categories,
  ];
  const table = spark.read
    .csv(path, { header: true })
    .selectExpr(columns)
    .na.drop()
    .cache();
  const [indices, codes] = ["index", "code"].map((suffix) =>
    categories.map((name) => `${name}_${suffix}`),
  );
  const stages = [
    new feature.StringIndexer({ inputCols: categories, outputCols: indices }),
    new feature.OneHotEncoder({ inputCols: indices, outputCols: codes }),
    new feature.VectorAssembler({
      inputCols: [...numbers, ...codes],
      outputCol: "features",
    }),
  ];
  const prepared = (await new Pipeline({ stages }).fit(table)).transform(table);
  const [train, test] = prepared
    .select("label", "features")
    .randomSplit([0.8, 0.2], 1);
  const lr = new classification.LogisticRegression();
  const grid = new tuning.ParamGridBuilder()
    .addGrid(lr.regParam, SPEC.penalties)
    .addGrid(lr.elasticNetParam, [0, 1])
    .build();
  const validator = new tuning.CrossValidator({
    estimator: lr,
    estimatorParamMaps: grid,
    evaluator: auc,
    seed: 1,
  });
  return auc.evaluate((await validator.fit(train.cache())).transform(test));
}

async function routes() {
  await spark.read.csv(path, { header: true }).createTempView("flights");
  return (await spark.sql(SPEC.routes).first()).get(0);
}

const peakMegabytes = () => process.resourceUsage().maxRSS / 1024;
const [idle, start] = [peakMegabytes(), performance.now()];
const result = await { flights, routes }[name]();
console.log(
  JSON.stringify({
    seconds: (performance.now() - start) / 1000,
    megabytes: peakMegabytes() - idle,
    result,
  }),
);
await spark.stop();
