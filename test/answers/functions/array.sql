SELECT a[0], a[n], get(a, -1), element_at(a, n), try_element_at(a, -1), size(a), cardinality(b), array_size(a) FROM VALUES (array(3, 1, NULL, 3), array(3, 4), 3), (array(), array(NULL), 1), (NULL, array(1), -1), (array(5), NULL, NULL), (array(2, 7), array(7, NULL, 2), -4) t(a, b, n)
----
["a[0]: int","a[n]: int","get(a, -1): int","element_at(a, n): int","try_element_at(a, -1): int","size(a): int","cardinality(b): int","array_size(a): int"]
["2",null,null,null,"7","2","3","2"]
["3","3",null,null,"3","4","2","4"]
["5",null,null,null,"5","1","-1","1"]
[null,null,null,null,null,"-1","1",null]
[null,null,null,null,null,"0","1","0"]

SELECT array_contains(a, n), array_position(a, n), array_remove(a, n), array_min(a), array_max(a), arrays_overlap(a, b) FROM VALUES (array(3, 1, NULL, 3), array(3, 4), 3), (array(), array(NULL), 1), (NULL, array(1), -1), (array(5), NULL, NULL), (array(2, 7), array(7, NULL, 2), -4) t(a, b, n)
----
["array_contains(a, n): boolean","array_position(a, n): bigint","array_remove(a, n): array<int>","array_min(a): int","array_max(a): int","arrays_overlap(a, b): boolean"]
["false","0","[2, 7]","2","7","true"]
["false","0","[]",null,null,"false"]
["true","1","[1, null]","1","3","true"]
[null,null,null,"5","5",null]
[null,null,null,null,null,null]

SELECT array_distinct(a), array_union(a, b), array_intersect(a, b), array_except(a, b), array_except(array(1, 2, 3), a) FROM VALUES (array(3, 1, NULL, 3), array(3, 4), 3), (array(), array(NULL), 1), (NULL, array(1), -1), (array(5), NULL, NULL), (array(2, 7), array(7, NULL, 2), -4) t(a, b, n)
----
["array_distinct(a): array<int>","array_union(a, b): array<int>","array_intersect(a, b): array<int>","array_except(a, b): array<int>","array_except(array(1, 2, 3), a): array<int>"]
["[2, 7]","[2, 7, null]","[2, 7]","[]","[1, 3]"]
["[3, 1, null]","[3, 1, null, 4]","[3]","[1, null]","[2]"]
["[5]",null,null,null,"[1, 2, 3]"]
["[]","[null]","[]","[]","[1, 2, 3]"]
[null,null,null,null,null]

SELECT array_append(a, n), array_prepend(a, 0.5D), array_insert(a, n, 9), array_insert(array(1), n, n), array_compact(a), slice(a, n, 2), reverse(a) FROM VALUES (array(3, 1, NULL, 3), array(3, 4), 3), (array(), array(NULL), 1), (NULL, array(1), -1), (array(5), NULL, NULL), (array(2, 7), array(7, NULL, 2), -4) t(a, b, n)
----
["array_append(a, n): array<int>","array_prepend(a, 0.5): array<double>","array_insert(a, n, 9): array<int>","array_insert(array(1), n, n): array<int>","array_compact(a): array<int>","slice(a, n, 2): array<int>","reverse(a): array<int>"]
["[1]","[0.5]","[9]","[1, 1]","[]","[]","[]"]
["[2, 7, -4]","[0.5, 2.0, 7.0]","[9, null, 2, 7]","[-4, null, null, 1]","[2, 7]","[]","[7, 2]"]
["[3, 1, null, 3, 3]","[0.5, 3.0, 1.0, null, 3.0]","[3, 1, 9, null, 3]","[1, null, 3]","[3, 1, 3]","[null, 3]","[3, null, 1, 3]"]
["[5, null]","[0.5, 5.0]",null,null,"[5]",null,"[5]"]
[null,null,null,"[1, -1]",null,null,null]

SELECT concat(a, b), concat(a, array('x')), flatten(array(a, b)), arrays_zip(a, b, array(1)), array_repeat(a, n), array(n, 1.5, NULL) FROM VALUES (array(3, 1, NULL, 3), array(3, 4), 3), (array(), array(NULL), 1), (NULL, array(1), -1), (array(5), NULL, NULL), (array(2, 7), array(7, NULL, 2), -4) t(a, b, n)
----
["concat(a, b): array<int>","concat(a, array(x)): array<string>","flatten(array(a, b)): array<int>","arrays_zip(a, b, array(1)): array<struct<a:int,b:int,2:int>>","array_repeat(a, n): array<array<int>>","array(n, 1.5, NULL): array<decimal(11,1)>"]
["[2, 7, 7, null, 2]","[2, 7, x]","[2, 7, 7, null, 2]","[{2, 7, 1}, {7, null, null}, {null, 2, null}]","[]","[-4.0, 1.5, null]"]
["[3, 1, null, 3, 3, 4]","[3, 1, null, 3, x]","[3, 1, null, 3, 3, 4]","[{3, 3, 1}, {1, 4, null}, {null, null, null}, {3, null, null}]","[[3, 1, null, 3], [3, 1, null, 3], [3, 1, null, 3]]","[3.0, 1.5, null]"]
["[null]","[x]","[null]","[{null, null, 1}]","[[]]","[1.0, 1.5, null]"]
[null,"[5, x]",null,null,null,"[null, 1.5, null]"]
[null,null,null,null,"[]","[-1.0, 1.5, null]"]

SELECT sort_array(a), sort_array(a, false), array_sort(a) AS s, array_join(a, '-'), array_join(a, '-', '?'), array_join(a, '-', NULL), sort_array(shuffle(a)) AS r FROM VALUES (array(3, 1, NULL, 3), array(3, 4), 3), (array(), array(NULL), 1), (NULL, array(1), -1), (array(5), NULL, NULL), (array(2, 7), array(7, NULL, 2), -4) t(a, b, n)
----
["sort_array(a, true): array<int>","sort_array(a, false): array<int>","s: array<int>","array_join(a, -): string","array_join(a, -, ?): string","array_join(a, -, NULL): string","r: array<int>"]
["[2, 7]","[7, 2]","[2, 7]","2-7","2-7",null,"[2, 7]"]
["[5]","[5]","[5]","5","5",null,"[5]"]
["[]","[]","[]","","",null,"[]"]
["[null, 1, 3, 3]","[3, 3, 1, null]","[1, 3, 3, null]","3-1-3","3-1-?-3",null,"[null, 1, 3, 3]"]
[null,null,null,null,null,null,null]

SELECT array_distinct(a), sort_array(a), array_max(a), array_min(a), array_contains(a, double('NaN')), array_position(a, -0.0D), array_remove(a, 0.0D) FROM VALUES (array(double('NaN'), 0.0D, double('inf'), -0.0D, double('NaN'), NULL)) t(a)
----
["array_distinct(a): array<double>","sort_array(a, true): array<double>","array_max(a): double","array_min(a): double","array_contains(a, NaN): boolean","array_position(a, -0.0): bigint","array_remove(a, 0.0): array<double>"]
["[NaN, 0.0, Infinity, null]","[null, 0.0, -0.0, Infinity, NaN, NaN]","NaN","0.0","true","2","[NaN, Infinity, NaN, null]"]

SELECT array_distinct(a), sort_array(a), array_max(a), array_contains(a, array(1, NULL)), flatten(a) FROM VALUES (array(array(1, NULL), array(1), array(), array(1, NULL), array(0, 5))), (array(array(1), NULL)) t(a)
----
["array_distinct(a): array<array<int>>","sort_array(a, true): array<array<int>>","array_max(a): array<int>","array_contains(a, array(1, NULL)): boolean","flatten(a): array<int>"]
["[[1, null], [1], [], [0, 5]]","[[], [0, 5], [1], [1, null], [1, null]]","[1, null]","true","[1, null, 1, 1, null, 0, 5]"]
["[[1], null]","[null, [1]]","[1]",null,null]

SELECT array_distinct(a), sort_array(a, false), a.x, array_union(a, a) FROM VALUES (array(named_struct('x', 'é', 'y', 1), NULL, named_struct('x', 'a long string of text', 'y', NULL), named_struct('x', 'é', 'y', 1))) t(a)
----
["array_distinct(a): array<struct<x:string,y:int>>","sort_array(a, false): array<struct<x:string,y:int>>","x: array<string>","array_union(a, a): array<struct<x:string,y:int>>"]
["[{é, 1}, null, {a long string of text, null}]","[{é, 1}, {é, 1}, {a long string of text, null}, null]","[é, null, a long string of text, é]","[{é, 1}, null, {a long string of text, null}]"]

SELECT array(), array(NULL), array(1, 'a'), arrays_zip(), array_distinct(array(NULL, NULL)), sort_array(array(NULL, NULL)), array_max(array()), slice(NULL, 1, 1), size(NULL), array_repeat(NULL, 2), array_union(array(), array(1)), array()[0]
----
["array(): array<void>","array(NULL): array<void>","array(1, a): array<string>","arrays_zip(): array<struct<>>","array_distinct(array(NULL, NULL)): array<void>","sort_array(array(NULL, NULL), true): array<void>","array_max(array()): void","slice(NULL, 1, 1): array<void>","size(NULL): int","array_repeat(NULL, 2): array<void>","array_union(array(), array(1)): array<int>","array()[0]: void"]
["[]","[null]","[1, a]","[]","[null]","[null, null]",null,null,"-1","[null, null]","[1]",null]

SELECT shuffle(array(1, 2, 3, 4, 5, 6, 7, 8), 3), shuffle(array('a', 'b', 'c'), 3000000000)
----
["shuffle(array(1, 2, 3, 4, 5, 6, 7, 8)): array<int>","shuffle(array(a, b, c)): array<string>"]
["[4, 1, 8, 6, 2, 7, 5, 3]","[b, a, c]"]

SELECT sequence(a, b), sequence(a, b, (b - a) div 2) AS halves FROM VALUES (1, 5), (3, -2), (4, 4), (NULL, 1) t(a, b)
----
["sequence(a, b): array<int>","halves: array<bigint>"]
["[1, 2, 3, 4, 5]","[1, 3, 5]"]
["[3, 2, 1, 0, -1, -2]","[3, 1, -1]"]
["[4]","[4]"]
[null,null]

SELECT sequence(126Y, 127Y), sequence(9223372036854775806, 9223372036854775807), sequence(DATE'2020-01-31', DATE'2020-05-01', INTERVAL 1 MONTH) a, sequence(DATE'2020-01-03', DATE'2020-01-01') b, sequence(DATE'2020-01-01', DATE'2020-01-05', INTERVAL 36 HOUR) c, sequence(TIMESTAMP_NTZ'2020-01-01 00:00:00', TIMESTAMP_NTZ'2020-03-01 00:00:00', make_interval(0, 1, 0, 0, 1)) d
----
["sequence(126, 127): array<tinyint>","sequence(9223372036854775806, 9223372036854775807): array<bigint>","a: array<date>","b: array<date>","c: array<date>","d: array<timestamp_ntz>"]
["[126, 127]","[9223372036854775806, 9223372036854775807]","[2020-01-31, 2020-02-29, 2020-03-31, 2020-04-30]","[2020-01-03, 2020-01-02, 2020-01-01]","[2020-01-01, 2020-01-02, 2020-01-04]","[2020-01-01 00:00:00, 2020-02-01 01:00:00]"]

SELECT array(1, array(1))
----
error: DATATYPE_MISMATCH

SELECT array(1)['0']
----
error: DATATYPE_MISMATCH

SELECT element_at(array(1), 0)
----
error: INVALID_INDEX_OF_ZERO

SELECT element_at(array(1), 1L)
----
error: DATATYPE_MISMATCH

SELECT array_contains(array(1), NULL)
----
error: DATATYPE_MISMATCH

SELECT array_contains(array(1), '1')
----
error: DATATYPE_MISMATCH

SELECT array_union(array(1), array(1.5))
----
error: DATATYPE_MISMATCH

SELECT array_insert(array(1), 0, 1)
----
error: INVALID_INDEX_OF_ZERO

SELECT slice(array(1), 0, 1)
----
error: INVALID_PARAMETER_VALUE

SELECT slice(array(1), 1, -1)
----
error: INVALID_PARAMETER_VALUE

SELECT concat(array(1), 'a')
----
error: DATATYPE_MISMATCH

SELECT flatten(array(1))
----
error: DATATYPE_MISMATCH

SELECT sort_array(array(map(1, 1)))
----
error: DATATYPE_MISMATCH

SELECT sequence(1.0, 2.0)
----
error: DATATYPE_MISMATCH

SELECT sequence(1, 3000000000)
----
error: COLLECTION_SIZE_LIMIT_EXCEEDED

SELECT size(1)
----
error: DATATYPE_MISMATCH

SET spark.sql.ansi.enabled=true
----
["key: string","value: string"]
["spark.sql.ansi.enabled","true"]

SELECT size(CAST(NULL AS ARRAY<INT>)), get(array(1), 1), try_element_at(array(1), 2)
----
["size(NULL): int","get(array(1), 1): int","try_element_at(array(1), 2): int"]
[null,null,null]

SELECT array(1)[1]
----
error: INVALID_ARRAY_INDEX

SELECT element_at(array(1), -2)
----
error: INVALID_ARRAY_INDEX_IN_ELEMENT_AT
