import { expect, test } from "vitest";
import {
  failure,
  file,
  folder,
  rows,
  spark,
  types,
  warned,
} from "./scratch.js";

// Expected values are PySpark 4.3's, unless a test says otherwise.

test("blank and repeated names in a header get their position", async () => {
  const frame = spark.read.csv(file('a,A,,b,b,"", c\n1,2,3,4,5,6,7\n'), {
    header: true,
  });
  expect(await frame.columns()).toEqual([
    "a0",
    "A1",
    "_c2",
    "b3",
    "b4",
    "_c5",
    " c",
  ]);
});

test.each([
  [["1", "+1", "007"], "int"],
  [["1", "2147483648"], "bigint"],
  [["1", "99999999999999999999"], "decimal(20,0)"],
  [["99999999999999999999", "1.5"], "double"],
  [[" 1"], "double"],
  [["1e3", "1d", "NaN", "-Inf"], "double"],
  [["true", "FALSE"], "boolean"],
  [["true", "1"], "string"],
  [["2020-01-02"], "date"],
  [["2020-1-2"], "timestamp"],
  [["2020-01-02", "2020-01-02 03:04:05"], "timestamp"],
  [["1", "2020-01-02"], "string"],
  [["-"], "string"],
])("%j is inferred as %s", async (values, type) => {
  expect(
    await types(spark.read.csv(file(values.join("\n")), { inferSchema: true })),
  ).toEqual([`_c0 ${type}`]);
});

test("whole numbers of every length keep their value", async () => {
  const digits = Array.from({ length: 15 }, (_, length) =>
    "918273645506172".slice(0, length + 1),
  );
  const texts = [
    ...digits,
    ...digits.map((text) => `-${text}`),
    "0",
    "00000000",
  ];
  const frame = spark.read.csv(file(texts.join("\n")), { schema: "n bigint" });
  expect((await rows(frame)).flat()).toEqual(texts.map(Number));
});

test("a cell that is not of its column's type is null", async () => {
  const schema =
    "a int, b int, c double, d decimal(8,2), e boolean, f date, g boolean, h byte, i int";
  const path = file(' 1,1.0, 1.5 ,"1,000.5",TRUE,2020-1-2 x, true,300,1:\n');
  expect(await rows(spark.read.csv(path, { schema }))).toEqual([
    [null, null, 1.5, 1000.5, true, new Date("2020-01-02"), null, null, null],
  ]);
});

test.each([
  ['"",,NA\n', {}, [[null, null, "NA"]]],
  ['"",,NA,"NA", NA\n', { nullValue: "NA" }, [["", null, null, null, " NA"]]],
  ['"",,x\n', { emptyValue: "E" }, [["E", null, "x"]]],
  [
    '"a"b,"a" , "a",a"b,"a\\\\b","a\\nb","a\\"b"\n',
    {},
    [['"a"b', "a", ' "a"', 'a"b', "a\\b", "a\\nb", 'a"b']],
  ],
  [
    ' "a,b" , c \n',
    { ignoreLeadingWhiteSpace: true, ignoreTrailingWhiteSpace: true },
    [["a,b", "c"]],
  ],
  ["#x\n #y\n   \na\n", { comment: "#" }, [[" #y"], ["a"]]],
  ['a||"b||c"||\n', { sep: "||" }, [["a", "b||c", null]]],
  ["a\t'b\tc'\n", { sep: "\\t", quote: "'" }, [["a", "b\tc"]]],
  ['"a,b"\n', { quote: "" }, [['"a', 'b"']]],
  ["a;b;", { lineSep: ";" }, [["a"], ["b"]]],
])("%j is read with %j", async (text, options, expected) => {
  expect(await rows(spark.read.csv(file(text), options))).toEqual(expected);
});

const FAULTY = "1,2\n3\n4,5,6\nx,7\n";

test("PERMISSIVE keeps the text of malformed records, and warns once", async () => {
  const frame = spark.read.csv(file(FAULTY), {
    schema: "a int, _corrupt_record string, b int",
  });
  expect(await warned(frame)).toEqual({
    rows: [
      [1, null, 2],
      [3, "3", null],
      [4, "4,5,6", 5],
      [null, "x,7", 7],
    ],
    warnings: [
      expect.stringMatching(
        /^MALFORMED_RECORDS: .*3 in all, the first at line 2 of /,
      ),
    ],
  });
});

test("malformed records can be counted, which Spark refuses", async () => {
  const frame = spark.read.csv(file(FAULTY), {
    schema: "a int, b int, _corrupt_record string",
  });
  expect(await frame.where("_corrupt_record IS NOT NULL").count()).toBe(3);
});

test("DROPMALFORMED judges a record by the columns that are read", async () => {
  const frame = spark.read.csv(file(FAULTY), {
    schema: "a int, b int",
    mode: "DROPMALFORMED",
  });
  expect(await rows(frame)).toEqual([[1, 2]]);
  expect((await rows(frame.select("b"))).flat()).toEqual([2, null, 5, 7]);
});

test("FAILFAST names the file, the line and the column", async () => {
  const path = file('a,b\r\n"two\r\nlines",1\r\n\r\nx,oops\r\n', "sales.csv");
  const frame = spark.read.csv(path, {
    header: true,
    schema: "a string, b int",
    mode: "FAILFAST",
  });
  await expect(frame.collect()).rejects.toSatisfy(
    failure(
      "FAILED_READ_FILE.NO_HINT",
      /line 5 of .*sales\.csv.*`b` holds `oops`/,
    ),
  );
});

test("files whose headers differ give a warning, or an error when the schema is not enforced", async () => {
  const path = folder({ "1.csv": "a,b\n1,2\n", "2.csv": "b,a\n3,4\n" });
  expect(
    (await warned(spark.read.csv(path, { header: true }))).warnings.join(),
  ).toContain("HEADERS_DIFFER");
  await expect(
    spark.read.csv(path, { header: true, enforceSchema: false }).collect(),
  ).rejects.toSatisfy(failure("FAILED_READ_FILE.NO_HINT", "2.csv"));
});

test("options are matched in any case, and unknown ones are refused by name", async () => {
  const path = file("a\n1\n");
  expect(await spark.read.option("HEADER", "True").csv(path).columns()).toEqual(
    ["a"],
  );
  await expect(
    spark.read.option("haeder", true).csv(path).count(),
  ).rejects.toSatisfy(
    failure("UNSUPPORTED_FEATURE", /`haeder`.*Did you mean `header`/),
  );
  await expect(
    spark.read.option("header", "yes").csv(path).count(),
  ).rejects.toSatisfy(failure("INVALID_OPTION_VALUE", "`header`"));
});
