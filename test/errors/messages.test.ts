import { execFileSync } from "node:child_process";
import { AnalysisError, ParseError } from "tindra";
import * as F from "tindra/functions";
import { expect, test } from "vitest";
import { failure, testSession } from "../session/fixtures.js";

const spark = testSession();
const flights = spark.createDataFrame([{ arr_delay: 1, origin: "OSL" }]);

test("an analysis error suggests a name, and points at the line that built the faulty step", () => {
  const program = [
    'const spark = require("tindra").SparkSession.builder.create();',
    'const typo = spark.createDataFrame([{ arr_delay: 1 }]).select("arr_dealy");',
    "typo.limit(1).count().catch((error) => console.log(error.name, error.message));",
  ];
  const output = String(
    execFileSync(process.execPath, ["-e", program.join("\n")]),
  );
  expect(output).toMatch(
    /^AnalysisError \[UNRESOLVED_COLUMN\.WITH_SUGGESTION\] .*`arr_dealy`.*`arr_delay`/,
  );
  expect(output).toContain("\n    at select ([eval]:2:56)");
});

test("the step is named as the user called it", async () => {
  const error = await failure(() => flights.where("nope > 1").collect());
  expect(error).toBeInstanceOf(AnalysisError);
  expect(error.message).toMatch(
    /at where \(test.errors.messages\.test\.ts:\d+:\d+\)/,
  );
});

test("an error in SQL text shows its line with a caret", async () => {
  const { message } = await failure(() =>
    spark.sql("SELECT id,\n\tnope\nFROM range(1)").collect(),
  );
  expect(message).toContain("SQL line 2, column 2:\n   nope\n   ^");
});

test("a long line of SQL is cut around the fault", async () => {
  const { message } = await failure(() =>
    spark.sql(`SELECT ${"1, ".repeat(200)}nope${", 1".repeat(200)}`),
  );
  const [shown = "", caret = ""] = message.split("\n").slice(2);
  expect(shown.length).toBeLessThan(140);
  expect(shown.slice(caret.indexOf("^"))).toMatch(/^nope/);
});

test("bad syntax is a ParseError, and a failure on data is a plain SparkError", async () => {
  expect(
    await failure(() => flights.selectExpr("1 +").collect()),
  ).toBeInstanceOf(ParseError);
  const error = await failure(() =>
    flights.select(F.raise_error(F.col("origin"))).collect(),
  );
  expect([error.name, error.getCondition()]).toEqual([
    "SparkError",
    "USER_RAISED_EXCEPTION",
  ]);
});
