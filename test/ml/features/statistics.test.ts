// Expected values are PySpark 4.3's.
import { type DataFrame, Window } from "tindra";
import * as F from "tindra/functions";
import { PCA } from "tindra/ml/feature";
import { array_to_vector, vector_to_array } from "tindra/ml/functions";
import { type Matrix, type Vector, Vectors } from "tindra/ml/linalg";
import { ChiSquareTest, Correlation, Summarizer } from "tindra/ml/stat";
import { expect, test } from "vitest";
import { failure, rowsOf, testSession } from "../../session/fixtures.js";
import { expectClose } from "../fixtures.js";

const spark = testSession();
const table = spark.createDataFrame(
  [
    [Vectors.dense([1, 0, -3, 7]), 0, 2],
    [Vectors.sparse(4, [1, 3], [2, 7]), 1, 1],
    [Vectors.dense([-1, 2, 5, 7]), 1, 0.5],
    [Vectors.dense([1, -4, 5, 7]), 2, 0],
    [Vectors.sparse(4, [0, 3], [3, 7]), 0, 1],
    [Vectors.dense([-2, 2, 1, 7]), 1, 3],
  ],
  "v vector, label double, w double",
);
/** Each row 20,000 times, which makes several batches and partitions. */
const repeated = spark.range(20_000).crossJoin(table);
const first = async <T extends unknown[]>(frame: DataFrame) =>
  (await rowsOf(frame))[0] as T;

test.for([
  ["pearson", [-0.521031687, -0.278752045, -0.290477297]],
  ["spearman", [-0.798435971, -0.403029968, 0.047673129]],
] as const)(
  "%s correlations count ties and implicit zeros, and are NaN for a constant",
  async ([method, wanted]) => {
    const frame = Correlation.corr(table, "v", method);
    const [matrix] = await first<[Matrix]>(frame);
    const cells = matrix.toArray().flatMap((row) => [...row]);
    expect(await frame.dtypes()).toEqual([[`${method}(v)`, "matrix"]]);
    expectClose(
      [1, 2, 6].map((at) => Number(cells[at])),
      wanted,
      8,
    );
    expect(cells.slice(12)).toEqual([Number.NaN, Number.NaN, Number.NaN, 1]);
  },
);

test("the chi-square test gives one row, or one for each feature", async () => {
  const [pValues, freedoms, statistics] = await first<
    [Vector, number[], Vector]
  >(ChiSquareTest.test(table, "v", "label"));
  expectClose(
    pValues.toArray(),
    [0.483767381553687, 0.017351265236665, 0.481456704713017, 1],
    10,
  );
  expectClose(statistics.toArray(), [7.5, 12, 5.5, 0], 10);
  expect(freedoms).toEqual([8, 4, 6, 0]);
  const flat = await ChiSquareTest.test(table, "v", "label", true).collect();
  expect({ ...flat[3] }).toEqual({
    featureIndex: 3,
    pValue: 1,
    degreesOfFreedom: 0,
    statistic: 0,
  });
});

test("the chi-square test refuses a continuous feature", async () => {
  const continuous = spark
    .range(10_002)
    .select(array_to_vector(F.array("id")).alias("v"), F.lit(1).alias("label"));
  expect(
    (
      await failure(() =>
        ChiSquareTest.test(continuous, "v", "label").collect(),
      )
    ).message,
  ).toMatch(/Feature 0 of `v`.*Bucketizer/);
});

test.for([
  ["mean", [-0.2, 1.2, -0.066666667, 7]],
  ["sum", [-1.5, 9, -0.5, 52.5]],
  ["variance", [4.243902439, 1.317073171, 6.12195122, 0]],
  ["std", [2.060073406, 1.147638084, 2.474257711, 0]],
  ["numNonZeros", [4, 3, 3, 5]],
  ["max", [3, 2, 5, 7]],
  ["min", [-2, 0, -3, 7]],
  ["normL1", [11.5, 9, 11.5, 52.5]],
  ["normL2", [4.847679857, 4.242640687, 5.787918451, 19.170289513]],
] as const)(
  "Summarizer's weighted %s leaves out rows of weight 0",
  async ([metric, wanted]) => {
    const frame = table.select(Summarizer[metric](F.col("v"), F.col("w")));
    expect(await frame.columns()).toEqual([`${metric}(v)`]);
    expectClose((await first<[Vector]>(frame))[0].toArray(), wanted, 8);
  },
);

test("several metrics make a struct, and merge across partitions", async () => {
  const frame = repeated.select(
    Summarizer.metrics("count", "mean").summary(F.col("v"), F.col("w")),
  );
  expect(await frame.dtypes()).toEqual([
    ["aggregate_metrics(v, w)", "struct<count:bigint,mean:vector>"],
  ]);
  const [count, mean] = await first<[number, Vector]>(
    frame.toDF("s").select("s.*"),
  );
  expect(count).toBe(100_000);
  expectClose(mean.toArray(), [-0.2, 1.2, -0.066666667, 7], 8);
});

test("Summarizer works by group and over a window", async () => {
  const greatest = Summarizer.max("v");
  const wanted = Vectors.dense([3, 0, 0, 7]);
  expect(
    await first(table.groupBy("label").agg(greatest).orderBy("label")),
  ).toEqual([0, wanted]);
  expect(
    await first(
      table
        .select("label", greatest.over(Window.partitionBy("label")))
        .orderBy("label"),
    ),
  ).toEqual([0, wanted]);
});

test("Summarizer names the column of a ragged vector or a negative weight", async () => {
  const ragged = table
    .select("v")
    .union(spark.createDataFrame([[Vectors.dense([1])]], "v vector"));
  expect(
    (await failure(() => ragged.select(Summarizer.mean("v")).collect()))
      .message,
  ).toMatch(/`v`.*size 4.*size 1/);
  const negative = table.withColumn("w", F.col("w").neg());
  expect(
    (await failure(() => negative.select(Summarizer.mean("v", "w")).collect()))
      .message,
  ).toContain("`w`");
});

test("PCA finds Spark's components, up to their signs", async () => {
  const model = await new PCA({ k: 3, inputCol: "v", outputCol: "out" }).fit(
    table,
  );
  const [loadings = []] = model.pc.toArray();
  expectClose(loadings, [-0.092489151, -0.588019199, -0.803541647], 8);
  expectClose(
    model.explainedVariance.toArray(),
    [0.58634673, 0.35155704, 0.06209622],
    7,
  );
  expectClose(
    (await first<[Vector]>(model.transform(table).select("out")))[0].toArray(),
    [-2.90192722, -1.25647818, 0.00899777],
    7,
  );
});

test("vectors become arrays, and arrays dense vectors", async () => {
  const frame = table
    .offset(1)
    .select(
      vector_to_array("v"),
      vector_to_array("v", "float32"),
      array_to_vector(F.array(F.lit(1), "label")),
    );
  expect((await frame.dtypes()).slice(0, 2)).toEqual([
    ["UDF(v)", "array<double>"],
    ["UDF(v)", "array<float>"],
  ]);
  expect(await first(frame)).toEqual([
    [0, 2, 0, 7],
    [0, 2, 0, 7],
    Vectors.dense([1, 1]),
  ]);
  const holed = spark
    .sql("SELECT array(1, NULL) AS a")
    .select(array_to_vector("a"));
  expect((await failure(() => holed.collect())).message).toContain(
    "`a` holds a null",
  );
});
