SELECT CAST(x AS array<int>) AS array_0, CAST(x AS array<double>) AS array_1, CAST(x AS string) AS string_2 FROM VALUES (array('1', 'x', NULL)), (array()), (NULL) t(x)
----
["array_0: array<int>","array_1: array<double>","string_2: string"]
["[1, null, null]","[1.0, null, null]","[1, x, null]"]
["[]","[]","[]"]
[null,null,null]

SELECT CAST(x AS map<string,tinyint>) AS map_0, CAST(x AS map<bigint,string>) AS map_1, CAST(x AS string) AS string_2 FROM VALUES (map(1, 300, 2, NULL)), (NULL) t(x)
----
["map_0: map<string,tinyint>","map_1: map<bigint,string>","string_2: string"]
["{1 -> 44, 2 -> null}","{1 -> 300, 2 -> null}","{1 -> 300, 2 -> null}"]
[null,null,null]

SELECT CAST(x AS struct<p:string,q:array<boolean>>) AS struct_0, CAST(x AS struct<c:int,d:array<double>>) AS struct_1, CAST(x AS string) AS string_2 FROM VALUES (named_struct('a', 1, 'b', array(0D, 2D))), (NULL) t(x)
----
["struct_0: struct<p:string,q:array<boolean>>","struct_1: struct<c:int,d:array<double>>","string_2: string"]
["{1, [false, true]}","{1, [0.0, 2.0]}","{1, [0.0, 2.0]}"]
[null,null,null]

SELECT TRY_CAST(array(1, 300) AS array<tinyint>), string(array(X'6162', NULL)), string(struct(DATE'2020-01-01', map('k', array(1.0F))))
----
["array(1, 300): array<tinyint>","array(X'6162', NULL): string","struct(DATE '2020-01-01', map(k, array(1.0))): string"]
["[1, null]","[ab, null]","{2020-01-01, {k -> [1.0]}}"]

SELECT CAST(map('1', 1) AS map<int,int>)
----
error: DATATYPE_MISMATCH

SELECT CAST(struct(1) AS struct<a:int,b:int>)
----
error: DATATYPE_MISMATCH

SELECT CAST(array(1) AS int)
----
error: DATATYPE_MISMATCH

SET spark.sql.ansi.enabled=true
----
["key: string","value: string"]
["spark.sql.ansi.enabled","true"]

SELECT CAST(IF(keep, x, NULL) AS array<int>) AS a, CAST(IF(keep, struct(x[0]), NULL) AS struct<n:int>) AS s FROM VALUES (true, array('1')), (false, array('x')) t(keep, x)
----
["a: array<int>","s: struct<n:int>"]
["[1]","{1}"]
[null,null]

SELECT CAST(array('x') AS array<int>)
----
error: CAST_INVALID_INPUT
