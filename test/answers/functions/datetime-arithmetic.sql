SELECT d + 1, 1 + d, d - 1, d + dd, dd + d, d - dd, d + h, d - h, d + m, m + d, d - m, d + c, d - c FROM VALUES (DATE'2020-01-31', TIMESTAMP'2020-02-29 01:02:03.5', TIMESTAMP_NTZ'1969-12-31 23:00:00', '2020-01-01', INTERVAL 1 DAY, INTERVAL -27 HOUR, INTERVAL 13 MONTH, make_interval(1, 1, 1, 1, 1)), (NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL) v(d, t, n, s, dd, h, m, c)
----
["date_add(d, 1): date","date_add(d, 1): date","date_sub(d, 1): date","date_add(d, extractansiintervaldays(dd)): date","date_add(d, extractansiintervaldays(dd)): date","date_add(d, (- extractansiintervaldays(dd))): date","d + h: timestamp","d - h: timestamp","d + m: date","d + m: date","d - m: date","d + c: date","d - c: date"]
["2020-02-01","2020-02-01","2020-01-30","2020-02-01","2020-02-01","2020-01-30","2020-01-29 21:00:00","2020-02-01 03:00:00","2021-02-28","2021-02-28","2018-12-31","2021-03-08","2018-12-22"]
[null,null,null,null,null,null,null,null,null,null,null,null,null]

SELECT t + h, h + t, t - h, t + m, t - m, n + h, n - m, t + c, c + t, t - c, s + h, s - h, s + c FROM VALUES (DATE'2020-01-31', TIMESTAMP'2020-02-29 01:02:03.5', TIMESTAMP_NTZ'1969-12-31 23:00:00', '2020-01-01', INTERVAL 1 DAY, INTERVAL -27 HOUR, INTERVAL 13 MONTH, make_interval(1, 1, 1, 1, 1)), (NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL) v(d, t, n, s, dd, h, m, c)
----
["t + h: timestamp","t + h: timestamp","t - h: timestamp","t + m: timestamp","t - m: timestamp","n + h: timestamp_ntz","n - m: timestamp_ntz","t + c: timestamp","t + c: timestamp","t - c: timestamp","s + h: string","s - h: string","s + c: string"]
["2020-02-27 22:02:03.5","2020-02-27 22:02:03.5","2020-03-01 04:02:03.5","2021-03-29 01:02:03.5","2019-01-29 01:02:03.5","1969-12-30 20:00:00","1968-11-30 23:00:00","2021-04-06 02:02:03.5","2021-04-06 02:02:03.5","2019-01-21 00:02:03.5","2019-12-30 21:00:00","2020-01-02 03:00:00","2021-02-09 01:00:00"]
[null,null,null,null,null,null,null,null,null,null,null,null,null]

SELECT d - d, t - d, d - t, n - t, n - d, s - d, d + NULL, NULL + d, d - NULL, NULL - t, t + NULL, h + NULL, NULL - m FROM VALUES (DATE'2020-01-31', TIMESTAMP'2020-02-29 01:02:03.5', TIMESTAMP_NTZ'1969-12-31 23:00:00', '2020-01-01', INTERVAL 1 DAY, INTERVAL -27 HOUR, INTERVAL 13 MONTH, make_interval(1, 1, 1, 1, 1)), (NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL) v(d, t, n, s, dd, h, m, c)
----
["(d - d): interval day","(t - d): interval day to second","(d - t): interval day to second","(n - t): interval day to second","(n - d): interval day to second","(s - d): interval day","d + NULL: timestamp","d + NULL: timestamp","(d - NULL): interval day","(NULL - t): interval day to second","t + NULL: timestamp","(h + NULL): interval hour","(NULL - m): interval month"]
["INTERVAL '0' DAY","INTERVAL '29 01:02:03.5' DAY TO SECOND","INTERVAL '-29 01:02:03.5' DAY TO SECOND","INTERVAL '-18321 02:02:03.5' DAY TO SECOND","INTERVAL '-18292 01:00:00' DAY TO SECOND","INTERVAL '-30' DAY",null,null,null,null,null,null,null]
[null,null,null,null,null,null,null,null,null,null,null,null,null]

SELECT h * 2, 2 * h, h / 7, h * 0.1, h / 0.3D, m * 1.5, m / 2, -m / 2, c * 2, c / 2, h * '2', h + dd, dd - h, c + c, c - c, -h, -c, abs(h), abs(-m) FROM VALUES (DATE'2020-01-31', TIMESTAMP'2020-02-29 01:02:03.5', TIMESTAMP_NTZ'1969-12-31 23:00:00', '2020-01-01', INTERVAL 1 DAY, INTERVAL -27 HOUR, INTERVAL 13 MONTH, make_interval(1, 1, 1, 1, 1)), (NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL) v(d, t, n, s, dd, h, m, c)
----
["(h * 2): interval day to second","(h * 2): interval day to second","(h / 7): interval day to second","(h * 0.1): interval day to second","(h / 0.3): interval day to second","(m * 1.5): interval year to month","(m / 2): interval year to month","((- m) / 2): interval year to month","multiply_interval(c, 2): interval","divide_interval(c, 2): interval","(h * 2): interval day to second","(h + dd): interval day to hour","(dd - h): interval day to hour","(c + c): interval","(c - c): interval","(- h): interval hour","(- c): interval","abs(h): interval hour","abs((- m)): interval month"]
["INTERVAL '-2 06:00:00' DAY TO SECOND","INTERVAL '-2 06:00:00' DAY TO SECOND","INTERVAL '-0 03:51:25.714286' DAY TO SECOND","INTERVAL '-0 02:42:00' DAY TO SECOND","INTERVAL '-3 18:00:00' DAY TO SECOND","INTERVAL '1-8' YEAR TO MONTH","INTERVAL '0-7' YEAR TO MONTH","INTERVAL '-0-7' YEAR TO MONTH","2 years 2 months 16 days 2 hours","6 months 4 days 30 minutes","INTERVAL '-2 06:00:00' DAY TO SECOND","INTERVAL '-0 03' DAY TO HOUR","INTERVAL '2 03' DAY TO HOUR","2 years 2 months 16 days 2 hours","0 seconds","INTERVAL '27' HOUR","-1 years -1 months -8 days -1 hours","INTERVAL '27' HOUR","INTERVAL '13' MONTH"]
[null,null,null,null,null,null,null,null,null,null,null,null,null,null,null,null,null,null,null]

SELECT try_add(d, 1), try_add(t, h), try_subtract(d, m), try_divide(h, 0), try_multiply(m, 2147483647) FROM VALUES (DATE'2020-01-31', TIMESTAMP'2020-02-29 01:02:03.5', TIMESTAMP_NTZ'1969-12-31 23:00:00', '2020-01-01', INTERVAL 1 DAY, INTERVAL -27 HOUR, INTERVAL 13 MONTH, make_interval(1, 1, 1, 1, 1)), (NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL) v(d, t, n, s, dd, h, m, c)
----
["try_add(d, 1): date","try_add(t, h): timestamp","try_subtract(d, m): date","try_divide(h, 0): interval day to second","try_multiply(m, 2147483647): interval year to month"]
["2020-02-01","2020-02-27 22:02:03.5","2018-12-31",null,null]
[null,null,null,null,null]

SELECT date_add(d, n), date_sub(d, n), add_months(d, n), datediff(d, '2000-01-01'), dateadd(d, '3') FROM VALUES (DATE'2020-01-31', 1), (DATE'2020-02-29', -12), (DATE'0001-01-01', -1), (DATE'9999-12-31', 1), (NULL, 1), (DATE'2020-01-01', NULL) t(d, n)
----
["date_add(d, n): date","date_sub(d, n): date","add_months(d, n): date","datediff(d, 2000-01-01): int","date_add(d, 3): date"]
["+10000-01-01","9999-12-30","+10000-01-31","2921939","+10000-01-03"]
["0000-12-31","0001-01-02","0000-12-01","-730119","0001-01-04"]
["2020-02-01","2020-01-30","2020-02-29","7335","2020-02-03"]
["2020-02-17","2020-03-12","2019-02-28","7364","2020-03-03"]
[null,null,null,"7305","2020-01-04"]
[null,null,null,null,null]

SELECT months_between(a, b), months_between(a, b, false), timestampdiff(MONTH, b, a), timestampdiff(DAY, b, a), timestampdiff(QUARTER, a, b), timestampdiff(MILLISECOND, a, b) FROM VALUES ('2020-03-31', '2020-02-29 10:00:00'), ('2020-03-15 01:00:00', '2019-03-15 02:00:00'), ('1997-02-28 10:30:00', '2001-10-30'), ('2020-02-29', '2020-01-31'), (NULL, '2020-01-01') t(a, b)
----
["months_between(a, b, true): double","months_between(a, b, false): double","timestampdiff(MONTH, b, a): bigint","timestampdiff(DAY, b, a): bigint","timestampdiff(QUARTER, a, b): bigint","timestampdiff(MILLISECOND, a, b): bigint"]
["-56.05040323","-56.05040322580645","-55","-1704","18","147274200000"]
["1.0","1.0","0","29","0","-2505600000"]
["1.0","1.0","1","30","0","-2642400000"]
["12.0","12.0","11","365","-3","-31618800000"]
[null,null,null,null,null,null]

SELECT timestampadd(YEAR, n, t), timestampadd(QUARTER, n, t), timestampadd(WEEK, n, t), timestampadd(DAYOFYEAR, n, t), timestampadd(MINUTE, n, t), timestampadd(MICROSECOND, n, t) FROM VALUES (TIMESTAMP'2020-02-29 12:00:00', 1), (TIMESTAMP'1970-01-01 00:00:00', -5) t(t, n)
----
["timestampadd(YEAR, n, t): timestamp","timestampadd(QUARTER, n, t): timestamp","timestampadd(WEEK, n, t): timestamp","timestampadd(DAYOFYEAR, n, t): timestamp","timestampadd(MINUTE, n, t): timestamp","timestampadd(MICROSECOND, n, t): timestamp"]
["1965-01-01 00:00:00","1968-10-01 00:00:00","1969-11-27 00:00:00","1969-12-27 00:00:00","1969-12-31 23:55:00","1969-12-31 23:59:59.999995"]
["2021-02-28 12:00:00","2020-05-29 12:00:00","2020-03-07 12:00:00","2020-03-01 12:00:00","2020-02-29 12:01:00","2020-02-29 12:00:00.000001"]

SELECT make_date(y, m, d), make_timestamp(y, m, d, 23, 59, s), make_timestamp_ntz(y, m, d, 0, 0, s), make_timestamp_ltz(y, m, d, 1, 2, s, 'Asia/Tokyo'), try_make_timestamp_ltz(y, m, d, 1, 2, s, '+01:00') FROM VALUES (2020, 2, 29, 60), (2021, 2, 29, 0), (-1, 12, 31, 59.999999), (2020, 13, 1, 0), (2020, 1, 1, 60.5), (2020, 1, 1, -1), (NULL, 1, 1, 0) t(y, m, d, s)
----
["make_date(y, m, d): date","make_timestamp(y, m, d, 23, 59, s): timestamp","make_timestamp_ntz(y, m, d, 0, 0, s): timestamp_ntz","make_timestamp_ltz(y, m, d, 1, 2, s, Asia/Tokyo): timestamp","try_make_timestamp_ltz(y, m, d, 1, 2, s, +01:00): timestamp"]
["-0001-12-31","-0001-12-31 23:59:59.999999","-0001-12-31 00:00:59.999999","-0001-12-30 15:44:00.999999","-0001-12-31 00:02:59.999999"]
["2020-01-01",null,null,null,null]
["2020-01-01",null,null,null,null]
["2020-02-29","2020-03-01 00:00:00","2020-02-29 00:01:00","2020-02-28 16:03:00","2020-02-29 00:03:00"]
[null,null,null,null,null]
[null,null,null,null,null]
[null,null,null,null,null]

SELECT make_interval(), make_interval(1, -2, 3, 4, -5, 6, 7.5), make_interval(2147483647), try_make_interval(1), make_dt_interval(1, 25, -1, 0.000001), make_dt_interval(), make_ym_interval(-1, 13), make_timestamp(DATE'2020-01-02')
----
["make_interval(0, 0, 0, 0, 0, 0, 0.000000): interval","make_interval(1, -2, 3, 4, -5, 6, 7.5): interval","make_interval(2147483647, 0, 0, 0, 0, 0, 0.000000): interval","try_make_interval(1, 0, 0, 0, 0, 0, 0.000000): interval","make_dt_interval(1, 25, -1, 0.000001): interval day to second","make_dt_interval(0, 0, 0, 0.000000): interval day to second","make_ym_interval(-1, 13): interval year to month","make_timestamp(DATE '2020-01-02'): timestamp"]
["0 seconds","10 months 25 days -4 hours -53 minutes -52.5 seconds",null,"1 years","INTERVAL '2 00:59:00.000001' DAY TO SECOND","INTERVAL '0 00:00:00' DAY TO SECOND","INTERVAL '0-1' YEAR TO MONTH","2020-01-02 00:00:00"]

SELECT date_add(DATE'2020-01-01', 2147483647)
----
["date_add(DATE '2020-01-01', 2147483647): date"]
["-5877591-06-21"]

SELECT DATE'2020-01-01' - '1'
----
error: DATATYPE_MISMATCH

SELECT DATE'2020-01-01' + 1L
----
error: DATATYPE_MISMATCH

SELECT DATE'2020-01-01' + '1'
----
error: DATATYPE_MISMATCH

SELECT DATE'2020-01-01' - '2019-01-01'
----
error: DATATYPE_MISMATCH

SELECT now() - '2019-01-01'
----
error: DATATYPE_MISMATCH

SELECT now() + 1
----
error: DATATYPE_MISMATCH

SELECT date_add(DATE'2020-01-01', 'x')
----
error: SECOND_FUNCTION_ARGUMENT_NOT_INTEGER

SELECT INTERVAL 1 DAY + INTERVAL 1 MONTH
----
error: DATATYPE_MISMATCH

SELECT INTERVAL 1 DAY / 0
----
error: INTERVAL_DIVIDED_BY_ZERO

SELECT INTERVAL 2147483647 MONTH + INTERVAL 1 MONTH
----
error: INTERVAL_ARITHMETIC_OVERFLOW

SELECT make_ym_interval(2147483647)
----
error: INTERVAL_ARITHMETIC_OVERFLOW

SELECT make_dt_interval(2147483647)
----
error: INTERVAL_ARITHMETIC_OVERFLOW

SELECT timestampadd(YEAR, 2000000000, now())
----
error: DATETIME_OVERFLOW

SELECT add_months(DATE'2020-01-01', 2147483647)
----
error: ARITHMETIC_OVERFLOW

SELECT make_timestamp(2020, 1, 1, 1, 1, 1, 'Mars')
----
error: INVALID_TIMEZONE

SET spark.sql.ansi.enabled=true
----
["key: string","value: string"]
["spark.sql.ansi.enabled","true"]

SELECT d - s, t - s, date_add(d, n), try_make_timestamp(2020, 13, 1, 0, 0, 0), try_make_interval(2147483647) FROM VALUES (DATE'2020-01-31', TIMESTAMP'2020-01-31 01:00:00', '2020-01-01', '2') t(d, t, s, n)
----
["(d - s): interval day","(t - s): interval day to second","date_add(d, n): date","try_make_timestamp(2020, 13, 1, 0, 0, 0): timestamp","try_make_interval(2147483647, 0, 0, 0, 0, 0, 0.000000): interval"]
["INTERVAL '30' DAY","INTERVAL '30 01:00:00' DAY TO SECOND","2020-02-02",null,null]

SELECT make_date(2021, 2, 29)
----
error: DATETIME_FIELD_OUT_OF_BOUNDS

SELECT make_timestamp(2020, 1, 1, 24, 0, 0)
----
error: DATETIME_FIELD_OUT_OF_BOUNDS

SELECT make_timestamp(2020, 1, 1, 0, 0, 60.5)
----
error: INVALID_FRACTION_OF_SECOND

SELECT next_day(DATE'2020-01-01', 'x')
----
error: ILLEGAL_DAY_OF_WEEK

SELECT make_interval(2147483647)
----
error: ARITHMETIC_OVERFLOW

SELECT DATE'2020-01-01' + make_interval(0, 0, 0, 0, 1)
----
error: INVALID_INTERVAL_WITH_MICROSECONDS_ADDITION

SELECT make_interval(1) / 0
----
error: INTERVAL_DIVIDED_BY_ZERO
