import { inspect } from "node:util";
import {
  type Progress,
  SparkConf,
  SparkContext,
  SparkSession,
  SQLContext,
  StatCounter,
} from "tindra";
import { expect, test } from "vitest";
import { failure, rowsOf, testSession } from "../session/fixtures.js";

const spark = testSession();
const sc = spark.sparkContext;
const forty = sc.range(0, 40, 1, 3);
const add = (a: number, b: number) => a + b;

test("folds use the zero value as often as PySpark's do", async () => {
  expect(await forty.coalesce(50, true).reduce(add)).toBe(780);
  expect(await forty.treeReduce(add)).toBe(780);
  expect(await forty.fold(1, add)).toBe(784);
  expect(await forty.treeAggregate(1, add, add)).toBe(783);
  const stats = await forty.aggregate(
    new StatCounter(),
    (s, x) => s.merge(x),
    (a, b) => a.mergeStats(b),
  );
  expect([stats.count(), stats.mean(), stats.variance()]).toEqual([
    40,
    19.5,
    (40 ** 2 - 1) / 12,
  ]);
});

test("statistics and histograms are PySpark's", async () => {
  expect((await forty.stats()).asDict()).toEqual({
    count: 40,
    mean: 19.5,
    sum: 780,
    min: 0,
    max: 39,
    stdev: expect.closeTo(11.69045194450012, 12),
    variance: expect.closeTo(136.66666666666666, 12),
  });
  expect(await forty.stdev()).toBeCloseTo(Math.sqrt(133.25), 12);
  expect(await forty.histogram(4)).toEqual([
    [0, 9.75, 19.5, 29.25, 39],
    [10, 10, 10, 10],
  ]);
  expect(await forty.histogram([0, 5, 30])).toEqual([
    [0, 5, 30],
    [5, 26],
  ]);
  expect(await sc.parallelize([2, Number.NaN, 2]).histogram(3)).toEqual([
    [2, 2],
    [2],
  ]);
  expect((await failure(() => forty.histogram([1, 1]))).message).toMatch(
    /rising/,
  );
  expect(
    (await failure(() => sc.parallelize(["1" as never]).sum())).message,
  ).toMatch(/needs numbers, and met '1'/);
});

test("the best items are found without a full sort", async () => {
  const scrambled = sc.range(0, 20_011, 1, 3).map((i) => (i * 7919) % 20_011);
  expect(await scrambled.top(3)).toEqual([20_010, 20_009, 20_008]);
  expect(await scrambled.takeOrdered(2, (x) => Math.abs(x - 10.1))).toEqual([
    10, 11,
  ]);
  expect([await scrambled.min(), await scrambled.max((x) => -x)]).toEqual([
    0, 0,
  ]);
});

test("takeSample gives exactly as many as it can, and each item has its chance", async () => {
  expect((await forty.takeSample(false, 99, 1)).sort((a, b) => a - b)).toEqual(
    await forty.collect(),
  );
  expect(await forty.takeSample(false, 5, 1)).toEqual(
    await forty.takeSample(false, 5, 1),
  );
  expect(new Set(await forty.takeSample(true, 1000, 1))).toEqual(
    new Set(await forty.collect()),
  );
  const firsts = await sc
    .range(300)
    .map(async (seed) => (await sc.range(3).takeSample(false, 2, seed))[0])
    .countByValue();
  for (const item of [0, 1, 2])
    expect(Math.abs((firsts.get(item) ?? 0) - 100)).toBeLessThan(30);
});

test("an empty RDD has no first, least or reduced item", async () => {
  const none = sc.emptyRDD<number>();
  expect([
    await none.isEmpty(),
    await none.sum(),
    await none.distinct().collect(),
  ]).toEqual([true, 0, []]);
  for (const action of [
    () => none.first(),
    () => none.min(),
    () => none.reduce(add),
  ])
    expect((await failure(action)).errorClass).toBe("EMPTY_RDD");
});

test("foreach waits for each call, and progress counts partitions", async () => {
  const [seen, progress] = [[] as unknown[], [] as Progress[]];
  const rdd = sc.range(0, 4, 1, 2);
  await rdd.foreach(async (x) => seen.push(x, await sc.range(x).count()), {
    onProgress: (p) => progress.push(p),
  });
  await rdd.foreachPartition((items) => seen.push([...items]));
  for await (const x of rdd) seen.push(x);
  expect(seen).toEqual([0, 0, 1, 1, 2, 2, 3, 3, [0, 1], [2, 3], 0, 1, 2, 3]);
  expect(progress.at(-1)).toEqual({ unit: "partitions", done: 2, total: 2 });
});

test("accumulators add by their rule, and a broadcast is readable until destroyed", async () => {
  const names = sc.broadcast(["a", "b"]);
  const all = sc.accumulator("", { addInPlace: (a, b) => a + b });
  await sc.range(2).foreach((i) => all.add(names.value[i] as string));
  expect(all.value).toBe("ab");
  names.destroy();
  expect(() => names.value).toThrow(/destroyed/);
  expect(() => sc.accumulator(0).add("1" as never)).toThrow(/must be a number/);
});

test("a SparkContext starts a session with its settings, and stops it", async () => {
  const conf = new SparkConf()
    .setMaster("local[2]")
    .setAppName("old")
    .set("my.key", 1)
    .setIfMissing("my.key", 2);
  const own = new SparkContext({ conf, appName: "new" });
  expect([
    own.master,
    own.appName,
    own.version,
    own.getConf().get("my.key"),
  ]).toEqual(["local[2]", "new", "4.3.0", "1"]);
  const sql = new SQLContext(own);
  expect(sql.sparkSession.sparkContext).toBe(own);
  expect(await sql.getConf("my.key")).toBe("1");
  await sql.registerDataFrameAsTable(sql.range(2), "t");
  sql.registerFunction("tag", (id: number) => `#${id}`);
  expect(await rowsOf(sql.sql("SELECT tag(id) FROM t"))).toEqual([
    ["#0"],
    ["#1"],
  ]);
  expect([await sql.tableNames(), await sql.tables().count()]).toEqual([
    ["t"],
    1,
  ]);
  await own.stop();
  expect((await failure(() => own.range(1).count())).errorClass).toBe(
    "SESSION_STOPPED",
  );

  expect(SparkContext.getOrCreate()).toBe(sc);
  const built = SparkSession.builder.config({ conf }).create();
  expect(built.sparkContext.appName).toBe("old");
  await built.stop();
});

test("console.log shows an RDD's steps", () => {
  expect(inspect(forty.map(String).filter(Boolean))).toBe(
    "RDD<range → map → filter>",
  );
  expect(forty.union(forty).toDebugString()).toMatch(
    /^\(6\) \[\d+\] union of .*\n\(3\) \[\d+\] range$/,
  );
});
