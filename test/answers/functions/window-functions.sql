CREATE OR REPLACE TEMP VIEW stock AS SELECT /*+ COALESCE(1) */ * FROM VALUES
  (1, 'a', 4, 1.25, 0.1D, 'pear', true, DATE'2021-03-01'),
  (2, 'a', NULL, 7.50, 2.7D, 'a name of over twelve bytes', false, DATE'2021-03-02'),
  (3, 'b', -9, NULL, -3.3D, NULL, true, DATE'2021-03-02'),
  (4, 'a', 4, 0.01, 9.9D, '', NULL, DATE'2021-03-09'),
  (5, 'c', NULL, NULL, NULL, NULL, NULL, NULL),
  (6, 'b', 21, -2.22, 0.7D, 'fig', true, DATE'2021-04-30'),
  (7, 'a', 17, 7.50, 5.5D, 'pear', true, DATE'2021-03-10')
  AS t(id, k, i, d, f, s, b, day)
----
[]

SELECT id, row_number() OVER w, ntile(3) OVER w, lag(i) OVER w, lead(s, 2, 'none') OVER w, nth_value(i, 2) IGNORE NULLS OVER w FROM stock WINDOW w AS (PARTITION BY k ORDER BY id)
----
["id: int","row_number() OVER (PARTITION BY k ORDER BY id ASC NULLS FIRST ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): int","ntile(3) OVER (PARTITION BY k ORDER BY id ASC NULLS FIRST ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): int","lag(i, 1, NULL) OVER (PARTITION BY k ORDER BY id ASC NULLS FIRST ROWS BETWEEN -1 FOLLOWING AND -1 FOLLOWING): int","lead(s, 2, none) OVER (PARTITION BY k ORDER BY id ASC NULLS FIRST ROWS BETWEEN 2 FOLLOWING AND 2 FOLLOWING): string","nth_value(i, 2) ignore nulls OVER (PARTITION BY k ORDER BY id ASC NULLS FIRST RANGE BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): int"]
["1","1","1",null,"",null]
["2","2","1","4","pear",null]
["3","1","1",null,"none",null]
["4","3","2",null,"none","4"]
["5","1","1",null,"none",null]
["6","2","2","-9","none","21"]
["7","4","3","4","none","4"]

SELECT id, rank() OVER w, dense_rank() OVER w, percent_rank() OVER w, cume_dist() OVER w FROM stock WINDOW w AS (ORDER BY i DESC)
----
["id: int","RANK() OVER (ORDER BY i DESC NULLS LAST ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): int","DENSE_RANK() OVER (ORDER BY i DESC NULLS LAST ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): int","PERCENT_RANK() OVER (ORDER BY i DESC NULLS LAST ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): double","cume_dist() OVER (ORDER BY i DESC NULLS LAST RANGE BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): double"]
["1","3","3","0.3333333333333333","0.5714285714285714"]
["2","6","5","0.8333333333333334","1.0"]
["3","5","4","0.6666666666666666","0.7142857142857143"]
["4","3","3","0.3333333333333333","0.5714285714285714"]
["5","6","5","0.8333333333333334","1.0"]
["6","1","1","0.0","0.14285714285714285"]
["7","2","2","0.16666666666666666","0.2857142857142857"]

SELECT id, rank() OVER w a, percent_rank() OVER w b, cume_dist() OVER w c FROM stock WINDOW w AS (PARTITION BY array(b) ORDER BY struct(d))
----
["id: int","a: int","b: double","c: double"]
["1","3","0.6666666666666666","0.75"]
["2","1","0.0","1.0"]
["3","1","0.0","0.25"]
["4","2","1.0","1.0"]
["5","1","0.0","0.5"]
["6","2","0.3333333333333333","0.5"]
["7","4","1.0","1.0"]

SELECT id, lag(i, 1, id) IGNORE NULLS OVER w a, lead(i, 2) IGNORE NULLS OVER w b, lag(i, 0, 5) OVER w c, lag(i, -1) OVER w d, lead(array(i), 2147483647, array(0)) OVER w e, lag(map(id, s)) OVER w f, ntile(9) OVER w g FROM stock WINDOW w AS (ORDER BY id)
----
["id: int","a: int","b: int","c: int","d: int","e: array<int>","f: map<int,string>","g: int"]
["1","1","4","4",null,"[0]",null,"1"]
["2","4","4",null,"-9","[0]","{1 -> pear}","2"]
["3","4","21","-9","4","[0]","{2 -> a name of over twelve bytes}","3"]
["4","-9","17","4",null,"[0]","{3 -> null}","4"]
["5","4","17",null,"21","[0]","{4 -> }","5"]
["6","4",null,"21","17","[0]","{5 -> null}","6"]
["7","21",null,"17",null,"[0]","{6 -> fig}","7"]

SELECT id, counter_diff(abs(i)) OVER w a, counter_diff(abs(d)) OVER w b, counter_diff(id, timestamp(day)) OVER (ORDER BY day, id) c FROM stock WINDOW w AS (PARTITION BY k ORDER BY id)
----
["id: int","a: int","b: decimal(3,2)","c: int"]
["1",null,null,null]
["2",null,"6.25",null]
["3",null,null,"1"]
["4","0",null,null]
["5",null,null,null]
["6","12",null,null]
["7","13","7.49",null]

SELECT x, dense_rank() OVER (ORDER BY x) a, count(*) OVER (PARTITION BY x) b FROM VALUES (double('NaN')), (-0.0D), (0.0D), (double('NaN')), (NULL), (1) AS t(x)
----
["x: double","a: int","b: bigint"]
["-0.0","2","2"]
["0.0","2","2"]
["1.0","3","1"]
["NaN","4","2"]
["NaN","4","2"]
[null,"1","1"]

SELECT counter_diff(i) OVER w FROM stock WINDOW w AS (PARTITION BY k ORDER BY id)
----
error: COUNTER_DIFF_NEGATIVE_COUNTER_VALUE

SELECT ntile(0) OVER w FROM stock WINDOW w AS (PARTITION BY k ORDER BY id)
----
error: DATATYPE_MISMATCH

SELECT lag(i, id) OVER w FROM stock WINDOW w AS (PARTITION BY k ORDER BY id)
----
error: DATATYPE_MISMATCH

SELECT nth_value(i, 0) OVER w FROM stock WINDOW w AS (PARTITION BY k ORDER BY id)
----
error: DATATYPE_MISMATCH
