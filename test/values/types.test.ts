// Expected texts are those of PySpark 4.3.
import { ParseError } from "tindra";
import { VectorUDT } from "tindra/ml/linalg";
import * as T from "tindra/types";
import { expect, test } from "vitest";
import { failure, testSession } from "../session/fixtures.js";

const spark = testSession();
const DDL =
  "a int not null comment 'it\\'s', `b c` struct<x:int not null, `y z`:array<decimal>>, m map<string,interval day to hour>, v varchar(3)";
const schema = T.DataType.fromDDL(DDL) as T.StructType;

test("a schema prints as PySpark's does", () => {
  expect(schema.simpleString()).toBe(
    "struct<a:int,b c:struct<x:int,y z:array<decimal(10,0)>>,m:map<string,interval day to hour>,v:varchar(3)>",
  );
  expect(schema.toDDL()).toBe(
    "a INT NOT NULL COMMENT 'it\\'s',`b c` STRUCT<x: INT NOT NULL, `y z`: ARRAY<DECIMAL(10,0)>>,m MAP<STRING, INTERVAL DAY TO HOUR>,v VARCHAR(3)",
  );
  expect(String(schema.get("m"))).toBe(
    "StructField('m', MapType(StringType(), DayTimeIntervalType(0, 1), True), True)",
  );
  expect(schema.get(0).json()).toBe(
    `{"metadata":{"comment":"it's"},"name":"a","nullable":false,"type":"integer"}`,
  );
  expect(schema.treeString()).toBe(`root
 |-- a: integer (nullable = false)
 |-- b c: struct (nullable = true)
 |    |-- x: integer (nullable = false)
 |    |-- y z: array (nullable = true)
 |    |    |-- element: decimal(10,0) (containsNull = true)
 |-- m: map (nullable = true)
 |    |-- key: string
 |    |-- value: interval day to hour (valueContainsNull = true)
 |-- v: varchar(3) (nullable = true)
`);
  expect(schema.treeString(1)).not.toContain("|    |");
});

test("JSON and DDL read back to an equal schema", () => {
  const withVector = new T.StructType([...schema]).add(
    "features",
    new VectorUDT(),
  );
  expect(T.StructType.fromJson(JSON.parse(withVector.json()))).toStrictEqual(
    withVector,
  );
  expect(T.DataType.fromDDL(schema.toDDL()).equals(schema)).toBe(true);
  expect(schema.toNullable().equals(schema)).toBe(false);
});

test.each([
  "BIGINT",
  "dec(5)",
  "interval month",
  "interval hour to second",
  "timestamp_ltz",
  "array<map<byte,real>>",
  "struct<`a``b`: long, interval: date>",
  "struct<>",
  "vector",
])("fromDDL reads %s as the engine does", async (ddl) => {
  const read = await spark.range(1).selectExpr(`CAST(NULL AS ${ddl})`).schema();
  expect(T.DataType.fromDDL(ddl)).toStrictEqual(read.get(0).dataType);
});

test("a schema reaches the engine and returns with its nullability and metadata", async () => {
  const given = new T.StructType([
    new T.StructField("id", new T.LongType(), false, { unit: "m" }),
    new T.StructField("tags", new T.ArrayType(new T.StringType(), false)),
  ]);
  expect(
    await spark.createDataFrame([[1, ["a"]]], given).schema(),
  ).toStrictEqual(given);
});

test.each([
  ["a foo", "UNSUPPORTED_DATATYPE"],
  ["a int,", "PARSE_SYNTAX_ERROR"],
  ["array<int", "PARSE_SYNTAX_ERROR"],
  ["interval hour to day", "PARSE_SYNTAX_ERROR"],
  ["", "PARSE_SYNTAX_ERROR"],
])("the DDL %j is a ParseError", async (ddl, condition) => {
  const error = await failure(() => T.DataType.fromDDL(ddl));
  expect(error).toBeInstanceOf(ParseError);
  expect(error.errorClass).toBe(condition);
});

test("types that are lacking are refused by name", async () => {
  expect((await failure(() => new T.VariantType())).message).toContain(
    "VariantType",
  );
  expect((await failure(() => T.DataType.fromDDL("a time"))).errorClass).toBe(
    "UNSUPPORTED_FEATURE",
  );
  expect(
    (await failure(() => new T.StringType("UNICODE_CI"))).message,
  ).toContain("collations");
});
