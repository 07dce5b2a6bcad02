SELECT id, explode(a) FROM VALUES (1, array('a', NULL), map('k', 1, 'l', NULL), array(named_struct('x', 1, 'y', 'p'), NULL)), (2, array(), map(), array()), (3, NULL, NULL, NULL) t(id, a, m, s)
----
["id: int","col: string"]
["1","a"]
["1",null]

SELECT id, explode_outer(m) FROM VALUES (1, array('a', NULL), map('k', 1, 'l', NULL), array(named_struct('x', 1, 'y', 'p'), NULL)), (2, array(), map(), array()), (3, NULL, NULL, NULL) t(id, a, m, s)
----
["id: int","key: string","value: int"]
["1","k","1"]
["1","l",null]
["2",null,null]
["3",null,null]

SELECT id, posexplode(m) FROM VALUES (1, array('a', NULL), map('k', 1, 'l', NULL), array(named_struct('x', 1, 'y', 'p'), NULL)), (2, array(), map(), array()), (3, NULL, NULL, NULL) t(id, a, m, s)
----
["id: int","pos: int","key: string","value: int"]
["1","0","k","1"]
["1","1","l",null]

SELECT id, posexplode_outer(a) FROM VALUES (1, array('a', NULL), map('k', 1, 'l', NULL), array(named_struct('x', 1, 'y', 'p'), NULL)), (2, array(), map(), array()), (3, NULL, NULL, NULL) t(id, a, m, s)
----
["id: int","pos: int","col: string"]
["1","0","a"]
["1","1",null]
["2",null,null]
["3",null,null]

SELECT id, inline(s) FROM VALUES (1, array('a', NULL), map('k', 1, 'l', NULL), array(named_struct('x', 1, 'y', 'p'), NULL)), (2, array(), map(), array()), (3, NULL, NULL, NULL) t(id, a, m, s)
----
["id: int","x: int","y: string"]
["1","1","p"]
["1",null,null]

SELECT id, inline_outer(s) FROM VALUES (1, array('a', NULL), map('k', 1, 'l', NULL), array(named_struct('x', 1, 'y', 'p'), NULL)), (2, array(), map(), array()), (3, NULL, NULL, NULL) t(id, a, m, s)
----
["id: int","x: int","y: string"]
["1","1","p"]
["1",null,null]
["2",null,null]
["3",null,null]

SELECT stack(2, id, a, NULL) FROM VALUES (1, array('a', NULL), map('k', 1, 'l', NULL), array(named_struct('x', 1, 'y', 'p'), NULL)), (2, array(), map(), array()), (3, NULL, NULL, NULL) t(id, a, m, s)
----
["col0: int","col1: array<string>"]
["1","[a, null]"]
["2","[]"]
["3",null]
[null,null]
[null,null]
[null,null]

SELECT stack(3, 1, 2)
----
["col0: int"]
["1"]
["2"]
[null]

SELECT explode(1)
----
error: DATATYPE_MISMATCH

SELECT inline(array(1))
----
error: DATATYPE_MISMATCH

SELECT stack(0, 1)
----
error: DATATYPE_MISMATCH

SELECT stack(2, 1, 'a')
----
error: DATATYPE_MISMATCH
