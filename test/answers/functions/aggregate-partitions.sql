-- Enough rows for several partial states to merge.
CREATE OR REPLACE TEMP VIEW many AS
SELECT id, if(id % 11 = 0, NULL, id * id % 10007) AS x, concat('item number ', id % 5003) AS s FROM range(0, 300000, 1, 1)
----
[]

SELECT count(x), sum(x), avg(decimal(x)), min(s), max(x), first(x, true), last(s), max_by(s, id), round(stddev(x), 6), round(kurtosis(x), 6), round(skewness(x), 6), round(corr(x, id), 6), median(x), mode(x, true), bit_xor(x), size(collect_set(s)), hash(collect_list(x)), approx_count_distinct(x % 200), percentile_approx(x, 0.37, 10000000) FROM many
----
["count(x): bigint","sum(x): bigint","avg(x): decimal(14,4)","min(s): string","max(x): bigint","first(x): bigint","last(s): string","max_by(s, id): string","round(stddev(x), 6): double","round(kurtosis(x), 6): double","round(skewness(x), 6): double","round(corr(x, id), 6): double","median(x): double","mode() WITHIN GROUP (ORDER BY x DESC): bigint","bit_xor(x): bigint","size(collect_set(s)): int","hash(collect_list(x)): int","approx_count_distinct((x % 200)): bigint","percentile_approx(x, 0.37, 10000000): bigint"]
["272727","1343616981","4926.6005","item number 0","10002","1","item number 4822","item number 4822","2887.71069","-1.199275","0.023623","3.51E-4","4920.0","3","11011","5003","-559363101","195","3623"]

SELECT count(DISTINCT x), count(DISTINCT s), sum(DISTINCT x) FROM many
----
["count(DISTINCT x): bigint","count(DISTINCT s): bigint","sum(DISTINCT x): bigint"]
["5004","5003","24647241"]

SELECT id % 3 AS k, count(x), sum(x), avg(decimal(x)), min(s), max(x), first(x, true), last(s), max_by(s, id), round(stddev(x), 6), round(kurtosis(x), 6), round(skewness(x), 6), round(corr(x, id), 6), median(x), mode(x, true), bit_xor(x), size(collect_set(s)), hash(collect_list(x)), approx_count_distinct(x % 200), percentile_approx(x, 0.37, 10000000) FROM many GROUP BY k
----
["k: bigint","count(x): bigint","sum(x): bigint","avg(x): decimal(14,4)","min(s): string","max(x): bigint","first(x): bigint","last(s): string","max_by(s, id): string","round(stddev(x), 6): double","round(kurtosis(x), 6): double","round(skewness(x), 6): double","round(corr(x, id), 6): double","median(x): double","mode() WITHIN GROUP (ORDER BY x DESC): bigint","bit_xor(x): bigint","size(collect_set(s)): int","hash(collect_list(x)): int","approx_count_distinct((x % 200)): bigint","percentile_approx(x, 0.37, 10000000): bigint"]
["0","90909","447779430","4925.5787","item number 0","10002","9","item number 4820","item number 4820","2887.958003","-1.199224","0.024468","-2.91E-4","4917.0","3","4068","5003","-1567828612","195","3617"]
["1","90909","447934305","4927.2823","item number 0","10002","1","item number 4821","item number 4821","2887.469034","-1.19926","0.023109","-3.18E-4","4920.0","9","9103","5003","-1229951330","195","3623"]
["2","90909","447903246","4926.9406","item number 0","10002","4","item number 4822","item number 4822","2887.736495","-1.199339","0.02329","0.001662","4920.0","4","1896","5003","-1628346558","195","3623"]

SELECT id % 3 AS k, count(DISTINCT x), count(DISTINCT s), sum(DISTINCT x) FROM many GROUP BY k
----
["k: bigint","count(DISTINCT x): bigint","count(DISTINCT s): bigint","sum(DISTINCT x): bigint"]
["0","5004","5003","24647241"]
["1","5004","5003","24647241"]
["2","5004","5003","24647241"]

SELECT count(*), sum(a), sum(hash(b)), sum(c), sum(hash(d)) FROM (SELECT sum(x) a, max(s) b, count(DISTINCT x) c, sort_array(collect_list(x)) d FROM many GROUP BY id % 140001)
----
["count(1): bigint","sum(a): bigint","sum(hash(b)): bigint","sum(c): bigint","sum(hash(d)): bigint"]
["140001","1343616981","1481676710597","272712","-1311332865667"]
