SELECT round(x), bround(x), round(x, 2), bround(x, 2), round(x, -1), round(x, 30), round(float(x), 1), rint(x), ceil(x), floor(x) FROM VALUES (2.5D), (-0.4D), (1.005D), (0.125D), (-35D), (0.49999999999999994D), (1e300D), (double('nan')), (NULL) t(x)
----
["round(x, 0): double","bround(x, 0): double","round(x, 2): double","bround(x, 2): double","round(x, -1): double","round(x, 30): double","round(x, 1): float","rint(x): double","CEIL(x): bigint","FLOOR(x): bigint"]
["-35.0","-35.0","-35.0","-35.0","-40.0","-35.0","-35.0","-35.0","-35","-35"]
["0.0","0.0","-0.4","-0.4","0.0","-0.4","-0.4","-0.0","0","-1"]
["0.0","0.0","0.13","0.12","0.0","0.125","0.1","0.0","1","0"]
["0.0","0.0","0.5","0.5","0.0","0.49999999999999994","0.5","0.0","1","0"]
["1.0","1.0","1.01","1.0","0.0","1.005","1.0","1.0","2","1"]
["1.0E300","1.0E300","1.0E300","1.0E300","1.0E300","1.0E300","Infinity","1.0E300","9223372036854775807","9223372036854775807"]
["3.0","2.0","2.5","2.5","0.0","2.5","2.5","2.0","3","2"]
["NaN","NaN","NaN","NaN","NaN","NaN","NaN","NaN","0","0"]
[null,null,null,null,null,null,null,null,null,null]

SELECT round(x), bround(x, 1), round(x, 5), round(x, -2), bround(x, -6), ceil(x), floor(x), ceiling(x, 1), floor(x, -1), round(x, NULL) FROM VALUES (0.25), (-999.95), (150.00), (NULL) t(x)
----
["round(x, 0): decimal(4,0)","bround(x, 1): decimal(5,1)","round(x, 5): decimal(6,2)","round(x, -2): decimal(4,0)","bround(x, -6): decimal(7,0)","CEIL(x): decimal(4,0)","FLOOR(x): decimal(4,0)","ceiling(x, 1): decimal(5,1)","floor(x, -1): decimal(4,0)","round(x, NULL): decimal(4,0)"]
["-1000","-1000.0","-999.95","-1000","0","-999","-1000","-999.9","-1000",null]
["0","0.2","0.25","0","0","1","0","0.3","0",null]
["150","150.0","150.00","200","0","150","150","150.0","150",null]
[null,null,null,null,null,null,null,null,null,null]

SELECT round(x, 1), round(x, -1), bround(x, -1), round(x, -50), ceil(x), ceil(x, -2), floor(x, -2) FROM VALUES (25), (-35), (2147483647), (NULL) t(x)
----
["round(x, 1): int","round(x, -1): int","bround(x, -1): int","round(x, -50): int","CEIL(x): bigint","ceil(x, -2): decimal(11,0)","floor(x, -2): decimal(11,0)"]
["-35","-40","-40","0","-35","0","-100"]
["2147483647","-2147483646","-2147483646","0","2147483647","2147483700","2147483600"]
["25","30","20","0","25","100","0"]
[null,null,null,null,null,null,null]

SELECT ceil(1.234D, 2), floor(1.5F, 0), ceil('1.21', 1), round('2.5')
----
["ceil(1.234, 2): decimal(18,2)","floor(1.5, 0): decimal(8,0)","ceil(1.21, 1): decimal(22,1)","round(2.5, 0): double"]
["1.24","1","1.3","3.0"]

SELECT round(1.5, x) FROM VALUES (1) t(x)
----
error: DATATYPE_MISMATCH

SELECT ceil(1.5, x) FROM VALUES (1) t(x)
----
error: NON_FOLDABLE_ARGUMENT

SET spark.sql.ansi.enabled=true
----
["key: string","value: string"]
["spark.sql.ansi.enabled","true"]

SELECT round(127Y, -1)
----
error: ARITHMETIC_OVERFLOW

SELECT ceil(1e300D)
----
error: ARITHMETIC_OVERFLOW
