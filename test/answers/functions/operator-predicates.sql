SELECT a = b, a != b, a < b, a <= b, a > b, a >= b, a <=> b, equal_null(a, b), a > 0, 0 >= a, array(a) = array(b), struct(a) < struct(b) FROM VALUES (0D, -0.0D), (double('nan'), double('nan')), (double('inf'), double('nan')), (double('nan'), 1D), (1D, NULL), (NULL, NULL) t(a, b)
----
["(a = b): boolean","(NOT (a = b)): boolean","(a < b): boolean","(a <= b): boolean","(a > b): boolean","(a >= b): boolean","(a <=> b): boolean","equal_null(a, b): boolean","(a > 0): boolean","(0 >= a): boolean","(array(a) = array(b)): boolean","(struct(a) < struct(b)): boolean"]
["false","true","false","false","true","true","false","false","true","false","false","false"]
["false","true","true","true","false","false","false","false","true","false","false","true"]
["true","false","false","true","false","true","true","true","false","true","true","false"]
["true","false","false","true","false","true","true","true","true","false","true","false"]
[null,null,null,null,null,null,"false","false","true","false","false","false"]
[null,null,null,null,null,null,"true","true",null,null,"true","false"]

SELECT a < b, a = b, a BETWEEN 'B' AND b, binary(a) >= binary(b) FROM VALUES ('a', 'B'), ('', 'a'), ('é', 'z'), ('a long string of text', 'a long string of text'), (NULL, 'a') t(a, b)
----
["(a < b): boolean","(a = b): boolean","between(a, B, b): boolean","(a >= b): boolean"]
["false","false","false","true"]
["false","false","false","true"]
["false","true","true","true"]
["true","false","false","false"]
[null,null,null,null]

SELECT a < b, a = b, a <=> b FROM VALUES (array(1), array(1, 0)), (array(NULL), array(0)), (array(1, NULL), array(1, NULL)), (NULL, array(1)) t(a, b)
----
["(a < b): boolean","(a = b): boolean","(a <=> b): boolean"]
["false","true","true"]
["true","false","false"]
["true","false","false"]
[null,null,"false"]

SELECT a, b, a AND b, a OR b, NOT a, a IS NULL, b IS NOT NULL FROM VALUES (true), (false), (NULL) l(a), VALUES (true), (false), (NULL) r(b)
----
["a: boolean","b: boolean","(a AND b): boolean","(a OR b): boolean","(NOT a): boolean","(a IS NULL): boolean","(b IS NOT NULL): boolean"]
["false","false","false","false","true","false","true"]
["false","true","false","true","true","false","true"]
["false",null,"false",null,"true","false","false"]
["true","false","false","true","false","false","true"]
["true","true","true","true","false","false","true"]
["true",null,null,"true","false","false","false"]
[null,"false","false",null,null,"true","true"]
[null,"true",null,"true",null,"true","true"]
[null,null,null,null,null,"true","false"]

SELECT x IN (1), x IN (1, NULL), x IN (1, 2, 3, 4, 5), x NOT IN (1, 2, 3, 4, NULL), x IN ('1', 2.5), 7 IN (x, x + 1), (x, 'a') IN ((1, 'a'), (6, 'b')) AS pair FROM VALUES (1), (6), (NULL) t(x)
----
["(x IN (1)): boolean","(x IN (1, NULL)): boolean","(x IN (1, 2, 3, 4, 5)): boolean","(NOT (x IN (1, 2, 3, 4, NULL))): boolean","(x IN (1, 2.5)): boolean","(7 IN (x, (x + 1))): boolean","pair: boolean"]
["false",null,"false",null,"false","true","false"]
["true","true","true","false","true","false","true"]
[null,null,null,null,null,null,"false"]

SELECT x IN (0D, 1D, 2D, double('nan')) AS number, string(x) IN ('NaN', 'a', 'b', '9.0') AS text FROM VALUES (-0.0D), (double('nan')), (9D), (NULL) t(x)
----
["number: boolean","text: boolean"]
["false","true"]
["true","false"]
["true","true"]
[null,null]

SELECT x = 1, x = 0, x <=> 1, NULL = NULL, NULL <=> NULL FROM VALUES (true), (NULL) t(x)
----
["x: boolean","(NOT x): boolean","((x IS NOT NULL) AND x): boolean","(NULL = NULL): boolean","(NULL <=> NULL): boolean"]
["true","false","true",null,"true"]
[null,null,"false",null,"true"]

SELECT map(1, 1) = map(1, 1)
----
error: DATATYPE_MISMATCH

SELECT 1 IN (true)
----
error: DATATYPE_MISMATCH

SELECT 1 AND true
----
error: DATATYPE_MISMATCH

SET spark.sql.ansi.enabled=true
----
["key: string","value: string"]
["spark.sql.ansi.enabled","true"]

SELECT x != 0 AND 6 / x > 1, x = 0 OR 6 / x > 1 FROM VALUES (0), (2), (12), (NULL) t(x)
----
["((NOT (x = 0)) AND ((6 / x) > 1)): boolean","((x = 0) OR ((6 / x) > 1)): boolean"]
["false","false"]
["false","true"]
["true","true"]
[null,null]
