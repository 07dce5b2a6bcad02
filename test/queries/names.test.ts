import * as F from "tindra/functions";
import {
  depts,
  fails,
  gives,
  nested,
  rich,
  spark,
  staff,
  tops,
} from "./fixtures.js";

const a = staff.alias("a");
const b = staff.alias("b");

gives(
  "filter and sort use columns that were dropped",
  staff
    .drop("pay")
    .select("name")
    .withColumnRenamed("name", "n")
    .filter("pay > 100")
    .sort(F.desc("id")),
  "n: string",
  "Cy | Bo | Ann",
  "in order",
);

gives(
  "filter sees through a limit to dropped columns",
  staff.select("name").limit(4).filter("pay > 300"),
  "name: string",
  "Ann",
);

fails(
  "filter does not see through an alias",
  staff.select("name").alias("t").filter("pay > 300"),
  "UNRESOLVED_COLUMN",
);

fails(
  "filter does not see through a join",
  staff.select("name").crossJoin(depts).filter("pay > 300"),
  "UNRESOLVED_COLUMN",
);

fails(
  "filter does not see through an aggregate",
  tops.filter("pay > 300"),
  "UNRESOLVED_COLUMN",
);

gives(
  "filter takes an aggregate after agg",
  tops.filter(F.count("*").gt(1)),
  "dept: int, top: int",
  "10, 500 | 20, 300",
);

gives(
  "sort takes an aggregate after agg and filter",
  tops.filter("top > 100").orderBy(F.min("id").desc()),
  "dept: int, top: int",
  "20, 300 | 10, 500",
  "in order",
);

gives(
  "sort takes a grouping expression",
  staff.groupBy(F.col("id").mod(2)).count().orderBy(F.col("id").mod(2)),
  "(id % 2): int, count: bigint!",
  "0, 2 | 1, 3",
  "in order",
);

gives(
  "sort takes the source of a renamed key",
  staff.groupBy(F.col("dept").alias("d")).count().orderBy(F.desc("dept")),
  "d: int, count: bigint!",
  "20, 2 | 10, 2 | NULL, 1",
  "in order",
);

gives(
  "sort takes a key that a select dropped",
  tops.select("top").orderBy(F.desc("dept")),
  "top: int",
  "300 | 500 | 100",
  "in order",
);

gives(
  "sort takes grouping_id after a cube",
  staff.cube("dept").count().orderBy(F.grouping_id(), "dept"),
  "dept: int, count: bigint!",
  "NULL, 1 | 10, 2 | 20, 2 | NULL, 5",
  "in order",
);

fails(
  "a repeated name is ambiguous",
  staff.crossJoin(depts).select("dept"),
  "AMBIGUOUS_REFERENCE",
);

gives(
  "withColumn replaces every column of the name",
  rich.crossJoin(depts.limit(1)).withColumn("DEPT", F.lit(0)),
  "id: int!, name: string, DEPT: int!, pay: int, DEPT: int!, title: string!",
  "1, Ann, 0, 500, 0, sales",
);

gives(
  "withColumns reads the old values",
  rich.withColumns({
    id: F.col("pay"),
    pay: F.col("id"),
    x: F.lit(1),
    y: F.col("x").plus(1),
  }),
  "id: int, name: string, dept: int, pay: int!, x: int!, y: int!",
  "500, Ann, 10, 1, 1, 2",
);

gives(
  "a name with a dot needs backticks",
  rich
    .withColumnRenamed("pay", "a.b")
    .select("`a.b`", F.col("`a.b`").plus(1))
    .na.fill(0)
    .dropDuplicates(["a.b"]),
  "a.b: int, (a.b + 1): int",
  "500, 501",
);

gives(
  "a scalar subquery reads the outer row",
  a.select(
    "name",
    b
      .where(F.col("b.dept").eq(F.col("a.dept").outer()))
      .select(F.sum("pay"))
      .scalar(),
  ),
  "name: string, scalarsubquery(dept): bigint",
  "Ann, 800 | Bo, 800 | Cy, 300 | Di, 300 | Ed, NULL",
);

gives(
  "an unqualified outer column is found inside first",
  staff.where(depts.where(F.col("dept").eq(F.col("dept").outer())).exists()),
  "id: int!, name: string, dept: int, pay: int",
  "1, Ann, 10, 500 | 2, Bo, 10, 300 | 3, Cy, 20, 300 | 4, Di, 20, NULL | 5, Ed, NULL, 100",
);

gives(
  "isin takes a DataFrame and a struct",
  staff.where(
    F.struct("id", "name").isin(spark.range(6).select("id", F.lit("Bo"))),
  ),
  "id: int!, name: string, dept: int, pay: int",
  "2, Bo, 10, 300",
);

gives(
  "a lateral join takes the first rows of each match",
  depts.alias("d").lateralJoin(
    a
      .where(F.col("a.dept").eq(F.col("d.dept").outer()))
      .select("name")
      .orderBy(F.desc("id"))
      .limit(1),
    null,
    "left",
  ),
  "dept: int!, title: string!, name: string",
  "10, sales, Bo | 30, audit, NULL",
);

gives(
  "a lateral join explodes an outer column",
  nested
    .lateralJoin(spark.tvf.explode(F.col("items").outer()).select("col.*"))
    .select("k", "u"),
  "k: int, u: int",
  "1, 1 | 1, 3",
);

gives(
  "an aggregate keeps its columns through a filter on another aggregate",
  tops.filter(F.count("*").gt(1)).select(tops.col("top")),
  "top: int",
  "500 | 300",
);
