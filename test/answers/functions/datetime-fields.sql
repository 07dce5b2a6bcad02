SELECT d, year(d), quarter(d), month(d), day(d), dayofyear(d), dayofweek(d), weekday(d), weekofyear(d), monthname(d), dayname(d) FROM VALUES (DATE'0001-01-01'), (DATE'1582-10-10'), (DATE'1969-12-31'), (DATE'2000-02-29'), (DATE'2021-01-03'), (DATE'2024-12-30'), (DATE'9999-12-31'), (DATE'-0044-03-15'), (NULL) t(d)
----
["d: date","year(d): int","quarter(d): int","month(d): int","day(d): int","dayofyear(d): int","dayofweek(d): int","weekday(d): int","weekofyear(d): int","monthname(d): string","dayname(d): string"]
["-0044-03-15","-44","1","3","15","75","5","3","11","Mar","Thu"]
["0001-01-01","1","1","1","1","1","2","0","1","Jan","Mon"]
["1582-10-10","1582","4","10","10","283","1","6","40","Oct","Sun"]
["1969-12-31","1969","4","12","31","365","4","2","1","Dec","Wed"]
["2000-02-29","2000","1","2","29","60","3","1","9","Feb","Tue"]
["2021-01-03","2021","1","1","3","3","1","6","53","Jan","Sun"]
["2024-12-30","2024","4","12","30","365","2","0","1","Dec","Mon"]
["9999-12-31","9999","4","12","31","365","6","4","52","Dec","Fri"]
[null,null,null,null,null,null,null,null,null,null,null]

SELECT d, extract(YEAROFWEEK FROM d), extract(dow_iso FROM d), date_part('qtr', d), datepart('doy', d), last_day(d), next_day(d, 'tu'), next_day(d, 'SUNDAY'), next_day(d, 'x'), unix_date(d) FROM VALUES (DATE'0001-01-01'), (DATE'1582-10-10'), (DATE'1969-12-31'), (DATE'2000-02-29'), (DATE'2021-01-03'), (DATE'2024-12-30'), (DATE'9999-12-31'), (DATE'-0044-03-15'), (NULL) t(d)
----
["d: date","extract(YEAROFWEEK FROM d): int","extract(dow_iso FROM d): int","date_part(qtr, d): int","datepart(doy FROM d): int","last_day(d): date","next_day(d, tu): date","next_day(d, SUNDAY): date","next_day(d, x): date","unix_date(d): int"]
["-0044-03-15","-44","4","1","75","-0044-03-31","-0044-03-20","-0044-03-18",null,"-735525"]
["0001-01-01","1","1","1","1","0001-01-31","0001-01-02","0001-01-07",null,"-719162"]
["1582-10-10","1582","7","4","283","1582-10-31","1582-10-12","1582-10-17",null,"-141432"]
["1969-12-31","1970","3","4","365","1969-12-31","1970-01-06","1970-01-04",null,"-1"]
["2000-02-29","2000","2","1","60","2000-02-29","2000-03-07","2000-03-05",null,"11016"]
["2021-01-03","2020","7","1","3","2021-01-31","2021-01-05","2021-01-10",null,"18630"]
["2024-12-30","2025","1","4","365","2024-12-31","2024-12-31","2025-01-05",null,"20087"]
["9999-12-31","9999","5","4","365","9999-12-31","+10000-01-04","+10000-01-02",null,"2932896"]
[null,null,null,null,null,null,null,null,null,null]

SELECT d, trunc(d, 'yy'), trunc(d, 'Quarter'), trunc(d, 'mon'), trunc(d, 'week'), trunc(d, 'day'), trunc(d, NULL) FROM VALUES (DATE'0001-01-01'), (DATE'1582-10-10'), (DATE'1969-12-31'), (DATE'2000-02-29'), (DATE'2021-01-03'), (DATE'2024-12-30'), (DATE'9999-12-31'), (DATE'-0044-03-15'), (NULL) t(d)
----
["d: date","trunc(d, yy): date","trunc(d, Quarter): date","trunc(d, mon): date","trunc(d, week): date","trunc(d, day): date","trunc(d, NULL): date"]
["-0044-03-15","-0044-01-01","-0044-01-01","-0044-03-01","-0044-03-12",null,null]
["0001-01-01","0001-01-01","0001-01-01","0001-01-01","0001-01-01",null,null]
["1582-10-10","1582-01-01","1582-10-01","1582-10-01","1582-10-04",null,null]
["1969-12-31","1969-01-01","1969-10-01","1969-12-01","1969-12-29",null,null]
["2000-02-29","2000-01-01","2000-01-01","2000-02-01","2000-02-28",null,null]
["2021-01-03","2021-01-01","2021-01-01","2021-01-01","2020-12-28",null,null]
["2024-12-30","2024-01-01","2024-10-01","2024-12-01","2024-12-30",null,null]
["9999-12-31","9999-01-01","9999-10-01","9999-12-01","9999-12-27",null,null]
[null,null,null,null,null,null,null]

SELECT hour(t), minute(t), second(t), extract(SECONDS FROM t), unix_seconds(t), unix_millis(t), unix_micros(t), unix_timestamp(t) FROM VALUES (TIMESTAMP'0001-01-01 00:00:00'), (TIMESTAMP'1969-12-31 23:59:59.999999'), (TIMESTAMP'2023-08-17 13:45:07.123456'), (TIMESTAMP'9999-12-31 23:59:59.5'), (NULL) t(t)
----
["hour(t): int","minute(t): int","second(t): int","extract(SECONDS FROM t): decimal(8,6)","unix_seconds(t): bigint","unix_millis(t): bigint","unix_micros(t): bigint","unix_timestamp(t, yyyy-MM-dd HH:mm:ss): bigint"]
["0","0","0","0.000000","-62135596800","-62135596800000","-62135596800000000","-62135596800"]
["13","45","7","7.123456","1692279907","1692279907123","1692279907123456","1692279907"]
["23","59","59","59.500000","253402300799","253402300799500","253402300799500000","253402300799"]
["23","59","59","59.999999","-1","-1","-1","0"]
[null,null,null,null,null,null,null,null]

SELECT date_trunc('year', t), date_trunc('week', t), date_trunc('DD', t), date_trunc('hour', t), date_trunc('minute', t), date_trunc('second', t), date_trunc('millisecond', t), date_trunc('era', t) FROM VALUES (TIMESTAMP'0001-01-01 00:00:00'), (TIMESTAMP'1969-12-31 23:59:59.999999'), (TIMESTAMP'2023-08-17 13:45:07.123456'), (TIMESTAMP'9999-12-31 23:59:59.5'), (NULL) t(t)
----
["date_trunc(year, t): timestamp","date_trunc(week, t): timestamp","date_trunc(DD, t): timestamp","date_trunc(hour, t): timestamp","date_trunc(minute, t): timestamp","date_trunc(second, t): timestamp","date_trunc(millisecond, t): timestamp","date_trunc(era, t): timestamp"]
["0001-01-01 00:00:00","0001-01-01 00:00:00","0001-01-01 00:00:00","0001-01-01 00:00:00","0001-01-01 00:00:00","0001-01-01 00:00:00","0001-01-01 00:00:00",null]
["1969-01-01 00:00:00","1969-12-29 00:00:00","1969-12-31 00:00:00","1969-12-31 23:00:00","1969-12-31 23:59:00","1969-12-31 23:59:59","1969-12-31 23:59:59.999",null]
["2023-01-01 00:00:00","2023-08-14 00:00:00","2023-08-17 00:00:00","2023-08-17 13:00:00","2023-08-17 13:45:00","2023-08-17 13:45:07","2023-08-17 13:45:07.123",null]
["9999-01-01 00:00:00","9999-12-27 00:00:00","9999-12-31 00:00:00","9999-12-31 23:00:00","9999-12-31 23:59:00","9999-12-31 23:59:59","9999-12-31 23:59:59.5",null]
[null,null,null,null,null,null,null,null]

SELECT time_bucket(INTERVAL 7 MINUTE, t), time_bucket(INTERVAL 10 DAY, t), time_bucket(INTERVAL 5 MONTH, t, TIMESTAMP'2020-01-31 12:00:00') FROM VALUES (TIMESTAMP'0001-01-01 00:00:00'), (TIMESTAMP'1969-12-31 23:59:59.999999'), (TIMESTAMP'2023-08-17 13:45:07.123456'), (TIMESTAMP'9999-12-31 23:59:59.5'), (NULL) t(t)
----
["time_bucket(INTERVAL '07' MINUTE, t, TIMESTAMP '1970-01-01 00:00:00'): timestamp","time_bucket(INTERVAL '10' DAY, t, TIMESTAMP '1970-01-01 00:00:00'): timestamp","time_bucket(INTERVAL '5' MONTH, t, TIMESTAMP '2020-01-31 12:00:00'): timestamp"]
["0000-12-31 23:54:00","0000-12-24 00:00:00","0000-11-30 12:00:00"]
["1969-12-31 23:53:00","1969-12-22 00:00:00","1969-08-31 12:00:00"]
["2023-08-17 13:39:00","2023-08-11 00:00:00","2023-05-31 12:00:00"]
["9999-12-31 23:57:00","9999-12-25 00:00:00","9999-08-31 12:00:00"]
[null,null,null]

SELECT year(s), hour(s), date_trunc(u, s), trunc(s, u) FROM VALUES ('2020-05-06 07:08', 'MM'), ('2020', 'hour'), ('nonsense', 'year'), ('2020-05-06T07:08:09+05:00', NULL), ('2020-05-06', 'MM') t(s, u)
----
["year(s): int","hour(s): int","date_trunc(u, s): timestamp","trunc(s, u): date"]
["2020","0","2020-01-01 00:00:00",null]
["2020","0","2020-05-01 00:00:00","2020-05-01"]
["2020","2",null,null]
["2020","7","2020-05-01 00:00:00","2020-05-01"]
[null,null,null,null]

SELECT extract(YEAR FROM m), extract(MONTH FROM m), extract(DAY FROM h), extract(HOUR FROM h), extract(MINUTE FROM h), extract(SECOND FROM h) FROM VALUES (INTERVAL '-3-7' YEAR TO MONTH, INTERVAL '-9 08:07:06.5' DAY TO SECOND), (NULL, NULL) t(m, h)
----
["extract(YEAR FROM m): int","extract(MONTH FROM m): tinyint","extract(DAY FROM h): int","extract(HOUR FROM h): tinyint","extract(MINUTE FROM h): tinyint","extract(SECOND FROM h): decimal(8,6)"]
["-3","-7","-9","-8","-7","-6.500000"]
[null,null,null,null,null,null]

SELECT extract(YEAR FROM c), extract(MONTH FROM c), extract(DAY FROM c), extract(HOUR FROM c), extract(SECOND FROM c) FROM VALUES (make_interval(1, 14, 1, 1, 50, 3, 4.5)) t(c)
----
["extract(YEAR FROM c): int","extract(MONTH FROM c): tinyint","extract(DAY FROM c): int","extract(HOUR FROM c): tinyint","extract(SECOND FROM c): decimal(8,6)"]
["2","2","10","2","4.500000"]

SELECT timestamp_seconds(1.5), timestamp_seconds(-1.0000005D), timestamp_seconds(double('NaN')), timestamp_seconds(86400), timestamp_millis(-1), timestamp_micros(1L), date_from_unix_date(-1), date_part(NULL, DATE'2020-01-01')
----
["timestamp_seconds(1.5): timestamp","timestamp_seconds(-1.0000005): timestamp","timestamp_seconds(NaN): timestamp","timestamp_seconds(86400): timestamp","timestamp_millis(-1): timestamp","timestamp_micros(1): timestamp","date_from_unix_date(-1): date","date_part(NULL, DATE '2020-01-01'): double"]
["1970-01-01 00:00:01.5","1969-12-31 23:59:59",null,"1970-01-02 00:00:00","1969-12-31 23:59:59.999","1970-01-01 00:00:00.000001","1969-12-31",null]

SELECT current_date() = to_date(now()), curdate() = date(localtimestamp()), unix_timestamp() = unix_seconds(current_timestamp()), current_timezone()
----
["(current_date() = to_date(now())): boolean","(current_date() = localtimestamp()): boolean","(unix_timestamp(current_timestamp(), yyyy-MM-dd HH:mm:ss) = unix_seconds(current_timestamp())): boolean","current_timezone(): string"]
["true","true","true","UTC"]

SELECT window(t, '1 hour', '1 hour', '10 minutes') AS s, count(*) FROM VALUES (TIMESTAMP'2020-01-01 00:05:00'), (TIMESTAMP'2020-01-01 00:15:00'), (TIMESTAMP'2020-01-01 01:09:59') t(t) GROUP BY window(t, '1 hour', '1 hour', '10 minutes')
----
["s: struct<start:timestamp,end:timestamp>","count(1): bigint"]
["{2019-12-31 23:10:00, 2020-01-01 00:10:00}","1"]
["{2020-01-01 00:10:00, 2020-01-01 01:10:00}","2"]

SELECT window(TIMESTAMP_NTZ'1969-12-31 23:59:58', '5 seconds')
----
["window: struct<start:timestamp_ntz,end:timestamp_ntz>"]
["{1969-12-31 23:59:55, 1970-01-01 00:00:00}"]

SELECT extract(century FROM DATE'2020-01-01')
----
error: INVALID_EXTRACT_FIELD

SELECT extract(DAY FROM INTERVAL 30 HOUR)
----
error: INVALID_EXTRACT_FIELD

SELECT year(1)
----
error: DATATYPE_MISMATCH

SELECT timestamp_millis(1.5)
----
error: DATATYPE_MISMATCH

SELECT timestamp_millis(9223372036854775807)
----
error: DATETIME_OVERFLOW

SELECT time_bucket(INTERVAL 0 DAY, now())
----
error: DATATYPE_MISMATCH

SELECT time_bucket(INTERVAL 1 DAY, current_date())
----
error: DATATYPE_MISMATCH

SELECT unix_date('2020-01-01')
----
error: DATATYPE_MISMATCH

SELECT unix_seconds('2020-01-01')
----
error: DATATYPE_MISMATCH

SELECT unix_date(now())
----
error: DATATYPE_MISMATCH
