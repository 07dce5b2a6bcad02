// The boundary benchmarks on Tindra or nodejs-polars. Usage: on_node.mjs NAME ROWS|PATH RUNS ENGINE [POLARS_FOLDER]
import { createRequire } from "node:module";
import { join } from "node:path";
import { timed } from "../measure.mjs";

const [name, given, runs, engine, folder] = process.argv.slice(2);

const objects = () =>
  Array.from({ length: Number(given) }, (_, id) => ({
    id,
    price: id / 8 + 0.01,
    name: `item ${id % 1000}`,
    sold: id % 3 === 0,
  }));

const sumOfIds = (rows) => rows.reduce((sum, row) => sum + row.id, 0);

// Each entry prepares its input, and gives the work that is timed.
async function tindra() {
  const { SparkSession } = await import("tindra");
  const F = await import("tindra/functions");
  const spark = SparkSession.builder.create();
  const total = async (df, column) =>
    (await df.agg(F.sum(column)).first()).get(0);
  return {
    udf() {
      const root = F.udf((x) => Math.sqrt(x * x), "double");
      return () => total(spark.range(Number(given)), root("id"));
    },
    collect() {
      const df = spark.createDataFrame(objects());
      return async () => sumOfIds(await df.collect());
    },
    create() {
      const rows = objects();
      // The query makes the engine take in every column.
      return () => total(spark.createDataFrame(rows), "id");
    },
    words: () => () =>
      spark.sparkContext
        .textFile(given)
        .flatMap((line) => line.split(" "))
        .map((word) => [word, 1])
        .reduceByKey((a, b) => a + b)
        .values()
        .sum(),
  };
}

function polars() {
  const pl = createRequire(join(folder, "index.js"))("nodejs-polars");
  return {
    collect() {
      const df = pl.readRecords(objects());
      return () => sumOfIds(df.toRecords());
    },
    create() {
      const rows = objects();
      return () => pl.readRecords(rows).getColumn("id").sum();
    },
  };
}

const work = (await { tindra, polars }[engine]())[name]();
const { milliseconds, result } = await timed(Number(runs), work);
const megabytes = process.resourceUsage().maxRSS / 2 ** 10;
console.log(
  JSON.stringify({ seconds: milliseconds / 1000, megabytes, result }),
);
