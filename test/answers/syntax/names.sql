SELECT 1 AS select, 2 order, 3 limit, 4 `a``b`, 5 1st, 6 end, 7 from, 8 minus, 9 window
----
["select: int","order: int","limit: int","a`b: int","1st: int","end: int","from: int","minus: int","window: int"]
["1","2","3","4","5","6","7","8","9"]

SELECT order, group, values, table, interval, date, user, left, case, all, end FROM VALUES (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11) t(order, group, values, table, interval, date, user, left, case, all, end)
----
["order: int","group: int","values: int","table: int","interval: int","date: int","user: int","left: int","case: int","all: int","end: int"]
["1","2","3","4","5","6","7","8","9","10","11"]

SELECT from, (from + 1) a, (values) b, (table IS NULL) c, t.1st, interval + 1 FROM VALUES (1, 2, 3, 4, 5) t(from, values, table, 1st, interval) WHERE from = 1
----
["from: int","a: int","b: int","c: boolean","1st: int","(interval + 1): int"]
["1","2","2","false","4","6"]

SELECT sort.a, count(*) over, max(a) filter FROM (SELECT 1 a) sort GROUP BY a
----
["a: int","over: bigint","filter: int"]
["1","1","1"]

SELECT * EXCEPT (b), t.* EXCEPT (a, s) FROM (SELECT 1 a, 2 b, struct(3 x, 4 y) s) t
----
["a: int","s: struct<x:int,y:int>","b: int"]
["1","{3, 4}","2"]

SELECT * EXCEPT (s.x) FROM (SELECT 1 a, struct(3 x, 4 y) s)
----
["a: int","s: struct<y:int>"]
["1","{4}"]

SELECT posexplode(array('p', 'q')) AS (i, v)
----
["i: int","v: string"]
["0","p"]
["1","q"]

SELECT explode(map(1, 2)) (k, v)
----
["k: int","v: int"]
["1","2"]

SELECT 1 AS a-b
----
error: INVALID_IDENTIFIER

SELECT größe
----
error: INVALID_IDENTIFIER

SELECT a, FROM t
----
error: TRAILING_COMMA_IN_SELECT

SELECT * FROM range(1) left
----
error: PARSE_SYNTAX_ERROR

SELECT 1; SELECT 2
----
error: PARSE_SYNTAX_ERROR
