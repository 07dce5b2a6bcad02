SELECT typeof(NULL), typeof(1.50), typeof(array(map('a', 1L))), typeof(named_struct('a b', 1Y)), typeof(INTERVAL 1 DAY), typeof(raise_error('never'))
----
["typeof(NULL): string","typeof(1.50): string","typeof(array(map(a, 1))): string","typeof(named_struct(a b, 1)): string","typeof(INTERVAL '1' DAY): string","typeof(raise_error(USER_RAISED_EXCEPTION, map(errorMessage, never))): string"]
["void","decimal(3,2)","array<map<string,bigint>>","struct<a b:tinyint>","interval day","void"]

SELECT typeof(sum(n))
FROM VALUES (1), (2) t(n)
----
["typeof(sum(n)): string"]
["bigint"]

SELECT current_database(), current_schema(), current_catalog(), current_path(), spark_partition_id(), split(version(), ' ')[0], current_user() = session_user()
----
["current_schema(): string","current_schema(): string","current_catalog(): string","current_path(): string","SPARK_PARTITION_ID(): int","split(version(),  , -1)[0]: string","(current_user() = session_user()): boolean"]
["default","default","spark_catalog","system.builtin,system.session,spark_catalog.default","0","4.3.0","true"]

SELECT id, monotonically_increasing_id(), uuid(7), uuid(-5000000000), randstr(20, 7), randstr(0, 1), randstr(2, NULL) FROM range(0, 4, 1, 1)
----
["id: bigint","monotonically_increasing_id(): bigint","uuid(): string","uuid(): string","randstr(20, 7): string","randstr(0, 1): string","randstr(2, NULL): string"]
["0","0","cee40aac-b68a-440d-b75a-41718652cb36","7a38c460-9fcd-49b1-aa5e-e713ab39c10a","6Ogz59i3TI1AyJ6aE80T","","ce"]
["1","1","50fe06d6-e030-43ea-9ff6-ff3a773b207a","6e9f7801-7329-455f-a81c-d7d8d23dc74f","MRVFbrYb4eqLBHAKAPPO","","V0"]
["2","2","9bf20e3c-97d1-45bc-8959-2e07ee8cb0f7","cc3da14a-e21e-43df-90e1-dc2b307dbc46","Ujx7FhCrb0pRdHZC9NiJ","","PX"]
["3","3","84615c9d-24cf-44a9-9cdd-ad2e1ef95bda","f73233a7-300e-4ee1-8f08-0f28d0cb1f27","1FA2CNGm4ibwQY2WszAA","","aR"]

SELECT count(DISTINCT u), count_if(u = v), count_if(u RLIKE '^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$'), count(DISTINCT r) FROM (SELECT uuid() u, uuid() v, randstr(16) r FROM range(110000))
----
["count(DISTINCT u): bigint","count_if((u = v)): bigint","count_if(RLIKE(u, ^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$)): bigint","count(DISTINCT r): bigint"]
["110000","0","110000","110000"]

SELECT randstr(-1, 0)
----
error: DATATYPE_MISMATCH

SELECT randstr(n, 0)
FROM VALUES (1) t(n)
----
error: DATATYPE_MISMATCH

SELECT grouping(n)
FROM VALUES (1) t(n)
----
error: UNSUPPORTED_GROUPING_EXPRESSION
