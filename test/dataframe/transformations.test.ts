import { Window } from "tindra";
import * as F from "tindra/functions";
import { describe, expect, test } from "vitest";
import {
  failure,
  rowsOf,
  sortedRowsOf,
  testSession,
} from "../session/fixtures.js";

const spark = testSession();
const sales = spark.createDataFrame(
  [
    [1, "a", 10],
    [2, "a", null],
    [3, "b", 30],
    [4, null, 40],
  ],
  "id int, shop string, amount int",
);
const shops = spark.createDataFrame(
  [
    ["a", "Oslo"],
    ["c", "Bergen"],
  ],
  "shop string, city string",
);
const column = async (df: typeof sales, name = "id") =>
  (await rowsOf(df.select(name))).flat();

describe("joins and subqueries", () => {
  test("a join on a name keeps one key, and a join on Columns keeps both", async () => {
    expect(await sales.join(shops, "shop", "full_outer").columns()).toEqual([
      "shop",
      "id",
      "amount",
      "city",
    ]);
    const joined = sales.join(shops, [
      sales.col("shop").eq(shops.col("shop")),
      F.col("id").gt(1),
    ]);
    expect(await rowsOf(joined.drop(shops.col("shop")))).toEqual([
      [2, "a", null, "Oslo"],
    ]);
  });

  test("a DataFrame serves as a scalar, an existence test and a list", async () => {
    expect(
      await column(
        sales.filter(F.col("amount").eq(sales.agg(F.max("amount")).scalar())),
      ),
    ).toEqual([4]);
    const matching = shops
      .alias("s")
      .where(F.col("s.shop").eq(F.col("t.shop").outer()));
    expect(
      await column(sales.alias("t").where(matching.exists()).sort("id")),
    ).toEqual([1, 2]);
    expect(
      await column(
        sales.where(F.col("shop").isin(shops.select("shop"))).sort("id"),
      ),
    ).toEqual([1, 2]);
  });

  test("a lateral join sees the row to its left", async () => {
    const pairs = spark.tvf.explode(F.array(F.col("id").outer(), F.lit(0)));
    expect(
      await sortedRowsOf(sales.limit(1).select("id").lateralJoin(pairs)),
    ).toEqual([
      [1, 0],
      [1, 1],
    ]);
  });
});

describe("groups and windows", () => {
  test("agg takes Columns or a mapping", async () => {
    expect(await sales.agg({ amount: "mean", "*": "count" }).columns()).toEqual(
      ["avg(amount)", "count(1)"],
    );
    expect(
      await sortedRowsOf(sales.groupBy(2).agg([F.sum("amount"), F.count("*")])),
    ).toEqual([
      ["a", 10, 2],
      ["b", 30, 1],
      [null, 40, 1],
    ]);
  });

  test("rollup, cube and groupingSets make their sets", async () => {
    const one = sales.limit(1);
    const levels = async (groups: ReturnType<typeof one.cube>) =>
      (await column(groups.agg(F.grouping_id().alias("id")))).sort();
    expect(await levels(one.rollup("shop", "amount"))).toEqual([0, 1, 3]);
    expect(await levels(one.cube("shop", "amount"))).toEqual([0, 1, 2, 3]);
    expect(
      await levels(one.groupingSets([["amount"], []], "shop", "amount")),
    ).toEqual([2, 3]);
  });

  test("pivot and unpivot undo each other", async () => {
    const wide = sales.groupBy().pivot("shop", ["a", "b"]).sum("amount");
    expect(await wide.collect()).toEqual([{ a: 10, b: 30 }]);
    expect(
      await sortedRowsOf(wide.unpivot([], null, "shop", "amount")),
    ).toEqual([
      ["a", 10],
      ["b", 30],
    ]);
  });

  test("frames count rows or distances", async () => {
    const byId = Window.orderBy("id");
    const sums = (window: typeof byId) =>
      column(
        sales.withColumn("sum", F.sum("id").over(window)).sort("id"),
        "sum",
      );
    expect(await sums(byId.rowsBetween(-1, Window.currentRow))).toEqual([
      1, 3, 5, 7,
    ]);
    expect(await sums(byId.rangeBetween(1, Window.unboundedFollowing))).toEqual(
      [9, 7, 4, null],
    );
  });
});

describe("columns and order", () => {
  test("sort takes directions from Columns, positions or a keyword", async () => {
    expect(await column(sales.sort(F.desc_nulls_first("amount")))).toEqual([
      2, 4, 3, 1,
    ]);
    expect(await column(sales.sort(-1))).toEqual([4, 3, 2, 1]);
    expect(
      await column(sales.orderBy(["shop", "id"], { ascending: [true, false] })),
    ).toEqual([4, 2, 1, 3]);
  });

  test("unionByName fills missing columns only when allowed", async () => {
    expect(
      await sales.unionByName(shops, { allowMissingColumns: true }).columns(),
    ).toEqual(["id", "shop", "amount", "city"]);
    expect((await failure(() => sales.unionByName(shops).columns())).name).toBe(
      "AnalysisError",
    );
  });

  test("metadata is set by alias and withMetadata", async () => {
    const df = sales
      .select(F.col("id").alias("n", { metadata: { a: 1 } }), "shop")
      .withMetadata("shop", { b: [2] });
    expect((await df.schema()).fields.map(({ metadata }) => metadata)).toEqual([
      { a: 1 },
      { b: [2] },
    ]);
  });

  test("nested lambdas keep their own parameters", async () => {
    const grid = F.transform(F.lit([10, 20]), (x, i) =>
      F.transform(F.lit([1, 2]), (y) => x.plus(y).plus(i)),
    );
    expect(await rowsOf(spark.range(1).select(grid))).toEqual([
      [
        [
          [11, 12],
          [22, 23],
        ],
      ],
    ]);
  });

  test("zipWithIndex numbers the rows without gaps", async () => {
    const numbered = spark
      .range(0, 900_000)
      .filter("id % 3 = 0")
      .zipWithIndex();
    expect(await numbered.filter("index * 3 = id").count()).toBe(300_000);
  });
});

describe("na and stat", () => {
  test("drop, fill and replace take a subset", async () => {
    expect(await column(sales.na.drop({ subset: "shop" }))).toEqual([1, 2, 3]);
    expect(await column(sales.dropna("any", 3))).toEqual([1, 3]);
    expect(await column(sales.fillna({ amount: -1 }), "amount")).toEqual([
      10, -1, 30, 40,
    ]);
    expect(
      await column(
        sales.replace(new Map([[10, null]]), undefined, ["amount"]),
        "amount",
      ),
    ).toEqual([null, null, 30, 40]);
  });

  test("corr and cov count a null as 0, as Spark's do", async () => {
    const df = spark.createDataFrame(
      [
        [1, 2],
        [null, 5],
        [3, 7],
        [9, null],
      ],
      "a int, d double",
    );
    expect(await df.corr("a", "d")).toBeCloseTo(-0.5984063716876623, 12);
    expect(await df.cov("a", "d")).toBeCloseTo(-7.5, 12);
    expect([
      await df.limit(0).corr("a", "d"),
      await df.limit(0).cov("a", "d"),
    ]).toEqual([Number.NaN, 0]);
  });

  test("approxQuantile leaves out nulls and NaN, and refuses text", async () => {
    const df = spark.createDataFrame(
      [
        [1, null],
        [Number.NaN, null],
        [3, null],
        [2, null],
      ],
      "a double, b int",
    );
    expect(await df.approxQuantile(["a", "b"], [0, 0.5, 1], 0)).toEqual([
      [1, 2, 3],
      [],
    ]);
    expect(
      (await failure(() => sales.approxQuantile("shop", [0.5], 0))).message,
    ).toContain("`shop` is string");
  });
});
