CREATE OR REPLACE TEMP VIEW staff (id, name, dept, pay, boss) AS VALUES (1, 'Ann', 10, 500, NULL), (2, 'Bo', 10, 300, 1), (3, 'Cy', 20, 300, 1), (4, 'Di', 20, NULL, 3), (5, 'Ed', NULL, 100, 3), (6, 'Flo', 40, 700, 2)
----
[]

CREATE OR REPLACE TEMP VIEW bags (k, xs, m, s) AS VALUES (1, array(1, 2), map('a', 1, 'b', 2), named_struct('p', 1, 'q', 'x')), (2, array(), map(), named_struct('p', 1, 'q', 'x')), (3, NULL, NULL, NULL), (4, array(1, 2), map('b', 2, 'a', 1), named_struct('p', NULL, 'q', 'y'))
----
[]

CREATE OR REPLACE TEMP VIEW visits (t, n) AS VALUES (timestamp'2024-03-01 10:02:00', 1), (timestamp'2024-03-01 10:05:00', 2), (timestamp'2024-03-01 10:14:59', 4), (NULL, 8)
----
[]

SELECT k, x FROM bags LATERAL VIEW explode(xs) t AS x
----
["k: int","x: int"]
["1","1"]
["1","2"]
["4","1"]
["4","2"]

SELECT k, t.* FROM bags LATERAL VIEW OUTER posexplode(m) t
----
["k: int","pos: int","key: string","value: int"]
["1","0","a","1"]
["1","1","b","2"]
["2",null,null,null]
["3",null,null,null]
["4","0","b","2"]
["4","1","a","1"]

SELECT k, x, y FROM bags LATERAL VIEW explode(xs) a AS x LATERAL VIEW explode(sequence(1, x)) b AS y WHERE y > 1
----
["k: int","x: int","y: int"]
["1","2","2"]
["4","2","2"]

SELECT k, explode_outer(m) AS (a, b) FROM bags
----
["k: int","a: string","b: int"]
["1","a","1"]
["1","b","2"]
["2",null,null]
["3",null,null]
["4","a","1"]
["4","b","2"]

SELECT explode(xs), explode(m) FROM bags WHERE k = 1
----
["col: int","key: string","value: int"]
["1","a","1"]
["1","b","2"]
["2","a","1"]
["2","b","2"]

SELECT explode(xs) AS x, x + 1 AS y FROM bags WHERE k = 1
----
["x: int","y: int"]
["1","2"]
["2","3"]

SELECT explode(m) AS a FROM bags
----
error: UDTF_ALIAS_NUMBER_MISMATCH

SELECT explode(xs) + 1 FROM bags
----
error: UNSUPPORTED_GENERATOR

SELECT explode(explode(array(xs))) FROM bags
----
error: UNSUPPORTED_GENERATOR

SELECT CAST(explode(xs) AS STRING) FROM bags
----
error: UNSUPPORTED_GENERATOR

SELECT k FROM bags WHERE explode(xs) > 1
----
error: UNSUPPORTED_GENERATOR

SELECT k FROM bags ORDER BY explode(xs)
----
error: UNSUPPORTED_GENERATOR

SELECT explode(collect_set(k)), count(*) FROM bags
----
["col: int","count(1): bigint"]
["1","4"]
["2","4"]
["3","4"]
["4","4"]

SELECT explode(xs) AS x, count(*) OVER () AS n FROM bags ORDER BY x
----
["x: int","n: bigint"]
["1","4"]
["1","4"]
["2","4"]
["2","4"]

SELECT explode(xs) AS x, monotonically_increasing_id() AS n FROM bags
----
["x: int","n: bigint"]
["1","0"]
["1","2"]
["2","1"]
["2","3"]

SELECT DISTINCT inline(array(s)) FROM bags
----
["p: int","q: string"]
["1","x"]
[null,"y"]
[null,null]

SELECT stack(2, k, 'a', k + 1) FROM bags WHERE k = 1
----
["col0: int","col1: string"]
["1","a"]
["2",null]

SELECT k, t.* FROM bags, LATERAL explode(xs) t
----
["k: int","col: int"]
["1","1"]
["1","2"]
["4","1"]
["4","2"]

SELECT k, x FROM bags LEFT JOIN LATERAL explode(xs) t(x) ON x > 1
----
["k: int","x: int"]
["1","2"]
["2",null]
["3",null]
["4","2"]

SELECT k, key, value FROM bags, LATERAL explode_outer(m)
----
["k: int","key: string","value: int"]
["1","a","1"]
["1","b","2"]
["2",null,null]
["3",null,null]
["4","a","1"]
["4","b","2"]

SELECT * FROM explode(collection => array(1, 2)), json_tuple('{"a":1}', 'a', 'b')
----
["col: int","c0: string","c1: string"]
["1","1",null]
["2","1",null]

SELECT * FROM explode(array(1)) t(a, b)
----
error: NUM_TABLE_VALUE_ALIASES_MISMATCH

SELECT * FROM upper('a')
----
error: NOT_A_TABLE_FUNCTION

SELECT k FROM bags LATERAL VIEW upper('a') t AS x
----
error: UNSUPPORTED_GENERATOR

SELECT * FROM (SELECT dept, boss, pay FROM staff) PIVOT (sum(pay) FOR boss IN (1, 3 AS three, NULL))
----
["dept: int","1: bigint","three: bigint","null: bigint"]
["10","300",null,"500"]
["20","300",null,null]
["40",null,null,null]
[null,null,"100",null]

SELECT * FROM (SELECT dept, boss, pay FROM staff) PIVOT (count(pay), max(pay) AS top FOR boss IN (1, 9))
----
["dept: int","1_count(pay): bigint","1_top: int","9_count(pay): bigint","9_top: int"]
["10","1","300",null,null]
["20","1","300",null,null]
["40",null,null,null,null]
[null,null,null,null,null]

SELECT * FROM (SELECT dept, boss, name FROM staff) PIVOT (count(*) AS n, max(name) AS last FOR boss IN (1, 9))
----
["dept: int","1_n: bigint","1_last: string","9_n: bigint","9_last: string"]
["10","1","Bo","0",null]
["20","1","Cy","0",null]
["40","0",null,"0",null]
[null,"0",null,"0",null]

SELECT * FROM (SELECT dept, boss, pay FROM staff) PIVOT (sum(pay) FOR (dept, boss) IN ((10, 1) AS a, (20, 1)))
----
["a: bigint","{20, 1}: bigint"]
["300","300"]

SELECT * FROM (SELECT boss, pay FROM staff) PIVOT (ceil(avg(pay)) + 1 FOR boss IN ('1', 2.0))
----
["1: bigint","2.0: bigint"]
["301","701"]

SELECT * FROM (SELECT boss, pay FROM staff) PIVOT (pay FOR boss IN (1))
----
error

SELECT * FROM (SELECT boss, pay FROM staff) PIVOT (sum(pay) FOR boss IN (pay))
----
error: NON_LITERAL_PIVOT_VALUES

SELECT * FROM (SELECT boss, pay FROM staff) PIVOT (sum(pay) FOR boss IN (array(1)))
----
error: PIVOT_VALUE_DATA_TYPE_MISMATCH

SELECT * FROM (SELECT id, pay, boss FROM staff) UNPIVOT (v FOR what IN (pay, boss AS chief))
----
["id: int","what: string","v: int"]
["1","pay","500"]
["2","chief","1"]
["2","pay","300"]
["3","chief","1"]
["3","pay","300"]
["4","chief","3"]
["5","chief","3"]
["5","pay","100"]
["6","chief","2"]
["6","pay","700"]

SELECT u.* FROM (SELECT id, pay, boss FROM staff) UNPIVOT INCLUDE NULLS (v FOR what IN (PAY, boss)) AS u
----
["id: int","what: string","v: int"]
["1","PAY","500"]
["1","boss",null]
["2","PAY","300"]
["2","boss","1"]
["3","PAY","300"]
["3","boss","1"]
["4","PAY",null]
["4","boss","3"]
["5","PAY","100"]
["5","boss","3"]
["6","PAY","700"]
["6","boss","2"]

SELECT * FROM staff UNPIVOT ((a, b) FOR what IN ((id, pay) AS own, (boss, dept)))
----
["name: string","what: string","a: int","b: int"]
["Ann","boss_dept",null,"10"]
["Ann","own","1","500"]
["Bo","boss_dept","1","10"]
["Bo","own","2","300"]
["Cy","boss_dept","1","20"]
["Cy","own","3","300"]
["Di","boss_dept","3","20"]
["Di","own","4",null]
["Ed","boss_dept","3",null]
["Ed","own","5","100"]
["Flo","boss_dept","2","40"]
["Flo","own","6","700"]

SELECT * FROM staff UNPIVOT (v FOR what IN (pay, name))
----
error: UNPIVOT_VALUE_DATA_TYPE_MISMATCH

SELECT window(t, '10 minutes'), sum(n) FROM visits GROUP BY window(t, '10 minutes')
----
["window: struct<start:timestamp,end:timestamp>","sum(n): bigint"]
["{2024-03-01 10:00:00, 2024-03-01 10:10:00}","3"]
["{2024-03-01 10:10:00, 2024-03-01 10:20:00}","4"]

SELECT window.start, window.end, sum(n) FROM visits GROUP BY window(t, '10 minutes', '5 minutes') ORDER BY window.start
----
["start: timestamp","end: timestamp","sum(n): bigint"]
["2024-03-01 09:55:00","2024-03-01 10:05:00","1"]
["2024-03-01 10:00:00","2024-03-01 10:10:00","3"]
["2024-03-01 10:05:00","2024-03-01 10:15:00","6"]
["2024-03-01 10:10:00","2024-03-01 10:20:00","4"]

SELECT n, window(t, '10 minutes', '4 minutes', '1 minute') FROM visits
----
["n: int","window: struct<start:timestamp,end:timestamp>"]
["1","{2024-03-01 09:53:00, 2024-03-01 10:03:00}"]
["1","{2024-03-01 09:57:00, 2024-03-01 10:07:00}"]
["1","{2024-03-01 10:01:00, 2024-03-01 10:11:00}"]
["2","{2024-03-01 09:57:00, 2024-03-01 10:07:00}"]
["2","{2024-03-01 10:01:00, 2024-03-01 10:11:00}"]
["2","{2024-03-01 10:05:00, 2024-03-01 10:15:00}"]
["4","{2024-03-01 10:05:00, 2024-03-01 10:15:00}"]
["4","{2024-03-01 10:09:00, 2024-03-01 10:19:00}"]
["4","{2024-03-01 10:13:00, 2024-03-01 10:23:00}"]

SELECT n, window(t, '10 minutes').start AS s FROM visits
----
["n: int","s: timestamp"]
["1","2024-03-01 10:00:00"]
["2","2024-03-01 10:00:00"]
["4","2024-03-01 10:10:00"]

SELECT window_time(window), total FROM (SELECT window, sum(n) AS total FROM visits GROUP BY window(t, '1 hour', '30 minutes'))
----
["window_time(window): timestamp","total: bigint"]
["2024-03-01 10:29:59.999999","7"]
["2024-03-01 10:59:59.999999","7"]

SELECT window(t, '10 minutes'), window(t, '5 minutes') FROM visits
----
error

SELECT window(t, '1 day') FROM visits WHERE n > 100
----
["window: struct<start:timestamp,end:timestamp>"]

SELECT *, window(t, '5 minutes', '2 minutes').end AS e FROM visits WHERE n = 1
----
["t: timestamp","n: int","e: timestamp"]
["2024-03-01 10:02:00","1","2024-03-01 10:03:00"]
["2024-03-01 10:02:00","1","2024-03-01 10:05:00"]
["2024-03-01 10:02:00","1","2024-03-01 10:07:00"]

SELECT explode(xs) AS x FROM bags GROUP BY xs
----
["x: int"]
["1"]
["2"]

SELECT k, explode(xs) AS x FROM bags ORDER BY x DESC, k LIMIT 3
----
["k: int","x: int"]
["1","2"]
["4","2"]
["1","1"]

SELECT explode(array(k)) FROM bags GROUP BY 1
----
["col: int"]
["1"]
["2"]
["3"]
["4"]

SELECT explode(m) FROM bags ORDER BY value, key
----
["key: string","value: int"]
["a","1"]
["a","1"]
["b","2"]
["b","2"]

SELECT explode(m) FROM bags GROUP BY m
----
["key: string","value: int"]
["a","1"]
["b","2"]

SELECT posexplode(xs) FROM bags WHERE k = 1 QUALIFY row_number() OVER (ORDER BY k) = 1
----
["pos: int","col: int"]
["0","1"]

SELECT * FROM (SELECT dept, boss, pay FROM staff) PIVOT (sum(pay) + (SELECT 1) FOR boss IN (1))
----
["dept: int","1: bigint"]
["10","301"]
["20","301"]
["40",null]
[null,null]
