SELECT 2 + 3 * 4, (2 + 3) * 4, 10 - 2 - 3, 7 DIV 2 * 2, 7 % 4 / 2, 2 -1, 2 - -1, -(1), +(1), - - 1
----
["(2 + (3 * 4)): int","((2 + 3) * 4): int","((10 - 2) - 3): int","((7 div 2) * 2): bigint","((7 % 4) / 2): double","(2 - 1): int","(2 - -1): int","(- 1): int","(+ 1): int","(- -1): int"]
["14","20","5","6","1.5","1","3","-1","1","1"]

SELECT 1 | 2 ^ 3 & 4, 6 & 1 << 1 + 1, -8 >> 1, -8 >>> 28, ~1 + 1, ~~1
----
["(1 | (2 ^ (3 & 4))): int","(6 & (1 << (1 + 1))): int","(-8 >> 1): int","(-8 >>> 28): int","(~1 + 1): int","~~1: int"]
["3","4","-4","15","-1","1"]

SELECT 1 + 2 || 3 a, 'a' || 'b' = 'ab' b, 1 < 2 = TRUE c, 1 | 2 = 3 d
----
["a: string","b: boolean","c: boolean","d: boolean"]
["33","true","true","true"]

SELECT a = 1, a == 1, a <> 1, a != 1, a <=> 1, a !> 1, a !< 1, a<-1 FROM VALUES 1, 2, NULL t(a)
----
["(a = 1): boolean","(a = 1): boolean","(NOT (a = 1)): boolean","(NOT (a = 1)): boolean","(a <=> 1): boolean","(a <= 1): boolean","(a >= 1): boolean","(a < -1): boolean"]
["false","false","true","true","false","false","true","false"]
["true","true","false","false","true","true","true","false"]
[null,null,null,null,"false",null,null,null]

SELECT NOT a = 1, ! a = 1, NOT a IS NULL, not(a = 1) OR a = 1 AND FALSE, !!TRUE FROM VALUES 1, 2, NULL t(a)
----
["(NOT (a = 1)): boolean","(NOT (a = 1)): boolean","(NOT (a IS NULL)): boolean","((NOT (a = 1)) OR ((a = 1) AND false)): boolean","(NOT (NOT true)): boolean"]
["false","false","true","false","true"]
["true","true","true","true","true"]
[null,null,"false",null,"true"]

SELECT a IS NULL, a IS NOT NULL, a IS UNKNOWN, a IS NOT UNKNOWN FROM VALUES (TRUE), NULL t(a)
----
["(a IS NULL): boolean","(a IS NOT NULL): boolean","(a IS NULL): boolean","(a IS NOT NULL): boolean"]
["false","true","false","true"]
["true","false","true","false"]

SELECT a IS TRUE t, a IS NOT TRUE nt, a IS FALSE f, a IS NOT FALSE nf FROM VALUES (TRUE), FALSE, NULL t(a)
----
["t: boolean","nt: boolean","f: boolean","nf: boolean"]
["false","true","false","true"]
["false","true","true","false"]
["true","false","false","true"]

SELECT a IS DISTINCT FROM b, a IS NOT DISTINCT FROM b + 0, a = b IS NULL FROM VALUES (1, 1), (1, NULL), (NULL, NULL) t(a, b)
----
["(NOT (a <=> b)): boolean","(a <=> (b + 0)): boolean","((a = b) IS NULL): boolean"]
["false","true","false"]
["false","true","true"]
["true","false","true"]

SELECT a BETWEEN 1 AND 1 + 1 AND TRUE x, a NOT BETWEEN 2 AND 3 y, a IN (1, 3), a NOT IN (1, NULL) FROM VALUES 1, 2, 3 t(a)
----
["x: boolean","y: boolean","(a IN (1, 3)): boolean","(NOT (a IN (1, NULL))): boolean"]
["false","false","true",null]
["true","false","false",null]
["true","true","true","false"]

SELECT * FROM VALUES (1, 'x'), (2, 'y'), (2, 'x') t(a, b) WHERE (a, b) IN ((1, 'x'), (2, 'y'))
----
["a: int","b: string"]
["1","x"]
["2","y"]

SELECT 1 IN ()
----
error: INVALID_SQL_SYNTAX

SELECT s LIKE 'a%', s NOT LIKE '_b', s ILIKE 'A' || '%', s LIKE 'a!%' ESCAPE '!', s RLIKE '^a', s NOT REGEXP 'b$' FROM VALUES 'ab', 'a%', NULL t(s)
----
["s LIKE a%: boolean","(NOT s LIKE _b): boolean","ilike(s, concat(A, %)): boolean","s LIKE a!% ESCAPE '!': boolean","RLIKE(s, ^a): boolean","(NOT RLIKE(s, b$)): boolean"]
["true","false","true","false","true","false"]
["true","true","true","true","true","true"]
[null,null,null,null,null,null]

SELECT s LIKE ANY ('a%', '%c') w, s LIKE ALL ('a%', '%b') x, s NOT LIKE SOME ('a%', NULL) y, s NOT ILIKE ALL ('A%', 'Z') z FROM VALUES 'ab', 'bc', NULL t(s)
----
["w: boolean","x: boolean","y: boolean","z: boolean"]
["true","false","true","true"]
["true","true",null,"false"]
[null,null,null,null]

SELECT s LIKE ANY ('a%', '%c'), s NOT LIKE ALL ('a%'), s ILIKE ANY ('A%') FROM VALUES 'ab' t(s)
----
["likeany(s): boolean","notlikeall(s): boolean","likeany(lower(s)): boolean"]
["true","false","true"]

SELECT 'a' LIKE 'a' ESCAPE 'ab'
----
error: INVALID_ESC

SELECT CASE a WHEN 1 THEN 'one' WHEN 2 THEN 'two' END, CASE WHEN a > 1 THEN a ELSE -a END, CASE 'x' WHEN 'x' THEN 1 END FROM VALUES 1, 2, 3 t(a)
----
["CASE WHEN (a = 1) THEN one WHEN (a = 2) THEN two END: string","CASE WHEN (a > 1) THEN a ELSE (- a) END: int","CASE WHEN (x = x) THEN 1 END: int"]
["one","-1","1"]
["two","2","1"]
[null,"3","1"]

SELECT '1'::int + 1, -'2'::bigint, '3'::double::string, array('1')::array<int>[0], TRY_CAST('x' AS INT), int('4')
----
["(CAST(1 AS INT) + 1): int","(- CAST(2 AS BIGINT)): bigint","CAST(CAST(3 AS DOUBLE) AS STRING): string","array(1)[0]: int","TRY_CAST(x AS INT): int","4: int"]
["2","-2","3.0","1",null,"4"]

SELECT CAST(NULL AS MAP<STRING, ARRAY<STRUCT<a: DEC(4), `b c` LONG>>>) m, CAST('abc' AS VARCHAR(2)) v, CAST(NULL AS TIMESTAMP WITHOUT TIME ZONE) n, CAST(NULL AS INTERVAL HOUR TO SECOND) i, CAST(1 AS REAL) r
----
["m: map<string,array<struct<a:decimal(4,0),b c:bigint>>>","v: string","n: timestamp_ntz","i: interval hour to second","r: float"]
[null,"abc",null,null,"1.0"]

SELECT CAST(1 AS VARCHAR)
----
error: DATATYPE_MISSING_SIZE

SELECT CAST(1 AS NUMBER)
----
error: UNSUPPORTED_DATATYPE

SELECT CAST(1 AS DECIMAL(39, 0))
----
error: DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION

SELECT CAST(1 AS ARRAY)
----
error: INCOMPLETE_TYPE_DEFINITION

SELECT array(struct(1 AS _1))[0]._1 a, map('k', array(5))['k'][0] b, named_struct('x', 1).x, (1 AS p, 2).col2 c
----
["a: int","b: int","named_struct(x, 1).x: int","c: int"]
["1","5","1","2"]

SELECT (a, 1), (a AS b, a + 1) FROM VALUES 1 t(a)
----
["named_struct(a, a, col2, 1): struct<a:int,col2:int>","named_struct(b, a AS b, col2, (a + 1)): struct<b:int,col2:int>"]
["{1, 1}","{1, 2}"]
