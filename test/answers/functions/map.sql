SELECT m[k], m.b, element_at(m, k), try_element_at(m, 'c'), map_contains_key(m, k), size(m), map_keys(m), map_values(m), map_entries(m) FROM VALUES (map('a', 1, 'b', NULL), 'a'), (map(), 'b'), (NULL, 'a'), (map('c', 3), NULL) t(m, k)
----
["m[k]: int","b: int","element_at(m, k): int","try_element_at(m, c): int","map_contains_key(m, k): boolean","size(m): int","map_keys(m): array<string>","map_values(m): array<int>","map_entries(m): array<struct<key:string,value:int>>"]
["1",null,"1",null,"true","2","[a, b]","[1, null]","[{a, 1}, {b, null}]"]
[null,null,null,"3",null,"1","[c]","[3]","[{c, 3}]"]
[null,null,null,null,"false","0","[]","[]","[]"]
[null,null,null,null,null,"-1",null,null,null]

SELECT map_concat(m, map('z', 0.5)), map_from_entries(map_entries(m)), map_from_arrays(map_keys(m), map_values(m)), map(1, m, 2L, NULL) FROM VALUES (map('a', 1, 'b', NULL), 'a'), (map(), 'b'), (NULL, 'a'), (map('c', 3), NULL) t(m, k)
----
["map_concat(m, map(z, 0.5)): map<string,decimal(11,1)>","map_from_entries(map_entries(m)): map<string,int>","map_from_arrays(map_keys(m), map_values(m)): map<string,int>","map(1, m, 2, NULL): map<bigint,map<string,int>>"]
["{a -> 1.0, b -> null, z -> 0.5}","{a -> 1, b -> null}","{a -> 1, b -> null}","{1 -> {a -> 1, b -> null}, 2 -> null}"]
["{c -> 3.0, z -> 0.5}","{c -> 3}","{c -> 3}","{1 -> {c -> 3}, 2 -> null}"]
["{z -> 0.5}","{}","{}","{1 -> {}, 2 -> null}"]
[null,null,null,"{1 -> null, 2 -> null}"]

SELECT map(), map_concat(), map_keys(NULL), map(-0.0D, 1)[0.0D], map(double('NaN'), 1)[double('NaN')], map(array(1), 2)[array(1)], map(1, 2)['1'], map_from_entries(array(struct(1, 2), NULL))
----
["map(): map<void,void>","map_concat(): map<string,string>","map_keys(NULL): array<void>","map(-0.0, 1)[0.0]: int","map(NaN, 1)[NaN]: int","map(array(1), 2)[array(1)]: int","map(1, 2)[1]: int","map_from_entries(array(struct(1, 2), NULL)): map<int,int>"]
["{}","{}",null,"1","1","2","2",null]

SELECT str_to_map(s), str_to_map(s, '[,;]', d) FROM VALUES ('a:1,b:2:3;c', ':'), ('', ':'), ('k=v', '='), (NULL, ':'), ('a:', NULL) t(s, d)
----
["str_to_map(s, ,, :): map<string,string>","str_to_map(s, [,;], d): map<string,string>"]
["{ -> null}","{ -> null}"]
["{a -> 1, b -> 2:3;c}","{a -> 1, b -> 2:3, c -> null}"]
["{a -> }",null]
["{k=v -> null}","{k -> v}"]
[null,null]

SELECT map(1)
----
error: WRONG_NUM_ARGS

SELECT map(NULL, 1)
----
error: NULL_MAP_KEY

SELECT map(1, 1, 1, 2)
----
error: DUPLICATED_MAP_KEY

SELECT map(0.0D, 1, -0.0D, 2)
----
error: DUPLICATED_MAP_KEY

SELECT map(map(1, 1), 1)
----
error: DATATYPE_MISMATCH

SELECT map(1, 1, array(1), 1)
----
error: DATATYPE_MISMATCH

SELECT map_concat(map(1, 1), map(1, 2))
----
error: DUPLICATED_MAP_KEY

SELECT map_concat(map(1, 1), NULL)
----
error: DATATYPE_MISMATCH

SELECT map_from_arrays(array(1), array(1, 2))
----
error

SELECT element_at(map(1, 2), '1')
----
error: DATATYPE_MISMATCH

SELECT map_contains_key(map(1, 2), NULL)
----
error: DATATYPE_MISMATCH

SELECT str_to_map('a,a')
----
error: DUPLICATED_MAP_KEY

SET spark.sql.mapKeyDedupPolicy=LAST_WIN
----
["key: string","value: string"]
["spark.sql.mapKeyDedupPolicy","LAST_WIN"]

SELECT map(1, 'a', 2, 'b', 1, 'c'), map_concat(map(1, 1, 2, 2), map(1, 3)), str_to_map('a:1,a:2'), transform_keys(map(1, 1, 2, 2), (k, v) -> 0) AS t
----
["map(1, a, 2, b, 1, c): map<int,string>","map_concat(map(1, 1, 2, 2), map(1, 3)): map<int,int>","str_to_map(a:1,a:2, ,, :): map<string,string>","t: map<int,int>"]
["{1 -> c, 2 -> b}","{1 -> 3, 2 -> 2}","{a -> 2}","{0 -> 2}"]
