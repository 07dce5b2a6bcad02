CREATE OR REPLACE TEMP VIEW bags (k, xs, m, s) AS VALUES (1, array(1, 2), map('a', 1, 'b', 2), named_struct('p', 1, 'q', 'x')), (2, array(), map(), named_struct('p', 1, 'q', 'x')), (3, NULL, NULL, NULL), (4, array(1, 2), map('b', 2, 'a', 1), named_struct('p', NULL, 'q', 'y'))
----
[]

CREATE OR REPLACE TEMP VIEW floats (k, x) AS VALUES (1, 0D), (2, double('-0.0')), (3, double('NaN')), (4, -double('NaN')), (5, NULL), (6, double('inf')), (7, -1.5D)
----
[]

SELECT x, count(*) FROM floats GROUP BY x
----
["x: double","count(1): bigint"]
["-1.5","1"]
["0.0","2"]
["Infinity","1"]
["NaN","2"]
[null,"1"]

SELECT DISTINCT float(x) FROM floats WHERE k > 1
----
["x: float"]
["-1.5"]
["0.0"]
["Infinity"]
["NaN"]
[null]

SELECT count(DISTINCT x), count(DISTINCT array(x)), count(DISTINCT x, 1) FROM floats
----
["count(DISTINCT x): bigint","count(DISTINCT array(x)): bigint","count(DISTINCT x, 1): bigint"]
["4","5","4"]

SELECT array(x), struct(x), count(*) FROM floats WHERE k > 1 GROUP BY 1, 2
----
["array(x): array<double>","struct(x): struct<x:double>","count(1): bigint"]
["[-1.5]","{-1.5}","1"]
["[0.0]","{0.0}","1"]
["[Infinity]","{Infinity}","1"]
["[NaN]","{NaN}","2"]
["[null]","{null}","1"]

SELECT a.k, b.k FROM floats a JOIN floats b ON a.x = b.x
----
["k: int","k: int"]
["1","1"]
["1","2"]
["2","1"]
["2","2"]
["3","3"]
["3","4"]
["4","3"]
["4","4"]
["6","6"]
["7","7"]

SELECT a.k, b.k FROM floats a JOIN floats b ON struct(a.x) = struct(b.x) AND array(a.x) <=> array(b.x)
----
["k: int","k: int"]
["1","1"]
["1","2"]
["2","1"]
["2","2"]
["3","3"]
["3","4"]
["4","3"]
["4","4"]
["5","5"]
["6","6"]
["7","7"]

SELECT k, x FROM floats ORDER BY x DESC, k
----
["k: int","x: double"]
["3","NaN"]
["4","NaN"]
["6","Infinity"]
["1","0.0"]
["2","-0.0"]
["7","-1.5"]
["5",null]

SELECT k FROM floats ORDER BY array(x), k DESC LIMIT 6
----
["k: int"]
["1"]
["2"]
["4"]
["5"]
["6"]
["7"]

SELECT k, count(*) OVER (PARTITION BY x) AS n, dense_rank() OVER (ORDER BY x) AS r FROM floats
----
["k: int","n: bigint","r: int"]
["1","2","3"]
["2","2","3"]
["3","2","5"]
["4","2","5"]
["5","1","1"]
["6","1","4"]
["7","1","2"]

SELECT x FROM floats WHERE k IN (2, 3, 6) EXCEPT SELECT x FROM floats WHERE k IN (1, 4)
----
["x: double"]
["Infinity"]

SELECT m, count(*) FROM bags GROUP BY m
----
["m: map<string,int>","count(1): bigint"]
["{a -> 1, b -> 2}","2"]
["{}","1"]
[null,"1"]

SELECT m['a'], count(*) FROM bags WHERE k = 4 GROUP BY m
----
["m[a]: int","count(1): bigint"]
["1","1"]

SELECT count(*) FROM bags GROUP BY array(m), struct(m)
----
["count(1): bigint"]
["1"]
["1"]
["2"]

SELECT count(DISTINCT m) FROM bags
----
["count(DISTINCT m): bigint"]
["2"]

SELECT DISTINCT m FROM bags
----
error: UNSUPPORTED_FEATURE

SELECT k FROM bags ORDER BY m
----
error: DATATYPE_MISMATCH

SELECT k, count(*) OVER (PARTITION BY m) AS n FROM bags
----
error: EXPRESSION_TYPE_IS_NOT_ORDERABLE

SELECT s, xs, count(*) FROM bags GROUP BY s, xs
----
["s: struct<p:int,q:string>","xs: array<int>","count(1): bigint"]
["{1, x}","[1, 2]","1"]
["{1, x}","[]","1"]
["{null, y}","[1, 2]","1"]
[null,null,"1"]

SELECT s.p, count(*) FROM bags GROUP BY s
----
["p: int","count(1): bigint"]
["1","2"]
[null,"1"]
[null,"1"]

SELECT s.p, s.p + 1, count(*) FROM bags GROUP BY s.p ORDER BY s.p
----
["p: int","(s.p + 1): int","count(1): bigint"]
[null,null,"2"]
["1","2","2"]

SELECT k FROM bags ORDER BY s DESC, xs, k
----
["k: int"]
["2"]
["1"]
["4"]
["3"]

SELECT k FROM bags ORDER BY s NULLS LAST, k
----
["k: int"]
["4"]
["1"]
["2"]
["3"]

SELECT k FROM VALUES (1, array(1, NULL)), (2, array(1, 2)), (3, array(1)), (4, NULL) t(k, a) ORDER BY a DESC NULLS FIRST
----
["k: int"]
["4"]
["2"]
["1"]
["3"]

SELECT k, rank() OVER (ORDER BY s DESC NULLS FIRST) AS r FROM bags
----
["k: int","r: int"]
["1","2"]
["2","2"]
["3","1"]
["4","4"]

SELECT a.k, b.k FROM bags a JOIN bags b USING (s)
----
["k: int","k: int"]
["1","1"]
["1","2"]
["2","1"]
["2","2"]
["4","4"]

SELECT a.k, b.k FROM bags a FULL JOIN bags b ON a.xs = b.xs
----
["k: int","k: int"]
["1","1"]
["1","4"]
["2","2"]
["3",null]
["4","1"]
["4","4"]
[null,"3"]

SELECT k FROM bags WHERE s IN (SELECT s FROM bags WHERE k = 4)
----
["k: int"]
["4"]

SELECT a.k FROM bags a JOIN bags b USING (m)
----
error: DATATYPE_MISMATCH

SELECT NULL AS n, struct() AS e, count(*) FROM bags GROUP BY 1, 2
----
["n: void","e: struct<>","count(1): bigint"]
[null,"{}","4"]

SELECT count(*) FROM bags GROUP BY make_interval(0, k % 2)
----
["count(1): bigint"]
["2"]
["2"]
