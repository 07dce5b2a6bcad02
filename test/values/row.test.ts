import { execFileSync } from "node:child_process";
import { inspect } from "node:util";
import { Row } from "tindra";
import { describe, expect, test } from "vitest";
import { failure, testSession } from "../session/fixtures.js";

const spark = testSession();

// Large results build their rows with a compiled constructor, and small ones with a loop.
describe.each([1, 2000])("in a result of %i rows", (count) => {
  const first = async (...columns: string[]) =>
    (await spark.range(count).selectExpr(columns).collect())[0] as Row;

  test("a row's own properties are its columns", async () => {
    const row = await first("id", "'x' AS `a \"b\"\\`");
    expect({ ...row }).toEqual({ id: 0, 'a "b"\\': "x" });
    expect(row).toStrictEqual(new Row({ id: 0, 'a "b"\\': "x" }));
    expect([row.get(0), row.get(-1), row.get("id")]).toEqual([0, "x", 0]);
  });

  test("repeated and numeric names keep their order", async () => {
    const row = await first("1 AS b", "2 AS `7`", "3 AS b");
    expect([...row]).toEqual([1, 2, 3]);
    expect(row.b).toBe(1);
    expect(inspect(row)).toBe("Row(b=1, 7=2, b=3)");
  });

  test("__proto__ and the names of methods are data", async () => {
    const row = await first(
      "named_struct('polluted', 1) AS __proto__",
      "2 AS get",
      "3 AS constructor",
    );
    expect(Object.getPrototypeOf(row)).toBe(Row.prototype);
    expect(JSON.stringify(row)).toBe(
      '{"__proto__":{"polluted":1},"get":2,"constructor":3}',
    );
    expect(Object.keys(row.asDict())).toEqual([
      "__proto__",
      "get",
      "constructor",
    ]);
  });
});

test("asDict converts nested rows only when asked", () => {
  const row = new Row({ list: [new Row({ a: 1 })] });
  expect(row.asDict()).toStrictEqual({ list: [new Row({ a: 1 })] });
  expect(row.asDict(true)).toStrictEqual({ list: [{ a: 1 }] });
});

test("a missing column is an error that lists the others", async () => {
  expect(
    (await failure(() => new Row({ age: 1 }).get("agee"))).message,
  ).toContain("`age`");
});

test("rows are built where compiling code is forbidden", () => {
  const program = `require("tindra").SparkSession.builder.create().range(2000).collect().then((rows) => console.log(rows[1999]))`;
  const output = execFileSync(process.execPath, [
    "--disallow-code-generation-from-strings",
    "-e",
    program,
  ]);
  expect(String(output)).toBe("Row(id=1999)\n");
});
