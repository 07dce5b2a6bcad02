import * as F from "tindra/functions";
import { depts, fails, gives, rich, staff, tops } from "./fixtures.js";

const a = staff.alias("a");
const b = staff.alias("b");

gives(
  "a column of the DataFrame on each side tells same names apart",
  staff
    .join(depts, staff.col("dept").eq(depts.col("dept")), "full")
    .select(staff.col("dept"), depts.col("dept"), "title"),
  "dept: int, dept: int, title: string",
  "NULL, NULL, NULL | 10, 10, sales | 10, 10, sales | 20, NULL, NULL | 20, NULL, NULL | NULL, 30, audit",
);

gives(
  "the hidden key of a join on names is reached through its DataFrame",
  staff
    .join(depts, "dept", "full")
    .select(staff.col("dept"), depts.col("dept"), "dept"),
  "dept: int, dept: int, dept: int",
  "NULL, NULL, NULL | 10, 10, 10 | 10, 10, 10 | 20, NULL, 20 | 20, NULL, 20 | NULL, 30, 30",
);

gives(
  "a hidden key can be filtered on after a select",
  staff
    .join(depts, "dept", "left")
    .select("name")
    .filter(depts.col("dept").isNull()),
  "name: string",
  "Cy | Di | Ed",
);

gives(
  "a DataFrame's star is its own columns",
  staff
    .join(depts, staff.col("dept").eq(depts.col("dept")))
    .select(depts.col("*"), staff.col("id")),
  "dept: int!, title: string!, id: int!",
  "10, sales, 1 | 10, sales, 2",
);

gives(
  "drop takes one side's column",
  staff
    .join(depts, staff.col("dept").eq(depts.col("dept")))
    .drop(depts.col("dept"), "pay"),
  "id: int!, name: string, dept: int, title: string!",
  "2, Bo, 10, sales | 1, Ann, 10, sales",
);

gives(
  "drop of the hidden key of a join changes nothing",
  staff.join(depts, "dept").drop(depts.col("dept")),
  "dept: int, id: int!, name: string, pay: int, title: string!",
  "10, 2, Bo, 300, sales | 10, 1, Ann, 500, sales",
);

gives(
  "drop takes an aliased side's column",
  staff
    .alias("s")
    .join(depts.alias("d"), F.expr("s.dept = d.dept"))
    .drop(F.col("d.dept")),
  "id: int!, name: string, dept: int, pay: int, title: string!",
  "1, Ann, 10, 500, sales | 2, Bo, 10, 300, sales",
);

gives(
  "a table joins with its own aggregate",
  staff
    .join(
      tops,
      staff
        .col("dept")
        .eq(tops.col("dept"))
        .and(staff.col("pay").eq(tops.col("top"))),
    )
    .select("name", tops.col("top")),
  "name: string, top: int",
  "Ann, 500 | Cy, 300",
);

gives(
  "a table joins with a filter of itself",
  staff.join(rich, staff.col("id").eq(rich.col("id")), "left_anti"),
  "id: int!, name: string, dept: int, pay: int",
  "2, Bo, 10, 300 | 3, Cy, 20, 300 | 4, Di, 20, NULL | 5, Ed, NULL, 100",
);

gives(
  "a table joins with itself on one column",
  staff
    .join(staff, staff.col("id").eq(staff.col("id")))
    .groupBy()
    .count(),
  "count: bigint!",
  "5",
);

fails(
  "a column on both sides of a join is ambiguous",
  staff
    .join(staff, staff.col("id").eq(staff.col("id")))
    .select(staff.col("name")),
  "AMBIGUOUS_COLUMN_REFERENCE",
);

gives(
  "an alias survives withColumn and a join on names",
  a
    .withColumn("x", F.lit(1))
    .join(b, "id")
    .select("a.name", "b.pay", "b.id", "x"),
  "name: string, pay: int, id: int!, x: int!",
  "Ann, 500, 1, 1 | Bo, 300, 2, 1 | Cy, 300, 3, 1 | Di, NULL, 4, 1 | Ed, 100, 5, 1",
);

gives(
  "a renamed copy joins with its source",
  staff
    .join(
      staff.select(F.col("id").alias("other")),
      staff.col("id").eq(F.col("other").plus(3)),
    )
    .select(staff.col("name"), "other"),
  "name: string, other: int!",
  "Di, 1 | Ed, 2",
);

gives(
  "a replaced column can be filtered on through the old DataFrame",
  staff.withColumn("pay", F.lit(0)).filter(staff.col("pay").gt(300)),
  "id: int!, name: string, dept: int, pay: int!",
  "1, Ann, 10, 0",
);

gives(
  "a later DataFrame's column works on the one it came from",
  staff.select(rich.col("name")),
  "name: string",
  "Ann | Bo | Cy | Di | Ed",
);

gives(
  "a column survives distinct, limit, union and fillna of others",
  staff
    .distinct()
    .limit(9)
    .union(staff)
    .na.fill(0, ["pay"])
    .select(staff.col("id")),
  "id: int!",
  "1 | 2 | 3 | 4 | 5 | 1 | 2 | 3 | 4 | 5",
);

gives(
  "a column survives an alias and its star",
  staff.alias("v").select("v.*").select(staff.col("id")),
  "id: int!",
  "1 | 2 | 3 | 4 | 5",
);
