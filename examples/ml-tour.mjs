// Three kinds of model on 342 penguins: a regression for their weight, a forest for their species, and k-means.
import { fileURLToPath } from "node:url";
import { SparkSession } from "tindra";
import * as F from "tindra/functions";
import { Pipeline } from "tindra/ml";
import { RandomForestClassifier } from "tindra/ml/classification";
import { KMeans } from "tindra/ml/clustering";
import {
  ClusteringEvaluator,
  MulticlassClassificationEvaluator,
  RegressionEvaluator,
} from "tindra/ml/evaluation";
import {
  StandardScaler,
  StringIndexer,
  VectorAssembler,
} from "tindra/ml/feature";
import { LinearRegression } from "tindra/ml/regression";

const spark = SparkSession.builder.appName("tour").getOrCreate();
const file = new URL(
  "../data/penguins.json",
  import.meta.resolve("vega-datasets"),
);
const penguins = spark.read
  .json(fileURLToPath(file), { multiLine: true })
  .select(
    F.col("Species").alias("species"),
    F.col("Beak Length (mm)").alias("beak_length"),
    F.col("Beak Depth (mm)").alias("beak_depth"),
    F.col("Flipper Length (mm)").alias("flipper"),
    F.col("Body Mass (g)").alias("grams"),
  )
  .na.drop()
  .cache();
const [train, test] = penguins.randomSplit([0.7, 0.3], 42);
const sizes = ["beak_length", "beak_depth", "flipper"];
const assembler = new VectorAssembler({
  inputCols: sizes,
  outputCol: "features",
});

console.log("Regression: what does a millimetre add to a penguin's weight?");
const line = await new LinearRegression({ labelCol: "grams" }).fit(
  assembler.transform(train),
);
const { pValues } = await line.summary();
for (const [i, name] of sizes.entries())
  console.log(
    `  ${name}: ${line.coefficients.get(i).toFixed(1)} g (p = ${pValues[i].toFixed(3)})`,
  );
const r2 = await new RegressionEvaluator({
  labelCol: "grams",
  metricName: "r2",
}).evaluate(line.transform(assembler.transform(test)));
console.log(`R² on held-out penguins: ${r2.toFixed(3)}\n`);

console.log("Random forest: which measurements tell the species?");
const classifier = await new Pipeline({
  stages: [
    new StringIndexer({ inputCol: "species", outputCol: "label" }),
    assembler,
    new RandomForestClassifier({ numTrees: 50, seed: 42 }),
  ],
}).fit(train);
const { featureImportances } = classifier.stages.at(-1);
for (const [i, name] of sizes.entries())
  console.log(`  ${name}: ${featureImportances.get(i).toFixed(2)}`);
const accuracy = await new MulticlassClassificationEvaluator({
  metricName: "accuracy",
}).evaluate(classifier.transform(test));
console.log(`Accuracy on held-out penguins: ${accuracy.toFixed(3)}\n`);

console.log("K-means: do the species appear without being told?");
const grouping = await new Pipeline({
  stages: [
    assembler,
    new StandardScaler({ inputCol: "features", outputCol: "scaled" }),
    new KMeans({ featuresCol: "scaled", k: 3, seed: 42 }),
  ],
}).fit(penguins);
const clustered = grouping.transform(penguins);
await clustered
  .groupBy("species")
  .pivot("prediction")
  .count()
  .na.fill(0)
  .orderBy("species")
  .show();
const silhouette = await new ClusteringEvaluator({
  featuresCol: "scaled",
}).evaluate(clustered);
console.log(`Silhouette: ${silhouette.toFixed(3)}`);
await spark.stop();
