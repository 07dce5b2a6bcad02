import { StorageLevel } from "tindra";
import { expect, test } from "vitest";
import { failure, testSession } from "./fixtures.js";

const spark = testSession();
const { catalog } = spark;

test("views are listed, described and dropped", async () => {
  await spark
    .createDataFrame([[1, "a"]], "id int not null, tag string")
    .createTempView("tags");
  expect(await catalog.listTables()).toMatchObject([
    { name: "tags", tableType: "TEMPORARY", isTemporary: true },
  ]);
  expect(await catalog.listTables("default", "x*")).toEqual([]);
  expect(await catalog.listColumns("TAGS")).toMatchObject([
    { name: "id", dataType: "int", nullable: false },
    { name: "tag", dataType: "string", nullable: true },
  ]);
  expect(
    (await failure(() => spark.range(1).createTempView("tags"))).errorClass,
  ).toBe("TEMP_TABLE_OR_VIEW_ALREADY_EXISTS");
  expect([
    await catalog.dropTempView("tags"),
    await catalog.dropTempView("tags"),
  ]).toEqual([true, false]);
  expect((await failure(() => catalog.getTable("tags"))).errorClass).toBe(
    "TABLE_OR_VIEW_NOT_FOUND",
  );
});

test("a global view is seen by a sibling session", async () => {
  const sibling = spark.newSession();
  await spark.range(3).createGlobalTempView("shared");
  expect(await sibling.table("global_temp.shared").count()).toBe(3);
  expect(await sibling.catalog.getTable("global_temp.shared")).toMatchObject({
    namespace: ["global_temp"],
  });
  expect(await catalog.dropGlobalTempView("shared")).toBe(true);
  await sibling.stop();
});

test("there is one database, and the built-in functions are known", async () => {
  expect((await catalog.listDatabases()).map(({ name }) => name)).toEqual([
    await catalog.currentDatabase(),
  ]);
  expect(
    (await failure(() => catalog.setCurrentDatabase("sales"))).errorClass,
  ).toBe("SCHEMA_NOT_FOUND");
  expect([
    await catalog.functionExists("UPPER"),
    await catalog.functionExists("uper"),
  ]).toEqual([true, false]);
});

test("clearCache uncaches views and DataFrames", async () => {
  const df = spark.range(4).persist(StorageLevel.MEMORY_ONLY);
  await spark.range(2).createTempView("kept");
  await catalog.cacheTable("kept");
  expect([
    df.is_cached,
    String(df.storageLevel),
    await catalog.isCached("kept"),
  ]).toEqual([true, "Memory Serialized 1x Replicated", true]);
  await catalog.clearCache();
  expect([
    df.is_cached,
    df.storageLevel,
    await catalog.isCached("kept"),
  ]).toEqual([false, StorageLevel.NONE, false]);
  expect(await df.count()).toBe(4);
});
