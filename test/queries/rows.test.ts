import * as F from "tindra/functions";
import { depts, fails, gaps, gives, spark, staff } from "./fixtures.js";

gives(
  "fill matches columns by type",
  gaps.na.fill(2.7).na.fill("-").na.fill(true),
  "n: int, x: double!, text: string!, flag: boolean!",
  "1, 1.0, a, false | 2, 2.7, b, true | 2, 2.7, -, true",
);

gives(
  "fill casts each column's own value",
  gaps.na.fill({ n: "7", text: 1, x: 0 }),
  "n: int, x: double!, text: string!, flag: boolean",
  "1, 1.0, a, false | 7, 0.0, b, NULL | 7, 0.0, 1, NULL",
);

fails(
  "fill needs its columns",
  gaps.na.fill(0, ["nothing"]),
  "UNRESOLVED_COLUMN",
);

gives(
  "fill reaches both columns of one name",
  staff
    .join(depts, staff.col("dept").eq(depts.col("dept")), "full")
    .select(staff.col("dept"), depts.col("dept"))
    .na.fill(0),
  "dept: int, dept: int",
  "0, 0 | 10, 10 | 10, 10 | 20, 0 | 20, 0 | 0, 30",
);

gives(
  "drop counts NaN as missing",
  gaps.na.drop("any", null, ["x"]),
  "n: int, x: double, text: string, flag: boolean",
  "1, 1.0, a, false",
);

gives(
  "drop takes a threshold",
  gaps.na.drop("any", 2),
  "n: int, x: double, text: string, flag: boolean",
  "1, 1.0, a, false",
);

gives(
  "drop of all takes only empty rows",
  gaps.na.drop("all"),
  "n: int, x: double, text: string, flag: boolean",
  "1, 1.0, a, false | NULL, NaN, b, NULL",
);

gives(
  "replace swaps values at once",
  staff.na.replace([10, 20], [20, 10]).na.replace("Bo", null),
  "id: int, name: string, dept: int, pay: int",
  "1, Ann, 20, 500 | 2, NULL, 20, 300 | 3, Cy, 10, 300 | 4, Di, 10, NULL | 5, Ed, NULL, 100",
);

gives(
  "replace keeps a column's type",
  gaps.na.replace(1, 2.5),
  "n: int, x: double, text: string, flag: boolean",
  "2, 2.5, a, false | NULL, NaN, b, NULL | NULL, NULL, NULL, NULL",
);

fails(
  "dropDuplicates needs its columns",
  staff.dropDuplicates(["nothing"]),
  "UNRESOLVED_COLUMN_AMONG_FIELD_NAMES",
);

gives(
  "offset and limit follow the order",
  staff
    .orderBy(F.col("pay").desc_nulls_first(), F.desc("id"))
    .offset(1)
    .limit(3)
    .offset(1),
  "id: int!, name: string, dept: int, pay: int",
  "3, Cy, 20, 300 | 2, Bo, 10, 300",
  "in order",
);

gives(
  "a hint is passed over",
  staff
    .hint("broadcast")
    .join(depts.hint("merge"), "dept")
    .repartition(3, "dept")
    .select("id"),
  "id: int!",
  "2 | 1",
);

gives(
  "parameters are values",
  spark.sql("SELECT :a AS a, :b, :a + 1 FROM range(3) LIMIT :a", {
    a: 2,
    b: "x' --",
  }),
  "a: int!, x' --: string!, (2 + 1): int!",
  "2, x' --, 3 | 2, x' --, 3",
);

gives(
  "positional parameters go in order",
  spark.sql(
    "WITH t AS (SELECT ? AS a) SELECT a, ? AS b FROM t WHERE a IN (SELECT ?)",
    [1, 2.5, 1],
  ),
  "a: int!, b: double!",
  "1, 2.5",
);

gives(
  "a parameter names a column",
  spark.sql("SELECT IDENTIFIER(:c) FROM range(2)", { c: "id" }),
  "id: bigint!",
  "0 | 1",
);
