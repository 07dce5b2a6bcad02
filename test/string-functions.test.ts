// What the tables in test/answers cannot show: the TypeScript signatures, our limits and our refusals.
import { SparkSession } from "tindra";
import * as F from "tindra/functions";
import { afterAll, expect, test } from "vitest";

const spark = SparkSession.builder.create();
afterAll(() => spark.stop());

const select = (expression: string) =>
  spark.range(1).selectExpr(expression).collect();

test("trim functions take the text first, unlike their SQL forms", async () => {
  const [row] = await spark
    .createDataFrame([["--a-", "-"]], ["text", "dash"])
    .select(
      F.trim("text", "dash"),
      F.ltrim("text", "dash"),
      F.rtrim("text", "dash"),
      F.trim("text"),
    )
    .collect();
  expect([...(row ?? [])]).toEqual(["a", "a-", "--a", "--a-"]);
});

test("mask keeps the default of an argument that is skipped", async () => {
  const [row] = await spark
    .range(1)
    .select(F.mask(F.lit("Ab-1"), undefined, undefined, F.lit("#")))
    .collect();
  expect(row?.get(0)).toBe("Xx-#");
});

test.each([
  "repeat('ab', 2000000000)",
  "space(2147483647)",
  "lpad('a', 2147483647, 'é')",
  "format_string('%2000000000d', 1)",
  "format_string('%.2000000000f', 1D)",
  "format_number(1.5, 2000000000)",
  "randstr(2000000000)",
])("%s stops at the size limit", async (expression) => {
  await expect(select(expression)).rejects.toMatchObject({
    errorClass: "EXCEED_LIMIT_LENGTH",
  });
});

test("nested repeats run in linear time when nothing needs backtracking", async () => {
  const [row] = await select("repeat('a', 5000) || '!' RLIKE '^(a+)+$'");
  expect(row?.get(0)).toBe(false);
});

test("runaway backtracking stops with a named error", async () => {
  await expect(
    select(String.raw`repeat('a', 60) || '!' RLIKE r'^(a|aa)+\1b'`),
  ).rejects.toMatchObject({
    errorClass: "REGEX_BACKTRACK_LIMIT",
  });
});

test.each([
  ["xpath_string('<a/>', 'a')", /xpath_string.*XML/],
  ["aes_encrypt('a', 'b')", /aes_encrypt.*encryption/],
  ["format_string('%tY', 1L)", /%t/],
  [String.raw`'a' RLIKE r'\p{InOgham}'`, /Ogham/],
  ["'a' RLIKE repeat('(', 100000)", /nested/],
])("%s is refused by name", async (expression, message) => {
  await expect(select(expression)).rejects.toMatchObject({
    errorClass: "UNSUPPORTED_FEATURE",
    message: expect.stringMatching(message),
  });
});
