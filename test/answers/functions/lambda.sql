SELECT transform(a, x -> x * n), transform(a, (x, i) -> i) i, transform(a, x -> 'c') c, transform(a, x -> if(x > 8, x + n, x - 1)) f, transform(a, x -> transform(b, y -> x + y + n)) nested FROM VALUES (array(3, 1, NULL, 2), array(10, 20), 2), (array(), array(1), 0), (NULL, array(), 1), (array(5, 4, 9, 8, 7, 1, 4), NULL, NULL) t(a, b, n)
----
["transform(a, lambdafunction((namedlambdavariable() * n), namedlambdavariable())): array<int>","i: array<int>","c: array<string>","f: array<int>","nested: array<array<int>>"]
["[6, 2, null, 4]","[0, 1, 2, 3]","[c, c, c, c]","[2, 0, null, 1]","[[15, 25], [13, 23], [null, null], [14, 24]]"]
["[]","[]","[]","[]","[]"]
["[null, null, null, null, null, null, null]","[0, 1, 2, 3, 4, 5, 6]","[c, c, c, c, c, c, c]","[4, 3, null, 7, 6, 0, 3]","[null, null, null, null, null, null, null]"]
[null,null,null,null,null]

SELECT filter(a, x -> x > n) f, filter(a, (x, i) -> i % 2 = 0) e, exists(a, x -> x > 3) x, exists(a, x -> x = n) y, forall(a, x -> x > 0) p, forall(a, x -> x > 1) q, zip_with(a, b, (x, y) -> coalesce(x, 0) + y) z FROM VALUES (array(3, 1, NULL, 2), array(10, 20), 2), (array(), array(1), 0), (NULL, array(), 1), (array(5, 4, 9, 8, 7, 1, 4), NULL, NULL) t(a, b, n)
----
["f: array<int>","e: array<int>","x: boolean","y: boolean","p: boolean","q: boolean","z: array<int>"]
["[3]","[3, null]",null,"true",null,"false","[13, 21, null, null]"]
["[]","[5, 9, 7, 4]","true",null,"true","false",null]
["[]","[]","false","false","true","true","[1]"]
[null,null,null,null,null,null,null]

SELECT aggregate(a, n, (s, x) -> s + coalesce(x, 0)), reduce(a, '', (s, x) -> concat(s, coalesce(x, '_')), s -> length(s) + n) r, aggregate(a, named_struct('n', 0, 'top', 0), (s, x) -> struct(s.n + 1, greatest(s.top, x))) s, aggregate(a, b, (s, x) -> array_prepend(s, x)) l FROM VALUES (array(3, 1, NULL, 2), array(10, 20), 2), (array(), array(1), 0), (NULL, array(), 1), (array(5, 4, 9, 8, 7, 1, 4), NULL, NULL) t(a, b, n)
----
["aggregate(a, n, lambdafunction((namedlambdavariable() + coalesce(namedlambdavariable(), 0)), namedlambdavariable(), namedlambdavariable()), lambdafunction(namedlambdavariable(), namedlambdavariable())): int","r: int","s: struct<n:int,top:int>","l: array<int>"]
["0","0","{0, 0}","[1]"]
["8","6","{4, 3}","[2, null, 1, 3, 10, 20]"]
[null,null,"{7, 9}",null]
[null,null,null,null]

SELECT array_sort(array_compact(a), (x, y) -> y - x) d, array_sort(array_compact(a), (x, y) -> x % 2 - y % 2) stable FROM VALUES (array(3, 1, NULL, 2), array(10, 20), 2), (array(), array(1), 0), (NULL, array(), 1), (array(5, 4, 9, 8, 7, 1, 4), NULL, NULL) t(a, b, n)
----
["d: array<int>","stable: array<int>"]
["[3, 2, 1]","[2, 3, 1]"]
["[9, 8, 7, 5, 4, 4, 1]","[4, 8, 4, 5, 9, 7, 1]"]
["[]","[]"]
[null,null]

SELECT map_filter(m, (k, v) -> v > n) f, transform_keys(m, (k, v) -> concat(k, n)) k, transform_values(m, (k, v) -> array(v, n)) v, map_zip_with(m, o, (k, x, y) -> concat_ws('/', k, x, y)) z FROM VALUES (map('a', 1, 'b', NULL, 'c', 3), map('c', 30, 'd', 40), 1), (map(), map('x', 1), 2), (NULL, map(), 3) t(m, o, n)
----
["f: map<string,int>","k: map<string,int>","v: map<string,array<int>>","z: map<string,string>"]
["{c -> 3}","{a1 -> 1, b1 -> null, c1 -> 3}","{a -> [1, 1], b -> [null, 1], c -> [3, 1]}","{a -> a/1, b -> b, c -> c/3/30, d -> d/40}"]
["{}","{}","{}","{x -> x/1}"]
[null,null,null,null]

SELECT sum(aggregate(a, 0L, (s, x) -> s * 3 % 1000 + x)) folded, count_if(array_sort(a, (x, y) -> x - y) = sort_array(a)) sorted FROM (SELECT transform(sequence(0, int(id % 23)), x -> int((x * 7919 + id) % 31)) a FROM range(9000))
----
["folded: bigint","sorted: bigint"]
["4217385","9000"]

SELECT filter(array(1), x -> 1)
----
error: DATATYPE_MISMATCH

SELECT transform(1, x -> x)
----
error: DATATYPE_MISMATCH

SELECT transform(array(1), (a, b, c) -> a)
----
error: INVALID_LAMBDA_FUNCTION_CALL

SELECT aggregate(array(1.5), 0, (s, x) -> s + x)
----
error: DATATYPE_MISMATCH

SELECT array_sort(array(2, 1), (x, y) -> 1L)
----
error: DATATYPE_MISMATCH

SELECT transform_keys(map(1, 1, 2, 2), (k, v) -> 0)
----
error: DUPLICATED_MAP_KEY

SELECT transform_keys(map(1, 1), (k, v) -> NULL)
----
error: NULL_MAP_KEY

SET spark.sql.ansi.enabled=true
----
["key: string","value: string"]
["spark.sql.ansi.enabled","true"]

SELECT transform(if(n = 0, NULL, a), x -> 6 div x) q FROM VALUES (array(0), 0), (array(2, 3), 1) t(a, n)
----
["q: array<bigint>"]
["[3, 2]"]
[null]
