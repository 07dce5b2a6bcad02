import * as F from "tindra/functions";
import { expect, test } from "vitest";
import { testSession } from "../session/fixtures.js";

const spark = testSession();

test("a numeric function over many batches keeps each row's result beside it, in order", async () => {
  const triple = F.udf((x) => (x % 7 === 0 ? null : 3 * x), "bigint");
  const rows = await spark
    .range(300_000)
    .filter("id % 5 > 0")
    .select("id", triple("id").alias("y"))
    .filter("y IS NOT NULL")
    .collect();
  const ids = Array.from({ length: 300_000 }, (_, id) => id).filter(
    (id) => id % 5 > 0 && id % 7 > 0,
  );
  expect(rows.length).toBe(ids.length);
  expect(
    rows.findIndex((row, i) => row.id !== ids[i] || row.y !== 3 * ids[i]),
  ).toBe(-1);
});

test.each([
  ["null", () => null, null],
  ["a promise", (x) => Promise.resolve(-x), -9000],
])(
  "a function of doubles may return %s after many numbers, and each row is asked once",
  async (_, other, expected) => {
    let calls = 0;
    const half = F.udf((x) => {
      calls++;
      return x === 9000 ? other(x) : x / 2;
    }, "double");
    const rows = await spark
      .range(10_000)
      .select(half("id").alias("y"))
      .collect();
    expect(rows.map((row) => row.y)).toEqual(
      Array.from({ length: 10_000 }, (_, x) => (x === 9000 ? expected : x / 2)),
    );
    expect(calls).toBe(10_000);
  },
);

const single = testSession({ "spark.master": "local[1]" });

test("while a partition waits for a function, the next one starts", async () => {
  let arrive = () => {};
  const arrived = new Promise((resolve) => {
    arrive = resolve;
  });
  const meet = F.udf(async (id) => {
    if (id === 0) await arrived;
    if (id === 150_000) arrive();
    return id;
  }, "bigint");
  const [row] = await single
    .range(300_000)
    .filter("id % 50000 = 0")
    .agg(F.sum(meet("id")))
    .collect();
  expect(row.get(0)).toBe(750_000);
});
