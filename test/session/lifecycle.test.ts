import { execFileSync } from "node:child_process";
import { SparkSession } from "tindra";
import { afterEach, expect, test } from "vitest";
import { failure } from "./fixtures.js";

afterEach(() => SparkSession.getActiveSession()?.stop());

test("getOrCreate gives the active session and applies its settings to it", async () => {
  expect(SparkSession.getActiveSession()).toBeNull();
  const spark = SparkSession.builder
    .appName("delays")
    .master("local[2]")
    .getOrCreate();
  expect(SparkSession.builder.config({ "my.flag": true }).getOrCreate()).toBe(
    spark,
  );
  expect(SparkSession.active()).toBe(spark);
  expect(spark.version).toBe("4.3.0");
  expect(await spark.conf.getAll()).toMatchObject({
    "spark.app.name": "delays",
    "spark.master": "local[2]",
    "my.flag": "true",
  });
});

test("a new session starts from the builder's settings, with views of its own", async () => {
  const first = SparkSession.builder
    .config("my.origin", "builder")
    .getOrCreate();
  await first.conf.set("my.later", 1);
  await first.range(1).createTempView("mine");
  const second = first.newSession();
  expect(await second.conf.get("my.origin")).toBe("builder");
  expect(await second.conf.get("my.later", null)).toBeNull();
  expect(await second.catalog.tableExists("mine")).toBe(false);
  expect(SparkSession.getActiveSession()).toBe(first);
  await second.stop();
});

test("a stopped session refuses work, and getOrCreate makes another", async () => {
  const spark = SparkSession.builder.getOrCreate();
  const df = spark.range(3);
  await spark[Symbol.asyncDispose]();
  await spark.stop();
  expect((await failure(() => df.count())).errorClass).toBe("SESSION_STOPPED");
  expect((await failure(() => spark.sql("SELECT 1"))).errorClass).toBe(
    "SESSION_STOPPED",
  );
  expect(await SparkSession.builder.getOrCreate().range(3).count()).toBe(3);
});

test.each([
  ["yarn", "UNSUPPORTED_FEATURE"],
  ["local[0]", "INVALID_MASTER"],
  ["locale", "INVALID_MASTER"],
])("the master %s is refused", async (master, condition) => {
  const error = await failure(() =>
    SparkSession.builder.master(master).create(),
  );
  expect(error.errorClass).toBe(condition);
  expect(error.message).toContain(master);
});

test("a builder's bad setting fails every call until it is corrected", async () => {
  const spark = SparkSession.builder
    .config("spark.sql.session.timeZone", "Mars/Olympus")
    .getOrCreate();
  expect((await failure(() => spark.range(1).count())).message).toContain(
    "Mars/Olympus",
  );
  await spark.conf.set("spark.sql.session.timeZone", "UTC");
  expect(await spark.range(1).count()).toBe(1);
});

test("settings have defaults, and can be unset", async () => {
  const { conf } = SparkSession.builder.getOrCreate();
  await conf.set("spark.sql.ansi.enabled", true);
  expect(await conf.get("spark.sql.ansi.enabled")).toBe("true");
  await conf.unset("spark.sql.ansi.enabled");
  expect(await conf.get("spark.sql.ansi.enabled")).toBe("false");
  expect(await conf.get("my.missing", "fallback")).toBe("fallback");
  expect((await failure(() => conf.get("my.missing"))).errorClass).toBe(
    "SQL_CONF_NOT_FOUND",
  );
});

test("a CommonJS program that never stops its session exits, without having loaded apache-arrow", () => {
  const program = `
    const { SparkSession } = require("tindra");
    SparkSession.builder.getOrCreate().createDataFrame([{ a: 1 }]).collect().then((rows) =>
      console.log(JSON.stringify(rows), Object.keys(require.cache).some((file) => file.includes("apache-arrow"))));`;
  expect(
    execFileSync(process.execPath, ["-e", program], { encoding: "utf8" }),
  ).toBe('[{"a":1}] false\n');
});
