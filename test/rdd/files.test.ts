import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { file, folder, spark } from "../files/scratch.js";
import { failure } from "../session/fixtures.js";

const sc = spark.sparkContext;

test("textFile takes every kind of line end, and bytes that are not UTF-8", async () => {
  const path = file(Buffer.from("a\r\n\ncaf\xe9\rlast", "latin1"));
  expect(await sc.textFile(path).collect()).toEqual([
    "a",
    "",
    "caf\ufffd",
    "last",
  ]);
});

test("it takes folders, globs, lists and gzip", async () => {
  const root = folder({
    "a.txt": "1\n",
    "b.txt.gz": gzipSync("2\n3\n"),
    "c.log": "4",
    _SUCCESS: "no",
  });
  expect(await sc.textFile(root).collect()).toEqual([..."1234"]);
  expect(await sc.textFile(join(root, "*.txt*")).collect()).toEqual([..."123"]);
  expect(
    await sc.textFile(`${root}/c.log,${root}/{a,z}.txt`).collect(),
  ).toEqual([..."41"]);
  expect(
    (await failure(() => sc.textFile(join(root, "none")).count())).errorClass,
  ).toBe("PATH_NOT_FOUND");
});

test("its partitions hold even shares of the lines", async () => {
  const parts = sc.textFile(file("a\nb\nc\nd\ne\n"), 2).glom();
  expect(await parts.collect()).toEqual([[..."ab"], [..."cde"]]);
});

test("wholeTextFiles gives each file, whatever its name or size", async () => {
  const root = folder({
    "a [1] {x}%20.txt": "x\ny\n",
    "b.txt": "",
    "c.gz": gzipSync("z"),
  });
  const files = await sc.wholeTextFiles(root, 2).collect();
  expect(files.map(([, text]) => text)).toEqual(["x\ny\n", "", "z"]);
  expect(basename(files[1]?.[0] ?? "")).toBe("b.txt");
});

test("saveAsTextFile writes a file for each partition, and never over an old path", async () => {
  const path = join(folder({}), "deep", "out");
  const rdd = sc.parallelize(["é", 1, ["a", 2n], { b: null }], 2);
  await rdd.saveAsTextFile(path);
  expect(readdirSync(path).sort()).toEqual([
    "_SUCCESS",
    "part-00000",
    "part-00001",
  ]);
  expect(readFileSync(join(path, "part-00001"), "utf8")).toBe(
    '["a","2"]\n{"b":null}\n',
  );
  expect((await failure(() => rdd.saveAsTextFile(path))).errorClass).toBe(
    "PATH_ALREADY_EXISTS",
  );
  await rdd.saveAsTextFile(
    `${path}2`,
    "org.apache.hadoop.io.compress.GzipCodec",
  );
  expect(readdirSync(`${path}2`)).toContain("part-00000.gz");
  expect(await sc.textFile(`${path}2`).collect()).toEqual(
    await sc.textFile(path).collect(),
  );
});

test("a save that fails leaves nothing behind", async () => {
  const root = folder({});
  const rdd = sc.range(0, 10, 1, 2).map((x) => (x < 7 ? x : JSON.parse("{")));
  expect(
    (await failure(() => rdd.saveAsTextFile(join(root, "out")))).cause,
  ).toBeInstanceOf(SyntaxError);
  expect(readdirSync(root)).toEqual([]);
  const blocked = join(file("x"), "out");
  expect((await failure(() => rdd.saveAsTextFile(blocked))).errorClass).toBe(
    "TASK_WRITE_FAILED",
  );
});
