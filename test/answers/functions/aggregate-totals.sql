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

SELECT k, count(*), count(i), count(i, s), count(DISTINCT s), count(DISTINCT i, s), count_if(b), count(NULL) FROM stock GROUP BY k
----
["k: string","count(1): bigint","count(i): bigint","count(i, s): bigint","count(DISTINCT s): bigint","count(DISTINCT i, s): bigint","count_if(b): bigint","count(NULL): bigint"]
["a","4","3","3","3","3","2","0"]
["b","2","2","1","1","1","2","0"]
["c","1","0","0","0","0","0","0"]

SELECT count(*), count(i), count(i, s), count(DISTINCT s), count(DISTINCT i, s), count_if(b), count(NULL) FROM stock WHERE id > 9
----
["count(1): bigint","count(i): bigint","count(i, s): bigint","count(DISTINCT s): bigint","count(DISTINCT i, s): bigint","count_if(b): bigint","count(NULL): bigint"]
["0","0","0","0","0","0","0"]

SELECT k, sum(i), sum(d), sum(f), sum(s), sum(NULL), sum(float(f)), sum(tinyint(i)), try_sum(d) FROM stock GROUP BY k
----
["k: string","sum(i): bigint","sum(d): decimal(13,2)","sum(f): double","sum(s): double","sum(NULL): double","sum(f): double","sum(i): bigint","try_sum(d): decimal(13,2)"]
["a","25","16.26","18.200000000000003",null,null,"18.199999667704105","25","16.26"]
["b","12","-2.22","-2.5999999999999996",null,null,"-2.599999964237213","12","-2.22"]
["c",null,null,null,null,null,null,null,null]

SELECT k, sum(DISTINCT i) FROM stock GROUP BY k
----
["k: string","sum(DISTINCT i): bigint"]
["a","21"]
["b","12"]
["c",null]

SELECT sum(i), sum(d), sum(f), sum(s), sum(NULL), sum(DISTINCT i), sum(float(f)), sum(tinyint(i)), try_sum(d) FROM stock WHERE id > 9
----
["sum(i): bigint","sum(d): decimal(13,2)","sum(f): double","sum(s): double","sum(NULL): double","sum(DISTINCT i): bigint","sum(f): double","sum(i): bigint","try_sum(d): decimal(13,2)"]
[null,null,null,null,null,null,null,null,null]

SELECT k, avg(i), mean(d), avg(f), try_avg(i), avg(string(i)), avg(timestamp(day)) FROM stock GROUP BY k
----
["k: string","avg(i): double","mean(d): decimal(7,6)","avg(f): double","try_avg(i): double","avg(i): double","avg(day): double"]
["a","8.333333333333334","4.065000","4.550000000000001","8.333333333333334","8.333333333333334","1.6149456E9"]
["b","6.0","-2.220000","-1.2999999999999998","6.0","6.0","1.617192E9"]
["c",null,null,null,null,null,null]

SELECT k, avg(DISTINCT d) FROM stock GROUP BY k
----
["k: string","avg(DISTINCT d): decimal(7,6)"]
["a","2.920000"]
["b","-2.220000"]
["c",null]

SELECT avg(i), mean(d), avg(f), avg(DISTINCT d), try_avg(i), avg(string(i)), avg(timestamp(day)) FROM stock WHERE id > 9
----
["avg(i): double","mean(d): decimal(7,6)","avg(f): double","avg(DISTINCT d): decimal(7,6)","try_avg(i): double","avg(i): double","avg(day): double"]
[null,null,null,null,null,null,null]

SELECT k, sum(make_ym_interval(0, i)), avg(make_ym_interval(0, i)), sum(make_dt_interval(i)), avg(make_dt_interval(0, 0, 0, d)) FROM stock GROUP BY k
----
["k: string","sum(make_ym_interval(0, i)): interval year to month","avg(make_ym_interval(0, i)): interval year to month","sum(make_dt_interval(i, 0, 0, 0.000000)): interval day to second","avg(make_dt_interval(0, 0, 0, d)): interval day to second"]
["a","INTERVAL '2-1' YEAR TO MONTH","INTERVAL '0-8' YEAR TO MONTH","INTERVAL '25 00:00:00' DAY TO SECOND","INTERVAL '0 00:00:04.065' DAY TO SECOND"]
["b","INTERVAL '1-0' YEAR TO MONTH","INTERVAL '0-6' YEAR TO MONTH","INTERVAL '12 00:00:00' DAY TO SECOND","INTERVAL '-0 00:00:02.22' DAY TO SECOND"]
["c",null,null,null,null]

SELECT sum(make_ym_interval(0, i)), avg(make_ym_interval(0, i)), sum(make_dt_interval(i)), avg(make_dt_interval(0, 0, 0, d)) FROM stock WHERE id > 9
----
["sum(make_ym_interval(0, i)): interval year to month","avg(make_ym_interval(0, i)): interval year to month","sum(make_dt_interval(i, 0, 0, 0.000000)): interval day to second","avg(make_dt_interval(0, 0, 0, d)): interval day to second"]
[null,null,null,null]

SELECT k, bool_and(b), every(b), bool_or(b), some(NOT b), bit_and(i), bit_or(tinyint(i)), bit_xor(bigint(i)), bit_xor(DISTINCT i) FROM stock GROUP BY k
----
["k: string","bool_and(b): boolean","every(b): boolean","bool_or(b): boolean","some((NOT b)): boolean","bit_and(i): int","bit_or(i): tinyint","bit_xor(i): bigint","bit_xor(DISTINCT i): int"]
["a","false","false","true","true","0","21","17","21"]
["b","true","true","true","false","21","-9","-30","-30"]
["c",null,null,null,null,null,null,null,null]

SELECT bool_and(b), every(b), bool_or(b), some(NOT b), bit_and(i), bit_or(tinyint(i)), bit_xor(bigint(i)), bit_xor(DISTINCT i) FROM stock WHERE id > 9
----
["bool_and(b): boolean","every(b): boolean","bool_or(b): boolean","some((NOT b)): boolean","bit_and(i): int","bit_or(i): tinyint","bit_xor(i): bigint","bit_xor(DISTINCT i): int"]
[null,null,null,null,null,null,null,null]

SELECT k, count(*) FILTER (WHERE b), sum(DISTINCT i) FILTER (WHERE b), first(s) FILTER (WHERE id > 3) FROM stock GROUP BY k
----
["k: string","count(1) FILTER (WHERE b): bigint","sum(DISTINCT i) FILTER (WHERE b): bigint","first(s) FILTER (WHERE (id > 3)): string"]
["a","2","21",""]
["b","2","12","fig"]
["c","0",null,null]

SELECT count(*) FILTER (WHERE b), max(s) FILTER (WHERE id < 3), median(f) FILTER (WHERE i > 0) FROM stock
----
["count(1) FILTER (WHERE b): bigint","max(s) FILTER (WHERE (id < 3)): string","median(f) FILTER (WHERE (i > 0)): double"]
["4","pear","3.0999999999999996"]

SELECT hex(substr(bitmap_construct_agg(id * 2), 1, 3)), hex(substr(bitmap_or_agg(binary(s)), 1, 5)), hex(substr(bitmap_and_agg(binary(k)), 1, 2)) FROM stock
----
["hex(substr(bitmap_construct_agg((id * 2)), 1, 3)): string","hex(substr(bitmap_or_agg(s), 1, 5)): string","hex(substr(bitmap_and_agg(k), 1, 2)): string"]
["545500","776D6F736D","6000"]

SELECT bitmap_construct_agg(i) FROM stock
----
error: INVALID_BITMAP_POSITION

SELECT sum(l), try_sum(l), avg(l), sum(d), try_sum(d), avg(d), try_avg(d) FROM VALUES (9223372036854775807, 9e37BD), (1, 9e37BD) AS t(l, d)
----
["sum(l): bigint","try_sum(l): bigint","avg(l): double","sum(d): decimal(38,0)","try_sum(d): decimal(38,0)","avg(d): decimal(38,4)","try_avg(d): decimal(38,4)"]
["-9223372036854775808",null,"4.6116860184273879E18",null,null,null,null]

SELECT avg(d), sum(d), avg(-d) FROM VALUES (CAST(1 AS DECIMAL(38, 36))), (0), (1) AS t(d)
----
["avg(d): decimal(38,32)","sum(d): decimal(38,28)","avg((- d)): decimal(38,32)"]
["0.66666666666666666666666666666667","2.0000000000000000000000000000","-0.66666666666666666666666666666667"]

SELECT sum(m) FROM VALUES (INTERVAL 2147483647 MONTH), (INTERVAL 1 MONTH) AS t(m)
----
error: INTERVAL_ARITHMETIC_OVERFLOW

SELECT try_sum(m), try_avg(m) FROM VALUES (INTERVAL 2147483647 MONTH), (INTERVAL 1 MONTH) AS t(m)
----
["try_sum(m): interval month","try_avg(m): interval year to month"]
[null,null]

SELECT sum(b) FROM stock
----
error: DATATYPE_MISMATCH

SELECT bit_or(f) FROM stock
----
error: DATATYPE_MISMATCH

SELECT bool_or(i) FROM stock
----
error: DATATYPE_MISMATCH

SET spark.sql.ansi.enabled=true
----
["key: string","value: string"]
["spark.sql.ansi.enabled","true"]

SELECT sum(1 / (id - 1)) FILTER (WHERE id > 1) FROM stock
----
["sum((1 / (id - 1))) FILTER (WHERE (id > 1)): double"]
["2.4499999999999997"]

SELECT sum(l) FROM VALUES (9223372036854775807, 9e37BD), (1, 9e37BD) AS t(l, d)
----
error: ARITHMETIC_OVERFLOW

SELECT sum(d) FROM VALUES (9223372036854775807, 9e37BD), (1, 9e37BD) AS t(l, d)
----
error: ARITHMETIC_OVERFLOW

SELECT avg(d) FROM VALUES (9e37BD) AS t(d)
----
error: NUMERIC_VALUE_OUT_OF_RANGE

SELECT try_sum(l), try_sum(d), try_avg(d) FROM VALUES (9223372036854775807, 9e37BD), (1, 9e37BD) AS t(l, d)
----
["try_sum(l): bigint","try_sum(d): decimal(38,0)","try_avg(d): decimal(38,4)"]
[null,null,null]

SELECT sum(s) FROM stock
----
error: CAST_INVALID_INPUT

SET spark.sql.ansi.enabled=false
----
["key: string","value: string"]
["spark.sql.ansi.enabled","false"]

SELECT k, vector_sum(array(float(f), float(i))) AS a, vector_avg(array(float(f), 1F)) AS b FROM stock GROUP BY k
----
["k: string","a: array<float>","b: array<float>"]
["a","[15.5, 25.0]","[4.55, 1.0]"]
["b","[-2.6, 12.0]","[-1.3, 1.0]"]
["c",null,null]

SELECT vector_sum(array_repeat(1F, id)) FROM stock
----
error: VECTOR_DIMENSION_MISMATCH

SELECT min(id), max(id), max(CAST(id AS decimal(38,4))), min(string(id)), max(double(id)) FROM range(300000)
----
["min(id): bigint","max(id): bigint","max(CAST(id AS DECIMAL(38,4))): decimal(38,4)","min(id): string","max(id): double"]
["0","299999","299999.0000","0","299999.0"]
