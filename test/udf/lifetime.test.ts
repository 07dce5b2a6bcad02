import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";

const PRELUDE = `
  import { setTimeout } from "node:timers/promises";
  import { SparkSession } from "tindra";
  import * as F from "tindra/functions";
  const spark = SparkSession.builder.create();
  const collect = async (done = () => false, rounds = 5) => {
    for (let i = 0; i < rounds && !done(); i++) await setTimeout(10).then(gc).then(() => setTimeout(10));
  };
  const isFreed = async (ref) => {
    await collect(() => !ref.deref(), 100);
    return !ref.deref();
  };
  const first = async (df) => (await df.first()).get(0);`;

/** What a program prints. It must end by itself. */
async function output(program: string): Promise<string> {
  const flags = [
    "--expose-gc",
    "--input-type=module",
    "--eval",
    PRELUDE + program,
  ];
  return (await promisify(execFile)(process.execPath, flags)).stdout.trim();
}

test("views, names and queries on replaced views keep their functions", async () => {
  const printed = await output(`
    spark.udf.register("named", () => "name");
    await spark.range(1).select(F.udf(() => "view")()).createTempView("v");
    await spark.sparkContext.parallelize([["rdd"]]).toDF().createTempView("r");
    await spark.sql("CREATE TEMP VIEW w AS SELECT * FROM r");
    const old = await spark.sql("SELECT * FROM v");
    await spark.range(1).createOrReplaceTempView("v");
    await collect();
    console.log(await first(spark.sql("SELECT named()")), await first(old), await first(spark.table("w")));`);
  expect(printed).toBe("name view rdd");
});

test("a function is freed with its DataFrame, even one that it captures", async () => {
  const printed = await output(`
    const ref = await (async () => {
      const f = () => String(df);
      const df = spark.range(1).select(F.udf(f)()).cache();
      await df.collect();
      return new WeakRef(f);
    })();
    console.log(await isFreed(ref));`);
  expect(printed).toBe("true");
});

test("a function is freed when its view is dropped or its name is reused", async () => {
  const printed = await output(`
    const refs = await (async () => {
      const [f, g] = [() => 1, () => 2];
      await spark.range(1).select(F.udf(f)()).createTempView("v");
      spark.udf.register("g", g);
      return [new WeakRef(f), new WeakRef(g)];
    })();
    await spark.catalog.dropTempView("v");
    spark.udf.register("g", () => 3);
    console.log(await isFreed(refs[0]), await isFreed(refs[1]));`);
  expect(printed).toBe("true true");
});

test("a half-read query over an endless RDD lets the program end", async () => {
  const printed = await output(`
    const endless = spark.sparkContext.parallelize([0]).flatMap(function* () { for (let i = 0; ; i++) yield [i]; });
    console.log((await endless.toDF("n int").toLocalIterator().next()).value.n);`);
  expect(printed).toBe("0");
});
