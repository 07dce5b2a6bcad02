import { setImmediate } from "node:timers/promises";
import { Row, StorageLevel } from "tindra";
import { Vectors } from "tindra/ml/linalg";
import { expect, test } from "vitest";
import { failure, testSession } from "../session/fixtures.js";

const sc = testSession().sparkContext;
const upTo = (count: number) => Array.from({ length: count }, (_, i) => i);

test("steps are lazy, and `take` computes little more than it gives", async () => {
  let calls = 0;
  const rdd = sc.range(0, 1e15, 1, 4).map((x) => x + 0 * ++calls);
  expect(calls).toBe(0);
  expect(await rdd.take(3)).toEqual([0, 1, 2]);
  expect(calls).toBeLessThan(10);
});

test("map, filter and flatMap agree with an array's, plain or async", async () => {
  const items = upTo(20_000);
  const expected = items
    .map((x) => x * 3)
    .filter((x) => x % 2)
    .flatMap((x) => [x, -x]);
  const rdd = sc.parallelize(items, 3);
  expect(
    await rdd
      .map((x) => x * 3)
      .filter((x) => x % 2)
      .flatMap((x) => [x, -x])
      .collect(),
  ).toEqual(expected);
  const waited = rdd
    .map(async (x) => x * 3)
    .filter(async (x) => x % 2)
    .flatMap(async (x) => new Set([x, -x]));
  expect(await waited.collect()).toEqual(expected);
});

test("an endless generator is read only as far as it is wanted, and then closed", async () => {
  let closed = false;
  const rdd = sc.parallelize([5]).flatMap(function* (x) {
    try {
      for (let i = x; ; i++) yield i;
    } finally {
      closed = true;
    }
  });
  expect(await rdd.take(2)).toEqual([5, 6]);
  expect(closed).toBe(true);
});

test("a chain of thousands of steps needs no deep stack", async () => {
  const chain = upTo(5000).reduce((rdd) => rdd.map((x) => x + 1), sc.range(3));
  expect(await chain.take(2)).toEqual([5000, 5001]);
});

test("partitions are cut and joined where PySpark's are", async () => {
  const layout = (slices: number, most = slices) =>
    sc.parallelize(upTo(10), slices).coalesce(most).glom().collect();
  expect(await layout(3)).toEqual([
    [0, 1, 2],
    [3, 4, 5],
    [6, 7, 8, 9],
  ]);
  expect(await layout(4, 3)).toEqual([
    [0, 1],
    [2, 3, 4],
    [5, 6, 7, 8, 9],
  ]);
  expect(await sc.range(4).repartition(2).glom().collect()).toEqual([
    [0, 1],
    [2, 3],
  ]);
  expect(
    await sc
      .range(1)
      .union(sc.emptyRDD())
      .union(sc.range(5, 2, -2))
      .glom()
      .collect(),
  ).toEqual([[0], [5, 3]]);
});

test("mapPartitions gives an iterator, or a stream to an async generator", async () => {
  const rdd = sc.range(0, 6, 1, 2);
  const headless = rdd.mapPartitionsWithIndex((index, items) => {
    if (index === 0) items.next();
    return items;
  });
  expect(await headless.collect()).toEqual([1, 2, 3, 4, 5]);
  expect(
    await rdd.mapPartitions(async (items) => [[...items].length]).collect(),
  ).toEqual([3, 3]);
  const streamed = sc.range(1e15).mapPartitions(async function* (items) {
    for await (const x of items) yield -x - 1;
  });
  expect(await streamed.take(2)).toEqual([-1, -2]);
  const mistaken = rdd.mapPartitions(async function* (items) {
    yield [...items];
  });
  expect((await failure(() => mistaken.count())).message).toMatch(/for await/);
});

test("zips number and pair the items", async () => {
  const letters = sc.parallelize("abcde", 3);
  const numbered = [..."abcde"].map((letter, i) => [letter, i]);
  expect(await letters.zipWithIndex().collect()).toEqual(numbered);
  expect(await letters.zipWithUniqueId().values().collect()).toEqual([
    0, 1, 4, 2, 5,
  ]);
  expect(await letters.zip(sc.range(0, 5, 1, 3)).collect()).toEqual(numbered);
  const long = sc.range(10_000);
  expect(
    await long
      .map((x) => x)
      .zip(long)
      .filter(([a, b]) => a === b)
      .count(),
  ).toBe(10_000);
  expect(() => letters.zip(long)).toThrow(/3 and 1/);
  for (const other of [9999, 10_001])
    expect(
      (await failure(() => long.zip(sc.range(other)).count())).errorClass,
    ).toBe("CANNOT_ZIP_RDDS");
  expect(
    await sc
      .parallelize("ab", 2)
      .cartesian(sc.range(0, 2, 1, 2))
      .map((pair) => pair.join(""))
      .collect(),
  ).toEqual(["a0", "a1", "b0", "b1"]);
});

test("items are equal by value, and only then", async () => {
  const alike = [
    [[1, "a"], new Row({ x: 1, y: "a" })],
    [
      { a: 1, b: [2] },
      { b: [2], a: 1 },
    ],
    [new Date(5), new Date(5)],
    [7, 7n],
    [0, -0],
    [null, undefined],
    [Number.NaN, Number.NaN],
    [new Set([1, 2]), new Set([2, 1])],
    [Vectors.dense([0, 1]), Vectors.sparse(2, [1], [1])],
  ];
  const others = [
    "7",
    "null",
    '[1,"a"]',
    '\0[1,"a"]',
    ["1", "a"],
    ["1,a"],
    [[1], "a"],
    5,
  ];
  const distinct = sc
    .parallelize<unknown>([...alike.flat(), ...others], 3)
    .distinct(1);
  expect(await distinct.collect()).toEqual([
    ...alike.map(([first]) => first),
    ...others,
  ]);
  const error = await failure(() =>
    sc
      .parallelize([[() => 1]])
      .distinct()
      .count(),
  );
  expect(error.errorClass).toBe("UNHASHABLE_KEY");
});

test("intersection drops repeats, and subtract keeps them", async () => {
  const [a, b] = [
    sc.parallelize([[1], [1], [2], [2]]),
    sc.parallelize([[2], [3]]),
  ];
  expect(await a.intersection(b).collect()).toEqual([[2]]);
  expect(await a.subtract(b).collect()).toEqual([[1], [1]]);
});

test("sortBy is stable in both directions, over many runs", async () => {
  const items = upTo(15_000).map((i) => [(i * 7919) % 101, i] as const);
  const rdd = sc.parallelize(items, 4);
  expect(await rdd.sortBy(([k]) => k).collect()).toEqual(
    items.toSorted((a, b) => a[0] - b[0]),
  );
  expect(await rdd.sortBy(([k]) => k, false, 2).collect()).toEqual(
    items.toSorted((a, b) => b[0] - a[0]),
  );
});

test("keys are ordered as Python's are, with null first and NaN last", async () => {
  for (const ordered of [
    [null, -1, 2, 10n, Number.NaN],
    ["", "B", "a", "\uffff", "😀"],
    [[1], [1, "a"], [1, "b"], [2]],
    [new Date(1), new Date(2)],
  ])
    expect(
      await sc
        .parallelize<unknown>(ordered.toReversed())
        .sortBy((x) => x)
        .collect(),
    ).toEqual(ordered);
  const error = await failure(() =>
    sc
      .parallelize([1, "a"])
      .sortBy((x) => x)
      .collect(),
  );
  expect(error.errorClass).toBe("INVALID_ORDERING_TYPE");
});

test("seeded samples are PySpark's", async () => {
  const rdd = sc.parallelize(upTo(40), 3);
  expect(await rdd.sample(false, 0.25, 7).collect()).toEqual([
    0, 2, 4, 9, 11, 12, 19, 28, 29, 32, 36, 39,
  ]);
  expect(await rdd.sample(false, 0.2, -3).collect()).toEqual([
    5, 11, 16, 23, 35, 37, 39,
  ]);
  expect(await rdd.sample(true, 0.4, 2 ** 40 + 5).collect()).toEqual([
    0, 2, 5, 6, 9, 10, 14, 14, 15, 15, 15, 20, 24, 26, 30, 39,
  ]);
  expect([
    ...(await sc.parallelize([1, 2]).sample(true, 25, 1).countByValue()),
  ]).toEqual([
    [1, 21],
    [2, 16],
  ]);
  expect(await sc.range(2000).sample(false, 0.5, 1).sum()).toBe(1_004_923);
  const byKey = rdd
    .keyBy((x) => x % 2)
    .sampleByKey(false, { 0: 0.1, 1: 0.5 }, 3);
  expect(await byKey.values().collect()).toEqual([1, 3, 5, 11, 23, 35, 37, 39]);
  const splits = sc.range(0, 12, 1, 2).randomSplit([1, 2], 17);
  expect(await Promise.all(splits.map((split) => split.collect()))).toEqual([
    [6, 7, 8],
    [0, 1, 2, 3, 4, 5, 9, 10, 11],
  ]);
});

test("a cached RDD is computed once, and a partial read caches nothing wrong", async () => {
  const calls = sc.accumulator(0);
  const rdd = sc
    .range(0, 100, 1, 2)
    .map(() => calls.add(1))
    .cache();
  await rdd.first();
  calls.value = 0;
  expect([await rdd.count(), await rdd.count(), calls.value]).toEqual([
    100, 100, 100,
  ]);
  expect(rdd.getStorageLevel()).toBe(StorageLevel.MEMORY_ONLY);
  await rdd.unpersist().count();
  expect([rdd.is_cached, calls.value]).toEqual([false, 200]);
});

test("the event loop gets turns during an action, so a signal can stop it", async () => {
  const control = new AbortController();
  const counting = sc
    .range(1e15)
    .map((x) => x)
    .count({ signal: control.signal });
  for (let i = 0; i < 3; i++) await setImmediate();
  control.abort(new Error("enough"));
  await expect(counting).rejects.toThrow("enough");
});

const cause = new Error("mine");
const fail = (): never => {
  throw cause;
};
const some = sc.parallelize([
  ["k", 1],
  ["k", 2],
]);

test.each([
  ["map", () => some.map(fail)],
  ["filter", () => some.filter(async () => fail())],
  [
    "flatMap",
    () =>
      some.flatMap(function* () {
        yield fail();
      }),
  ],
  ["mapValues", () => some.mapValues(fail)],
  ["mapPartitions", () => some.mapPartitions(fail)],
  [
    "mapPartitions",
    () =>
      some.mapPartitions(async function* () {
        yield fail();
      }),
  ],
  ["reduceByKey", () => some.reduceByKey(fail)],
  ["sortBy", () => some.sortBy(fail)],
])(
  "what the function of %s throws is the cause, through later steps too",
  async (method, make) => {
    const passed = make().mapPartitions(async function* (items) {
      yield* items;
    });
    for (const action of [
      () => passed.count(),
      () => passed.toDF("a string, b int").count(),
    ]) {
      const error = await failure(action);
      expect(error.message).toContain(`\`${method}\``);
      expect(error.cause).toBe(cause);
    }
  },
);

test.each([
  [/`f` must be a function/, () => some.map(1 as never)],
  [/`f` must be a function/, () => some.mapPartitions(undefined as never)],
  [/`other` must be an RDD/, () => some.union([] as never)],
  [/`numSlices` must be from 1/, () => sc.parallelize([], 0)],
  [/`fraction`/, () => some.sample(false, -1)],
  [
    /iterable, and returned undefined/,
    () => some.flatMap((() => {}) as never).count(),
  ],
  [/`reduceByKey` needs .* met 0/, () => sc.range(1).reduceByKey(fail).count()],
  [
    /`reduce` returned a promise/,
    () => sc.range(2).reduce((async () => 1) as never),
  ],
  [/`RDD.pipe`/, () => Reflect.get(some, "pipe")],
])("bad input is named: %s", async (message, call) => {
  expect((await failure(call)).message).toMatch(message);
});
