import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { failure, folder, rows, spark, types } from "./scratch.js";

const TREE = {
  "b 1.txt": "b",
  "a.txt": "a",
  "c.log": "c",
  _SUCCESS: "no",
  ".a.crc": "no",
  "sub/d.txt": "d",
};

test.each([
  ["", {}, "abc"],
  ["", { pathGlobFilter: "*.{log,csv}" }, "c"],
  ["", { recursiveFileLookup: true }, "abcd"],
  ["", { modifiedBefore: "2001-01-01T00:00:00" }, ""],
  ["*", {}, "abcd"],
  ["[^a]*.txt", {}, "b"],
  ["{c.log,sub/?.txt}", {}, "cd"],
])(
  "the path %j with %j lists its files in order",
  async (path, options, expected) => {
    expect(
      (
        await rows(spark.read.options(options).text(join(folder(TREE), path)))
      ).join(""),
    ).toBe(expected);
  },
);

test("a file URL is read, and other schemes are refused by name", async () => {
  const url = pathToFileURL(join(folder(TREE), "b 1.txt")).href;
  expect(await spark.read.text(url).inputFiles()).toEqual([url]);
  await expect(
    spark.read.text("nosuchstore://bucket/a").count(),
  ).rejects.toSatisfy(failure("UNSUPPORTED_FEATURE", "nosuchstore://"));
});

test("a missing path is named with the nearest file", async () => {
  await expect(
    spark.read.csv(join(folder(TREE), "a.tzt")).count(),
  ).rejects.toSatisfy(failure("PATH_NOT_FOUND", /a\.tzt.*nearest is .*a\.txt/));
});

test("a link to an enclosing folder is not followed", async () => {
  const root = folder(TREE);
  symlinkSync(root, join(root, "sub/up"), "junction");
  expect(
    await spark.read.option("recursiveFileLookup", true).text(root).count(),
  ).toBe(4);
});

const PARTITIONED = {
  "n=1/day=2020-01-02/k=a%2Fb/p.csv": "5",
  "n=3000000000/day=2020-01-03/k=__HIVE_DEFAULT_PARTITION__/p.csv": "oops",
};

test("partition folders become typed columns", async () => {
  const frame = spark.read.csv(folder(PARTITIONED));
  expect(await types(frame)).toEqual([
    "_c0 string",
    "n bigint",
    "day date",
    "k string",
  ]);
  expect(await rows(frame)).toEqual([
    ["5", 1, new Date("2020-01-02"), "a/b"],
    ["oops", 3e9, new Date("2020-01-03"), null],
  ]);
});

test("a filter on a partition column leaves other folders unread", async () => {
  const frame = spark.read.csv(folder(PARTITIONED), {
    schema: "n string, v int",
    mode: "FAILFAST",
  });
  expect(await rows(frame.where("k = 'a/b'").select("v", "n"))).toEqual([
    [5, "1"],
  ]);
});

test("basePath keeps the columns of the folders above the path", async () => {
  const root = folder(PARTITIONED);
  expect(await spark.read.csv(join(root, "n=1")).columns()).toEqual([
    "_c0",
    "day",
    "k",
  ]);
  expect(
    await spark.read.option("basePath", root).csv(join(root, "n=1")).columns(),
  ).toEqual(["_c0", "n", "day", "k"]);
});

test("folders that name different columns, and folders with no files, are refused", async () => {
  await expect(
    spark.read.csv(folder({ "a=1/p": "1", "b=1/p": "1" })).count(),
  ).rejects.toSatisfy(failure("CONFLICTING_PARTITION_COLUMN_NAMES"));
  await expect(
    spark.read.csv(folder({ "sub/p": "1" })).count(),
  ).rejects.toSatisfy(failure("UNABLE_TO_INFER_SCHEMA", "recursiveFileLookup"));
});
