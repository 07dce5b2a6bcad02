SELECT TRIM(BOTH 'x' FROM s), TRIM(LEADING 'x' FROM s), TRIM(TRAILING 'x' FROM s), TRIM('x' FROM s), TRIM(FROM s), TRIM(LEADING FROM s) FROM VALUES 'xax', ' a ' t(s)
----
["TRIM(BOTH x FROM s): string","TRIM(LEADING x FROM s): string","TRIM(TRAILING x FROM s): string","TRIM(BOTH x FROM s): string","trim(s): string","ltrim(s): string"]
[" a "," a "," a "," a ","a","a "]
["a","ax","xa","a","xax","xax"]

SELECT SUBSTRING(s FROM 2 FOR 2), SUBSTR(s FROM 3), SUBSTRING(s, 2, 1), POSITION('c' IN s), POSITION('c', s), OVERLAY(s PLACING '_' FROM 2), OVERLAY(s PLACING '_' FROM 2 FOR 2) FROM VALUES 'abcd' t(s)
----
["substring(s, 2, 2): string","substring(s, 3, 2147483647): string","substring(s, 2, 1): string","locate(c, s, 1): int","position(c, s, 1): int","overlay(s, _, 2, -1): string","overlay(s, _, 2, 2): string"]
["bc","cd","b","3","3","a_cd","a_d"]

SELECT EXTRACT(YEAR FROM d), extract(doy FROM d), timestampadd(MONTH, 1, d), dateadd(day, 2, d), datediff(HOUR, d, d + 1), date_add(d, 1) FROM VALUES DATE '2020-01-31' t(d)
----
["extract(YEAR FROM d): int","extract(doy FROM d): int","timestampadd(MONTH, 1, d): timestamp","timestampadd(day, 2, d): timestamp","timestampdiff(HOUR, d, date_add(d, 1)): bigint","date_add(d, 1): date"]
["2020","31","2020-02-29 00:00:00","2020-02-02 00:00:00","24","2020-02-01"]

SELECT datediff(day, month) FROM VALUES (DATE '2020-01-31', DATE '2020-01-01') t(day, month)
----
["datediff(day, month): int"]
["30"]

SELECT timestampadd('DAY', 1, DATE '2020-01-01')
----
error: INVALID_PARAMETER_VALUE

SELECT CEIL(1.25, 1), floor(-1.5), left('abc', 1), right('abc', 1), if(TRUE, 1, 2), `abs`(-1), builtin.abs(-2)
----
["ceil(1.25, 1): decimal(3,1)","FLOOR(-1.5): decimal(2,0)","left(abc, 1): string","right(abc, 1): string","(IF(true, 1, 2)): int","abs(-1): int","abs(-2): int"]
["1.3","-2","a","c","1","1","2"]

SELECT STRUCT(1 AS a, 2 b, 3) s, struct(t.*) u, struct() v FROM VALUES (4, 5) t(x, y)
----
["s: struct<a:int,b:int,col3:int>","u: struct<x:int,y:int>","v: struct<>"]
["{1, 2, 3}","{4, 5}","{}"]

SELECT any(a), some(a), TRUE AND any(a) b, count(ALL a), count(DISTINCT a), count(*) FILTER (WHERE a) FROM VALUES (TRUE), TRUE, FALSE t(a)
----
["any(a): boolean","some(a): boolean","b: boolean","count(a): bigint","count(DISTINCT a): bigint","count(1) FILTER (WHERE a): bigint"]
["true","true","true","3","2","2"]

SELECT first(a IGNORE NULLS), last(a) IGNORE NULLS, first(a) RESPECT NULLS FROM VALUES NULL, 1, 2, NULL t(a)
----
["first(a): int","last(a): int","first(a): int"]
["1","2",null]

SELECT percentile_cont(0.25) WITHIN GROUP (ORDER BY a DESC) p FROM VALUES 1, 2, 3 t(a)
----
["p: double"]
["2.5"]

SELECT exists(array(1, 2), x -> x > 1) a, zip_with(array(1), array(2), (x, y) -> x + y) b, transform(array(1), x -> -x) c
----
["a: boolean","b: array<int>","c: array<int>"]
["true","[3]","[-1]"]

SELECT mask('Ab1', lowerChar => 'q') m
----
["m: string"]
["Xqn"]

SELECT current_date = current_date() a, current_timestamp IS NOT NULL b
----
["a: boolean","b: boolean"]
["true","true"]

SELECT IDENTIFIER('abs')(IDENTIFIER('t.a')) AS IDENTIFIER('b') FROM VALUES -1 t(a)
----
["b: int"]
["1"]

SELECT a, sum(a) OVER (ORDER BY a ROWS 1 PRECEDING) r, sum(a) OVER (DISTRIBUTE BY a % 2 SORT BY a RANGE BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) s FROM VALUES 1, 2, 3 t(a)
----
["a: int","r: bigint","s: bigint"]
["1","1","4"]
["2","3","2"]
["3","5","3"]

SELECT a, rank() OVER w, 1 + sum(a) OVER (v) s FROM VALUES 1, 2, 2 t(a) WINDOW v AS w, w AS (ORDER BY a DESC)
----
["a: int","RANK() OVER (ORDER BY a DESC NULLS LAST ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): int","s: bigint"]
["1","3","6"]
["2","1","5"]
["2","1","5"]

SELECT a, lag(a) OVER w p FROM VALUES 1, 2, 3 t(a) ORDER BY a WINDOW w AS (ORDER BY a)
----
["a: int","p: int"]
["1",null]
["2","1"]
["3","2"]

SELECT rank() OVER w FROM VALUES 1 t(a) WINDOW W AS (ORDER BY a)
----
error: MISSING_WINDOW_SPECIFICATION

SELECT rank() OVER w FROM VALUES 1 t(a) WINDOW w AS (ORDER BY a), w AS ()
----
error: INVALID_SQL_SYNTAX

SELECT sum(a) OVER (ORDER BY a ROWS a PRECEDING) FROM VALUES 1 t(a)
----
error: INVALID_SQL_SYNTAX
