CREATE OR REPLACE TEMP VIEW l AS SELECT * FROM VALUES (1, 'a'), (2, 'b') t(k, x)
----
[]

CREATE OR REPLACE TEMP VIEW r AS SELECT * FROM VALUES (2, 'c'), (3, 'd') t(k, y)
----
[]

SELECT * FROM l INNER JOIN r ON l.k = r.k
----
["k: int","x: string","k: int","y: string"]
["2","b","2","c"]

SELECT * FROM l LEFT OUTER JOIN r USING (k)
----
["k: int","x: string","y: string"]
["1","a",null]
["2","b","c"]

SELECT * FROM l NATURAL FULL JOIN r
----
["k: int","x: string","y: string"]
["1","a",null]
["2","b","c"]
["3",null,"d"]

SELECT * FROM l RIGHT JOIN r ON l.k = r.k CROSS JOIN range(1)
----
["k: int","x: string","k: int","y: string","id: bigint"]
["2","b","2","c","0"]
[null,null,"3","d","0"]

SELECT * FROM l SEMI JOIN r USING (k)
----
["k: int","x: string"]
["2","b"]

SELECT * FROM l LEFT ANTI JOIN r ON l.k = r.k
----
["k: int","x: string"]
["1","a"]

SELECT * FROM l, range(1) RIGHT JOIN r ON l.k = r.k
----
["k: int","x: string","id: bigint","k: int","y: string"]
["2","b","0","2","c"]
[null,null,null,"3","d"]

SELECT j.p FROM ((SELECT 1 k) o JOIN (l) m ON o.k = m.k) AS j(n, o, p)
----
["p: string"]
["a"]

SELECT * FROM l NATURAL CROSS JOIN r
----
error: INCOMPATIBLE_JOIN_TYPES

SELECT * FROM l, LATERAL (SELECT k + 1 AS next)
----
["k: int","x: string","next: int"]
["1","a","2"]
["2","b","3"]

SELECT * FROM l LEFT JOIN LATERAL (SELECT y FROM r WHERE r.k = l.k) s
----
["k: int","x: string","y: string"]
["1","a",null]
["2","b","c"]

SELECT * FROM l, LATERAL explode(array(k, -k)) e(v)
----
["k: int","x: string","v: int"]
["1","a","-1"]
["1","a","1"]
["2","b","-2"]
["2","b","2"]

SELECT * FROM l RIGHT JOIN LATERAL (SELECT 1)
----
error: INVALID_LATERAL_JOIN_TYPE

SELECT * FROM l, LATERAL r
----
error: INVALID_SQL_SYNTAX

SELECT * FROM range(1, 6, 2) AS n(i)
----
["i: bigint"]
["1"]
["3"]
["5"]

SELECT * FROM IDENTIFIER('l') WHERE k = 1
----
["k: int","x: string"]
["1","a"]

SELECT * FROM l LATERAL VIEW posexplode(array(x)) p AS i, v LATERAL VIEW OUTER explode(array_remove(array(k), 1)) e WHERE i = 0
----
["k: int","x: string","i: int","v: string","col: int"]
["1","a","0","a",null]
["2","b","0","b","2"]

FROM l LATERAL VIEW explode(array(1, 2)) e n SELECT k * e.n
----
["(k * n): int"]
["1"]
["2"]
["2"]
["4"]

SELECT * FROM l PIVOT (max(k) FOR x IN ('a', 'b' AS bee))
----
["a: int","bee: int"]
["1","2"]

SELECT p.* FROM l JOIN r USING (k) PIVOT (max(k) top, count(*) AS n FOR (x, y) IN (('b', 'c') bc)) p
----
["bc_top: int","bc_n: bigint"]
["2","1"]

SELECT * FROM l LATERAL VIEW explode(array(1)) e PIVOT (max(k) FOR x IN ('a'))
----
error: NOT_ALLOWED_IN_FROM

SELECT * FROM VALUES (1, 2, NULL) t(id, a, b) UNPIVOT (v FOR n IN (a AS first, b))
----
["id: int","n: string","v: int"]
["1","first","2"]

SELECT * FROM VALUES (1, 2, NULL, NULL) t(a, b, c, d) UNPIVOT INCLUDE NULLS ((v, w) FOR n IN ((a, b) ab, (c, d))) u
----
["n: string","v: int","w: int"]
["ab","1","2"]
["c_d",null,null]

SELECT count(*) FROM (SELECT * FROM range(9)) TABLESAMPLE (4 ROWS) t
----
["count(1): bigint"]
["4"]

SELECT * FROM (SELECT explode(sequence(1, 12))) TABLESAMPLE (50 PERCENT) REPEATABLE (7)
----
["col: int"]
["1"]
["12"]
["2"]
["7"]
["9"]

SELECT * FROM l TABLESAMPLE (BUCKET 2 OUT OF 2) s
----
["k: int","x: string"]
["1","a"]
["2","b"]

SELECT * FROM l TABLESAMPLE (101 PERCENT)
----
error: INVALID_TABLESAMPLE_FRACTION
