import type { DataFrame } from "tindra";
import * as F from "tindra/functions";
import { expect, test } from "vitest";
import { failure, rowsOf, testSession } from "../session/fixtures.js";

export const spark = testSession();
export const staff = spark.createDataFrame(
  [
    [1, "Ann", 10, 500],
    [2, "Bo", 10, 300],
    [3, "Cy", 20, 300],
    [4, "Di", 20, null],
    [5, "Ed", null, 100],
  ],
  "id int not null, name string, dept int, pay int",
);
export const depts = spark.createDataFrame(
  [
    [10, "sales"],
    [30, "audit"],
  ],
  "dept int not null, title string not null",
);
export const tops = staff.groupBy("dept").agg(F.max("pay").alias("top"));
export const rich = staff.filter("pay > 300");
export const none = staff.filter("id < 0");
export const nested = spark.createDataFrame(
  [
    [
      1,
      [1, "x"],
      [
        [1, 2],
        [3, 4],
      ],
    ],
    [2, null, null],
  ],
  "k int, s struct<p:int,q:string>, items array<struct<u:int,v:int>>",
);
export const gaps = spark.createDataFrame(
  [
    [1, 1.0, "a", false],
    [null, NaN, "b", null],
    [null, null, null, null],
  ],
  "n int, x double, text string, flag boolean",
);

/** The columns, with `!` after those that are not nullable, then each row as text. */
async function lines(df: DataFrame): Promise<string[]> {
  const { fields } = await df.schema();
  const header = fields.map(
    (field) =>
      `${field.name}: ${field.dataType.simpleString()}${field.nullable ? "" : "!"}`,
  );
  const names = fields.map((_, i) => `c${i}`);
  const rows = await rowsOf(
    df.toDF(names).selectExpr(names.map((name) => `string(${name})`)),
  );
  return [header, ...rows].map((row) =>
    row.map((cell) => cell ?? "NULL").join(", "),
  );
}

/** Tests a DataFrame against PySpark 4.3's answer, written as `lines` writes it with ` | ` between rows. */
export function gives(
  name: string,
  df: DataFrame,
  header: string,
  rows: string,
  order?: "in order",
) {
  test(name, async () => {
    const [columns, ...actual] = await lines(df);
    const expected = rows ? rows.split(" | ") : [];
    expect(columns).toBe(header);
    expect(order ? actual : actual.sort()).toEqual(
      order ? expected : expected.sort(),
    );
  });
}

/** Tests that a DataFrame fails with a condition, whatever its subclass. */
export function fails(name: string, df: DataFrame, condition: string) {
  test(name, async () => {
    const error = await failure(() => df.collect());
    expect(error.errorClass.split(".")[0]).toBe(condition);
  });
}
