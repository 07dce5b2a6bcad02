SELECT round(sin(x), 12), round(cos(x), 12), round(tan(x), 12), round(cot(x), 12), round(sec(x), 12), round(csc(x), 12), round(asin(x), 12), round(acos(x), 12), round(atan(x), 12) FROM VALUES (0D), (0.5D), (-1D), (4D), (double('nan')), (double('inf')), (NULL) t(x)
----
["round(SIN(x), 12): double","round(COS(x), 12): double","round(TAN(x), 12): double","round(COT(x), 12): double","round(SEC(x), 12): double","round(CSC(x), 12): double","round(ASIN(x), 12): double","round(ACOS(x), 12): double","round(ATAN(x), 12): double"]
["-0.756802495308","-0.653643620864","1.15782128235","0.863691154451","-1.529885656466","-1.321348708811","NaN","NaN","1.325817663668"]
["-0.841470984808","0.540302305868","-1.557407724655","-0.642092615934","1.850815717681","-1.188395105778","-1.570796326795","3.14159265359","-0.785398163397"]
["0.0","1.0","0.0","Infinity","1.0","Infinity","0.0","1.570796326795","0.0"]
["0.479425538604","0.87758256189","0.546302489844","1.830487721712","1.139493927325","2.085829642933","0.523598775598","1.047197551197","0.463647609001"]
["NaN","NaN","NaN","NaN","NaN","NaN","NaN","NaN","1.570796326795"]
["NaN","NaN","NaN","NaN","NaN","NaN","NaN","NaN","NaN"]
[null,null,null,null,null,null,null,null,null]

SELECT round(sinh(x), 12), round(cosh(x), 12), round(tanh(x), 12), round(asinh(x), 12), round(acosh(x), 12), round(atanh(x), 12), round(degrees(x), 12), round(radians(x), 12) FROM VALUES (0D), (0.5D), (-1D), (4D), (double('nan')), (double('inf')), (NULL) t(x)
----
["round(SINH(x), 12): double","round(COSH(x), 12): double","round(TANH(x), 12): double","round(ASINH(x), 12): double","round(ACOSH(x), 12): double","round(ATANH(x), 12): double","round(DEGREES(x), 12): double","round(RADIANS(x), 12): double"]
["-1.175201193644","1.543080634815","-0.761594155956","-0.88137358702","NaN","-Infinity","-57.295779513082","-0.01745329252"]
["0.0","1.0","0.0","0.0","NaN","0.0","0.0","0.0"]
["0.521095305494","1.127625965206","0.46211715726","0.48121182506","NaN","0.549306144334","28.647889756541","0.00872664626"]
["27.289917197128","27.308232836016","0.999329299739","2.094712547261","2.063437068896","NaN","229.183118052329","0.06981317008"]
["Infinity","Infinity","1.0","Infinity","Infinity","NaN","Infinity","Infinity"]
["NaN","NaN","NaN","NaN","NaN","NaN","NaN","NaN"]
[null,null,null,null,null,null,null,null]

SELECT round(exp(x), 12), round(expm1(x), 12), round(sqrt(x), 12), round(cbrt(x), 12), round(ln(x), 12), round(log(x), 12), round(log2(x), 12), round(log10(x), 12), round(log1p(x), 12), sign(x), signum(x) FROM VALUES (0D), (0.5D), (-1D), (4D), (double('nan')), (double('inf')), (NULL) t(x)
----
["round(EXP(x), 12): double","round(EXPM1(x), 12): double","round(SQRT(x), 12): double","round(CBRT(x), 12): double","round(ln(x), 12): double","round(LOG(E(), x), 12): double","round(LOG2(x), 12): double","round(LOG10(x), 12): double","round(LOG1P(x), 12): double","sign(x): double","SIGNUM(x): double"]
["0.367879441171","-0.632120558829","NaN","-1.0",null,null,null,null,null,"-1.0","-1.0"]
["1.0","0.0","0.0","0.0",null,null,null,null,"0.0","0.0","0.0"]
["1.6487212707","0.6487212707","0.707106781187","0.793700525984","-0.69314718056","-0.69314718056","-1.0","-0.301029995664","0.405465108108","1.0","1.0"]
["54.598150033144","53.598150033144","2.0","1.587401051968","1.38629436112","1.38629436112","2.0","0.602059991328","1.609437912434","1.0","1.0"]
["Infinity","Infinity","Infinity","Infinity","Infinity","Infinity","Infinity","Infinity","Infinity","1.0","1.0"]
["NaN","NaN","NaN","NaN","NaN","NaN","NaN","NaN","NaN","NaN","NaN"]
[null,null,null,null,null,null,null,null,null,null,null]

SELECT pow(a, b), power(a, 2), atan2(a, b), hypot(a, b), log(a, b) FROM VALUES (2D, 8D), (-8D, 0.5D), (1D, double('inf')), (0D, -0.0D), (NULL, 1D) t(a, b)
----
["pow(a, b): double","POWER(a, 2): double","ATAN2(a, b): double","HYPOT(a, b): double","LOG(a, b): double"]
["1.0","0.0","0.0","0.0",null]
["256.0","4.0","0.24497866312686414","8.246211251235321","3.0"]
["NaN","1.0","0.0","Infinity","Infinity"]
["NaN","64.0","-1.5083775167989393","8.0156097709407",null]
[null,null,null,null,null]

SELECT pi(), e(), sqrt('16'), factorial(0), factorial(20), factorial(21), factorial(-1), sign(INTERVAL '-1' DAY)
----
["PI(): double","E(): double","SQRT(16): double","factorial(0): bigint","factorial(20): bigint","factorial(21): bigint","factorial(-1): bigint","sign(INTERVAL '-1' DAY): double"]
["3.141592653589793","2.718281828459045","4.0","1","2432902008176640000",null,null,"-1.0"]

SELECT bin(x), hex(x), conv(x, 10, 36), conv(x, 10, -2) FROM VALUES (0L), (255L), (-2L), (NULL) t(x)
----
["bin(x): string","hex(x): string","conv(x, 10, 36): string","conv(x, 10, -2): string"]
["0","0","0","0"]
["11111111","FF","73","11111111"]
["1111111111111111111111111111111111111111111111111111111111111110","FFFFFFFFFFFFFFFE","3W5E11264SGSE","-10"]
[null,null,null,null]

SELECT hex(x), hex(unhex(x)), conv(x, 16, 10), conv(x, 16, -10), conv(x, 1, 10) FROM VALUES ('fF'), ('abc'), ('1g'), (''), (' -a '), ('1ffffffffffffffff'), (NULL) t(x)
----
["hex(x): string","hex(unhex(x)): string","conv(x, 16, 10): string","conv(x, 16, -10): string","conv(x, 1, 10): string"]
["","",null,null,null]
["202D6120",null,"18446744073709551606","-10",null]
["3166666666666666666666666666666666","01FFFFFFFFFFFFFFFF","18446744073709551615","-1",null]
["3167",null,"1","1",null]
["616263","0ABC","2748","2748",null]
["6646","FF","255","255",null]
[null,null,null,null,null]

SELECT width_bucket(x, 0, 10, 4), width_bucket(x, 10, 0, 4), width_bucket(x, 1, 1, 4), width_bucket(x, 0, 10, 0) FROM VALUES (-1), (0), (2.5), (10), (11), (NULL) t(x)
----
["width_bucket(x, 0, 10, 4): bigint","width_bucket(x, 10, 0, 4): bigint","width_bucket(x, 1, 1, 4): bigint","width_bucket(x, 0, 10, 0): bigint"]
["0","5",null,null]
["1","5",null,null]
["2","4",null,null]
["5","0",null,null]
["5","1",null,null]
[null,null,null,null]

SELECT width_bucket(INTERVAL '5' DAY, INTERVAL '0' DAY, INTERVAL '10' DAY, 4)
----
["width_bucket(INTERVAL '5' DAY, INTERVAL '0' DAY, INTERVAL '10' DAY, 4): bigint"]
["3"]

SELECT rand(7), random(NULL), randn(7L), uniform(1, 100, 7), uniform(0, 2.50, 7), uniform(-1F, 1, 7) FROM range(0, 3, 1, 1)
----
["rand(7): double","rand(NULL): double","randn(7): double","uniform(1, 100, 7): int","uniform(0, 2.50, 7): decimal(3,2)","uniform(-1.0, 1, 7): float"]
["0.28188121484885875","0.7604953758285915","-1.773755556110447","28","0.70","-0.43623757"]
["0.45998819035056326","0.5234194256885571","-0.32537852999017897","46","1.15","-0.08002362"]
["0.7690971666031955","0.0953472826424725","1.1637571325924414","77","1.92","0.53819436"]

SELECT rand() = rand() AS same, uniform(0D, 1D) = uniform(0D, 1D) AS same_uniform
----
["same: boolean","same_uniform: boolean"]
["false","false"]

SELECT rand(id) FROM range(1)
----
error: SEED_EXPRESSION_IS_UNFOLDABLE

SELECT sqrt(true)
----
error: DATATYPE_MISMATCH

SET spark.sql.ansi.enabled=true
----
["key: string","value: string"]
["spark.sql.ansi.enabled","true"]

SELECT conv('1ffffffffffffffff', 16, 10)
----
error: ARITHMETIC_OVERFLOW
