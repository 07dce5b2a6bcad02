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

SELECT k, stddev(f), std(i), stddev_pop(d), variance(f), var_pop(f), skewness(f), kurtosis(f) FROM stock GROUP BY k
----
["k: string","stddev(f): double","std(i): double","stddev_pop(d): double","variance(f): double","var_pop(f): double","skewness(f): double","kurtosis(f): double"]
["a","4.193248541803041","7.505553499465136","3.4628636993101534","17.583333333333332","13.1875","0.3107911601710626","-1.2405936614182083"]
["b","2.8284271247461903","21.213203435596427","0.0","8.0","4.0","0.0","-2.0"]
["c",null,null,null,null,null,null,null]

SELECT k, var_samp(DISTINCT i) FROM stock GROUP BY k
----
["k: string","var_samp(DISTINCT i): double"]
["a","84.5"]
["b","450.0"]
["c",null]

SELECT stddev(f), std(i), stddev_pop(d), variance(f), var_pop(f), var_samp(DISTINCT i), skewness(f), kurtosis(f) FROM stock WHERE id > 9
----
["stddev(f): double","std(i): double","stddev_pop(d): double","variance(f): double","var_pop(f): double","var_samp(DISTINCT i): double","skewness(f): double","kurtosis(f): double"]
[null,null,null,null,null,null,null,null]

SELECT k, corr(f, id), covar_pop(f, i), covar_samp(d, f), corr(1, f) FROM stock GROUP BY k
----
["k: string","corr(f, id): double","covar_pop(f, i): double","covar_samp(d, f): double","corr(1, f): double"]
["a","0.5979050162740475","1.4444444444444446","-4.086333333333334",null]
["b","1.0000000000000002","30.0",null,null]
["c",null,null,null,null]

SELECT corr(f, id), covar_pop(f, i), covar_samp(d, f), corr(1, f) FROM stock WHERE id > 9
----
["corr(f, id): double","covar_pop(f, i): double","covar_samp(d, f): double","corr(1, f): double"]
[null,null,null,null]

SELECT k, regr_count(i, f), regr_avgx(i, d), regr_avgy(i, d), regr_sxx(i, f), regr_syy(i, f), regr_sxy(i, f), regr_slope(d, f), regr_intercept(d, f), regr_r2(d, f) FROM stock GROUP BY k
----
["k: string","regr_count(i, f): bigint","regr_avgx(i, d): decimal(7,6)","regr_avgy(i, d): double","regr_sxx(i, f): double","regr_syy(i, f): double","regr_sxy(i, f): double","regr_slope(d, f): double","regr_intercept(d, f): double","regr_r2(d, f): double"]
["a","3","2.920000","8.333333333333334","48.186666666666675","112.66666666666669","4.3333333333333295","-0.2323981042654028","5.122411374407582","0.05939595086050185"]
["b","2","-2.220000","21.0","8.0","450.0","59.99999999999999",null,null,null]
["c","0",null,null,null,null,null,null,null,null]

SELECT regr_count(i, f), regr_avgx(i, d), regr_avgy(i, d), regr_sxx(i, f), regr_syy(i, f), regr_sxy(i, f), regr_slope(d, f), regr_intercept(d, f), regr_r2(d, f) FROM stock WHERE id > 9
----
["regr_count(i, f): bigint","regr_avgx(i, d): decimal(7,6)","regr_avgy(i, d): double","regr_sxx(i, f): double","regr_syy(i, f): double","regr_sxy(i, f): double","regr_slope(d, f): double","regr_intercept(d, f): double","regr_r2(d, f): double"]
["0",null,null,null,null,null,null,null,null]

SELECT k, median(i), median(d), percentile(f, 0.3), percentile(f, array(0, 0.1, 0.5, 0.75, 1)), percentile(i, 0.4, id - 1), median(DISTINCT i), median(make_dt_interval(i)), median(make_ym_interval(0, i)) FROM stock GROUP BY k
----
["k: string","median(i): double","median(d): double","percentile(f, 0.3, 1): double","percentile(f, array(0, 0.1, 0.5, 0.75, 1), 1): array<double>","percentile(i, 0.4, (id - 1)): double","median(DISTINCT i): double","median(make_dt_interval(i, 0, 0, 0.000000)): interval day to second","median(make_ym_interval(0, i)): interval year to month"]
["a","4.0","4.375","2.44","[0.1, 0.8800000000000001, 4.1, 6.6, 9.9]","17.0","10.5","INTERVAL '4 00:00:00' DAY TO SECOND","INTERVAL '0-4' YEAR TO MONTH"]
["b","6.0","-2.22","-2.0999999999999996","[-3.3, -2.9, -1.2999999999999998, -0.2999999999999998, 0.7]","21.0","6.0","INTERVAL '6 00:00:00' DAY TO SECOND","INTERVAL '0-6' YEAR TO MONTH"]
["c",null,null,null,null,null,null,null,null]

SELECT median(i), median(d), percentile(f, 0.3), percentile(f, array(0, 0.1, 0.5, 0.75, 1)), percentile(i, 0.4, id - 1), median(DISTINCT i), median(make_dt_interval(i)), median(make_ym_interval(0, i)) FROM stock WHERE id > 9
----
["median(i): double","median(d): double","percentile(f, 0.3, 1): double","percentile(f, array(0, 0.1, 0.5, 0.75, 1), 1): array<double>","percentile(i, 0.4, (id - 1)): double","median(DISTINCT i): double","median(make_dt_interval(i, 0, 0, 0.000000)): interval day to second","median(make_ym_interval(0, i)): interval year to month"]
[null,null,null,null,null,null,null,null]

SELECT k, percentile_cont(0.2) WITHIN GROUP (ORDER BY f DESC), percentile_disc(0.5) WITHIN GROUP (ORDER BY f), percentile_disc(0.25) WITHIN GROUP (ORDER BY f DESC), percentile_disc(0) WITHIN GROUP (ORDER BY i) FROM stock GROUP BY k
----
["k: string","percentile_cont(0.2) WITHIN GROUP (ORDER BY f DESC): double","percentile_disc(0.5) WITHIN GROUP (ORDER BY f): double","percentile_disc(0.25) WITHIN GROUP (ORDER BY f DESC): double","percentile_disc(0) WITHIN GROUP (ORDER BY i): double"]
["a","7.26","2.7","9.9","4.0"]
["b","-0.10000000000000009","-3.3","0.7","-9.0"]
["c",null,null,null,null]

SELECT percentile_cont(0.2) WITHIN GROUP (ORDER BY f DESC), percentile_disc(0.5) WITHIN GROUP (ORDER BY f), percentile_disc(0.25) WITHIN GROUP (ORDER BY f DESC), percentile_disc(0) WITHIN GROUP (ORDER BY i) FROM stock WHERE id > 9
----
["percentile_cont(0.2) WITHIN GROUP (ORDER BY f DESC): double","percentile_disc(0.5) WITHIN GROUP (ORDER BY f): double","percentile_disc(0.25) WITHIN GROUP (ORDER BY f DESC): double","percentile_disc(0) WITHIN GROUP (ORDER BY i): double"]
[null,null,null,null]

SELECT k, percentile_approx(i, 0.5), double(approx_percentile(d, 0.9)), approx_percentile(i, array(0.9, 0.1), 100), percentile_approx(day, 0.5), percentile_approx(float(f), 0.7, 2147483647), percentile_approx(f, 0.5, 1) FROM stock GROUP BY k
----
["k: string","percentile_approx(i, 0.5, 10000): int","approx_percentile(d, 0.9, 10000): double","approx_percentile(i, array(0.9, 0.1), 100): array<int>","percentile_approx(day, 0.5, 10000): date","percentile_approx(f, 0.7, 2147483647): float","percentile_approx(f, 0.5, 1): double"]
["a","4","7.5","[17, 4]","2021-03-02","5.5","0.1"]
["b","-9","-2.22","[21, -9]","2021-03-02","0.7","-3.3"]
["c",null,null,null,null,null,null]

SELECT percentile_approx(i, 0.5), approx_percentile(d, array(0.9, 0.1), 100), percentile_approx(day, 0.5), percentile_approx(float(f), 0.7, 2147483647), percentile_approx(f, 0.5, 1) FROM stock WHERE id > 9
----
["percentile_approx(i, 0.5, 10000): int","approx_percentile(d, array(0.9, 0.1), 100): array<decimal(3,2)>","percentile_approx(day, 0.5, 10000): date","percentile_approx(f, 0.7, 2147483647): float","percentile_approx(f, 0.5, 1): double"]
[null,null,null,null,null]

SELECT k, approx_count_distinct(s), approx_count_distinct(i, 0.01), histogram_numeric(f, 2), histogram_numeric(i, 5), histogram_numeric(day, 2) FROM stock GROUP BY k
----
["k: string","approx_count_distinct(s): bigint","approx_count_distinct(i): bigint","histogram_numeric(f, 2): array<struct<x:double,y:double>>","histogram_numeric(i, 5): array<struct<x:int,y:double>>","histogram_numeric(day, 2): array<struct<x:date,y:double>>"]
["a","3","2","[{2.7666666666666666, 3.0}, {9.9, 1.0}]","[{4, 2.0}, {17, 1.0}]","[{2021-03-01, 2.0}, {2021-03-09, 2.0}]"]
["b","1","2","[{-3.3, 1.0}, {0.7, 1.0}]","[{-9, 1.0}, {21, 1.0}]","[{2021-03-02, 1.0}, {2021-04-30, 1.0}]"]
["c","0","0",null,null,null]

SELECT approx_count_distinct(s), approx_count_distinct(i, 0.01), histogram_numeric(f, 2), histogram_numeric(i, 5), histogram_numeric(day, 2) FROM stock WHERE id > 9
----
["approx_count_distinct(s): bigint","approx_count_distinct(i): bigint","histogram_numeric(f, 2): array<struct<x:double,y:double>>","histogram_numeric(i, 5): array<struct<x:int,y:double>>","histogram_numeric(day, 2): array<struct<x:date,y:double>>"]
["0","0",null,null,null]

SELECT regr_r2(1, f), regr_r2(f, 1), regr_slope(f, 1), regr_slope(1, f), regr_intercept(f, 1), skewness(1), kurtosis(1) FROM stock
----
["regr_r2(1, f): double","regr_r2(f, 1): double","regr_slope(f, 1): double","regr_slope(1, f): double","regr_intercept(f, 1): double","skewness(1): double","kurtosis(1): double"]
["1.0",null,null,"0.0",null,null,null]

SELECT median(x), percentile(x, 1), percentile_approx(x, array(0, 0.5, 1)), stddev(x) FROM VALUES (double('NaN')), (1), (double('-inf')) AS t(x)
----
["median(x): double","percentile(x, 1, 1): double","percentile_approx(x, array(0, 0.5, 1), 10000): array<double>","stddev(x): double"]
["1.0","NaN","[-Infinity, 1.0, NaN]","NaN"]

SELECT percentile_approx(9223372036854775807, 0.5), percentile(id, array()) FROM stock
----
["percentile_approx(9223372036854775807, 0.5, 10000): bigint","percentile(id, array(), 1): array<double>"]
["9223372036854775807",null]

SELECT percentile_approx(id * 7919 % 100003, array(0.01, 0.25, 0.5, 0.99)), percentile_approx(id * 31 % 1009, 0.3, 20) FROM range(0, 60000, 1, 1)
----
["percentile_approx(((id * 7919) % 100003), array(0.01, 0.25, 0.5, 0.99), 10000): array<bigint>","percentile_approx(((id * 31) % 1009), 0.3, 20): bigint"]
["[988, 24998, 49996, 98993]","263"]

SELECT approx_count_distinct(id % 300), approx_count_distinct(string(id % 1000)), approx_count_distinct(id), approx_count_distinct(id / 3, 0.01) FROM range(20000)
----
["approx_count_distinct((id % 300)): bigint","approx_count_distinct((id % 1000)): bigint","approx_count_distinct(id): bigint","approx_count_distinct((id / 3)): bigint"]
["296","1034","19522","19874"]

SELECT histogram_numeric(double(id), 4) FROM range(0, 50, 1, 1)
----
["histogram_numeric(id, 4): array<struct<x:double,y:double>>"]
["[{5.0, 11.0}, {18.999999999999996, 17.0}, {35.5, 16.0}, {46.5, 6.0}]"]

SELECT percentile(i, 1.5) FROM stock
----
error: DATATYPE_MISMATCH

SELECT percentile(i, f) FROM stock
----
error: DATATYPE_MISMATCH

SELECT percentile(f, 0.5, i) FROM stock
----
error: NEGATIVE_VALUES_IN_FREQUENCY_EXPRESSION

SELECT percentile_approx(i, 0.5, 0) FROM stock
----
error: DATATYPE_MISMATCH

SELECT percentile_cont(0.5) FROM stock
----
error: INVALID_WITHIN_GROUP_EXPRESSION

SELECT approx_count_distinct(i, 0.5) FROM stock
----
error: FAILED_FUNCTION_CALL

SELECT k, percentile(x, array(0.25, 0.5)), corr(x, 1), corr(1, x), regr_r2(x, 1), regr_r2(1, x), regr_slope(x, 1) FROM VALUES (1, double('-inf')), (1, 2), (2, 2), (2, double('inf')), (3, -1.7e308), (3, 1.7e308), (4, double('NaN')), (4, 0) AS t(k, x) GROUP BY k
----
["k: int","percentile(x, array(0.25, 0.5), 1): array<double>","corr(x, 1): double","corr(1, x): double","regr_r2(x, 1): double","regr_r2(1, x): double","regr_slope(x, 1): double"]
["1","[NaN, NaN]",null,null,null,"1.0",null]
["2","[Infinity, Infinity]",null,null,null,"1.0",null]
["3","[Infinity, Infinity]",null,null,null,"1.0",null]
["4","[NaN, NaN]",null,null,null,"1.0",null]

SELECT corr(x, x), regr_r2(x, x) FROM VALUES (1e-100), (3e-100) AS t(x)
----
["corr(x, x): double","regr_r2(x, x): double"]
[null,null]
