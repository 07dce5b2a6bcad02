import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, expect, test } from "vitest";
import { failure, rowsOf, testSession } from "./fixtures.js";

const spark = testSession();
const folder = mkdtempSync(join(tmpdir(), "reader-"));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name: string, text: string): string {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const path = file("cities.csv", "city;people\nOslo;7\n");

test.each(
  Object.entries({
    "by name": () =>
      spark.read.csv(path, { sep: ";", header: true, inferSchema: true }),
    "by position": () =>
      spark.read.csv(path, "city string, people int", ";", { header: true }),
    "by the last of two spellings": () =>
      spark.read
        .option("SEP", ",")
        .options({ header: true, inferSchema: true })
        .csv(path, { sep: ";" }),
    "with load": () =>
      spark.read.load(pathToFileURL(path), "csv", {
        sep: ";",
        header: true,
        inferSchema: true,
      }),
    "with the path among them": () =>
      spark.read
        .format("csv")
        .options({ path, sep: ";", header: true, inferSchema: true })
        .load(),
  }),
)("options are taken %s", async (_, read) => {
  expect(await read().collect()).toEqual([{ city: "Oslo", people: 7 }]);
});

test("a cached DataFrame keeps its rows when the file changes, until it is unpersisted", async () => {
  const df = spark.read.text(file("lines.txt", "old\n")).cache();
  expect(await rowsOf(df)).toEqual([["old"]]);
  file("lines.txt", "new\n");
  expect(await rowsOf(df.select("value"))).toEqual([["old"]]);
  expect(await rowsOf(df.unpersist())).toEqual([["new"]]);
});

test("a missing file fails at the action, and names the line that read it", async () => {
  const df = spark.read.json(join(folder, "absent.json"));
  const error = await failure(() => df.count());
  expect(error.errorClass).toBe("PATH_NOT_FOUND");
  expect(error.message).toMatch(
    /absent\.json.*at json \(.*reader\.test\.ts:\d+:\d+\)/s,
  );
});
