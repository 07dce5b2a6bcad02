SET spark.sql.session.timeZone=America/New_York
----
["key: string","value: string"]
["spark.sql.session.timeZone","America/New_York"]

SELECT x, CAST(x AS date) AS date_0, CAST(x AS timestamp_ntz) AS timestamp_ntz_1, CAST(x AS int) AS int_2, CAST(x AS smallint) AS smallint_3, CAST(x AS double) AS double_4, CAST(x AS decimal(14,2)) AS decimal_5, CAST(x AS boolean) AS boolean_6 FROM VALUES (TIMESTAMP'2023-03-12 03:30:00.255'), (TIMESTAMP'1969-12-31 18:59:59.5'), (TIMESTAMP'2050-01-01'), (NULL) t(x)
----
["x: timestamp","date_0: date","timestamp_ntz_1: timestamp_ntz","int_2: int","smallint_3: smallint","double_4: double","decimal_5: decimal(14,2)","boolean_6: boolean"]
["1969-12-31 18:59:59.5","1969-12-31","1969-12-31 18:59:59.5","-1","-1","-0.5","-0.50","true"]
["2023-03-12 03:30:00.255","2023-03-12","2023-03-12 03:30:00.255","1678606200",null,"1.678606200255E9","1678606200.26","true"]
["2050-01-01 00:00:00","2050-01-01","2050-01-01 00:00:00",null,null,"2.524626E9","2524626000.00","true"]
[null,null,null,null,null,null,null,null]

SELECT x, CAST(x AS timestamp) AS timestamp_0, CAST(x AS timestamp_ntz) AS timestamp_ntz_1, CAST(x AS int) AS int_2, CAST(x AS boolean) AS boolean_3 FROM VALUES (DATE'2023-11-05'), (NULL) t(x)
----
["x: date","timestamp_0: timestamp","timestamp_ntz_1: timestamp_ntz","int_2: int","boolean_3: boolean"]
["2023-11-05","2023-11-05 00:00:00","2023-11-05 00:00:00",null,null]
[null,null,null,null,null]

SELECT x, CAST(x AS timestamp) AS timestamp_0, CAST(x AS date) AS date_1 FROM VALUES (TIMESTAMP_NTZ'2023-03-12 02:30:00'), (TIMESTAMP_NTZ'1901-01-01 23:59:59') t(x)
----
["x: timestamp_ntz","timestamp_0: timestamp","date_1: date"]
["1901-01-01 23:59:59","1901-01-01 23:59:59","1901-01-01"]
["2023-03-12 02:30:00","2023-03-12 03:30:00","2023-03-12"]

SELECT x, CAST(x AS date) AS date_0, CAST(x AS timestamp) AS timestamp_1, CAST(x AS timestamp_ntz) AS timestamp_ntz_2 FROM VALUES ('2023'), ('2023-7-4T5:06Z'), ('2023-02-29'), ('epoch'), (NULL) t(x)
----
["x: string","date_0: date","timestamp_1: timestamp","timestamp_ntz_2: timestamp_ntz"]
["2023","2023-01-01","2023-01-01 00:00:00","2023-01-01 00:00:00"]
["2023-02-29",null,null,null]
["2023-7-4T5:06Z","2023-07-04",null,null]
["epoch",null,null,null]
[null,null,null,null]

SELECT CAST('epoch' AS date), CAST(86400 AS timestamp), CAST(-1.5D AS timestamp), CAST(0.1234567 AS timestamp), CAST(double('inf') AS timestamp), CAST(true AS timestamp)
----
["CAST(epoch AS DATE): date","CAST(86400 AS TIMESTAMP): timestamp","CAST(-1.5 AS TIMESTAMP): timestamp","CAST(0.1234567 AS TIMESTAMP): timestamp","CAST(inf AS TIMESTAMP): timestamp","CAST(true AS TIMESTAMP): timestamp"]
["1970-01-01","1970-01-01 19:00:00","1969-12-31 18:59:58.5","1969-12-31 19:00:00.123456",null,"1969-12-31 19:00:00.000001"]

SELECT x, CAST(x AS interval day) AS interval_day_0, CAST(x AS interval hour to minute) AS interval_hour_to_minute_1, CAST(x AS bigint) AS bigint_2, CAST(x AS decimal(12,2)) AS decimal_3 FROM VALUES (INTERVAL '1 02:03:04.567' DAY TO SECOND), (INTERVAL '-59' SECOND), (NULL) t(x)
----
["x: interval day to second","interval_day_0: interval day","interval_hour_to_minute_1: interval hour to minute","bigint_2: bigint","decimal_3: decimal(12,2)"]
["INTERVAL '-0 00:00:59' DAY TO SECOND","INTERVAL '0' DAY","INTERVAL '00:00' HOUR TO MINUTE","-59","-59.00"]
["INTERVAL '1 02:03:04.567' DAY TO SECOND","INTERVAL '1' DAY","INTERVAL '26:03' HOUR TO MINUTE","93784","93784.57"]
[null,null,null,null,null]

SELECT x, CAST(x AS interval year) AS interval_year_0, CAST(x AS interval month) AS interval_month_1, CAST(x AS int) AS int_2, CAST(x AS decimal(5,1)) AS decimal_3 FROM VALUES (INTERVAL '-2-7' YEAR TO MONTH), (NULL) t(x)
----
["x: interval year to month","interval_year_0: interval year","interval_month_1: interval month","int_2: int","decimal_3: decimal(5,1)"]
["INTERVAL '-2-7' YEAR TO MONTH","INTERVAL '-2' YEAR","INTERVAL '-31' MONTH","-31","-31.0"]
[null,null,null,null,null]

SELECT x, CAST(x AS interval year) AS interval_year_0, CAST(x AS interval month) AS interval_month_1, CAST(x AS interval hour) AS interval_hour_2, CAST(x AS interval minute to second) AS interval_minute_to_second_3 FROM VALUES (1.55), (-3), (NULL) t(x)
----
["x: decimal(12,2)","interval_year_0: interval year","interval_month_1: interval month","interval_hour_2: interval hour","interval_minute_to_second_3: interval minute to second"]
["-3.00","INTERVAL '-3' YEAR","INTERVAL '-3' MONTH","INTERVAL '-03' HOUR","INTERVAL '-00:03' MINUTE TO SECOND"]
["1.55","INTERVAL '1' YEAR","INTERVAL '2' MONTH","INTERVAL '01' HOUR","INTERVAL '00:01.55' MINUTE TO SECOND"]
[null,null,null,null,null]

SELECT CAST('2 03' AS interval day to hour), CAST('1-2' AS interval year to month), TRY_CAST('soon' AS interval day), TRY_CAST(INTERVAL '300' DAY AS tinyint)
----
["CAST(2 03 AS INTERVAL DAY TO HOUR): interval day to hour","CAST(1-2 AS INTERVAL YEAR TO MONTH): interval year to month","TRY_CAST(soon AS INTERVAL DAY): interval day","TRY_CAST(INTERVAL '300' DAY AS TINYINT): tinyint"]
["INTERVAL '2 03' DAY TO HOUR","INTERVAL '1-2' YEAR TO MONTH",null,null]

SELECT CAST(INTERVAL '300' DAY AS tinyint)
----
error: CAST_OVERFLOW

SELECT CAST(2147483647 AS interval year)
----
error: CAST_OVERFLOW

SET spark.sql.ansi.enabled=true
----
["key: string","value: string"]
["spark.sql.ansi.enabled","true"]

SELECT CAST(x AS date) FROM VALUES ('2023-02-29') t(x)
----
error: CAST_INVALID_INPUT

SELECT CAST(DATE'2023-01-01' AS int)
----
error: DATATYPE_MISMATCH
