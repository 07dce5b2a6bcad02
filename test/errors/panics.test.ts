import { SparkError, SparkSession } from "tindra";
import { expect, test } from "vitest";

test.each([
  ["while resolving", "SELECT `$panic`()"],
  ["while folding a constant", "SELECT `$panic`(1)"],
  ["on a worker", "SELECT `$panic`(id) FROM range(1000000)"],
  [
    "inside an aggregate",
    "SELECT count(`$panic`(id)) FROM range(1000000) GROUP BY id % 7",
  ],
  [
    "inside a sort",
    "SELECT id FROM range(1000000) ORDER BY string(`$panic`(id)), id LIMIT 3",
  ],
])(
  "a panic %s becomes a rejection, and the session lives on",
  async (_, sql) => {
    await using spark = SparkSession.builder.create();
    const error = await spark
      .sql(sql)
      .collect()
      .catch((caught) => caught);
    expect(error).toBeInstanceOf(SparkError);
    expect(error.errorClass).toBe("INTERNAL_ERROR");
    expect(error.message).toContain("`$panic` was called");
    expect(await spark.range(5).count()).toBe(5);
  },
);
