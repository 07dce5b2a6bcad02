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
