SELECT a + b, a - b, a * b, a / b, a div b, a % b, mod(a, b), pmod(a, b), -a, +a, abs(a), 10 - b FROM VALUES (7, 2), (-7, 2), (7, -2), (-7, -2), (5, 0), (2147483647, 2147483647), (-2147483648, -1), (NULL, 0) t(a, b)
----
["(a + b): int","(a - b): int","(a * b): int","(a / b): double","(a div b): bigint","(a % b): int","mod(a, b): int","pmod(a, b): int","(- a): int","(+ a): int","abs(a): int","(10 - b): int"]
["-2","0","1","1.0","1","0","0","0","-2147483647","2147483647","2147483647","-2147483637"]
["-5","-9","-14","-3.5","-3","-1","-1","1","7","-7","7","8"]
["-9","-5","14","3.5","3","-1","-1","-1","7","-7","7","12"]
["2147483647","-2147483647","-2147483648","2.147483648E9","2147483648","0","0","0","-2147483648","-2147483648","-2147483648","11"]
["5","5","0",null,null,null,null,null,"-5","5","5","10"]
["5","9","-14","-3.5","-3","1","1","1","-7","7","7","12"]
["9","5","14","3.5","3","1","1","1","-7","7","7","8"]
[null,null,null,null,null,null,null,null,null,null,null,"10"]

SELECT try_add(a, b), try_subtract(a, b), try_multiply(a, b), try_divide(a, b), try_mod(a, b) FROM VALUES (7, 2), (-7, 2), (7, -2), (-7, -2), (5, 0), (2147483647, 2147483647), (-2147483648, -1), (NULL, 0) t(a, b)
----
["try_add(a, b): int","try_subtract(a, b): int","try_multiply(a, b): int","try_divide(a, b): double","try_mod(a, b): int"]
["-5","-9","-14","-3.5","-1"]
["-9","-5","14","3.5","-1"]
["5","5","0",null,null]
["5","9","-14","-3.5","1"]
["9","5","14","3.5","1"]
[null,"-2147483647",null,"2.147483648E9","0"]
[null,"0",null,"1.0","0"]
[null,null,null,null,null]

SELECT a + b, a * b, a / b, a % b, pmod(a, b), -a, abs(a) FROM VALUES (5.5D, -2D), (-5.5D, 2D), (1D, -0.0D), (double('inf'), 3D), (double('nan'), 1D), (1D, NULL) t(a, b)
----
["(a + b): double","(a * b): double","(a / b): double","(a % b): double","pmod(a, b): double","(- a): double","abs(a): double"]
["-3.5","-11.0","-2.75","-1.5","0.5","5.5","5.5"]
["1.0","-0.0",null,null,null,"-1.0","1.0"]
["3.5","-11.0","-2.75","1.5","1.5","-5.5","5.5"]
["Infinity","Infinity","Infinity","NaN","NaN","-Infinity","Infinity"]
["NaN","NaN","NaN","NaN","NaN","NaN","NaN"]
[null,null,null,null,null,"-1.0","1.0"]

SELECT a + b, a - b, a * b, a / b, a div b, a % b, pmod(a, b), a * 100, a / 3, 1 - b, -a FROM VALUES (12.345, 0.07), (-99.999, 9.99), (1, 0), (NULL, 1) t(a, b)
----
["(a + b): decimal(14,3)","(a - b): decimal(14,3)","(a * b): decimal(26,5)","(a / b): decimal(28,16)","(a div b): bigint","(a % b): decimal(13,3)","pmod(a, b): decimal(13,3)","(a * 100): decimal(17,3)","(a / 3): decimal(16,6)","(1 - b): decimal(13,2)","(- a): decimal(13,3)"]
["-90.009","-109.989","-998.99001","-10.0099099099099099","-10","-0.099","9.891","-9999.900","-33.333000","-8.99","99.999"]
["1.000","1.000","0.00000",null,null,null,null,"100.000","0.333333","1.00","-1.000"]
["12.415","12.275","0.86415","176.3571428571428571","176","0.025","0.025","1234.500","4.115000","0.93","-12.345"]
[null,null,null,null,null,null,null,null,null,"0.00",null]

SELECT a + b, a - b, a * b, a / b, a % b, a * a, b / a FROM (SELECT CAST(l AS decimal(38,10)) a, CAST(r AS decimal(38,30)) b FROM VALUES ('1234567890123456789012345678.0123456789', '7.000000000000000000000000000005'), ('-0.0000000005', '0.333333333333333333333333333333'), ('9999999999999999999999999999.9999999999', '0.00001') t(l, r))
----
["(a + b): decimal(38,9)","(a - b): decimal(38,9)","(a * b): decimal(38,6)","(a / b): decimal(38,6)","(a % b): decimal(38,30)","(a * a): decimal(38,6)","(b / a): decimal(38,20)"]
["0.333333333","-0.333333334","0.000000","0.000000","-5.00000000000000000000E-10","0.000000","-666666666.66666666666666666667"]
["10000000000000000000000000000.000010000","9999999999999999999999999999.999990000","100000000000000000000000.000000",null,"0.000009999900000000000000000000",null,"0E-20"]
["1234567890123456789012345685.012345679","1234567890123456789012345671.012345679","8641975230864197523086419746.092593","176366841446208112716049382.573066","4.011463844692768959436419753090",null,"0E-20"]

SELECT INTERVAL '7' DAY div INTERVAL '36' HOUR, try_divide(INTERVAL '1' DAY, 0), try_add(DATE'2020-01-01', 1), 127Y + 1Y, -9223372036854775808L div -1
----
["(INTERVAL '7' DAY div INTERVAL '36' HOUR): bigint","try_divide(INTERVAL '1' DAY, 0): interval day to second","try_add(DATE '2020-01-01', 1): date","(127 + 1): tinyint","(-9223372036854775808 div -1): bigint"]
["4",null,"2020-01-02","-128","-9223372036854775808"]

SELECT try_multiply(INTERVAL '1' YEAR, x) FROM VALUES (2), (2147483647), (NULL), (3) t(x)
----
["try_multiply(INTERVAL '1' YEAR, x): interval year to month"]
["INTERVAL '2-0' YEAR TO MONTH"]
["INTERVAL '3-0' YEAR TO MONTH"]
[null]
[null]

SELECT true + 1
----
error: DATATYPE_MISMATCH

SELECT 1.5D div 1.5D
----
error: DATATYPE_MISMATCH

SET spark.sql.decimalOperations.allowPrecisionLoss=false
----
["key: string","value: string"]
["spark.sql.decimalOperations.allowPrecisionLoss","false"]

SELECT a * a, a / a, a + 1 FROM VALUES (CAST(1.5 AS decimal(38,18))) t(a)
----
["(a * a): decimal(38,36)","(a / a): decimal(38,18)","(a + 1): decimal(38,18)"]
["2.250000000000000000000000000000000000","1.000000000000000000","2.500000000000000000"]

SET spark.sql.decimalOperations.allowPrecisionLoss=true
----
["key: string","value: string"]
["spark.sql.decimalOperations.allowPrecisionLoss","true"]

SET spark.sql.ansi.enabled=true
----
["key: string","value: string"]
["spark.sql.ansi.enabled","true"]

SELECT a + b, a / b, try_add(a, 2147483647), try_add('x', a) FROM VALUES (1, 2), (NULL, 0) t(a, b)
----
["(a + b): int","(a / b): double","try_add(a, 2147483647): int","try_add(x, a): bigint"]
["3","0.5",null,null]
[null,null,null,null]

SELECT x * x FROM VALUES (65536) t(x)
----
error: ARITHMETIC_OVERFLOW

SELECT x + x FROM VALUES (100Y) t(x)
----
error: BINARY_ARITHMETIC_OVERFLOW

SELECT -x FROM VALUES (-2147483648) t(x)
----
error: ARITHMETIC_OVERFLOW

SELECT abs(x) FROM VALUES (-9223372036854775808L) t(x)
----
error: ARITHMETIC_OVERFLOW

SELECT 1.5 / x FROM VALUES (0) t(x)
----
error: DIVIDE_BY_ZERO

SELECT 1D / x FROM VALUES (0) t(x)
----
error: DIVIDE_BY_ZERO

SELECT 1 % x FROM VALUES (0) t(x)
----
error: REMAINDER_BY_ZERO

SELECT x div -1 FROM VALUES (-9223372036854775808L) t(x)
----
error: ARITHMETIC_OVERFLOW

SELECT x * 10 FROM VALUES (99999999999999999999999999999999999999) t(x)
----
error: NUMERIC_VALUE_OUT_OF_RANGE

SELECT try_multiply(CAST(x AS decimal(30,2)), CAST(y AS decimal(30,2))) AS p FROM VALUES (-92233720368547758.08, -92233720368547758.08), (92233720368547758.07, -92233720368547758.08), (92233720368547758.08, 92233720368547758.08), (92233720368547758.07, 200000000000000000.00), (-0.01, 0.03) t(x, y)
----
["p: decimal(38,4)"]
["-0.0003"]
["-8507059173023461585662027982108727.7056"]
["8507059173023461586584365185794205.2864"]
["8507059173023461586584365185794205.2864"]
[null]
