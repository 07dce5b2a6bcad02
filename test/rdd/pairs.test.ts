import { expect, test } from "vitest";
import { testSession } from "../session/fixtures.js";

const spark = testSession();
const sc = spark.sparkContext;
const add = (a: number, b: number) => a + b;
const left = sc.parallelize([
  ["a", 1],
  ["b", 2],
  ["a", 3],
]);
const right = sc.parallelize([
  ["a", "x"],
  ["c", "y"],
]);

test.each([1, 3, 50])(
  "keys that are arrays meet by value across %i partitions",
  async (slices) => {
    const counts = sc
      .range(0, 30, 1, slices)
      .map((i) => [[i % 2, `${i % 3}`], 1])
      .reduceByKey(add);
    expect(counts.getNumPartitions()).toBe(slices);
    expect(await counts.sortByKey().collect()).toEqual(
      [0, 1].flatMap((a) => [..."012"].map((b) => [[a, b], 5])),
    );
    expect(await counts.lookup([1, "2"])).toEqual([5]);
  },
);

test("values are mapped, grouped and counted under their keys", async () => {
  expect(
    await left
      .mapValues((v) => -v)
      .groupByKey()
      .collect(),
  ).toEqual([
    ["a", [-1, -3]],
    ["b", [-2]],
  ]);
  expect(
    await left
      .flatMapValues((v) => Array(v).fill(0))
      .keys()
      .collect(),
  ).toEqual([..."abbaaa"]);
  expect(await left.countByKey()).toEqual(
    new Map([
      ["a", 2],
      ["b", 1],
    ]),
  );
  expect(await left.collectAsMap()).toEqual(
    new Map([
      ["a", 3],
      ["b", 2],
    ]),
  );
  expect(await left.reduceByKeyLocally(add)).toEqual(
    new Map([
      ["a", 4],
      ["b", 2],
    ]),
  );
  expect(
    await sc
      .range(4)
      .groupBy((x) => x > 0)
      .collect(),
  ).toEqual([
    [false, [0]],
    [true, [1, 2, 3]],
  ]);
});

test("each key of each partition starts from its own zero, as in PySpark", async () => {
  const ones = sc.range(0, 40, 1, 3).map((x) => [x % 2, 1]);
  expect(await ones.foldByKey(10, add).collect()).toEqual([
    [0, 50],
    [1, 50],
  ]);
  const zero = { seen: new Set<number>() };
  const sets = left.aggregateByKey(
    zero,
    (all, v) => ({ seen: all.seen.add(v) }),
    (a) => a,
  );
  expect(await sets.mapValues(({ seen }) => [...seen]).collect()).toEqual([
    ["a", [1, 3]],
    ["b", [2]],
  ]);
  expect(zero.seen.size).toBe(0);
  const text = left.repartition(2).combineByKey(
    String,
    (s, v) => `${s}+${v}`,
    (a, b) => `${a}|${b}`,
    1,
  );
  expect(await text.collect()).toEqual([
    ["a", "1|3"],
    ["b", "2"],
  ]);
});

test("joins fill a missing side with null", async () => {
  const matched = [
    ["a", [1, "x"]],
    ["a", [3, "x"]],
  ];
  const [onlyLeft, onlyRight] = [
    ["b", [2, null]],
    ["c", [null, "y"]],
  ];
  expect(await left.join(right).collect()).toEqual(matched);
  expect(await left.leftOuterJoin(right).collect()).toEqual([
    ...matched,
    onlyLeft,
  ]);
  expect(await left.rightOuterJoin(right).collect()).toEqual([
    ...matched,
    onlyRight,
  ]);
  expect(await left.fullOuterJoin(right).collect()).toEqual([
    ...matched,
    onlyLeft,
    onlyRight,
  ]);
  expect(await left.subtractByKey(right).collect()).toEqual([["b", 2]]);
  expect(await left.cogroup(right).lookup("c")).toEqual([[[], ["y"]]]);
  expect(await left.groupWith(right, left).lookup("b")).toEqual([
    [[2], [], [2]],
  ]);
});

test("a join on one heavy key streams its matches", async () => {
  const heavy = sc.range(100_000).keyBy(() => 0);
  expect(await heavy.join(heavy).values().take(2)).toEqual([
    [0, 0],
    [0, 1],
  ]);
});

test("a shuffle that an action reaches twice is computed once", async () => {
  const calls = sc.accumulator(0);
  const totals = left
    .repartition(3)
    .mapValues(() => calls.add(1))
    .groupByKey();
  await totals.join(totals).count();
  expect(calls.value).toBe(3);
});

test("whole keys go to the partition of their remainder, unless a function says otherwise", async () => {
  const rdd = sc.parallelize([3, -1, 2, 0]).keyBy((x) => x);
  expect(await rdd.partitionBy(2).keys().glom().collect()).toEqual([
    [2, 0],
    [3, -1],
  ]);
  const sorted = rdd.repartitionAndSortWithinPartitions(2, (k) =>
    Number(k > 0),
  );
  expect(await sorted.keys().glom().collect()).toEqual([
    [-1, 0],
    [2, 3],
  ]);
  expect(await rdd.sortByKey(false, 1, Math.abs).keys().collect()).toEqual([
    3, 2, -1, 0,
  ]);
});

test("a Row of two columns is a pair", async () => {
  expect(await left.toDF().rdd.collectAsMap()).toEqual(
    await left.collectAsMap(),
  );
});
