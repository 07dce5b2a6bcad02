// Cleans a messy text file of house sales with an RDD, then finds what the prices depend on.
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { SparkSession } from "tindra";
import { RegressionEvaluator } from "tindra/ml/evaluation";
import { VectorAssembler } from "tindra/ml/feature";
import { LinearRegression } from "tindra/ml/regression";

/** A ledger as several people might have typed it. A square metre adds $2,000, and a year takes off $800. */
function ledger() {
  let state = 7;
  const random = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  const lines = [
    "HOUSE SALES, ALL OFFICES",
    "area / age / price",
    "==========",
  ];
  for (let i = 1; i <= 5000; i++) {
    const [area, age] = [
      Math.round(40 + 160 * random()),
      Math.round(60 * random()),
    ];
    const price = Math.round(
      50_000 + 2000 * area - 800 * age + 40_000 * (random() - 0.5),
    );
    const written =
      i % 50 === 0 ? "unknown" : `$${price.toLocaleString("en-US")}`;
    const separator = [" | ", ";", "\t"][i % 3];
    lines.push(
      [`  ${area} m2`, `${age} yrs`, written].join(separator) +
        (i % 7 === 0 ? "  # checked" : ""),
    );
    if (i % 500 === 0) lines.push("", `--- page ${i / 500} ---`);
  }
  return lines.join("\r\n");
}

const folder = await mkdtemp(join(tmpdir(), "sales-"));
const path = join(folder, "sales.txt");
await writeFile(path, ledger());

const spark = SparkSession.builder.appName("messy text").getOrCreate();
const records = spark.sparkContext
  .textFile(path)
  .zipWithIndex()
  .filter(([, index]) => index >= 3)
  .map(([line]) => line.replace(/#.*/, "").split(/[|;\t]/))
  .filter((fields) => fields.length === 3)
  .map((fields) =>
    fields.map((field) => Number.parseFloat(field.replace(/[$,]/g, ""))),
  )
  .cache();
const whole = records.filter((numbers) => !numbers.some(Number.isNaN));
console.log(
  `Records: ${await records.count()}, with a price: ${await whole.count()}`,
);

// From here on the work is the engine's, on all cores.
const sales = whole.toDF(["area", "age", "price"]);
await sales.describe().show();

const inputCols = ["area", "age"];
const [train, test] = new VectorAssembler({ inputCols, outputCol: "features" })
  .transform(sales)
  .randomSplit([0.8, 0.2], 1);
const model = await new LinearRegression({ labelCol: "price" }).fit(train);
for (const [i, slope] of model.coefficients.toArray().entries())
  console.log(`Dollars for one more of ${inputCols[i]}: ${slope.toFixed(0)}`);

const evaluator = new RegressionEvaluator({
  labelCol: "price",
  metricName: "r2",
});
const fit = await evaluator.evaluate(model.transform(test));
console.log(`R² on held-out sales: ${fit.toFixed(3)}`);

await spark.stop();
await rm(folder, { recursive: true });
