// Compiled, never run. Each `@ts-expect-error` line must be rejected, and everything else accepted.
import {
  type Column,
  type DataFrame,
  type RDD,
  type Row,
  SparkSession,
} from "tindra";
import * as F from "tindra/functions";
import { IntegerType, StructType } from "tindra/types";
import { expectTypeOf } from "vitest";

await using spark = SparkSession.builder
  .config({ "my.flag": true })
  .getOrCreate();
const df = spark.read.csv("flights.csv", {
  header: true,
  schema: new StructType().add("a", new IntegerType()),
});

expectTypeOf(df.randomSplit([0.6, 0.4], 42)).toEqualTypeOf<
  [DataFrame, DataFrame]
>();
expectTypeOf(await spark.sql("SELECT 1")).toEqualTypeOf<DataFrame>();
expectTypeOf(await df.head()).toExtend<Row | null>();
expectTypeOf(await df.approxQuantile("a", [0.5], 0)).toEqualTypeOf<number[]>();
expectTypeOf(await df.approxQuantile(["a"], [0.5], 0)).toEqualTypeOf<
  number[][]
>();
expectTypeOf(await spark.conf.get("key", null)).toEqualTypeOf<string | null>();
expectTypeOf(F.transform("a", (x) => x.plus(1))).toEqualTypeOf<Column>();

for (const row of await df.collect<{ origin: string }>()) {
  expectTypeOf(row.origin).toBeString();
  expectTypeOf(row.get<number>(0)).toBeNumber();
  // @ts-expect-error The column is misspelt.
  row.orign;
}
for await (const row of df) expectTypeOf(row.origin).toBeUnknown();

df.select(["a", F.col("b")])
  .select("a", F.typeof("b"))
  .sort("a", 2, { ascending: false })
  .repartition(2, "a");
df.select(await df.columns())
  .groupBy("a")
  .agg({ b: "max" })
  .na.drop({ subset: ["a"] })
  .sample({ fraction: 0.1 });
await df.show(5, { truncate: false });

const lines = spark.sparkContext.textFile("book.txt");
const counts = lines
  .flatMap((line) => line.split(" "))
  .map((word) => [word, 1])
  .reduceByKey((a, b) => a + b);
expectTypeOf(counts).toEqualTypeOf<RDD<[string, number]>>();
expectTypeOf(
  await counts.leftOuterJoin(lines.zipWithIndex()).lookup("a"),
).toEqualTypeOf<[number, number | null][]>();
expectTypeOf(await lines.map(async (line) => line.length).sum()).toBeNumber();
expectTypeOf(df.rdd.map((row) => row.origin)).toEqualTypeOf<RDD<unknown>>();
expectTypeOf(
  spark.sparkContext.parallelize([["a", 1]]).mapValues((n) => n > 0),
).toEqualTypeOf<RDD<[string, boolean]>>();
spark.createDataFrame(counts, ["word", "count"]);
// @ts-expect-error Text has no mean.
lines.mean();

const repeat = F.udf((text: string, times: number) => text.repeat(times));
expectTypeOf(repeat("a", F.lit(2))).toEqualTypeOf<Column>();
// @ts-expect-error The function takes two columns.
repeat("a");

// @ts-expect-error A new column must be a Column.
df.withColumn("one", 1);
// @ts-expect-error There is no such join.
df.join(df, "a", "sideways");
// @ts-expect-error The keyword is misspelt.
await df.show({ truncat: false });
// @ts-expect-error `how` is "any" or "all".
df.dropna("some");
// @ts-expect-error A number is neither a Column nor a name.
F.upper(1);
// @ts-expect-error Streaming is lacking.
df.writeStream;
// @ts-expect-error XML is lacking.
F.from_xml("a");
// @ts-expect-error The schema must be awaited.
df.schema().fields;
