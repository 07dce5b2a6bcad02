import * as F from "tindra/functions";
import { expect, test } from "vitest";
import { rowsOf, testSession } from "../session/fixtures.js";

const spark = testSession();

test.each([
  [
    "a query",
    () =>
      spark.sql(
        "SELECT rand(), uuid(), randstr(20), uniform(0D, 1D) FROM range(3)",
      ),
  ],
  [
    "selectExpr",
    () => spark.range(3).selectExpr("randn()", "shuffle(sequence(1, 30))"),
  ],
  ["a filter", () => spark.range(200).filter("rand() < 0.5")],
])(
  "unseeded draws in %s are the same at every action, and differ from the next DataFrame's",
  async (_, draw) => {
    const df = draw();
    const first = await rowsOf(df);
    expect(await rowsOf(df)).toEqual(first);
    expect(await rowsOf(df.limit(1000))).toEqual(first);
    expect(await rowsOf(draw())).not.toEqual(first);
  },
);

test("each unseeded call has a seed of its own", async () => {
  const inner = spark.sql(
    "SELECT rand() AS a, (SELECT rand()) AS b FROM (SELECT rand() AS c)",
  );
  const [row] = await rowsOf(
    inner.select("*", F.expr("rand()"), F.expr("rand()")),
  );
  expect(new Set(row).size).toBe(4);
});

test("distinct draws can be sorted by another draw", async () => {
  const df = spark.sql(
    "SELECT DISTINCT rand(1) FROM range(4) ORDER BY rand(2)",
  );
  expect(await rowsOf(df)).toHaveLength(4);
});
