SELECT "two", 'it''s', "say ""hi""", 'a\'b', r'\d\', R"a\n", 'x' "y" r'\z', ''
----
["two: string","it's: string","say \"hi\": string","a'b: string","\\d\\: string","a\\n: string","xy\\z: string",": string"]
["two","it's","say \"hi\"","a'b","\\d\\","a\\n","xy\\z",""]

SELECT hex('\0\b\n\r\t\Z\\') a, '\%\_\q\f' b, '\u00e9\U0001F600\ud83d\ude00' c, '\101\400\u12' d
----
["a: string","b: string","c: string","d: string"]
["00080A0D091A5C","\\%\\_qf","é😀😀","A400u12"]

SELECT 7, -7, - 7, 2147483648, -2147483648, 9223372036854775808, 7y, -128Y, 7S, 7l, -9223372036854775808L
----
["7: int","-7: int","-7: int","2147483648: bigint","-2147483648: int","9223372036854775808: decimal(19,0)","7: tinyint","-128: tinyint","7: smallint","7: bigint","-9223372036854775808: bigint"]
["7","-7","-7","2147483648","-2147483648","9223372036854775808","7","-128","7","7","-9223372036854775808"]

SELECT 2.50, .5, 5., 0.001, 00.10, -0.0, 1e2BD, 1.5e-2bd, 7BD, 99999999999999999999999999999999999999
----
["2.50: decimal(3,2)","0.5: decimal(1,1)","5: decimal(1,0)","0.001: decimal(3,3)","0.10: decimal(2,2)","0.0: decimal(1,1)","100: decimal(3,0)","0.015: decimal(3,3)","7: decimal(1,0)","99999999999999999999999999999999999999: decimal(38,0)"]
["2.50","0.5","5","0.001","0.10","0.0","100","0.015","7","99999999999999999999999999999999999999"]

SELECT 1e3, 1.E-3, .5e+1, 2d, 2.5D, -0D, 2f, 1e2F, 1e-400
----
["1000.0: double","0.001: double","5.0: double","2.0: double","2.5: double","-0.0: double","2.0: float","100.0: float","0.0: double"]
["1000.0","0.001","5.0","2.0","2.5","-0.0","2.0","100.0","0.0"]

SELECT 128Y
----
error: INVALID_NUMERIC_LITERAL_RANGE

SELECT 1e400
----
error: INVALID_NUMERIC_LITERAL_RANGE

SELECT 999999999999999999999999999999999999999
----
error: DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION

SELECT X'0aFF', x'123', X'', x"41"
----
["X'0AFF': binary","X'0123': binary","X'': binary","X'41': binary"]
["0AFF","0123","","41"]

SELECT X'zz'
----
error: INVALID_TYPED_LITERAL

SELECT TRUE, false, NULL
----
["true: boolean","false: boolean","NULL: void"]
["true","false",null]

SELECT DATE '2021-3-4', date'epoch', TIMESTAMP '2021-03-04 05:06:07.8', TIMESTAMP_LTZ '2021-03-04T05:06:00+02:00', TIMESTAMP_NTZ '2021-03-04'
----
["DATE '2021-03-04': date","DATE '1970-01-01': date","TIMESTAMP '2021-03-04 05:06:07.8': timestamp","TIMESTAMP '2021-03-04 03:06:00': timestamp","TIMESTAMP_NTZ '2021-03-04 00:00:00': timestamp_ntz"]
["2021-03-04","1970-01-01","2021-03-04 05:06:07.8","2021-03-04 03:06:00","2021-03-04 00:00:00"]

SELECT DATE '2021-02-30'
----
error: INVALID_TYPED_LITERAL

SELECT TIMESTAMP 'noon'
----
error: INVALID_TYPED_LITERAL

SELECT colour 'red'
----
error: UNSUPPORTED_TYPED_LITERAL

SELECT INTERVAL 3 YEARS, INTERVAL '14' MONTH, INTERVAL 1 year -2 months, INTERVAL '2-3' YEAR TO MONTH, INTERVAL -'2-3' YEAR TO MONTH
----
["INTERVAL '3' YEAR: interval year","INTERVAL '14' MONTH: interval month","INTERVAL '0-10' YEAR TO MONTH: interval year to month","INTERVAL '2-3' YEAR TO MONTH: interval year to month","INTERVAL '-2-3' YEAR TO MONTH: interval year to month"]
["INTERVAL '3' YEAR","INTERVAL '14' MONTH","INTERVAL '0-10' YEAR TO MONTH","INTERVAL '2-3' YEAR TO MONTH","INTERVAL '-2-3' YEAR TO MONTH"]

SELECT INTERVAL 2 WEEKS, INTERVAL 30 HOURS, INTERVAL 1 DAY 5 MINUTES, INTERVAL 1.25 SECONDS, INTERVAL 3 MILLISECONDS, INTERVAL - '-1' DAY
----
["INTERVAL '14' DAY: interval day","INTERVAL '30' HOUR: interval hour","INTERVAL '1 00:05' DAY TO MINUTE: interval day to minute","INTERVAL '01.25' SECOND: interval second","INTERVAL '00.003' SECOND: interval second","INTERVAL '1' DAY: interval day"]
["INTERVAL '14' DAY","INTERVAL '30' HOUR","INTERVAL '1 00:05' DAY TO MINUTE","INTERVAL '01.25' SECOND","INTERVAL '00.003' SECOND","INTERVAL '1' DAY"]

SELECT INTERVAL '1 2' DAY TO HOUR, INTERVAL '-1 2:3:4.5' DAY TO SECOND, INTERVAL '40:10' HOUR TO MINUTE, INTERVAL '90:01.25' MINUTE TO SECOND
----
["INTERVAL '1 02' DAY TO HOUR: interval day to hour","INTERVAL '-1 02:03:04.5' DAY TO SECOND: interval day to second","INTERVAL '40:10' HOUR TO MINUTE: interval hour to minute","INTERVAL '90:01.25' MINUTE TO SECOND: interval minute to second"]
["INTERVAL '1 02' DAY TO HOUR","INTERVAL '-1 02:03:04.5' DAY TO SECOND","INTERVAL '40:10' HOUR TO MINUTE","INTERVAL '90:01.25' MINUTE TO SECOND"]

SELECT INTERVAL '3 days 4 hours', INTERVAL '13 months', INTERVAL 'interval 5 microseconds', INTERVAL '1' DAY d, INTERVAL '2 day' e
----
["INTERVAL '3 04' DAY TO HOUR: interval day to hour","INTERVAL '13' MONTH: interval month","INTERVAL '00.000005' SECOND: interval second","d: interval day","e: interval day"]
["INTERVAL '3 04' DAY TO HOUR","INTERVAL '13' MONTH","INTERVAL '00.000005' SECOND","INTERVAL '1' DAY","INTERVAL '2' DAY"]

SELECT INTERVAL 1 MONTH 1 DAY
----
error

SELECT INTERVAL 1.5 DAYS
----
error: INVALID_INTERVAL_FORMAT

SELECT INTERVAL '1-12' YEAR TO MONTH
----
error: INVALID_INTERVAL_FORMAT

SELECT INTERVAL '1' MONTH TO YEAR
----
error: INVALID_INTERVAL_FORMAT

SELECT INTERVAL 'soon'
----
error: INVALID_TYPED_LITERAL

SELECT INTERVAL 999999999 DAYS
----
error: INTERVAL_ARITHMETIC_OVERFLOW

SELECT 1 /* outer /* inner */ still */ + /**/ 2 AS three;
----
["three: int"]
["3"]

SELECT 1 + /*+ misplaced */ 2
----
error: PARSE_SYNTAX_ERROR

SELECT 1 /* open
----
error: UNCLOSED_BRACKETED_COMMENT
