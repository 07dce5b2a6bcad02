import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { SparkSession } from "tindra";
import { expect, test } from "vitest";
import { file, folder } from "../files/scratch.js";
import { failure, rowsOf } from "../session/fixtures.js";
import { isIdle, limited, spilledBytes, statusOf, until } from "./fixtures.js";

const ROWS = 200_000;
const ids = Array.from({ length: ROWS }, (_, id) => id);
const scattered = (id: number, values: number) => (id * 7919) % values;
const label = (id: number) => `a text too long to be inline ${id}`;
const LABEL = "concat('a text too long to be inline ', id)";

/** Runs a query under a tiny limit, and checks that it used the disk and left nothing behind. */
async function spilling(query: string, spark: SparkSession = limited(2)) {
  const rows = await rowsOf(spark.sql(query));
  expect(await spilledBytes(spark)).toBeGreaterThan(0);
  await until(spark, isIdle);
  return rows;
}

test("a sort that spills is stable, and keeps nested values", async () => {
  const spark = limited(2);
  const sorted = spark.sql(`
    SELECT id, array(${LABEL}) AS texts, map(id, named_struct('t', ${LABEL})) AS entries FROM range(${ROWS})
    ORDER BY concat('a long shared prefix ', lpad(id * 7919 % 1000, 3, '0')) DESC`);
  const expected = ids.toSorted(
    (a, b) => scattered(b, 1000) - scattered(a, 1000),
  );
  let [at, wrong] = [0, 0];
  for await (const row of sorted) {
    const id = expected[at++] as number;
    const texts = [row.texts[0], row.entries.get(id)?.t];
    if (row.id !== id || texts.some((text) => text !== label(id))) wrong++;
  }
  expect([at, wrong]).toEqual([ROWS, 0]);
  expect(await spilledBytes(spark)).toBeGreaterThan(ROWS * 30);
});

test("groups that spill see their rows in order", async () => {
  const rows = await spilling(`
    SELECT count(*), count_if(ids = array(k, k + 50000, k + 100000, k + 150000) AND earliest = k AND n = 4)
    FROM (SELECT id % 50000 AS k, collect_list(id) AS ids, first(id) AS earliest, count(DISTINCT ${LABEL}) AS n
          FROM range(${ROWS}) GROUP BY 1)`);
  expect(rows).toEqual([[50_000, 50_000]]);
});

test.each([
  ["", [[150_000, ROWS - 1, 100_000]]],
  [
    "GROUP BY id % 2 ORDER BY 2",
    [
      [75_000, ROWS - 2, 50_000],
      [75_000, ROWS - 1, 50_000],
    ],
  ],
])("distinct counts of large groups spill: %s", async (groups, expected) => {
  const rows = await spilling(`
    SELECT count(DISTINCT id % 150000, 'x'), max(id), count(DISTINCT if(id < 100000, ${LABEL}, NULL))
    FROM range(${ROWS}) ${groups}`);
  expect(rows).toEqual(expected);
});

// Keys 0 to 59,999 on the left, and 40,000 to 119,999 twice on the right. A tenth of the left's are null.
const LEFT = `(SELECT id AS a, if(id % 10 = 0, NULL, id) AS k, ${LABEL} AS t FROM range(60000)) l`;
const RIGHT = `(SELECT id AS b, 40000 + id % 80000 AS k, ${LABEL} AS t FROM range(160000)) r`;
const [PAIRS, LEFT_ALONE, RIGHT_ALONE] = [36_000, 42_000, 124_000];

test.each([
  ["INNER", PAIRS, PAIRS],
  ["LEFT", PAIRS + LEFT_ALONE, PAIRS + LEFT_ALONE],
  ["RIGHT", PAIRS + RIGHT_ALONE, PAIRS],
  ["FULL", PAIRS + LEFT_ALONE + RIGHT_ALONE, PAIRS + LEFT_ALONE],
  ["SEMI", PAIRS / 2, PAIRS / 2],
  ["ANTI", LEFT_ALONE, LEFT_ALONE],
])("a join spills: %s", async (kind, rows, withLeft) => {
  expect(
    await spilling(
      `SELECT count(*), count(l.t) FROM ${LEFT} ${kind} JOIN ${RIGHT} ON l.k = r.k AND l.t != r.t || 'x'`,
    ),
  ).toEqual([[rows, withLeft]]);
});

test("an existence join spills", async () => {
  expect(
    await spilling(
      `SELECT count_if(EXISTS (SELECT * FROM ${RIGHT} WHERE r.k = l.k AND r.t != l.t || 'x') OR a < 0) FROM ${LEFT}`,
    ),
  ).toEqual([[PAIRS / 2]]);
});

test.each([
  ["one frequent key", "l.id * 0 = r.id * 0 AND "],
  ["no key", ""],
])("a full join with %s is held a block at a time", async (_, key) => {
  const rows = await spilling(`
    SELECT count(*), count(l.id), count(r.t) FROM range(5) l
    FULL JOIN (SELECT id, ${LABEL} AS t FROM range(60000)) r ON ${key} r.id BETWEEN l.id * 20000 AND l.id * 20000 + 1`);
  expect(rows).toEqual([[60_002, 8, 60_000]]);
});

test("windows spill", async () => {
  const rows = await spilling(`
    SELECT count_if(n = 200 - id DIV 1000 AND total = 200 * (id % 1000) + 19900000 AND t = ${LABEL})
    FROM (SELECT id, t, row_number() OVER (PARTITION BY id % 1000 ORDER BY id DESC) AS n,
                 sum(id) OVER (PARTITION BY id % 1000) AS total
          FROM (SELECT id, ${LABEL} AS t FROM range(${ROWS})))`);
  expect(rows).toEqual([[ROWS]]);
});

test("a cache that does not fit is kept on disk, and is not computed again", async () => {
  const spark = limited(2);
  const REPEATED = "repeat(string(nullif(id % 20, 3)), 10)";
  const cached = spark
    .range(ROWS)
    .selectExpr("id", `${LABEL} AS t`, `${REPEATED} AS r`)
    .cache();
  expect(await cached.count()).toBe(ROWS);
  expect(
    await cached.filter(`t = ${LABEL} AND r <=> ${REPEATED}`).count(),
  ).toBe(ROWS);
  const { caches, jobs, memory } = await statusOf(spark);
  expect(caches).toMatchObject([{ name: "id, t, r", rows: ROWS }]);
  expect(caches[0]?.diskBytes).toBeGreaterThan(ROWS * 30);
  expect(memory.used).toBeLessThan(memory.limit);
  expect(JSON.stringify(jobs[0])).not.toContain("Scan");
  await cached.unpersist();
  await until(spark, (status) => isIdle(status) && !status.caches.length);
});

test("a cache moves to disk when other work needs its room", async () => {
  const spark = limited(8);
  // Smaller ids would be packed.
  const cached = spark.range(2 ** 32, 2 ** 32 + 2 * ROWS).cache();
  const onDisk = async () => (await statusOf(spark)).caches[0]?.diskBytes;
  await cached.count();
  expect(await onDisk()).toBe(0);
  const ranks = `SELECT max(n) FROM (SELECT rank() OVER (ORDER BY id) AS n FROM range(${ROWS}))`;
  expect(await rowsOf(spark.sql(ranks))).toEqual([[ROWS]]);
  expect(await onDisk()).toBeGreaterThan(0);
  expect(await rowsOf(cached.selectExpr(`sum(id - ${2 ** 32})`))).toEqual([
    [ROWS * (2 * ROWS - 1)],
  ]);
});

test("rows, their order and float sums do not depend on the thread count", async () => {
  const query = `
    SELECT l.k % 30000 AS g, sum(1.0D / (r.b + 1)) AS s FROM ${LEFT} JOIN ${RIGHT} ON l.k = r.k AND l.t != r.t || 'x' GROUP BY 1`;
  const on = (threads: number) =>
    spilling(query, limited(2, { "spark.master": `local[${threads}]` }));
  expect(await on(5)).toEqual(await on(1));
});

test("one group's values that cannot fit are refused with the size and the setting", async () => {
  const query = `SELECT size(collect_list(repeat(${LABEL}, 4))) FROM range(${ROWS})`;
  const error = await failure(() => limited(2).sql(query).collect());
  expect(error.errorClass).toBe("UNABLE_TO_ACQUIRE_MEMORY");
  expect(error.message).toMatch(
    /needs at least [\d.]+ MiB.*spark.driver.memory/,
  );
});

const SORT = `SELECT id, ${LABEL} FROM range(${ROWS}) ORDER BY id DESC`;

test("spill files have no names, so even a killed process leaves none", async () => {
  const scratch = join(folder({}), "spill");
  const spark = limited(2, { "spark.local.dir": scratch });
  for await (const _ of spark.sql(SORT)) {
    expect(await spilledBytes(spark)).toBeGreaterThan(0);
    if (process.platform !== "win32") expect(readdirSync(scratch)).toEqual([]);
    break;
  }
  await until(spark, isIdle);
});

test("a folder that cannot be written is named", async () => {
  const spark = limited(2, { "spark.local.dir": join(file(""), "below") });
  const error = await failure(() => spark.sql(SORT).collect());
  expect(error.errorClass).toBe("CANNOT_SPILL");
  expect(error.message).toContain("spark.local.dir");
});
