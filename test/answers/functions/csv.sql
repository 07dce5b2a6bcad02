SELECT c, from_csv(c, 'a string, b string, c string') FROM VALUES '', 'a', 'a,b,c,d', ',"",', ' a , "b" ,"c" ', '"a""b",c', r'"a\"b",c', '"a"b,c', '"a,b', 'a"b,c', '"a\nb",c', '#a,b', r'"a\\b","a\b"', '"a"b"c",d', '"a""",b', '"a"b,c",d', NULL t(c)
----
["c: string","from_csv(c): struct<a:string,b:string,c:string>"]
[" a , \"b\" ,\"c\" ","{ a ,  \"b\" , c}"]
["","{null, null, null}"]
["#a,b","{#a, b, null}"]
[",\"\",","{null, null, null}"]
["\"a,b","{a,b, null, null}"]
["\"a\"\"\",b","{a\"\", b, null}"]
["\"a\"\"b\",c","{\"a\"\"b\", c, null}"]
["\"a\"b,c","{\"a\"b, c, null}"]
["\"a\"b,c\",d","{\"a\"b, c\", d}"]
["\"a\"b\"c\",d","{\"a\"b\"c\", d, null}"]
["\"a\\\"b\",c","{a\"b, c, null}"]
["\"a\\\\b\",\"a\\b\"","{a\\b, a\\b, null}"]
["\"a\nb\",c","{a\nb, c, null}"]
["a","{a, null, null}"]
["a,b,c,d","{a, b, c}"]
["a\"b,c","{a\"b, c, null}"]
[null,null]

SELECT from_csv(c, 'a int, b double, c boolean, d date, t timestamp, m decimal(4,1)') FROM VALUES ' 1, 1.5 , true,2020-1-1,2020-01-01,"1,0.25"', '+1,Inf,TRUE,x,1,1e1', '1.0,1d,t, 2020-01-01 ,,99999' t(c)
----
["from_csv(c): struct<a:int,b:double,c:boolean,d:date,t:timestamp,m:decimal(4,1)>"]
["{1, Infinity, true, null, null, 10.0}"]
["{null, 1.0, null, 2020-01-01, null, null}"]
["{null, 1.5, null, 2020-01-01, 2020-01-01 00:00:00, 10.3}"]

SELECT from_csv(c, 'a string, b string, c float', map('sep', '||', 'quote', "'", 'escape', "'", 'nullValue', 'NA', 'emptyValue', 'E', 'nanValue', '?', 'ignoreLeadingWhiteSpace', 'true', 'ignoreTrailingWhiteSpace', 'true')) FROM VALUES (" 'it''s' || x ||?"), "NA||''||1", "||'a||b'" t(c)
----
["from_csv(c): struct<a:string,b:string,c:float>"]
["{it's, x, NaN}"]
["{null, E, 1.0}"]
["{null, a||b, null}"]

SELECT from_csv('1\t04.03.2021', 'a int, d date', map('delimiter', r'\t', 'dateFormat', 'dd.MM.yyyy')) v
----
["v: struct<a:int,d:date>"]
["{1, 2021-03-04}"]

SELECT from_csv(c, 'a int, _corrupt_record string, b int') FROM VALUES '1,2', '1', 'x,2', '1,2,3' t(c)
----
["from_csv(c): struct<a:int,_corrupt_record:string,b:int>"]
["{1, 1, null}"]
["{1, 1,2,3, 2}"]
["{1, null, 2}"]
["{null, x,2, 2}"]

SELECT from_csv('1', 'array<int>')
----
error: INVALID_SCHEMA

SELECT from_csv('1', 'a array<int>')
----
error: UNSUPPORTED_DATATYPE

SELECT from_csv('1', 'a int', map('quote', 'ab'))
----
error: OPTION_VALUE_EXCEEDS_ONE_CHARACTER

SELECT from_csv(c, 'a int', map('mode', 'FAILFAST')) FROM VALUES '1,2' t(c)
----
error

SELECT to_csv(struct(1, s)) FROM VALUES ' a ', '', 'a,b', 'a"b', r'a\b', r'a\,b', 'a\nb', '#a', '  ', NULL t(s)
----
["to_csv(struct(1, s)): string"]
["1,"]
["1,#a"]
["1,\"\""]
["1,\"\""]
["1,\"a,b\""]
["1,\"a\\\"b\""]
["1,\"a\\\\,b\""]
["1,\"a\nb\""]
["1,a"]
["1,a\\b"]

SELECT to_csv(struct('#a', X'410A', array(1, NULL), map('a', 1), struct(1, 'x'), TIMESTAMP '2020-01-01', TIMESTAMP_NTZ '2020-01-01', DATE '2020-01-01', 1e10, 1e-8BD, INTERVAL 1 DAY, TRUE)) c
----
["c: string"]
["\"#a\",[41 0A],\"[1,]\",{a -> 1},\"{1, x}\",2020-01-01T00:00:00.000Z,2020-01-01T00:00:00.000,2020-01-01,1.0E10,1E-8,INTERVAL '1' DAY,true"]

SELECT to_csv(struct(NULL)) a, to_csv(struct('')) b, to_csv(struct(1, NULL, '', 'a'), map('quoteAll', 'true')) c, to_csv(struct(NULL, '', 'a"b', '"a', 'x;y'), map('nullValue', 'N', 'emptyValue', 'E', 'escapeQuotes', 'false', 'sep', ';')) d
----
["a: string","b: string","c: string","d: string"]
[null,"\"\"","\"1\",\"\",\"\",\"a\"","N;E;a\"b;\"\\\"a\";\"x;y\""]

SELECT to_csv(struct(array('a', NULL), array(DATE '2020-01-01'), map('k', NULL), struct(NULL, 1)), map('nullValue', 'N', 'dateFormat', 'yyyy')) c
----
["c: string"]
["\"[a, N]\",[2020],{k -> N},\"{ N, 1}\""]

SELECT to_csv(1)
----
error: DATATYPE_MISMATCH

SELECT schema_of_csv('1,1.5,a,true,2020-01-01,2020-01-01 01:00:00,,99999999999,99999999999999999999,1e2,NaN,Inf, 1,2020-1-1,"1,000"') s, schema_of_csv('1;2020-01-01', map('sep', ';', 'preferDate', 'false'))
----
["s: string","schema_of_csv(1;2020-01-01): string"]
["STRUCT<_c0: INT, _c1: DOUBLE, _c2: STRING, _c3: BOOLEAN, _c4: DATE, _c5: TIMESTAMP, _c6: STRING, _c7: BIGINT, _c8: DECIMAL(20,0), _c9: DOUBLE, _c10: DOUBLE, _c11: DOUBLE, _c12: DOUBLE, _c13: TIMESTAMP, _c14: STRING>","STRUCT<_c0: INT, _c1: TIMESTAMP>"]

SELECT schema_of_csv(NULL)
----
error: DATATYPE_MISMATCH
