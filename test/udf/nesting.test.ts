import { type DataFrame, SparkSession } from "tindra";
import * as F from "tindra/functions";
import { StringIndexer } from "tindra/ml/feature";
import { afterAll, describe, expect, test } from "vitest";
import { rowsOf } from "../session/fixtures.js";

describe.each(["local[1]", "local[4]"])(
  "on %s, a callback can run a query",
  (master) => {
    const spark = SparkSession.builder.master(master).create();
    afterAll(() => spark.stop());
    const counted = F.udf(
      (n: number) => spark.range(n).distinct().count(),
      "int",
    );
    const counts = () => spark.range(3).select(counted("id").alias("n"));
    const expected = [[0], [1], [2]];

    test("for each of many rows", async () => {
      expect(await rowsOf(spark.range(200).agg(F.sum(counted("id"))))).toEqual([
        [19_900],
      ]);
    });

    test("while a cache is being filled, by two queries at once", async () => {
      const df = counts().cache();
      expect(await Promise.all([rowsOf(df), rowsOf(df)])).toEqual([
        expected,
        expected,
      ]);
    });

    test("on the very DataFrame whose cache it is filling", async () => {
      let nested = false;
      const size = F.udf(() => {
        if (nested) return 0;
        nested = true;
        return df.count();
      }, "int");
      const df: DataFrame = spark.range(1).select(size()).cache();
      expect(await rowsOf(df)).toEqual([[1]]);
    });

    test("while a statement waits for it", async () => {
      await counts().createOrReplaceTempView("counts");
      await spark.sql("CACHE TABLE counts");
      expect(await rowsOf(spark.table("counts"))).toEqual(expected);
    });

    test("while a view is made from an RDD that reads a DataFrame", async () => {
      void counts()
        .rdd.map((row) => [row.n])
        .toDF()
        .createOrReplaceTempView("again");
      expect(await rowsOf(spark.table("again"))).toEqual(expected);
    });

    test("that calls the callback again", async () => {
      const factorial = async (n: number): Promise<unknown> =>
        n < 2
          ? 1
          : (await spark.sql("SELECT :n * fact(:n - 1)", { n }).first())?.get(
              0,
            );
      spark.udf.register("fact", factorial, "int");
      expect(await rowsOf(spark.sql("SELECT fact(6)"))).toEqual([[720]]);
    });

    test("after a view of its own, which it does not await", async () => {
      const own = F.udf(() => {
        void spark.range(7).createOrReplaceTempView("own");
        return spark.table("own").count();
      }, "int");
      expect(await rowsOf(spark.range(1).select(own()))).toEqual([[7]]);
    });

    test("while an estimator reads its rows", async () => {
      const model = await new StringIndexer({
        inputCol: "n",
        outputCol: "i",
      }).fit(counts());
      expect(model.labels).toEqual(["0", "1", "2"]);
    });
  },
);
