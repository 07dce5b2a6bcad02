SELECT a & b, a | b, a ^ b, ~a, a << b, a >> b, a >>> b, bit_count(a), bit_get(a, 31), getbit(a, 0) FROM VALUES (7, 2), (-7, 2), (7, -2), (-7, -2), (5, 0), (2147483647, 2147483647), (-2147483648, -1), (NULL, 0) t(a, b)
----
["(a & b): int","(a | b): int","(a ^ b): int","~a: int","(a << b): int","(a >> b): int","(a >>> b): int","bit_count(a): int","bit_get(a, 31): tinyint","getbit(a, 0): tinyint"]
["-2147483648","-1","2147483647","2147483647","0","-1","1","33","1","0"]
["-8","-1","7","6","1073741824","-1","3","62","1","1"]
["0","-5","-5","6","-28","-2","1073741822","62","1","1"]
["0","5","5","-6","5","5","5","2","0","1"]
["2","7","5","-8","28","1","1","3","0","1"]
["2147483647","2147483647","0","-2147483648","-2147483648","0","0","31","0","1"]
["6","-1","-7","-8","-1073741824","0","0","3","0","1"]
[null,null,null,null,null,null,null,null,null,null]

SELECT shiftleft(x, 65), shiftright(x, 4), shiftrightunsigned(x, 60), x & 127Y, bit_count(x) FROM VALUES (-256L), (1L), (NULL) t(x)
----
["shiftleft(x, 65): bigint","shiftright(x, 4): bigint","shiftrightunsigned(x, 60): bigint","(x & 127): bigint","bit_count(x): int"]
["-512","-16","15","0","56"]
["2","0","0","1","1"]
[null,null,null,null,null]

SELECT bit_count(true), bit_count(-1Y), shiftleft(1Y, 10), ~1S
----
["bit_count(true): int","bit_count(-1): int","shiftleft(1, 10): int","~1: smallint"]
["1","64","1024","-2"]

SELECT bit_get(1Y, 8)
----
error: INVALID_PARAMETER_VALUE

SELECT 1.5 & 1.5
----
error: DATATYPE_MISMATCH
