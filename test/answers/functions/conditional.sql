SELECT CASE WHEN x < 0 THEN 'negative' WHEN x = 0 THEN 'zero' END, CASE x WHEN 3 THEN 1.5 WHEN 0 THEN x ELSE -1 END, if(x > 0, array(x), NULL), if(x > 0, true, x < -1), if(NULL, 1, x) FROM VALUES (-2), (0), (3), (NULL) t(x)
----
["CASE WHEN (x < 0) THEN negative WHEN (x = 0) THEN zero END: string","CASE WHEN (x = 3) THEN 1.5 WHEN (x = 0) THEN x ELSE -1 END: decimal(11,1)","(IF((x > 0), array(x), NULL)): array<int>","(IF((x > 0), true, (x < -1))): boolean","(IF(NULL, 1, x)): int"]
["negative","-1.0",null,"true","-2"]
["zero","0.0",null,"false","0"]
[null,"-1.0",null,null,null]
[null,"1.5","[3]","true","3"]

SELECT coalesce(a, b, 0), nvl(a, b), ifnull(b, 'none'), nvl2(a, b, -1), nullif(a, b), nullifzero(a), zeroifnull(b), coalesce(NULL, NULL) FROM VALUES (1, 1L), (0, NULL), (NULL, 3L), (NULL, NULL) t(a, b)
----
["coalesce(a, b, 0): bigint","nvl(a, b): bigint","ifnull(b, none): string","nvl2(a, b, -1): bigint","nullif(a, b): int","nullifzero(a): int","zeroifnull(b): bigint","coalesce(NULL, NULL): void"]
["0","0","none",null,"0",null,"0",null]
["0",null,"none","-1",null,null,"0",null]
["1","1","1","1",null,"1","1",null]
["3","3","3","-1",null,null,"3",null]

SELECT isnan(a), nanvl(a, b), nanvl(float(a), NULL), greatest(a, b), least(a, b, 5), greatest(string(a), 'M') FROM VALUES (double('nan'), 1), (2D, NULL), (NULL, 7), (NULL, NULL) t(a, b)
----
["isnan(a): boolean","nanvl(a, b): double","nanvl(a, NULL): float","greatest(a, b): double","least(a, b, 5): double","greatest(a, M): string"]
["false","2.0","2.0","2.0","2.0","M"]
["false",null,null,"7.0","5.0","M"]
["false",null,null,null,"5.0","M"]
["true","1.0",null,"NaN","1.0","NaN"]

SELECT greatest(array(1, 2), array(1, 3)), least(DATE'2020-01-01', TIMESTAMP'2019-01-01'), least(1.25, 2)
----
["greatest(array(1, 2), array(1, 3)): array<int>","least(DATE '2020-01-01', TIMESTAMP '2019-01-01 00:00:00'): timestamp","least(1.25, 2): decimal(12,2)"]
["[1, 3]","2019-01-01 00:00:00","1.25"]

SELECT assert_true(x > 0), if(x > 0, x, raise_error('unreachable')) FROM VALUES (1), (2) t(x)
----
["assert_true((x > 0), '(x > 0)' is not true!): void","(IF((x > 0), x, raise_error(USER_RAISED_EXCEPTION, map(errorMessage, unreachable)))): int"]
[null,"1"]
[null,"2"]

SELECT assert_true(x > 1, 'too small') FROM VALUES (1), (2) t(x)
----
error: USER_RAISED_EXCEPTION

SELECT raise_error('stop')
----
error: USER_RAISED_EXCEPTION

SELECT if(1, 2, 3)
----
error: DATATYPE_MISMATCH

SELECT CASE WHEN true THEN 1 ELSE array(1) END
----
error: DATATYPE_MISMATCH

SELECT greatest(map(1, 1), map(1, 2))
----
error: DATATYPE_MISMATCH

SET spark.sql.ansi.enabled=true
----
["key: string","value: string"]
["spark.sql.ansi.enabled","true"]

SELECT CASE WHEN x = 0 THEN -1 WHEN 8 / x > 2 THEN 8 div x END, coalesce(nullif(x, 2), 1 / (x - 8)) FROM VALUES (0), (2), (8), (NULL) t(x)
----
["CASE WHEN (x = 0) THEN -1 WHEN ((8 / x) > 2) THEN (8 div x) END: bigint","coalesce(nullif(x, 2), (1 / (x - 8))): double"]
["-1","0.0"]
["4","-0.16666666666666666"]
[null,"8.0"]
[null,null]

SELECT sum(CASE WHEN id % 7 = 0 THEN NULL WHEN id % 100 = 1 THEN 1000 div (id % 7) ELSE id END) AS total, count(DISTINCT coalesce(nullif(string(id % 5), '2'), string(id))) AS texts, count_if(id % 11 IN (1, 3, 5, 7) OR 10 / (id % 11 - 1) > 2) AS matches FROM range(20000)
----
["total: bigint","texts: bigint","matches: bigint"]
["169784263","4004","10909"]

SELECT transform(array(0, 1, 2, 3, 4), x -> if(x = 1, 10 div x, -x)) AS changed
----
["changed: array<bigint>"]
["[0, 10, -2, -3, -4]"]
