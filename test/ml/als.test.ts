// Spark's factors depend on its blocks, so these tests check the equations that they must solve.
import type { DataFrame, Row } from "tindra";
import * as F from "tindra/functions";
import { ALS } from "tindra/ml/recommendation";
import { expect, test } from "vitest";
import { failure, testSession } from "../session/fixtures.js";
import { draws } from "./fixtures.js";

type Options = NonNullable<ConstructorParameters<typeof ALS>[0]>;

const spark = testSession();
const draw = draws(11);
// Ids are scattered and signed. The first user has more ratings than are gathered at once.
const ratings = Array.from({ length: 37 * 90 }, (_, at) => ({
  user: Math.floor(at / 90) * 1000 - 5000,
  item: (at % 90) * 7,
  rating: Math.floor(7 * draw()) - 1,
})).filter((_, at) => at < 90 || draw() < 0.2);
const table = spark.createDataFrame(
  ratings,
  "user int, item int, rating double",
);

const dot = (a: readonly number[], b: readonly number[]) =>
  a.reduce((sum, x, i) => sum + x * Number(b[i]), 0);
const factorsOf = async (rows: DataFrame) =>
  new Map(
    (await rows.collect()).map((row) => [
      row.get(0) as number,
      row.get(1) as number[],
    ]),
  );

test.for<[string, Options]>([
  ["explicit", { rank: 5 }],
  ["explicit, of a high rank", { rank: 19, regParam: 0.02 }],
  ["explicit, with too few ratings and no penalty", { rank: 30, regParam: 0 }],
  ["implicit", { rank: 16, implicitPrefs: true, alpha: 3 }],
  ["explicit and nonnegative", { rank: 5, nonnegative: true }],
  [
    "implicit and nonnegative",
    { rank: 9, implicitPrefs: true, nonnegative: true },
  ],
])("each user's factor minimises Spark's loss: %s", async ([, options]) => {
  const als = new ALS({ maxIter: 4, ...options });
  const model = await als.fit(table);
  const [users, items] = [
    await factorsOf(model.userFactors),
    await factorsOf(model.itemFactors),
  ];
  expect([users.size, items.size, model.rank]).toEqual([37, 90, options.rank]);
  for (const [user, factor] of users) {
    const own = new Map(
      ratings
        .filter((row) => row.user === user)
        .map((row) => [row.item, row.rating]),
    );
    const counted = [...own.values()].filter(
      (rating) => !options.implicitPrefs || rating > 0,
    ).length;
    const pulls = [...items].map(([item, other]) => {
      const rating = own.get(item) ?? 0;
      const [weight, target] = options.implicitPrefs
        ? [1 + als.getAlpha() * Math.abs(rating), Number(rating > 0)]
        : [Number(own.has(item)), rating];
      return other.map(
        (value) => weight * (dot(factor, other) - target) * value,
      );
    });
    for (const [i, value] of factor.entries()) {
      const slope = pulls.reduce(
        (sum, pull) => sum + Number(pull[i]),
        als.getRegParam() * counted * value,
      );
      if (options.nonnegative) expect(value).toBeGreaterThanOrEqual(0);
      expect(
        options.nonnegative && value === 0 ? -slope : Math.abs(slope),
      ).toBeLessThan(options.nonnegative ? 0.03 : 0.003);
    }
  }
});

const model = await new ALS({ rank: 6, seed: 3 }).fit(table);

test("an unknown user or item is rated NaN, or dropped", async () => {
  const rows = spark.createDataFrame(
    [
      [0, 7],
      [1, 7],
      [0, 8],
    ],
    "user bigint, item double",
  );
  const rated = async (strategy: "nan" | "drop") =>
    (
      await model
        .copy()
        .setColdStartStrategy(strategy)
        .transform(rows)
        .collect()
    ).map((row) => row.get(2));
  const wanted = dot(
    (await factorsOf(model.userFactors)).get(0) ?? [],
    (await factorsOf(model.itemFactors)).get(7) ?? [],
  );
  expect(await rated("nan")).toEqual([
    expect.closeTo(wanted, 5),
    Number.NaN,
    Number.NaN,
  ]);
  expect(await rated("drop")).toEqual([expect.closeTo(wanted, 5)]);
  expect((await model.transform(rows).dtypes()).at(-1)).toEqual([
    "prediction",
    "float",
  ]);
});

test.for([
  ["user", "item", 3],
  ["user", "item", 1000],
  ["item", "user", 1],
] as const)(
  "each %s's recommended %ss are the best %s of all the pairs",
  async ([own, other, count]) => {
    const pairs = table
      .select("user")
      .distinct()
      .crossJoin(table.select("item").distinct());
    const all = await model
      .transform(pairs)
      .orderBy(F.desc("prediction"), F.desc(other))
      .collect();
    const found =
      own === "user"
        ? model.recommendForAllUsers(count)
        : model.recommendForAllItems(count);
    expect(await found.dtypes()).toEqual([
      [own, "int"],
      ["recommendations", `array<struct<${other}:int,rating:float>>`],
    ]);
    const rows = await found.collect();
    expect(rows).toHaveLength(own === "user" ? 37 : 90);
    for (const row of rows) {
      const best = all
        .filter((pair) => pair.get(own) === row.get(0))
        .slice(0, count);
      expect(
        (row.get(1) as Row[]).map((match) => [match.get(0), match.get(1)]),
      ).toEqual(best.map((pair) => [pair.get(other), pair.get("prediction")]));
    }
  },
);

test("a subset's repeated, unknown and null ids give one row for each known id", async () => {
  const ids = spark.createDataFrame(
    [
      [0, 14],
      [0, 14],
      [null, null],
      [1, 1],
    ],
    "user bigint, item int",
  );
  expect(await model.recommendForUserSubset(ids, 2).collect()).toEqual(
    await model.recommendForAllUsers(2).filter("user = 0").collect(),
  );
  expect(await model.recommendForItemSubset(ids, 2).collect()).toEqual(
    await model.recommendForAllItems(2).filter("item = 14").collect(),
  );
  expect(() => model.recommendForAllUsers(0)).toThrow("numItems");
});

test("with no rating column every rating is 1", async () => {
  const fit = async (options: Options, rows: DataFrame) =>
    factorsOf(
      (await new ALS({ implicitPrefs: true, ...options }).fit(rows))
        .itemFactors,
    );
  expect(await fit({ ratingCol: "" }, table.drop("rating"))).toEqual(
    await fit({}, table.withColumn("rating", F.lit(1))),
  );
});

test.for([
  ["user", "user + 0.5", "`user` holds the id"],
  ["item", "item + 3000000000", "`item` holds the id"],
  ["item", "string(item)", "must be numeric"],
  ["rating", "double('NaN')", "`rating` holds NaN"],
  ["rating", "1e300", "Scale down the column `rating`"],
] as const)("refuses %s = %s", async ([name, values, words]) => {
  expect(
    (await failure(() => new ALS().fit(table.withColumn(name, F.expr(values)))))
      .message,
  ).toContain(words);
});
