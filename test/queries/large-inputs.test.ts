// Properties of inputs that span several partitions, where work is split between threads.
import { type DataFrame, SparkSession, Window } from "tindra";
import * as F from "tindra/functions";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { failure, rowsOf } from "../session/fixtures.js";

const PARTITION_ROWS = 131_072;
const ROWS = 140_000;
const TIMEOUT = 60_000;
const one = SparkSession.builder.master("local[1]").create();
const two = SparkSession.builder.master("local[2]").create();
afterAll(() => Promise.all([one.stop(), two.stop()]));

/** Scrambled rows with ties, nulls, and doubles whose sum depends on their order. */
const facts = (spark: SparkSession) =>
  spark
    .range(ROWS)
    .selectExpr(
      "id",
      "nullif(pmod(hash(id), 1000), 7) AS k",
      "pmod(xxhash64(id), 100000000) AS wide",
      "if(id % 11 = 0, NULL, hash(id, 1) / 3e3) AS x",
    );
const labels = (spark: SparkSession) =>
  spark.range(500, 1200).selectExpr("int(id) AS k", "id % 5 AS label");

/** The number of rows, and a hash of every row with its position. */
async function digest(df: DataFrame) {
  const placed = df
    .select(F.xxhash64(F.struct("*")).alias("row"))
    .coalesce(1)
    .select(F.xxhash64("row", F.monotonically_increasing_id()).alias("h"));
  const [row] = await rowsOf(
    placed.agg(F.count("*"), F.bit_xor("h").cast("string")),
  );
  return row;
}

/** The number of rows, and a sum that any lost or repeated row changes. */
async function content(df: DataFrame) {
  const [row] = await rowsOf(
    df.agg(F.count("*"), F.sum(F.hash(F.struct("*")))),
  );
  return row;
}

type Program = (facts: DataFrame, labels: DataFrame) => DataFrame;
const shifted = (df: DataFrame) => df.selectExpr("id + 70000 AS id", "x AS y");
const byKey = Window.partitionBy("k").orderBy("wide");

const programs: Record<string, Program> = {
  "an inner join": (df, small) => df.join(small, "k"),
  "a left join that holds its left side": (df, small) =>
    small.join(df, "k", "left"),
  "a semi join that holds its left side": (df, small) =>
    small.join(df, "k", "semi"),
  "a full join of two large sides": (df) => df.join(shifted(df), "id", "full"),
  "an anti join of two large sides": (df) => df.join(shifted(df), "id", "anti"),
  "a join without an equality": (df, small) =>
    df.join(
      small.limit(3).toDF("limit", "label"),
      F.expr("k > limit + 490"),
      "full",
    ),
  "a sum of doubles": (df) => df.agg(F.sum("x"), F.stddev("x")),
  "few groups": (df) =>
    df.groupBy("k").agg(F.sum("x"), F.first("id"), F.collect_list("id")),
  "many groups": (df) => df.groupBy("wide").agg(F.avg("x"), F.last("id")),
  dropDuplicates: (df) => df.dropDuplicates(["k"]),
  "a sort with ties": (df) => df.orderBy(F.desc("k")),
  "the first rows of a sort with ties": (df) => df.orderBy("k").limit(500),
  "row-wise work after a limit": (df) =>
    df.limit(100_000).filter("k > 100").selectExpr("md5(string(x))", "rand(1)"),
  "row-wise work after a sort": (df) =>
    df.orderBy("wide").selectExpr("id", "monotonically_increasing_id()"),
  "a window": (df) =>
    df.select("id", F.sum("x").over(byKey), F.lag("id").over(byKey)),
  "seeded draws": (df) =>
    df.select(F.rand(1), F.randn(2), F.monotonically_increasing_id()),
  "a sample with replacement": (df) => df.sample(true, 0.7, 3),
  "a split of groups": (df) =>
    df.groupBy("wide").count().randomSplit([1, 2], 4)[0],
};

describe("one thread and two give the same rows in the same order", () => {
  test.each(Object.entries(programs))(
    "%s",
    async (_, program) => {
      const [first, second] = await Promise.all(
        [one, two].map((spark) => digest(program(facts(spark), labels(spark)))),
      );
      expect(first?.[0]).toBeGreaterThan(0);
      expect(second).toEqual(first);
    },
    TIMEOUT,
  );
});

describe("splits are disjoint and complete", () => {
  const inputs: Record<string, Program> = {
    "of a filter": (df) => df.filter("k > 100"),
    "of a join": (df, small) => df.join(small, "k", "full"),
    "of an aggregate": (df) => df.groupBy("wide").agg(F.sum("x")),
    "of a window": (df) => df.withColumn("rank", F.rank().over(byKey)),
  };
  test.each(Object.entries(inputs))(
    "%s",
    async (_, program) => {
      const df = program(facts(two), labels(two));
      const [train, held] = df.randomSplit([0.7, 0.3], 5);
      expect(await content(train.union(held))).toEqual(await content(df));
      // Asking for no columns must not change which rows a split has.
      expect(await held.count()).toBe((await content(held))?.[0]);
    },
    TIMEOUT,
  );
});

test("of the rows after a limit, the first to fail gives the error", async () => {
  const checked = facts(two)
    .limit(100_000)
    .selectExpr("assert_true(id < 50000, concat('row ', id))");
  const error = await failure(() => checked.collect());
  expect(error.message).toContain("row 50000");
});

test("a long last partition keeps its order while threads share its batches", async () => {
  const rows = (spark: SparkSession) =>
    spark
      .range(10)
      .union(spark.range(10, 100_000))
      .selectExpr("id", "sqrt(id) AS root")
      .where("hash(id) % 3 = 0");
  const ids = (await rowsOf(rows(two))).map(([id]) => Number(id));
  expect(ids.length).toBeGreaterThan(30_000);
  expect(ids).toEqual(ids.toSorted((a, b) => a - b));
  expect(await digest(rows(two))).toEqual(await digest(rows(one)));
});

test.each([1, 2, 3, 8])(
  "on %i threads, every partition gets its turn, however many there are",
  async (threads) => {
    const spark = SparkSession.builder.master(`local[${threads}]`).create();
    onTestFinished(() => spark.stop());
    for (const partitions of [1, 2, 3, 4, 7, 9, 20]) {
      const firsts = spark
        .range(partitions * PARTITION_ROWS)
        .where(`id % ${PARTITION_ROWS} = 0`)
        .selectExpr(`id div ${PARTITION_ROWS}`);
      expect((await rowsOf(firsts)).flat()).toEqual([
        ...Array(partitions).keys(),
      ]);
    }
  },
);

test(
  "a sort is stable across partitions",
  async () => {
    const disorder = facts(two)
      .orderBy("k")
      .select("k", "id", F.monotonically_increasing_id().alias("place"))
      .withColumn(
        "before",
        F.lag(F.struct("k", "id")).over(Window.orderBy("place")),
      )
      .filter("before >= struct(k, id)");
    expect(await disorder.count()).toBe(0);
  },
  TIMEOUT,
);

test(
  "a condition, its negation and its nulls partition a large join",
  async () => {
    const df = facts(two).join(labels(two), "k", "full");
    const p = F.expr("label > 1 AND x > 0 OR wide < 1000000");
    const parts = df
      .filter(p)
      .union(df.filter(p.not()))
      .union(df.filter(p.isNull()));
    expect(await content(parts)).toEqual(await content(df));
  },
  TIMEOUT,
);

// Rows from `first` to `end` have a key each.
test.each([
  ["are few throughout", 0, 0],
  ["are few, then many, then few", 140_000, 250_000],
  ["are many, then few", 0, 110_000],
])(
  "groups that %s are merged in the order of their rows",
  async (_, first, end) => {
    const [rows, expected] = [400_000, new Map()];
    for (let id = 0; id < rows; id++) {
      const k = id >= first && id < end ? id : id % 50;
      const [, earliest, , count, sum] = expected.get(k) ?? [k, id, id, 0, 0];
      expected.set(k, [k, earliest, id, count + 1, sum + id]);
    }
    const groups = two
      .range(rows)
      .groupBy(F.expr(`if(id >= ${first} AND id < ${end}, id, id % 50) AS k`))
      .agg(F.first("id"), F.last("id"), F.count("*"), F.sum("id"));
    expect(await groups.count()).toBe(expected.size);
    expect(await rowsOf(groups.orderBy("k").limit(100))).toEqual(
      [...expected.values()].sort(([a], [b]) => a - b).slice(0, 100),
    );
  },
);
