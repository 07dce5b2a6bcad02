import { Window } from "tindra";
import * as F from "tindra/functions";
import { depts, fails, gives, nested, rich, spark, staff } from "./fixtures.js";

gives(
  "withColumn explodes",
  nested.select("k", "items").withColumn("items", F.explode_outer("items")),
  "k: int, items: struct<u:int,v:int>",
  "1, {1, 2} | 1, {3, 4} | 2, NULL",
);

fails(
  "withColumn takes no aggregate",
  staff.withColumn("top", F.max("pay")),
  "MISSING_GROUP_BY",
);

gives(
  "withField and dropFields reach inside",
  nested.select(
    F.col("s")
      .withField("r", F.struct("k"))
      .withField("r.z", F.lit(1))
      .dropFields("q")
      .alias("s"),
    F.col("s").dropFields("p"),
  ),
  "s: struct<p:int,r:struct<k:int,z:int>>, update_fields(s, dropfield()): struct<q:string>",
  "{1, {1, 1}}, {x} | NULL, NULL",
);

gives(
  "a frame counts rows and ranges",
  staff.select(
    F.sum("pay").over(Window.orderBy("id").rowsBetween(-1, 1)),
    F.count("*").over(
      Window.partitionBy("dept")
        .orderBy("pay")
        .rangeBetween(Window.unboundedPreceding, 100),
    ),
  ),
  "sum(pay) OVER (ORDER BY id ASC NULLS FIRST ROWS BETWEEN -1 FOLLOWING AND 1 FOLLOWING): bigint, count(1) OVER (PARTITION BY dept ORDER BY pay ASC NULLS FIRST RANGE BETWEEN UNBOUNDED PRECEDING AND 100 FOLLOWING): bigint!",
  "100, 1 | 1100, 1 | 800, 2 | 400, 1 | 600, 2",
  "in order",
);

gives(
  "a window function is named with its frame",
  rich.select(
    F.lag("pay").over(Window.orderBy(F.desc("id"))),
    F.ntile(2).over(Window.partitionBy("dept").orderBy("id")),
    F.max("id").over(Window.partitionBy()),
  ),
  "lag(pay, 1, NULL) OVER (ORDER BY id DESC NULLS LAST ROWS BETWEEN -1 FOLLOWING AND -1 FOLLOWING): int, ntile(2) OVER (PARTITION BY dept ORDER BY id ASC NULLS FIRST ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): int!, max(id) OVER (ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING): int",
  "NULL, 1, 1",
  "in order",
);

fails(
  "filter takes no window function",
  staff.filter(F.rank().over(Window.orderBy("id")).eq(1)),
  "WINDOW_FUNCTION_NOT_ALLOWED_IN_CLAUSE",
);

gives(
  "no columns still have rows",
  staff
    .select()
    .crossJoin(depts.drop("dept", "title"))
    .union(staff.select())
    .groupBy()
    .count(),
  "count: bigint!",
  "15",
);

gives(
  "no columns have one distinct row",
  staff.select().distinct().withColumn("x", F.lit(1)),
  "x: int!",
  "1",
);

gives(
  "no columns intersect",
  staff.select().intersectAll(depts.select()).groupBy().count(),
  "count: bigint!",
  "2",
);

gives(
  "to picks, casts and fills columns",
  nested.to(
    "s struct<q:string,z:int>, k string, other int, items array<struct<v:bigint>>",
  ),
  "s: struct<q:string,z:int>, k: string, other: int, items: array<struct<v:bigint>>",
  "{x, null}, 1, NULL, [{2}, {4}] | NULL, 2, NULL, NULL",
);

fails(
  "to does not turn text into numbers",
  staff.to("name int"),
  "INVALID_COLUMN_OR_FIELD_DATA_TYPE",
);

fails(
  "to does not turn numbers into booleans",
  staff.to("id boolean"),
  "INVALID_COLUMN_OR_FIELD_DATA_TYPE",
);

gives(
  "a tumbling window is never null",
  spark
    .sql("SELECT timestamp_seconds(nullif(id, 0)) AS t FROM range(3)")
    .select(F.window("t", "2 seconds")),
  "window: struct<start:timestamp,end:timestamp>!",
  "{1970-01-01 00:00:00, 1970-01-01 00:00:02} | {1970-01-01 00:00:02, 1970-01-01 00:00:04}",
);

gives(
  "casts of a column keep its name",
  nested.select(
    F.col("k").cast("long").cast("string"),
    F.col("s.p").cast("string"),
    nested.col("s.q").cast("int"),
  ),
  "k: string, CAST(s.p AS STRING): string, q: int",
  "1, 1, NULL | 2, NULL, NULL",
);
