SELECT x, CAST(x AS boolean) AS boolean_0, CAST(x AS tinyint) AS tinyint_1, CAST(x AS smallint) AS smallint_2, CAST(x AS int) AS int_3, CAST(x AS bigint) AS bigint_4, CAST(x AS float) AS float_5, CAST(x AS double) AS double_6, CAST(x AS decimal(5,2)) AS decimal_7, CAST(x AS decimal(38,18)) AS decimal_8, CAST(x AS string) AS string_9 FROM VALUES (0L), (-1L), (200L), (70000L), (5000000000L), (-9223372036854775808L), (NULL) t(x)
----
["x: bigint","boolean_0: boolean","tinyint_1: tinyint","smallint_2: smallint","int_3: int","bigint_4: bigint","float_5: float","double_6: double","decimal_7: decimal(5,2)","decimal_8: decimal(38,18)","string_9: string"]
["-1","true","-1","-1","-1","-1","-1.0","-1.0","-1.00","-1.000000000000000000","-1"]
["-9223372036854775808","true","0","0","0","-9223372036854775808","-9.223372E18","-9.223372036854776E18",null,"-9223372036854775808.000000000000000000","-9223372036854775808"]
["0","false","0","0","0","0","0.0","0.0","0.00","0E-18","0"]
["200","true","-56","200","200","200","200.0","200.0","200.00","200.000000000000000000","200"]
["5000000000","true","0","-3584","705032704","5000000000","5.0E9","5.0E9",null,"5000000000.000000000000000000","5000000000"]
["70000","true","112","4464","70000","70000","70000.0","70000.0",null,"70000.000000000000000000","70000"]
[null,null,null,null,null,null,null,null,null,null,null]

SELECT x, CAST(x AS boolean) AS boolean_0, CAST(x AS tinyint) AS tinyint_1, CAST(x AS smallint) AS smallint_2, CAST(x AS int) AS int_3, CAST(x AS bigint) AS bigint_4, CAST(x AS float) AS float_5, CAST(x AS double) AS double_6, CAST(x AS decimal(5,2)) AS decimal_7, CAST(x AS decimal(38,18)) AS decimal_8, CAST(x AS string) AS string_9 FROM VALUES (0.5D), (-0.0D), (-1.995D), (300.7D), (4e9D), (1e19D), (double('nan')), (double('-inf')), (NULL) t(x)
----
["x: double","boolean_0: boolean","tinyint_1: tinyint","smallint_2: smallint","int_3: int","bigint_4: bigint","float_5: float","double_6: double","decimal_7: decimal(5,2)","decimal_8: decimal(38,18)","string_9: string"]
["-0.0","false","0","0","0","0","-0.0","-0.0","0.00","0E-18","-0.0"]
["-1.995","true","-1","-1","-1","-1","-1.995","-1.995","-2.00","-1.995000000000000000","-1.995"]
["-Infinity","true","0","0","-2147483648","-9223372036854775808","-Infinity","-Infinity",null,null,"-Infinity"]
["0.5","true","0","0","0","0","0.5","0.5","0.50","0.500000000000000000","0.5"]
["1.0E19","true","-1","-1","2147483647","9223372036854775807","1.0E19","1.0E19",null,"10000000000000000000.000000000000000000","1.0E19"]
["300.7","true","44","300","300","300","300.7","300.7","300.70","300.700000000000000000","300.7"]
["4.0E9","true","-1","-1","2147483647","4000000000","4.0E9","4.0E9",null,"4000000000.000000000000000000","4.0E9"]
["NaN","true","0","0","0","0","NaN","NaN",null,null,"NaN"]
[null,null,null,null,null,null,null,null,null,null,null]

SELECT x, CAST(x AS boolean) AS boolean_0, CAST(x AS tinyint) AS tinyint_1, CAST(x AS smallint) AS smallint_2, CAST(x AS int) AS int_3, CAST(x AS bigint) AS bigint_4, CAST(x AS float) AS float_5, CAST(x AS double) AS double_6, CAST(x AS decimal(5,2)) AS decimal_7, CAST(x AS decimal(38,18)) AS decimal_8, CAST(x AS string) AS string_9 FROM VALUES (0.000000012), (-2.505), (999.995), (70000.5), (12345678901234567890.5), (NULL) t(x)
----
["x: decimal(29,9)","boolean_0: boolean","tinyint_1: tinyint","smallint_2: smallint","int_3: int","bigint_4: bigint","float_5: float","double_6: double","decimal_7: decimal(5,2)","decimal_8: decimal(38,18)","string_9: string"]
["-2.505000000","true","-2","-2","-2","-2","-2.505","-2.505","-2.51","-2.505000000000000000","-2.505000000"]
["1.2E-8","true","0","0","0","0","1.2E-8","1.2E-8","0.00","1.2000000000E-8","1.2E-8"]
["12345678901234567890.500000000","true","-46","2770","-350287150","-6101065172474983726","1.2345679E19","1.2345678901234567E19",null,"12345678901234567890.500000000000000000","12345678901234567890.500000000"]
["70000.500000000","true","112","4464","70000","70000","70000.5","70000.5",null,"70000.500000000000000000","70000.500000000"]
["999.995000000","true","-25","999","999","999","999.995","999.995",null,"999.995000000000000000","999.995000000"]
[null,null,null,null,null,null,null,null,null,null,null]

SELECT x, CAST(x AS boolean) AS boolean_0, CAST(x AS tinyint) AS tinyint_1, CAST(x AS smallint) AS smallint_2, CAST(x AS int) AS int_3, CAST(x AS bigint) AS bigint_4, CAST(x AS float) AS float_5, CAST(x AS double) AS double_6, CAST(x AS decimal(5,2)) AS decimal_7, CAST(x AS decimal(38,18)) AS decimal_8, CAST(x AS string) AS string_9 FROM VALUES (''), (' 12 '), ('-7.9'), ('.'), ('1e2'), ('2.5f'), ('0x1.8p1'), ('+Inf'), ('nan'), ('300'), ('Yes'), ('9223372036854775808'), ('1 2'), (NULL) t(x)
----
["x: string","boolean_0: boolean","tinyint_1: tinyint","smallint_2: smallint","int_3: int","bigint_4: bigint","float_5: float","double_6: double","decimal_7: decimal(5,2)","decimal_8: decimal(38,18)","string_9: string"]
[" 12 ",null,"12","12","12","12","12.0","12.0","12.00","12.000000000000000000"," 12 "]
["",null,null,null,null,null,null,null,null,null,""]
["+Inf",null,null,null,null,null,"Infinity","Infinity",null,null,"+Inf"]
["-7.9",null,"-7","-7","-7","-7","-7.9","-7.9","-7.90","-7.900000000000000000","-7.9"]
[".",null,"0","0","0","0",null,null,null,null,"."]
["0x1.8p1",null,null,null,null,null,"3.0","3.0",null,null,"0x1.8p1"]
["1 2",null,null,null,null,null,null,null,null,null,"1 2"]
["1e2",null,null,null,null,null,"100.0","100.0","100.00","100.000000000000000000","1e2"]
["2.5f",null,null,null,null,null,"2.5","2.5",null,null,"2.5f"]
["300",null,null,"300","300","300","300.0","300.0","300.00","300.000000000000000000","300"]
["9223372036854775808",null,null,null,null,null,"9.223372E18","9.223372036854776E18",null,"9223372036854775808.000000000000000000","9223372036854775808"]
["Yes","true",null,null,null,null,null,null,null,null,"Yes"]
["nan",null,null,null,null,null,"NaN","NaN",null,null,"nan"]
[null,null,null,null,null,null,null,null,null,null,null]

SELECT x, TRY_CAST(x AS boolean) AS boolean_0, TRY_CAST(x AS tinyint) AS tinyint_1, TRY_CAST(x AS smallint) AS smallint_2, TRY_CAST(x AS int) AS int_3, TRY_CAST(x AS bigint) AS bigint_4, TRY_CAST(x AS float) AS float_5, TRY_CAST(x AS double) AS double_6, TRY_CAST(x AS decimal(5,2)) AS decimal_7, TRY_CAST(x AS decimal(38,18)) AS decimal_8, TRY_CAST(x AS string) AS string_9 FROM VALUES (0L), (-1L), (200L), (70000L), (5000000000L), (-9223372036854775808L), (NULL) t(x)
----
["x: bigint","boolean_0: boolean","tinyint_1: tinyint","smallint_2: smallint","int_3: int","bigint_4: bigint","float_5: float","double_6: double","decimal_7: decimal(5,2)","decimal_8: decimal(38,18)","string_9: string"]
["-1","true","-1","-1","-1","-1","-1.0","-1.0","-1.00","-1.000000000000000000","-1"]
["-9223372036854775808","true",null,null,null,"-9223372036854775808","-9.223372E18","-9.223372036854776E18",null,"-9223372036854775808.000000000000000000","-9223372036854775808"]
["0","false","0","0","0","0","0.0","0.0","0.00","0E-18","0"]
["200","true",null,"200","200","200","200.0","200.0","200.00","200.000000000000000000","200"]
["5000000000","true",null,null,null,"5000000000","5.0E9","5.0E9",null,"5000000000.000000000000000000","5000000000"]
["70000","true",null,null,"70000","70000","70000.0","70000.0",null,"70000.000000000000000000","70000"]
[null,null,null,null,null,null,null,null,null,null,null]

SELECT x, TRY_CAST(x AS boolean) AS boolean_0, TRY_CAST(x AS tinyint) AS tinyint_1, TRY_CAST(x AS smallint) AS smallint_2, TRY_CAST(x AS int) AS int_3, TRY_CAST(x AS bigint) AS bigint_4, TRY_CAST(x AS float) AS float_5, TRY_CAST(x AS double) AS double_6, TRY_CAST(x AS decimal(5,2)) AS decimal_7, TRY_CAST(x AS decimal(38,18)) AS decimal_8, TRY_CAST(x AS string) AS string_9 FROM VALUES (0.5D), (-0.0D), (-1.995D), (300.7D), (4e9D), (1e19D), (double('nan')), (double('-inf')), (NULL) t(x)
----
["x: double","boolean_0: boolean","tinyint_1: tinyint","smallint_2: smallint","int_3: int","bigint_4: bigint","float_5: float","double_6: double","decimal_7: decimal(5,2)","decimal_8: decimal(38,18)","string_9: string"]
["-0.0","false","0","0","0","0","-0.0","-0.0","0.00","0E-18","-0.0"]
["-1.995","true","-1","-1","-1","-1","-1.995","-1.995","-2.00","-1.995000000000000000","-1.995"]
["-Infinity","true",null,null,null,null,"-Infinity","-Infinity",null,null,"-Infinity"]
["0.5","true","0","0","0","0","0.5","0.5","0.50","0.500000000000000000","0.5"]
["1.0E19","true",null,null,null,null,"1.0E19","1.0E19",null,"10000000000000000000.000000000000000000","1.0E19"]
["300.7","true",null,"300","300","300","300.7","300.7","300.70","300.700000000000000000","300.7"]
["4.0E9","true",null,null,null,"4000000000","4.0E9","4.0E9",null,"4000000000.000000000000000000","4.0E9"]
["NaN","true",null,null,null,null,"NaN","NaN",null,null,"NaN"]
[null,null,null,null,null,null,null,null,null,null,null]

SELECT x, TRY_CAST(x AS boolean) AS boolean_0, TRY_CAST(x AS tinyint) AS tinyint_1, TRY_CAST(x AS smallint) AS smallint_2, TRY_CAST(x AS int) AS int_3, TRY_CAST(x AS bigint) AS bigint_4, TRY_CAST(x AS float) AS float_5, TRY_CAST(x AS double) AS double_6, TRY_CAST(x AS decimal(5,2)) AS decimal_7, TRY_CAST(x AS decimal(38,18)) AS decimal_8, TRY_CAST(x AS string) AS string_9 FROM VALUES (0.000000012), (-2.505), (999.995), (70000.5), (12345678901234567890.5), (NULL) t(x)
----
["x: decimal(29,9)","boolean_0: boolean","tinyint_1: tinyint","smallint_2: smallint","int_3: int","bigint_4: bigint","float_5: float","double_6: double","decimal_7: decimal(5,2)","decimal_8: decimal(38,18)","string_9: string"]
["-2.505000000","true","-2","-2","-2","-2","-2.505","-2.505","-2.51","-2.505000000000000000","-2.505000000"]
["1.2E-8","true","0","0","0","0","1.2E-8","1.2E-8","0.00","1.2000000000E-8","0.000000012"]
["12345678901234567890.500000000","true",null,null,null,null,"1.2345679E19","1.2345678901234567E19",null,"12345678901234567890.500000000000000000","12345678901234567890.500000000"]
["70000.500000000","true",null,null,"70000","70000","70000.5","70000.5",null,"70000.500000000000000000","70000.500000000"]
["999.995000000","true",null,"999","999","999","999.995","999.995",null,"999.995000000000000000","999.995000000"]
[null,null,null,null,null,null,null,null,null,null,null]

SELECT x, TRY_CAST(x AS boolean) AS boolean_0, TRY_CAST(x AS tinyint) AS tinyint_1, TRY_CAST(x AS smallint) AS smallint_2, TRY_CAST(x AS int) AS int_3, TRY_CAST(x AS bigint) AS bigint_4, TRY_CAST(x AS float) AS float_5, TRY_CAST(x AS double) AS double_6, TRY_CAST(x AS decimal(5,2)) AS decimal_7, TRY_CAST(x AS decimal(38,18)) AS decimal_8, TRY_CAST(x AS string) AS string_9 FROM VALUES (''), (' 12 '), ('-7.9'), ('.'), ('1e2'), ('2.5f'), ('0x1.8p1'), ('+Inf'), ('nan'), ('300'), ('Yes'), ('9223372036854775808'), ('1 2'), (NULL) t(x)
----
["x: string","boolean_0: boolean","tinyint_1: tinyint","smallint_2: smallint","int_3: int","bigint_4: bigint","float_5: float","double_6: double","decimal_7: decimal(5,2)","decimal_8: decimal(38,18)","string_9: string"]
[" 12 ",null,"12","12","12","12","12.0","12.0","12.00","12.000000000000000000"," 12 "]
["",null,null,null,null,null,null,null,null,null,""]
["+Inf",null,null,null,null,null,"Infinity","Infinity",null,null,"+Inf"]
["-7.9",null,null,null,null,null,"-7.9","-7.9","-7.90","-7.900000000000000000","-7.9"]
[".",null,null,null,null,null,null,null,null,null,"."]
["0x1.8p1",null,null,null,null,null,"3.0","3.0",null,null,"0x1.8p1"]
["1 2",null,null,null,null,null,null,null,null,null,"1 2"]
["1e2",null,null,null,null,null,"100.0","100.0","100.00","100.000000000000000000","1e2"]
["2.5f",null,null,null,null,null,"2.5","2.5",null,null,"2.5f"]
["300",null,null,"300","300","300","300.0","300.0","300.00","300.000000000000000000","300"]
["9223372036854775808",null,null,null,null,null,"9.223372E18","9.223372036854776E18",null,"9223372036854775808.000000000000000000","9223372036854775808"]
["Yes","true",null,null,null,null,null,null,null,null,"Yes"]
["nan",null,null,null,null,null,"NaN","NaN",null,null,"nan"]
[null,null,null,null,null,null,null,null,null,null,null]

SELECT x, CAST(x AS boolean) AS boolean_0, CAST(x AS tinyint) AS tinyint_1, CAST(x AS smallint) AS smallint_2, CAST(x AS int) AS int_3, CAST(x AS bigint) AS bigint_4, CAST(x AS float) AS float_5, CAST(x AS double) AS double_6, CAST(x AS decimal(5,2)) AS decimal_7, CAST(x AS decimal(38,18)) AS decimal_8, CAST(x AS string) AS string_9 FROM VALUES (true), (false), (NULL) t(x)
----
["x: boolean","boolean_0: boolean","tinyint_1: tinyint","smallint_2: smallint","int_3: int","bigint_4: bigint","float_5: float","double_6: double","decimal_7: decimal(5,2)","decimal_8: decimal(38,18)","string_9: string"]
["false","false","0","0","0","0","0.0","0.0","0.00","0E-18","false"]
["true","true","1","1","1","1","1.0","1.0","1.00","1.000000000000000000","true"]
[null,null,null,null,null,null,null,null,null,null,null]

SELECT hex(CAST(x AS binary)), hex(CAST(CAST(x AS smallint) AS binary)) AS narrow FROM VALUES (258), (-2), (NULL) t(x)
----
["hex(CAST(x AS BINARY)): string","narrow: string"]
["00000102","0102"]
["FFFFFFFE","FFFE"]
[null,null]

SELECT int('4'), bigint(2.9), double('1e3'), float(0.1D), string(1.50), boolean('n'), decimal(7.5), tinyint(257), smallint('x'), date('2024-02-29'), timestamp(60)
----
["4: int","2.9: bigint","1e3: double","0.1: float","1.50: string","n: boolean","7.5: decimal(10,0)","257: tinyint","x: smallint","2024-02-29: date","60: timestamp"]
["4","2","1000.0","0.1","1.50","false","8","1",null,"2024-02-29","1970-01-01 00:01:00"]

SELECT CAST(1.5D AS binary)
----
error: DATATYPE_MISMATCH

SELECT CAST(3 AS date)
----
error: DATATYPE_MISMATCH

SET spark.sql.ansi.enabled=true
----
["key: string","value: string"]
["spark.sql.ansi.enabled","true"]

SELECT x, CAST(x AS boolean) AS boolean_0, CAST(x AS tinyint) AS tinyint_1, CAST(x AS smallint) AS smallint_2, CAST(x AS int) AS int_3, CAST(x AS bigint) AS bigint_4, CAST(x AS float) AS float_5, CAST(x AS double) AS double_6, CAST(x AS decimal(5,2)) AS decimal_7, CAST(x AS decimal(38,18)) AS decimal_8, CAST(x AS string) AS string_9 FROM VALUES (1.5D), (-99.994D), (NULL) t(x)
----
["x: double","boolean_0: boolean","tinyint_1: tinyint","smallint_2: smallint","int_3: int","bigint_4: bigint","float_5: float","double_6: double","decimal_7: decimal(5,2)","decimal_8: decimal(38,18)","string_9: string"]
["-99.994","true","-99","-99","-99","-99","-99.994","-99.994","-99.99","-99.994000000000000000","-99.994"]
["1.5","true","1","1","1","1","1.5","1.5","1.50","1.500000000000000000","1.5"]
[null,null,null,null,null,null,null,null,null,null,null]

SELECT CAST(x AS decimal(5,2)) FROM VALUES (double('nan')) t(x)
----
["x: decimal(5,2)"]
[null]

SELECT CAST(x AS int) FROM VALUES ('1.5') t(x)
----
error: CAST_INVALID_INPUT

SELECT CAST(x AS boolean) FROM VALUES ('maybe') t(x)
----
error: CAST_INVALID_INPUT

SELECT CAST(x AS tinyint) FROM VALUES (128) t(x)
----
error: CAST_OVERFLOW

SELECT CAST(x AS int) FROM VALUES (3e9D) t(x)
----
error: CAST_OVERFLOW

SELECT CAST(x AS bigint) FROM VALUES (double('nan')) t(x)
----
error: CAST_OVERFLOW

SELECT CAST(x AS decimal(5,2)) FROM VALUES (1000) t(x)
----
error: NUMERIC_VALUE_OUT_OF_RANGE

SELECT CAST(x AS decimal(38,0)) FROM VALUES ('1e40') t(x)
----
error: NUMERIC_OUT_OF_SUPPORTED_RANGE

SELECT CAST(x AS binary) FROM VALUES (1) t(x)
----
error: DATATYPE_MISMATCH

SELECT CAST(x AS timestamp) FROM VALUES (true) t(x)
----
error: DATATYPE_MISMATCH
