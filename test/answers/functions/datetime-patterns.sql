SELECT date_format(t, 'y yy yyy yyyy yyyyy') a, date_format(t, 'G GGGG y') b, date_format(t, 'M MM MMM MMMM L LLLL d dd D DD DDD') c, date_format(t, 'E EEEE F Q QQ QQQ QQQQ') d FROM VALUES (TIMESTAMP'0001-01-01 00:00:00'), (TIMESTAMP'-0044-03-15 12:00:00.05'), (TIMESTAMP'2023-09-07 23:05:09.123456'), (TIMESTAMP'+12345-12-31 01:00:00'), (NULL) t(t)
----
["a: string","b: string","c: string","d: string"]
["-44 44 -044 -0044 -00044","BC Before Christ 45","3 03 Mar March 3 March 15 15 75 75 075","Thu Thursday 1 1 01 Q1 1st quarter"]
["1 01 001 0001 00001","AD Anno Domini 1","1 01 Jan January 1 January 1 01 1 01 001","Mon Monday 1 1 01 Q1 1st quarter"]
["12345 45 12345 +12345 12345","AD Anno Domini 12345","12 12 Dec December 12 December 31 31 365 365 365","Mon Monday 3 4 04 Q4 4th quarter"]
["2023 23 2023 2023 02023","AD Anno Domini 2023","9 09 Sep September 9 September 7 07 250 250 250","Thu Thursday 7 3 03 Q3 3rd quarter"]
[null,null,null,null]

SELECT date_format(t, 'a h hh K k H HH m mm s ss') a, date_format(t, 'S SSS SSSSSS SSSSSSSSS') b, date_format(t, "'at' h 'o''clock' '' [yyyy] 年") c, date_format(t, '') d FROM VALUES (TIMESTAMP'0001-01-01 00:00:00'), (TIMESTAMP'-0044-03-15 12:00:00.05'), (TIMESTAMP'2023-09-07 23:05:09.123456'), (TIMESTAMP'+12345-12-31 01:00:00'), (NULL) t(t)
----
["a: string","b: string","c: string","d: string"]
["AM 1 01 1 1 1 01 0 00 0 00","0 000 000000 000000000","at 1 o'clock ' +12345 年",""]
["AM 12 12 0 24 0 00 0 00 0 00","0 000 000000 000000000","at 12 o'clock ' 0001 年",""]
["PM 11 11 11 23 23 23 5 05 9 09","1 123 123456 123456000","at 11 o'clock ' 2023 年",""]
["PM 12 12 0 12 12 12 0 00 0 00","0 050 050000 050000000","at 12 o'clock ' -0044 年",""]
[null,null,null,null]

SELECT to_timestamp(s, p), to_date(s, p), unix_timestamp(s, p), to_timestamp_ntz(s, p) FROM VALUES ('20200229', 'yyyyMMdd'), ('20210229', 'yyyyMMdd'), ('2020011', 'yyyyMMdd'), ('1/2/20', 'M/d/yy'), ('1/2/2020', 'MM/dd/yyyy'), ('1/2/2020', 'M/d/yy'), ('07 sep 1999', 'dd MMM yyyy'), ('07 September 1999', 'dd MMM yyyy'), ('MAY 7, 1999', 'MMMM d, y'), ('2020-366', 'yyyy-DDD'), ('2021-366', 'yyyy-DDD'), ('2020-01-01 ', 'yyyy-MM-dd'), ('+12345', 'yyyy'), ('12345', 'yyyy'), ('-0044', 'yyyy'), ('44 BC', 'y G'), ('', ''), (NULL, 'y'), ('1', NULL) t(s, p)
----
["to_timestamp(s, p): timestamp","to_date(s, p): date","unix_timestamp(s, p): bigint","to_timestamp_ntz(s, p): timestamp_ntz"]
["+12345-01-01 00:00:00","+12345-01-01","327403382400","+12345-01-01 00:00:00"]
["-0043-01-01 00:00:00","-0043-01-01","-63524131200","-0043-01-01 00:00:00"]
["-0044-01-01 00:00:00","-0044-01-01","-63555753600","-0044-01-01 00:00:00"]
["1970-01-01 00:00:00","1970-01-01","0","1970-01-01 00:00:00"]
["1999-05-07 00:00:00","1999-05-07","926035200","1999-05-07 00:00:00"]
["1999-09-07 00:00:00","1999-09-07","936662400","1999-09-07 00:00:00"]
["2020-01-02 00:00:00","2020-01-02","1577923200","2020-01-02 00:00:00"]
["2020-02-29 00:00:00","2020-02-29","1582934400","2020-02-29 00:00:00"]
["2020-12-31 00:00:00","2020-12-31","1609372800","2020-12-31 00:00:00"]
[null,null,null,null]
[null,null,null,null]
[null,null,null,null]
[null,null,null,null]
[null,null,null,null]
[null,null,null,null]
[null,null,null,null]
[null,null,null,null]
[null,null,null,null]
[null,null,null,null]

SELECT s, to_timestamp(s, p), unix_timestamp(s, p) FROM VALUES ('12:30 AM', 'hh:mm a'), ('12:30 pm', 'hh:mm a'), ('13:30 PM', 'hh:mm a'), ('12:30', 'hh:mm'), ('PM', 'a'), ('24:00', 'HH:mm'), ('24:00', 'kk:mm'), ('11 AM', 'HH a'), ('13 AM', 'HH a'), ('00:00:60', 'HH:mm:ss'), ('01.5', 'ss.SSS'), ('01.1234', 'ss.SSS'), ('01.123456789', 'ss.SSSSSSSSS'), ('20200101101010123', 'yyyyMMddHHmmssSSS'), ('20200101101010', 'yyyyMMddHHmmss'), ('2020', 'yyyy[-MM[-dd]]'), ('2020-03', 'yyyy[-MM[-dd]]'), ('1969 23:59:59.5 12 31', 'y HH:mm:ss.S M d') t(s, p)
----
["s: string","to_timestamp(s, p): timestamp","unix_timestamp(s, p): bigint"]
["00:00:60",null,null]
["01.1234",null,null]
["01.123456789","1970-01-01 00:00:01.123456","1"]
["01.5","1970-01-01 00:00:01.5","1"]
["11 AM","1970-01-01 11:00:00","39600"]
["12:30 AM","1970-01-01 00:30:00","1800"]
["12:30 pm","1970-01-01 12:30:00","45000"]
["12:30","1970-01-01 00:30:00","1800"]
["13 AM",null,null]
["13:30 PM",null,null]
["1969 23:59:59.5 12 31","1969-12-31 23:59:59.5","0"]
["2020","2020-01-01 00:00:00","1577836800"]
["2020-03","2020-03-01 00:00:00","1583020800"]
["20200101101010","2020-01-01 10:10:10","1577873410"]
["20200101101010123",null,null]
["24:00","1970-01-01 00:00:00","0"]
["24:00",null,null]
["PM","1970-01-01 12:00:00","43200"]

SELECT s, to_timestamp(s, concat('yyyy-MM-dd HH ', p)), to_timestamp_ntz(s, concat('yyyy-MM-dd HH ', p)) FROM (SELECT concat('2020-07-01 12 ', z) s, p FROM VALUES ('Z', 'X'), ('+05', 'X'), ('+0530', 'X'), ('-05:30', 'XXX'), ('-0530', 'XXX'), ('+0000', 'Z'), ('Z', 'Z'), ('+00', 'x'), ('GMT+8', 'O'), ('GMT-08:00', 'OOOO'), ('Europe/Paris', 'VV'), ('+01:00', 'VV'), ('PST', 'z'), ('EDT', 'z'), ('UTC', 'z'), ('GMT+02:00', 'z'), ('CET', 'z'), ('Pacific Standard Time', 'zzzz'), ('+19:00', 'XXX') t(z, p))
----
["s: string","to_timestamp(s, concat(yyyy-MM-dd HH , p)): timestamp","to_timestamp_ntz(s, concat(yyyy-MM-dd HH , p)): timestamp_ntz"]
["2020-07-01 12 +00","2020-07-01 12:00:00","2020-07-01 12:00:00"]
["2020-07-01 12 +0000","2020-07-01 12:00:00","2020-07-01 12:00:00"]
["2020-07-01 12 +01:00","2020-07-01 11:00:00","2020-07-01 12:00:00"]
["2020-07-01 12 +05","2020-07-01 07:00:00","2020-07-01 12:00:00"]
["2020-07-01 12 +0530","2020-07-01 06:30:00","2020-07-01 12:00:00"]
["2020-07-01 12 +19:00",null,null]
["2020-07-01 12 -0530",null,null]
["2020-07-01 12 -05:30","2020-07-01 17:30:00","2020-07-01 12:00:00"]
["2020-07-01 12 CET","2020-07-01 10:00:00","2020-07-01 12:00:00"]
["2020-07-01 12 EDT","2020-07-01 16:00:00","2020-07-01 12:00:00"]
["2020-07-01 12 Europe/Paris","2020-07-01 10:00:00","2020-07-01 12:00:00"]
["2020-07-01 12 GMT+02:00","2020-07-01 10:00:00","2020-07-01 12:00:00"]
["2020-07-01 12 GMT+8","2020-07-01 04:00:00","2020-07-01 12:00:00"]
["2020-07-01 12 GMT-08:00","2020-07-01 20:00:00","2020-07-01 12:00:00"]
["2020-07-01 12 PST","2020-07-01 19:00:00","2020-07-01 12:00:00"]
["2020-07-01 12 Pacific Standard Time","2020-07-01 19:00:00","2020-07-01 12:00:00"]
["2020-07-01 12 UTC","2020-07-01 12:00:00","2020-07-01 12:00:00"]
["2020-07-01 12 Z","2020-07-01 12:00:00","2020-07-01 12:00:00"]
["2020-07-01 12 Z",null,null]

SELECT s, to_date(s), to_timestamp(s), to_timestamp_ntz(s) FROM VALUES ('2020'), ('2020-1'), (' 2020-1-2 '), ('2020-01-02T'), ('2020-01-02 junk'), ('2020-01 03'), ('2020-01-02 3'), ('2020-01-02T03:04'), ('2020-01-02 03:04Z'), ('2020-01-02 03:04:05.'), ('2020-01-02 03:04:05.1234567'), ('2020-01-02 03:04:05 PST'), ('2020-01-02 03:04:05+1:30'), ('2020-01-02 03:04:05.5UTC-3'), ('2020-01-02 03:04:05 Mars'), ('2020-01-02 24:00:00'), ('20-01-02'), ('20200102'), ('-0001-01-01'), ('294247-01-11'), ('1234567'), ('') t(s)
----
["s: string","to_date(s): date","to_timestamp(s): timestamp","to_timestamp_ntz(s): timestamp_ntz"]
[" 2020-1-2 ","2020-01-02","2020-01-02 00:00:00","2020-01-02 00:00:00"]
["",null,null,null]
["-0001-01-01","-0001-01-01","-0001-01-01 00:00:00","-0001-01-01 00:00:00"]
["1234567","+1234567-01-01",null,null]
["20-01-02",null,null,null]
["2020","2020-01-01","2020-01-01 00:00:00","2020-01-01 00:00:00"]
["2020-01 03",null,null,null]
["2020-01-02 03:04:05 Mars","2020-01-02",null,null]
["2020-01-02 03:04:05 PST","2020-01-02","2020-01-02 11:04:05","2020-01-02 03:04:05"]
["2020-01-02 03:04:05+1:30","2020-01-02","2020-01-02 01:34:05","2020-01-02 03:04:05"]
["2020-01-02 03:04:05.","2020-01-02","2020-01-02 03:04:05","2020-01-02 03:04:05"]
["2020-01-02 03:04:05.1234567","2020-01-02","2020-01-02 03:04:05.123456","2020-01-02 03:04:05.123456"]
["2020-01-02 03:04:05.5UTC-3","2020-01-02","2020-01-02 06:04:05.5","2020-01-02 03:04:05.5"]
["2020-01-02 03:04Z","2020-01-02",null,null]
["2020-01-02 24:00:00","2020-01-02",null,null]
["2020-01-02 3","2020-01-02","2020-01-02 03:00:00","2020-01-02 03:00:00"]
["2020-01-02 junk","2020-01-02",null,null]
["2020-01-02T","2020-01-02",null,null]
["2020-01-02T03:04","2020-01-02","2020-01-02 03:04:00","2020-01-02 03:04:00"]
["2020-1","2020-01-01","2020-01-01 00:00:00","2020-01-01 00:00:00"]
["20200102",null,null,null]
["294247-01-11","+294247-01-11",null,null]

SELECT from_unixtime(0), from_unixtime(-1, 'yyyy'), from_unixtime('86400', 'D'), from_unixtime(NULL), to_date(20200102, 'yyyyMMdd'), to_timestamp(1.5), to_unix_timestamp(DATE'2020-01-01'), unix_timestamp('2020-01-01'), date_format(DATE'2020-01-01', 'EEE'), date_format('x', 'y')
----
["from_unixtime(0, yyyy-MM-dd HH:mm:ss): string","from_unixtime(-1, yyyy): string","from_unixtime(86400, D): string","from_unixtime(NULL, yyyy-MM-dd HH:mm:ss): string","to_date(20200102, yyyyMMdd): date","to_timestamp(1.5): timestamp","to_unix_timestamp(DATE '2020-01-01', yyyy-MM-dd HH:mm:ss): bigint","unix_timestamp(2020-01-01, yyyy-MM-dd HH:mm:ss): bigint","date_format(DATE '2020-01-01', EEE): string","date_format(x, y): string"]
["1970-01-01 00:00:00","1969","2",null,"2020-01-02","1970-01-01 00:00:01.5","1577836800",null,"Wed",null]

SELECT CAST('-1-2' AS INTERVAL YEAR TO MONTH) a, CAST("interval -'-3' year" AS INTERVAL YEAR) b, CAST('100 2:3:4.000005' AS INTERVAL DAY TO SECOND) c, CAST(' -61:05 ' AS INTERVAL MINUTE TO SECOND) d, CAST('1.5' AS INTERVAL SECOND) e, CAST('1 week -2.5 seconds 13 months' AS INTERVAL) f, CAST('1.5 days' AS INTERVAL) g
----
["a: interval year to month","b: interval year","c: interval day to second","d: interval minute to second","e: interval second","f: interval","g: interval"]
["INTERVAL '-1-2' YEAR TO MONTH","INTERVAL '3' YEAR","INTERVAL '100 02:03:04.000005' DAY TO SECOND","INTERVAL '-61:05' MINUTE TO SECOND","INTERVAL '01.5' SECOND","1 years 1 months 7 days -2.5 seconds",null]

SELECT CAST('1-12' AS INTERVAL YEAR TO MONTH)
----
error: INVALID_INTERVAL_FORMAT

SELECT CAST('1' AS INTERVAL DAY TO HOUR)
----
error: INVALID_INTERVAL_FORMAT

SELECT date_format(now(), 'YYYY')
----
error: INCONSISTENT_BEHAVIOR_CROSS_VERSION

SELECT date_format(now(), 'e')
----
error: INCONSISTENT_BEHAVIOR_CROSS_VERSION

SELECT date_format(now(), 'MMMMM')
----
error: INCONSISTENT_BEHAVIOR_CROSS_VERSION

SELECT date_format(now(), 'qqqqq')
----
error: INVALID_DATETIME_PATTERN

SELECT date_format(now(), 'yyyy-MM-ddTHH')
----
error: INVALID_DATETIME_PATTERN

SELECT date_format(now(), 'n')
----
error: INVALID_DATETIME_PATTERN

SELECT to_date('Mon', 'E')
----
error: INCONSISTENT_BEHAVIOR_CROSS_VERSION

SELECT unix_timestamp(1)
----
error: DATATYPE_MISMATCH

SET spark.sql.ansi.enabled=true
----
["key: string","value: string"]
["spark.sql.ansi.enabled","true"]

SELECT try_to_timestamp('x'), try_to_timestamp('x', 'y'), try_to_date('x'), try_to_date('2021-02-29', 'yyyy-MM-dd')
----
["try_to_timestamp(x): timestamp","try_to_timestamp(x, y): timestamp","try_to_date(x): date","try_to_date(2021-02-29, yyyy-MM-dd): date"]
[null,null,null,null]

SELECT to_date('x')
----
error: CAST_INVALID_INPUT

SELECT to_date('x', 'y')
----
error: CANNOT_PARSE_TIMESTAMP

SELECT to_timestamp('2021-02-29', 'yyyy-MM-dd')
----
error: CANNOT_PARSE_TIMESTAMP

SELECT unix_timestamp('x')
----
error: CANNOT_PARSE_TIMESTAMP
