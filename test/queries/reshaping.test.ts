import * as F from "tindra/functions";
import {
  depts,
  fails,
  gives,
  nested,
  none,
  rich,
  spark,
  staff,
} from "./fixtures.js";

gives(
  "unionByName orders nested fields",
  nested
    .select("s")
    .unionByName(spark.sql("SELECT named_struct('q', 'z', 'p', 9L) AS S")),
  "s: struct<p:bigint,q:string>",
  "{1, x} | NULL | {9, z}",
);

gives(
  "unionByName fills nested fields",
  nested
    .select("k", "s")
    .unionByName(
      spark.sql("SELECT named_struct('r', true, 'p', 9) AS s, 1 AS extra"),
      true,
    ),
  "k: int, s: struct<p:int,q:string,r:boolean>, extra: int",
  "1, {1, x, null}, NULL | 2, NULL, NULL | NULL, {9, null, true}, 1",
);

gives(
  "unionByName orders the fields of structs in arrays",
  nested
    .select("items")
    .unionByName(
      spark.sql("SELECT array(named_struct('v', 7, 'u', 8)) AS items"),
    ),
  "items: array<struct<u:int,v:int>>",
  "[{1, 2}, {3, 4}] | NULL | [{8, 7}]",
);

gives(
  "unionByName fills the fields of structs in arrays",
  nested
    .select("items")
    .unionByName(
      spark.sql("SELECT array(named_struct('w', 7, 'u', 8), NULL) AS items"),
      true,
    ),
  "items: array<struct<u:int,v:int,w:int>>",
  "[{1, 2, null}, {3, 4, null}] | NULL | [{8, null, 7}, null]",
);

fails(
  "unionByName names a missing nested field",
  nested.select("s").unionByName(spark.sql("SELECT named_struct('p', 9) AS s")),
  "FIELD_NOT_FOUND",
);

fails(
  "unionByName needs every column",
  staff.unionByName(depts),
  "UNRESOLVED_COLUMN_AMONG_FIELD_NAMES",
);

fails(
  "unionByName takes no more columns than it has",
  staff.select("dept").unionByName(depts),
  "NUM_COLUMNS_MISMATCH",
);

gives(
  "intersect is not nullable if one side is not",
  staff.select("dept").intersect(spark.range(20)),
  "dept: bigint!",
  "10",
);

gives(
  "exceptAll keeps the copies that are left",
  staff.select("pay").exceptAll(spark.sql("SELECT 300")),
  "pay: int",
  "500 | 300 | NULL | 100",
);

gives(
  "pivot finds its values, null first",
  staff.groupBy("pay").pivot("dept").count(),
  "pay: int, null: bigint, 10: bigint, 20: bigint",
  "500, NULL, 1, NULL | 300, NULL, 1, 1 | NULL, NULL, NULL, 1 | 100, 1, NULL, NULL",
);

gives(
  "pivot names several aggregates",
  staff
    .groupBy()
    .pivot("dept", [10, 99])
    .agg(F.sum("pay"), F.count("id").alias("n"), F.first("name")),
  "10_sum(pay): bigint, 10_n: bigint!, 10_first(name): string, 99_sum(pay): bigint, 99_n: bigint!, 99_first(name): string",
  "800, 2, Ann, NULL, 0, NULL",
);

gives(
  "pivot takes the first value and lists",
  staff.groupBy("pay").pivot("dept", [10, 20]).agg(F.collect_list("name")),
  "pay: int, 10: array<string>!, 20: array<string>!",
  "500, [Ann], [] | 300, [Bo], [Cy] | NULL, [], [Di] | 100, [], []",
);

gives(
  "pivot counts distinct values",
  staff.groupBy("pay").pivot("dept", [10, 20]).agg(F.countDistinct("name")),
  "pay: int, 10: bigint, 20: bigint",
  "500, 1, NULL | 300, 1, 1 | NULL, NULL, 1 | 100, NULL, NULL",
);

gives(
  "pivot sums every numeric column",
  staff.groupBy("dept").pivot("name", ["Ann"]).sum(),
  "dept: int, Ann_sum(id): bigint, Ann_sum(dept): bigint, Ann_sum(pay): bigint",
  "10, 1, 10, 500 | 20, NULL, NULL, NULL | NULL, NULL, NULL, NULL",
);

gives(
  "pivot works on nested fields",
  nested.groupBy("s.p").pivot("s.q").agg(F.sum("s.p")),
  "p: int, null: bigint, x: bigint",
  "1, NULL, 1 | NULL, NULL, NULL",
);

gives(
  "pivot of no rows has only its keys",
  none.groupBy("id").pivot("name").count(),
  "id: int!",
  "",
);

gives(
  "unpivot takes every other column",
  rich.drop("name").unpivot("id", null, "what", "v"),
  "id: int!, what: string!, v: int",
  "1, dept, 10 | 1, pay, 500",
);

gives(
  "unpivot widens values and takes expressions",
  rich.unpivot(
    [F.col("id").plus(1)],
    [F.col("pay").div(2).alias("half"), "dept"],
    "what",
    "v",
  ),
  "(id + 1): int!, what: string!, v: double",
  "2, half, 250.0 | 2, dept, 10.0",
);

gives(
  "unpivot takes a struct's fields",
  nested.unpivot("k", ["s.p"], "what", "v"),
  "k: int, what: string!, v: int",
  "1, p, 1 | 2, p, NULL",
);

gives(
  "transpose sorts by the index",
  staff.select("dept", "id", "pay").filter("id in (1, 3, 5)").transpose(),
  "key: string!, 10: int, 20: int",
  "id, 1, 3 | pay, 500, 300",
);

gives(
  "transpose of no rows has only the key",
  none.select("name", "id").transpose(),
  "key: string!",
  "id",
);

fails(
  "transpose needs a common type",
  staff.transpose(),
  "TRANSPOSE_NO_LEAST_COMMON_TYPE",
);
