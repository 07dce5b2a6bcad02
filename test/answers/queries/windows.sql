CREATE OR REPLACE TEMP VIEW staff (id, name, dept, pay, boss) AS VALUES (1, 'Ann', 10, 500, NULL), (2, 'Bo', 10, 300, 1), (3, 'Cy', 20, 300, 1), (4, 'Di', 20, NULL, 3), (5, 'Ed', NULL, 100, 3), (6, 'Flo', 40, 700, 2)
----
[]

CREATE OR REPLACE TEMP VIEW visits (t, n) AS VALUES (timestamp'2024-03-01 10:02:00', 1), (timestamp'2024-03-01 10:05:00', 2), (timestamp'2024-03-01 10:14:59', 4), (NULL, 8)
----
[]

SELECT dept, sum(pay), sum(sum(pay)) OVER (ORDER BY dept), rank() OVER (ORDER BY count(*) DESC, dept) FROM staff GROUP BY dept
----
["dept: int","sum(pay): bigint","sum(sum(pay)) OVER (ORDER BY dept ASC NULLS FIRST RANGE BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): bigint","RANK() OVER (ORDER BY count(1) DESC NULLS LAST, dept ASC NULLS FIRST ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): int"]
["10","800","900","1"]
["20","300","1200","2"]
["40","700","1900","4"]
[null,"100","100","3"]

SELECT sum(count(*)) OVER () FROM staff
----
["sum(count(1)) OVER (ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING): bigint"]
["6"]

SELECT dept, sum(pay) OVER () FROM staff GROUP BY dept
----
error: MISSING_AGGREGATION

SELECT id, sum(pay) OVER w, lag(pay) OVER w, lead(pay, 2, 0) OVER w FROM staff WINDOW w AS (PARTITION BY dept ORDER BY id)
----
["id: int","sum(pay) OVER (PARTITION BY dept ORDER BY id ASC NULLS FIRST RANGE BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): bigint","lag(pay, 1, NULL) OVER (PARTITION BY dept ORDER BY id ASC NULLS FIRST ROWS BETWEEN -1 FOLLOWING AND -1 FOLLOWING): int","lead(pay, 2, 0) OVER (PARTITION BY dept ORDER BY id ASC NULLS FIRST ROWS BETWEEN 2 FOLLOWING AND 2 FOLLOWING): int"]
["1","500",null,"0"]
["2","800","500","0"]
["3","300",null,"0"]
["4","300","300","0"]
["5","100",null,"0"]
["6","700",null,"0"]

SELECT id, sum(pay) OVER (ORDER BY id ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING), count(*) OVER (ORDER BY pay DESC RANGE 200 PRECEDING) FROM staff
----
["id: int","sum(pay) OVER (ORDER BY id ASC NULLS FIRST ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING): bigint","count(1) OVER (ORDER BY pay DESC NULLS LAST RANGE BETWEEN 200 PRECEDING AND CURRENT ROW): bigint"]
["1","800","2"]
["2","1100","3"]
["3","600","3"]
["4","400","1"]
["5","800","3"]
["6","800","1"]

SELECT id, count(*) OVER (ORDER BY pay RANGE BETWEEN 0.5 PRECEDING AND 200.5 FOLLOWING) AS n FROM staff
----
["id: int","n: bigint"]
["1","2"]
["2","3"]
["3","3"]
["4","1"]
["5","3"]
["6","1"]

SELECT id, count(*) OVER (ORDER BY tinyint(id) RANGE BETWEEN 300 PRECEDING AND CURRENT ROW) AS n FROM staff
----
["id: int","n: bigint"]
["1","1"]
["2","2"]
["3","3"]
["4","4"]
["5","5"]
["6","6"]

SELECT n, sum(n) OVER (ORDER BY t RANGE BETWEEN INTERVAL 5 MINUTES PRECEDING AND CURRENT ROW) FROM visits
----
["n: int","sum(n) OVER (ORDER BY t ASC NULLS FIRST RANGE BETWEEN INTERVAL '05' MINUTE PRECEDING AND CURRENT ROW): bigint"]
["1","1"]
["2","3"]
["4","4"]
["8","8"]

SELECT DISTINCT dept, max(pay) OVER (PARTITION BY dept) AS top FROM staff
----
["dept: int","top: int"]
["10","500"]
["20","300"]
["40","700"]
[null,"100"]

SELECT * FROM (SELECT id, dept, rank() OVER (PARTITION BY dept ORDER BY pay DESC) AS r FROM staff) WHERE r = 1 AND id > 1 AND dept < 40
----
["id: int","dept: int","r: int"]
["3","20","1"]

SELECT id, sum(rank() OVER (ORDER BY id)) OVER (ORDER BY id) AS n FROM staff
----
["id: int","n: bigint"]
["1","1"]
["2","3"]
["3","6"]
["4","10"]
["5","15"]
["6","21"]

SELECT id, row_number() OVER (ORDER BY (SELECT 1)) > 0 AS n, row_number() OVER (PARTITION BY 1 ORDER BY NULL, id) AS m FROM staff
----
["id: int","n: boolean","m: int"]
["1","true","1"]
["2","true","2"]
["3","true","3"]
["4","true","4"]
["5","true","5"]
["6","true","6"]

SELECT id, row_number() OVER (ORDER BY rand(2)) AS n FROM staff
----
["id: int","n: int"]
["1","5"]
["2","1"]
["3","4"]
["4","3"]
["5","6"]
["6","2"]

SELECT id FROM staff QUALIFY row_number() OVER (PARTITION BY dept ORDER BY id) = 1
----
["id: int"]
["1"]
["3"]
["5"]
["6"]

SELECT dept, rank() OVER (ORDER BY sum(pay)) AS r FROM staff GROUP BY dept QUALIFY r < 3
----
["dept: int","r: int"]
["20","2"]
[null,"1"]

SELECT id FROM staff QUALIFY id = 1
----
error: QUALIFY_REQUIRES_WINDOW_FUNCTION

SELECT dept, count(*) OVER () AS n FROM staff GROUP BY dept HAVING count(*) > 1
----
["dept: int","n: bigint"]
["10","2"]
["20","2"]

SELECT id FROM staff WHERE rank() OVER (ORDER BY id) = 1
----
error: WINDOW_FUNCTION_NOT_ALLOWED_IN_CLAUSE

SELECT dept FROM staff GROUP BY dept HAVING rank() OVER (ORDER BY dept) = 1
----
error: WINDOW_FUNCTION_NOT_ALLOWED_IN_CLAUSE

SELECT sum(rank() OVER (ORDER BY id)) FROM staff
----
error

SELECT rank() FROM staff
----
error: WINDOW_FUNCTION_WITHOUT_OVER_CLAUSE

SELECT rank() OVER () FROM staff
----
error: WINDOW_FUNCTION_FRAME_NOT_ORDERED

SELECT abs(id) OVER () FROM staff
----
error: UNSUPPORTED_EXPR_FOR_WINDOW

SELECT abs(sum(id)) OVER () FROM staff
----
error: UNSUPPORTED_EXPR_FOR_WINDOW

SELECT count(DISTINCT id) OVER () FROM staff
----
error: DISTINCT_WINDOW_FUNCTION_UNSUPPORTED

SELECT sum(id) OVER nothing FROM staff
----
error: MISSING_WINDOW_SPECIFICATION

SELECT rank() OVER (ORDER BY id ROWS 1 PRECEDING) FROM staff
----
error

SELECT sum(id) OVER (ORDER BY name RANGE 1 PRECEDING) FROM staff
----
error: DATATYPE_MISMATCH

SELECT sum(id) OVER (ORDER BY id ROWS BETWEEN 1 FOLLOWING AND 1 PRECEDING) FROM staff
----
error: DATATYPE_MISMATCH

SELECT sum(id) OVER (ORDER BY id ROWS BETWEEN 1 FOLLOWING AND CURRENT ROW) FROM staff
----
["sum(id) OVER (ORDER BY id ASC NULLS FIRST ROWS BETWEEN 1 FOLLOWING AND CURRENT ROW): bigint"]
[null]
[null]
[null]
[null]
[null]
[null]

SELECT id, sum(pay) FILTER (WHERE id > 1) OVER (ORDER BY id) AS n FROM staff
----
["id: int","n: bigint"]
["1",null]
["2","300"]
["3","600"]
["4","600"]
["5","700"]
["6","1400"]
