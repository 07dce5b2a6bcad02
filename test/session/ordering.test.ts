import { once } from "node:events";
import { expect, test } from "vitest";
import { failure, rowsOf, testSession } from "./fixtures.js";

const spark = testSession();

test("effects apply in call order without being awaited", async () => {
  void spark.range(1).createOrReplaceTempView("steps");
  const before = spark.sql("SELECT count(*) FROM steps");
  const table = spark.table("steps");
  spark.sql("CREATE OR REPLACE TEMP VIEW steps AS SELECT * FROM range(5)");
  const after = spark.sql("SELECT count(*) FROM steps");
  void spark.catalog.dropTempView("steps");
  expect(await rowsOf(after)).toEqual([[5]]);
  expect(await rowsOf(before)).toEqual([[1]]);
  expect(await table.count()).toBe(1);
});

test("a query sees the settings of the moment that it was called", async () => {
  const hour = spark.range(1).selectExpr("hour(timestamp_seconds(id))");
  void spark.conf.set("spark.sql.session.timeZone", "Asia/Tokyo");
  const inTokyo = rowsOf(hour);
  void spark.conf.set("spark.sql.session.timeZone", "UTC");
  expect(await Promise.all([inTokyo, rowsOf(hour)])).toEqual([[[9]], [[0]]]);
});

test("a statement runs once, however often its DataFrame is used", async () => {
  const statement = spark.sql("CREATE TEMP VIEW once AS SELECT 1");
  await statement;
  await spark.catalog.dropTempView("once");
  await statement.collect();
  await statement;
  expect(await spark.catalog.tableExists("once")).toBe(false);
});

test("awaiting sql gives a plain DataFrame, or the analysis error", async () => {
  const df = await spark.sql("SELECT 1 AS one");
  expect("then" in df).toBe(false);
  expect(await df.columns()).toEqual(["one"]);
  expect((await failure(() => spark.sql("SELECT nothing"))).errorClass).toMatch(
    /^UNRESOLVED_COLUMN/,
  );
});

test("a bad query that is not awaited fails at its action, and later calls go on", async () => {
  const bad = spark.sql("SELECT 1 +").limit(1);
  expect(await spark.range(2).count()).toBe(2);
  expect((await failure(() => bad.count())).errorClass).toBe(
    "PARSE_SYNTAX_ERROR",
  );
});

test("a failed command that nobody awaits gives a warning", async () => {
  const warned = once(process, "warning");
  spark.sql("DROP VIEW never_made");
  expect((await warned)[0]).toMatchObject({
    code: "UNAWAITED_STATEMENT_FAILED",
    message: /never_made/,
  });
});

test("arguments are bound as values, never as text", async () => {
  const text = "x' OR '1'='1";
  expect(
    await rowsOf(
      spark.sql("SELECT :text, :n + 1, :list", { text, n: 2, list: [1, 2] }),
    ),
  ).toEqual([[text, 3, [1, 2]]]);
  expect(
    await rowsOf(spark.sql("SELECT ?, ?", [null, new Date(5000)])),
  ).toEqual([[null, new Date(5000)]]);
});

test("a signal stops a long query, and the session lives on", async () => {
  const endless = spark.range(2 ** 50).filter("id % 7 = 9");
  await expect(
    endless.collect({ signal: AbortSignal.timeout(50) }),
  ).rejects.toMatchObject({ name: "TimeoutError" });
  await expect(
    endless.toArrow({ signal: AbortSignal.abort() }),
  ).rejects.toMatchObject({ name: "AbortError" });
  expect(await spark.range(2).count()).toBe(2);
});
