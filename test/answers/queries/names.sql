CREATE OR REPLACE TEMP VIEW staff (id, name, dept, pay, boss) AS VALUES (1, 'Ann', 10, 500, NULL), (2, 'Bo', 10, 300, 1), (3, 'Cy', 20, 300, 1), (4, 'Di', 20, NULL, 3), (5, 'Ed', NULL, 100, 3), (6, 'Flo', 40, 700, 2)
----
[]

CREATE OR REPLACE TEMP VIEW bags (k, xs, m, s) AS VALUES (1, array(1, 2), map('a', 1, 'b', 2), named_struct('p', 1, 'q', 'x')), (2, array(), map(), named_struct('p', 1, 'q', 'x')), (3, NULL, NULL, NULL), (4, array(1, 2), map('b', 2, 'a', 1), named_struct('p', NULL, 'q', 'y'))
----
[]

SELECT pay * 2 AS a, a + 1 AS b, b + a, a FROM staff
----
["a: int","b: int","(lateralAliasReference(b) + lateralAliasReference(a)): int","a: int"]
["1000","1001","2001","1000"]
["1400","1401","2801","1400"]
["200","201","401","200"]
["600","601","1201","600"]
["600","601","1201","600"]
[null,null,null,null]

SELECT id + 100 AS pay, pay + 1 AS more FROM staff
----
["pay: int","more: int"]
["101","501"]
["102","301"]
["103","301"]
["104",null]
["105","101"]
["106","701"]

SELECT 1 AS a, 2 AS a, a + 1
----
error: AMBIGUOUS_LATERAL_COLUMN_ALIAS

SELECT a + 1 AS b, 1 AS a
----
error: UNRESOLVED_COLUMN

SELECT dept, sum(pay) AS total, total / count(*) AS mean, dept AS d, d + 1 AS e FROM staff GROUP BY dept
----
["dept: int","total: bigint","mean: double","d: int","e: int"]
["10","800","400.0","10","11"]
["20","300","150.0","20","21"]
["40","700","700.0","40","41"]
[null,"100","100.0",null,null]

SELECT rank() OVER (ORDER BY id) AS r, r + 1 AS next FROM staff
----
["r: int","next: int"]
["1","2"]
["2","3"]
["3","4"]
["4","5"]
["5","6"]
["6","7"]

SELECT named_struct('x', id) AS s, s.x + 1 AS y FROM staff
----
["s: struct<x:int>","y: int"]
["{1}","2"]
["{2}","3"]
["{3}","4"]
["{4}","5"]
["{5}","6"]
["{6}","7"]

SELECT pay AS p FROM staff WHERE p > 1
----
error: UNRESOLVED_COLUMN

SELECT name AS id FROM staff ORDER BY id DESC
----
["id: string"]
["Flo"]
["Ed"]
["Di"]
["Cy"]
["Bo"]
["Ann"]

SELECT name AS id FROM staff ORDER BY staff.id DESC
----
["id: string"]
["Flo"]
["Ed"]
["Di"]
["Cy"]
["Bo"]
["Ann"]

SELECT name FROM staff ORDER BY pay NULLS LAST, -id
----
["name: string"]
["Ed"]
["Cy"]
["Bo"]
["Ann"]
["Flo"]
["Di"]

SELECT id, id FROM staff ORDER BY id
----
["id: int","id: int"]
["1","1"]
["2","2"]
["3","3"]
["4","4"]
["5","5"]
["6","6"]

SELECT id AS a, pay AS a FROM staff ORDER BY a
----
error: UNRESOLVED_COLUMN

SELECT id AS a, id AS a FROM staff ORDER BY a
----
error: UNRESOLVED_COLUMN

SELECT dept, name FROM staff ORDER BY ALL DESC
----
["dept: int","name: string"]
["40","Flo"]
["20","Di"]
["20","Cy"]
["10","Bo"]
["10","Ann"]
[null,"Ed"]

SELECT id FROM staff ORDER BY 2
----
error: ORDER_BY_POS_OUT_OF_RANGE

SELECT id FROM staff ORDER BY max(pay)
----
error: UNSUPPORTED_EXPR_FOR_OPERATOR

SELECT name FROM (SELECT name FROM staff) ORDER BY pay
----
error: UNRESOLVED_COLUMN

(SELECT name FROM staff) ORDER BY id DESC
----
["name: string"]
["Flo"]
["Ed"]
["Di"]
["Cy"]
["Bo"]
["Ann"]

SELECT ID, Staff.Name, STAFF.* FROM staff WHERE Id = 1
----
["ID: int","Name: string","id: int","name: string","dept: int","pay: int","boss: int"]
["1","Ann","1","Ann","10","500",null]

SELECT staff.id FROM staff s
----
error: UNRESOLVED_COLUMN

SELECT x.* FROM staff
----
error: CANNOT_RESOLVE_STAR_EXPAND

SELECT id.* FROM staff
----
error

SELECT id.x FROM staff
----
error: INVALID_EXTRACT_BASE_FIELD_TYPE

SELECT s.*, S.P, bags.s.q, m.a, xs[0], m['b'], s['p'] FROM bags
----
["p: int","q: string","P: int","q: string","a: int","xs[0]: int","m[b]: int","s.p: int"]
["1","x","1","x","1","1","2","1"]
["1","x","1","x",null,null,null,"1"]
[null,"y",null,"y","1","1","2",null]
[null,null,null,null,null,null,null,null]

SELECT s.nothing FROM bags
----
error: FIELD_NOT_FOUND

SELECT * EXCEPT (xs, m, s.q) FROM bags
----
["k: int","s: struct<p:int>"]
["1","{1}"]
["2","{1}"]
["3","{null}"]
["4","{null}"]

SELECT * EXCEPT (nothing) FROM bags
----
error: UNRESOLVED_COLUMN

SELECT * EXCEPT (k, k) FROM bags
----
error: EXCEPT_OVERLAPPING_COLUMNS

SELECT * EXCEPT (s, s.p) FROM bags
----
error: EXCEPT_OVERLAPPING_COLUMNS

SELECT *
----
[]

SELECT struct(*), array(id, pay), concat_ws('-', *), hash(*) FROM staff WHERE id = 2
----
["struct(id, name, dept, pay, boss): struct<id:int,name:string,dept:int,pay:int,boss:int>","array(id, pay): array<int>","concat_ws(-, id, name, dept, pay, boss): string","hash(id, name, dept, pay, boss): int"]
["{2, Bo, 10, 300, 1}","[2, 300]","2-Bo-10-300-1","1238822003"]

SELECT CAST(id AS STRING), CAST(id + 1 AS STRING), CAST(CAST(id AS BIGINT) AS STRING), string(id), try_cast(name AS INT), id::double, (id) FROM staff WHERE id = 2
----
["id: string","CAST((id + 1) AS STRING): string","CAST(CAST(id AS BIGINT) AS STRING): string","id: string","name: int","id: double","id: int"]
["2","3","2","2",null,"2.0","2"]

SELECT CAST(s.p AS STRING), s.p + 1, CAST(xs AS ARRAY<STRING>), CAST(xs[0] AS STRING) FROM bags
----
["CAST(s.p AS STRING): string","(s.p + 1): int","xs: array<string>","CAST(xs[0] AS STRING): string"]
["1","2","[1, 2]","1"]
["1","2","[]",null]
[null,null,"[1, 2]","1"]
[null,null,null,null]

SELECT * FROM (SELECT 1, 1, 'a' || 'b') t
----
["1: int","1: int","concat(a, b): string"]
["1","1","ab"]

SELECT `(1 + 2)` FROM (SELECT 1 + 2)
----
["(1 + 2): int"]
["3"]

SELECT a FROM (SELECT 1 AS a, 2 AS A)
----
error: AMBIGUOUS_REFERENCE

SELECT a FROM (SELECT id AS a, id AS a FROM staff)
----
error: AMBIGUOUS_REFERENCE

SELECT id FROM (SELECT id, id FROM staff)
----
["id: int"]
["1"]
["2"]
["3"]
["4"]
["5"]
["6"]

SELECT * FROM staff t(a, b)
----
error: ASSIGNMENT_ARITY_MISMATCH

SELECT * FROM VALUES (1, 2) t(a)
----
error: INVALID_INLINE_TABLE

SELECT * FROM VALUES (1), ('a')
----
error: INVALID_INLINE_TABLE

SELECT * FROM VALUES (1, 2), (3)
----
error: INVALID_INLINE_TABLE

SELECT count(*) FROM VALUES (rand(1)), (2)
----
error: INVALID_INLINE_TABLE

SELECT id FROM staff ORDER BY id LIMIT 1 + 1 OFFSET 3
----
["id: int"]
["4"]
["5"]

SELECT id FROM staff LIMIT -1
----
error: INVALID_LIMIT_LIKE_EXPRESSION

SELECT id FROM staff LIMIT id
----
error: INVALID_LIMIT_LIKE_EXPRESSION

SELECT id FROM staff LIMIT 2L
----
error: INVALID_LIMIT_LIKE_EXPRESSION

SELECT id FROM staff WHERE pay
----
error: DATATYPE_MISMATCH

SELECT id FROM staff WHERE NULL
----
error: DATATYPE_MISMATCH

SELECT id FROM staff WHERE 'true'
----
error: DATATYPE_MISMATCH

SELECT id FROM staff WHERE id = :wanted
----
error: UNBOUND_SQL_PARAMETER

SELECT * FROM nowhere
----
error: TABLE_OR_VIEW_NOT_FOUND

SELECT id FROM staff TABLESAMPLE (50 PERCENT) REPEATABLE (3)
----
["id: int"]
["1"]
["5"]
["6"]

SELECT id FROM staff TABLESAMPLE (2 ROWS)
----
["id: int"]
["1"]
["2"]

SELECT id FROM staff TABLESAMPLE (BUCKET 1 OUT OF 2) REPEATABLE (8)
----
["id: int"]
["1"]
["3"]
["4"]
["6"]

SELECT id, spark_partition_id(), monotonically_increasing_id(), rand(4) FROM range(0, 10, 1, 3)
----
["id: bigint","SPARK_PARTITION_ID(): int","monotonically_increasing_id(): bigint","rand(4): double"]
["0","0","0","0.9531453492357947"]
["1","0","1","0.06613556112256402"]
["2","0","2","0.144530390957615"]
["3","1","8589934592","0.02390696427502892"]
["4","1","8589934593","0.09509767744084452"]
["5","1","8589934594","0.7705061443410145"]
["6","2","17179869184","0.07039836716341774"]
["7","2","17179869185","0.7362038093711971"]
["8","2","17179869186","0.48449433485094373"]
["9","2","17179869187","0.9427514034486449"]

SELECT id, uuid(3), randn(1), randstr(3, 2) FROM range(9, 0, -2, 7) WHERE id != 7
----
["id: bigint","uuid(): string","randn(1): double","randstr(3, 2): string"]
["1","60503cd5-aaf1-4b40-9188-7f75ac224932","-1.773755556110447","NZV"]
["3","6c186627-616a-45dd-85c2-ac0fd2cf712d","-0.24587658470592705","6Og"]
["5","cee40aac-b68a-440d-b75a-41718652cb36","1.5298496477243015","2Br"]
["9","d56540aa-6146-4667-9ccc-4ed6a3afae89","0.2637682686300013","nur"]

SELECT * FROM range(5, 0)
----
["id: bigint"]

SELECT * FROM range(1, 5, 0)
----
error: FAILED_FUNCTION_CALL

SELECT * FROM range('3') t(n)
----
["n: bigint"]
["0"]
["1"]
["2"]

SELECT * FROM range(NULL)
----
error: UNEXPECTED_INPUT_TYPE

DESCRIBE bags
----
["col_name: string","data_type: string","comment: string"]
["k","int",null]
["m","map<string,int>",null]
["s","struct<p:int,q:string>",null]
["xs","array<int>",null]

DESCRIBE QUERY SELECT id, pay * 1.5 AS more FROM staff
----
["col_name: string","data_type: string","comment: string"]
["id","int",null]
["more","decimal(13,1)",null]

SHOW COLUMNS IN staff
----
["col_name: string"]
["boss"]
["dept"]
["id"]
["name"]
["pay"]

SHOW TABLES LIKE 'st*|x'
----
["namespace: string","tableName: string","isTemporary: boolean"]
["","staff","true"]

SHOW VIEWS LIKE 'bags'
----
["namespace: string","viewName: string","isTemporary: boolean"]
["","bags","true"]

SHOW DATABASES
----
["namespace: string"]
["default"]

SET spark.sql.caseSensitive=true
----
["key: string","value: string"]
["spark.sql.caseSensitive","true"]

SELECT a, A FROM (SELECT 1 AS a, 2 AS A)
----
["a: int","A: int"]
["1","2"]

SELECT ID FROM staff
----
error: UNRESOLVED_COLUMN

SELECT S.id FROM staff s
----
error: UNRESOLVED_COLUMN

SELECT s.P FROM bags
----
error: FIELD_NOT_FOUND

SELECT * FROM STAFF
----
error: TABLE_OR_VIEW_NOT_FOUND

SET spark.sql.caseSensitive
----
["key: string","value: string"]
["spark.sql.caseSensitive","true"]

RESET spark.sql.caseSensitive
----
[]

SELECT IDENTIFIER('i' || 'd') FROM IDENTIFIER('sta' 'ff') WHERE id = 1
----
["id: int"]
["1"]

SELECT string(s.p), CAST(bags.s AS STRING), CAST(m.a AS INT) FROM bags
----
["s.p: string","s: string","CAST(m[a] AS INT): int"]
["1","{1, x}","1"]
["1","{1, x}",null]
[null,"{null, y}","1"]
[null,null,null]

SELECT a.id, b.id FROM staff a, staff b ORDER BY id
----
error: UNRESOLVED_COLUMN

SELECT * FROM VALUES (max(1))
----
error: INVALID_INLINE_TABLE

SELECT * FROM range((SELECT 2))
----
error: NON_FOLDABLE_ARGUMENT

SELECT id FROM staff ORDER BY 'x', id LIMIT 0
----
["id: int"]

SELECT count(*) FROM (SELECT * FROM staff ORDER BY NULL LIMIT 2)
----
["count(1): bigint"]
["2"]
