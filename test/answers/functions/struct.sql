SELECT struct(a, 1, b AS c), named_struct('x', a, 'y', struct(b)), struct(), struct(a).a, named_struct('X', a).x FROM VALUES (1, 'p'), (NULL, NULL) t(a, b)
----
["struct(a, 1, b AS c): struct<a:int,col2:int,c:string>","named_struct(x, a, y, struct(b)): struct<x:int,y:struct<b:string>>","struct(): struct<>","struct(a).a: int","named_struct(X, a).x: int"]
["{1, 1, p}","{1, {p}}","{}","1","1"]
["{null, 1, null}","{null, {null}}","{}",null,null]

SELECT s.x, s.y.z, s['x'], array(s, NULL).y FROM VALUES (named_struct('x', 1, 'y', named_struct('z', 'deep'))), (named_struct('x', 2, 'y', NULL)), (NULL) t(s)
----
["x: int","z: string","s.x: int","array(s, NULL).y: array<struct<z:string>>"]
["1","deep","1","[{deep}, null]"]
["2",null,"2","[null, null]"]
[null,null,null,"[null, null]"]

SELECT named_struct('a')
----
error: WRONG_NUM_ARGS

SELECT named_struct(1, 2)
----
error: DATATYPE_MISMATCH

SELECT named_struct('a', 1).b
----
error: FIELD_NOT_FOUND

SELECT named_struct('a', 1, 'A', 2).a
----
error: AMBIGUOUS_REFERENCE_TO_FIELDS

SELECT struct(1)[0]
----
error: INVALID_EXTRACT_FIELD_TYPE

SELECT 1[0]
----
error: INVALID_EXTRACT_BASE_FIELD_TYPE
