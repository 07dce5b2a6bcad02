import * as F from "tindra/functions";
import { gives, spark, staff } from "./fixtures.js";

gives(
  "sample picks Spark's rows after a filter",
  spark.range(40).filter("id % 2 = 0").sample(0.3, 7).filter("id > 4"),
  "id: bigint!",
  "12 | 16 | 22 | 26",
);

gives(
  "sample with replacement picks Spark's rows",
  spark.range(10).sample(true, 1.2, 3),
  "id: bigint!",
  "2 | 4 | 5 | 6 | 7 | 7 | 9",
);

gives(
  "a small sample with replacement picks Spark's rows",
  spark.range(40).sample(true, 0.2, 3),
  "id: bigint!",
  "7 | 24 | 30 | 31 | 36 | 37 | 37",
);

gives(
  "sampleBy picks Spark's rows",
  spark
    .range(20)
    .sampleBy(F.col("id").mod(2).cast("string"), { "0": 0.2, "1": 0.7 }, 1),
  "id: bigint!",
  "1 | 2 | 3 | 7 | 9 | 11 | 18 | 19",
);

gives(
  "randomSplit sorts before it draws",
  staff.select("pay", "name").randomSplit([0.5, 0.5], 4)[1],
  "pay: int, name: string",
  "NULL, Di",
);

gives(
  "two draws with one seed are equal",
  spark.range(3).select(F.rand(1), F.rand(1).plus(1), F.randn(1)),
  "rand(1): double!, (rand(1) + 1): double!, randn(1): double!",
  "0.6363787615254752, 1.6363787615254752, 1.6845611254444919 | 0.5993846534021868, 1.5993846534021867, 1.2276070094376463 | 0.134842710012538, 1.134842710012538, 0.7360632906893385",
);

gives(
  "a draw is not repeated by a later filter",
  spark.range(8).withColumn("r", F.rand(5)).filter("r > 0.4").filter("id > 1"),
  "id: bigint!, r: double!",
  "2, 0.7705061443410145 | 3, 0.5445134295748614 | 7, 0.9427891263731021",
);

gives(
  "sort takes a draw",
  spark.range(8).orderBy(F.rand(6)).limit(3),
  "id: bigint!",
  "0 | 6 | 2",
  "in order",
);

gives(
  "range numbers its partitions",
  spark
    .range(0, 7, 1, 3)
    .select(
      "*",
      F.spark_partition_id(),
      F.monotonically_increasing_id(),
      F.rand(9),
    ),
  "id: bigint!, SPARK_PARTITION_ID(): int!, monotonically_increasing_id(): bigint!, rand(9): double!",
  "0, 0, 0, 0.7145670158242735 | 1, 0, 1, 0.46621774950712846 | 2, 1, 8589934592, 0.1709497137955568 | 3, 1, 8589934593, 0.8051143958005459 | 4, 2, 17179869184, 0.03422639313807285 | 5, 2, 17179869185, 0.11682250456449328 | 6, 2, 17179869186, 0.3252227809451943",
);

gives(
  "each partition of a range is sampled on its own",
  spark.range(0, 20, 1, 4).sample(0.4, 2),
  "id: bigint!",
  "1 | 5 | 9 | 11 | 12 | 14 | 15 | 16 | 19",
);

gives(
  "each partition of a range is sampled with replacement on its own",
  spark.range(0, 8, 1, 2).sample(true, 1.0, 2),
  "id: bigint!",
  "3 | 4 | 5 | 6 | 6 | 7 | 7 | 7",
);

gives(
  "each partition of a range is split on its own",
  spark.range(20, 0, -1, 3).randomSplit([0.3, 0.7], 2)[0],
  "id: bigint!",
  "16 | 8 | 12 | 13 | 2 | 3 | 5",
);

gives(
  "coalesce(1) makes one partition",
  spark
    .range(0, 4, 1, 3)
    .coalesce(1)
    .select(F.spark_partition_id(), F.monotonically_increasing_id()),
  "SPARK_PARTITION_ID(): int!, monotonically_increasing_id(): bigint!",
  "0, 0 | 0, 1 | 0, 2 | 0, 3",
);

gives(
  "a union draws on each side on its own",
  spark
    .range(2)
    .union(spark.range(2))
    .select(F.rand(1), F.monotonically_increasing_id()),
  "rand(1): double!, monotonically_increasing_id(): bigint!",
  "0.6363787615254752, 0 | 0.5993846534021868, 1 | 0.134842710012538, 2 | 0.07684163905460906, 3",
);

gives(
  "a cached range keeps its partitions",
  spark
    .range(0, 4, 1, 2)
    .filter("id > 0")
    .cache()
    .select(F.rand(3), F.spark_partition_id()),
  "rand(3): double!, SPARK_PARTITION_ID(): int!",
  "0.25738143505962285, 0 | 0.9531453492357947, 1 | 0.06613556112256402, 1",
);
