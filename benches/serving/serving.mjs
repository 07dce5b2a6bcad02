// The time to score one flight: `predictRow` beside PySpark's `transform` of one row, with the same saved model.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { SparkSession } from "tindra";
import { Pipeline } from "tindra/ml";
import { LogisticRegression } from "tindra/ml/classification";
import {
  OneHotEncoder,
  StringIndexer,
  VectorAssembler,
} from "tindra/ml/feature";
import { run } from "../../scripts/commands.mjs";
import { input, peers, report, timed } from "../measure.mjs";

const TARGET = 1000;
const RECORDS = 1000;
/** The time to score does not depend on how many rows the model was fitted on. */
const SCALE = 0.01;

const races = (name) => join(import.meta.dirname, "..", "races", name);

async function fitAndSave(folder) {
  const { numbers, categories } = JSON.parse(
    readFileSync(races("workloads.json"), "utf8"),
  );
  const path = input(`${SCALE}-flights.csv`, (to) =>
    run(peers(), "-B", races("inputs.py"), "flights", to, String(SCALE)),
  );
  const spark = SparkSession.builder.create();
  const table = spark.read
    .csv(path, { header: true })
    .selectExpr(
      "int(int(ARRIVAL_DELAY) > 0) AS label",
      ...numbers.map((name) => `int(${name}) AS ${name}`),
      ...categories,
    )
    .na.drop()
    .cache();
  const [indices, codes] = ["index", "code"].map((suffix) =>
    categories.map((name) => `${name}_${suffix}`),
  );
  const stages = [
    new StringIndexer({ inputCols: categories, outputCols: indices }),
    new OneHotEncoder({ inputCols: indices, outputCols: codes }),
    new VectorAssembler({
      inputCols: [...numbers, ...codes],
      outputCol: "features",
    }),
    new LogisticRegression({ regParam: 0.01 }),
  ];
  const model = await new Pipeline({ stages }).fit(table);
  const records = (await table.drop("label").take(RECORDS)).map((row) =>
    row.asDict(),
  );
  await model.write().session(spark).save(join(folder, "model"));
  writeFileSync(join(folder, "records.json"), JSON.stringify(records));
  await spark.stop();
  return { model, records };
}

export async function serving({ runs, engines = ["tindra", "spark"] }) {
  const folder = mkdtempSync(join(tmpdir(), "tindra-serving-"));
  try {
    const { model, records } = await fitAndSave(folder);
    const { milliseconds, result } = await timed(10 * runs, () =>
      records.map((record) => model.predictRow(record).probability.get(1)),
    );
    const ours = (1000 * milliseconds) / records.length;
    console.log(
      `serving   tindra    ${ours.toFixed(1).padStart(10)} µs a record`,
    );
    if (!engines.includes("spark")) return true;

    const { microseconds, chances } = report(peers(), [
      "-B",
      join(import.meta.dirname, "on_spark.py"),
      folder,
      String(10 * runs),
    ]);
    const agree = chances.every(
      (chance, i) => Math.abs(chance - result[i]) < 1e-12,
    );
    const verdict = `Tindra is ${(microseconds / ours).toFixed(0)}× as fast (target ${TARGET}×)${agree ? "" : ", but the results differ"}`;
    console.log(
      `serving   spark     ${microseconds.toFixed(1).padStart(10)} µs a record  ${verdict}`,
    );
    return agree;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
