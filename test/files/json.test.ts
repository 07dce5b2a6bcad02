import { expect, test } from "vitest";
import { failure, file, rows, spark, types, warned } from "./scratch.js";

const PEOPLE = [
  { age: 31, name: 'Bo "]}" \\' },
  { age: 7, name: "Åsa" },
];

test.each([
  ["lines", PEOPLE.map((person) => JSON.stringify(person)).join("\r\n\r\n")],
  ["an array on one line", JSON.stringify(PEOPLE)],
  ["an indented array", JSON.stringify(PEOPLE, null, 2)],
  [
    "an array with an object on each line",
    JSON.stringify(PEOPLE).replace("},{", "},\n{"),
  ],
  [
    "indented objects",
    PEOPLE.map((person) => JSON.stringify(person, null, 2)).join("\n"),
  ],
  [
    "UTF-16",
    Buffer.from(`\uFEFF${JSON.stringify(PEOPLE, null, 2)}`, "utf16le"),
  ],
])("JSON as %s needs no option", async (_, content) => {
  expect(await warned(spark.read.json(file(content)))).toEqual({
    rows: PEOPLE.map(Object.values),
    warnings: [],
  });
});

test("an array longer than a read and a batch is read whole", async () => {
  const items = Array.from({ length: 20_000 }, (_, id) => ({
    id,
    tags: ["a", "b"],
  }));
  const frame = spark.read.json(file(JSON.stringify(items, null, 1)));
  expect((await rows(frame.select("id"))).flat()).toEqual(
    items.map((item) => item.id),
  );
});

test("types are inferred as in Spark", async () => {
  const path = file(
    '{"z":1,"d":99999999999999999999,"e":null,"f":[],"g":{},"odd `name":{"k":[1]}}\n{"z":1.5}\n',
  );
  const frame = spark.read.json(path);
  expect(await types(frame)).toEqual([
    "d decimal(20,0)",
    "e string",
    "f array<string>",
    "odd `name struct<k:array<bigint>>",
    "z double",
  ]);
  expect((await rows(frame)).length).toBe(2);
});

test("a broken line costs only itself, with a warning", async () => {
  expect(await warned(spark.read.json(file('{"a":\n{"a":2}\n')))).toEqual({
    rows: [
      ['{"a":', null],
      [null, 2],
    ],
    warnings: [
      expect.stringMatching(
        /^MALFORMED_RECORDS: .*1 in all, the first at line 1 /,
      ),
    ],
  });
});

test.each([
  ['[\n{"a":1},\n', "never closes"],
  ['{"a":1} {"a":2}\n', "`multiLine`"],
])("what %j loses is reported", async (text, cause) => {
  expect(await warned(spark.read.json(file(text)))).toEqual({
    rows: [[1]],
    warnings: [expect.stringContaining(cause)],
  });
});

test("the mode decides what becomes of a value of the wrong type", async () => {
  const read = (mode: string) =>
    spark.read.json(file('{"a":1}\n{"a":"x"}\n', "in.json"), {
      schema: "a int",
      mode,
    });
  expect(await rows(read("PERMISSIVE"))).toEqual([[1], [null]]);
  expect(await rows(read("DROPMALFORMED"))).toEqual([[1]]);
  await expect(read("FAILFAST").collect()).rejects.toSatisfy(
    failure("FAILED_READ_FILE.NO_HINT", /line 2 of .*in\.json.*`a`/),
  );
});
