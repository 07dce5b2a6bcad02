CREATE OR REPLACE TEMP VIEW stock AS SELECT /*+ COALESCE(1) */ * FROM VALUES
  (1, 'a', 4, 1.25, 0.1D, 'pear', true, DATE'2021-03-01'),
  (2, 'a', NULL, 7.50, 2.7D, 'a name of over twelve bytes', false, DATE'2021-03-02'),
  (3, 'b', -9, NULL, -3.3D, NULL, true, DATE'2021-03-02'),
  (4, 'a', 4, 0.01, 9.9D, '', NULL, DATE'2021-03-09'),
  (5, 'c', NULL, NULL, NULL, NULL, NULL, NULL),
  (6, 'b', 21, -2.22, 0.7D, 'fig', true, DATE'2021-04-30'),
  (7, 'a', 17, 7.50, 5.5D, 'pear', true, DATE'2021-03-10')
  AS t(id, k, i, d, f, s, b, day)
----
[]

SELECT k, min(i), max(tinyint(i)), min(d), max(float(f)), min(s), max(s), min(b), max(day), max(timestamp(day)), min(binary(s)), max(NULL) FROM stock GROUP BY k
----
["k: string","min(i): int","max(i): tinyint","min(d): decimal(3,2)","max(f): float","min(s): string","max(s): string","min(b): boolean","max(day): date","max(day): timestamp","min(s): binary","max(NULL): void"]
["a","4","17","0.01","9.9","","pear","false","2021-03-10","2021-03-10 00:00:00","",null]
["b","-9","21","-2.22","0.7","fig","fig","true","2021-04-30","2021-04-30 00:00:00","666967",null]
["c",null,null,null,null,null,null,null,null,null,null,null]

SELECT min(i), max(tinyint(i)), min(d), max(float(f)), min(s), max(s), min(b), max(day), max(timestamp(day)), min(binary(s)), max(NULL) FROM stock WHERE id > 9
----
["min(i): int","max(i): tinyint","min(d): decimal(3,2)","max(f): float","min(s): string","max(s): string","min(b): boolean","max(day): date","max(day): timestamp","min(s): binary","max(NULL): void"]
[null,null,null,null,null,null,null,null,null,null,null]

SELECT k, min(array(i, id)), max(struct(s, i)), max(make_ym_interval(i)), min(DISTINCT f) FROM stock GROUP BY k
----
["k: string","min(array(i, id)): array<int>","max(struct(s, i)): struct<s:string,i:int>","max(make_ym_interval(i, 0)): interval year to month","min(DISTINCT f): double"]
["a","[null, 2]","{pear, 17}","INTERVAL '17-0' YEAR TO MONTH","0.1"]
["b","[-9, 3]","{fig, 21}","INTERVAL '21-0' YEAR TO MONTH","-3.3"]
["c","[null, 5]","{null, null}",null,null]

SELECT min(array(i, id)), max(struct(s, i)), max(make_ym_interval(i)), min(DISTINCT f) FROM stock WHERE id > 9
----
["min(array(i, id)): array<int>","max(struct(s, i)): struct<s:string,i:int>","max(make_ym_interval(i, 0)): interval year to month","min(DISTINCT f): double"]
[null,null,null,null]

SELECT k, min_by(s, i), max_by(s, f), max_by(id, d), min_by(map(id, s), s), max_by(s, f, 2), min_by(id, day, 9) FROM stock GROUP BY k
----
["k: string","min_by(s, i): string","max_by(s, f): string","max_by(id, d): int","min_by(map(id, s), s): map<int,string>","max_by(s, f, 2): array<string>","min_by(id, day, 9): array<int>"]
["a","","","7","{4 -> }","[, pear]","[1, 2, 4, 7]"]
["b",null,"fig","6","{6 -> fig}","[fig, null]","[3, 6]"]
["c",null,null,null,null,null,null]

SELECT min_by(s, i), max_by(s, f), max_by(id, d), min_by(map(id, s), s), max_by(s, f, 2), min_by(id, day, 9) FROM stock WHERE id > 9
----
["min_by(s, i): string","max_by(s, f): string","max_by(id, d): int","min_by(map(id, s), s): map<int,string>","max_by(s, f, 2): array<string>","min_by(id, day, 9): array<int>"]
[null,null,null,null,null,null]

SELECT k, first(i), first(s, true), last(i), last_value(b, true), first_value(d) IGNORE NULLS, any_value(array(i)), last(map(k, i)) FROM stock GROUP BY k
----
["k: string","first(i): int","first(s): string","last(i): int","last_value(b): boolean","first(d): decimal(3,2)","any_value(array(i)): array<int>","last(map(k, i)): map<string,int>"]
["a","4","pear","17","true","1.25","[4]","{a -> 17}"]
["b","-9","fig","21","true","-2.22","[-9]","{b -> 21}"]
["c",null,null,null,null,null,"[null]","{c -> null}"]

SELECT first(i), first(s, true), last(i), last_value(b, true), first_value(d) IGNORE NULLS, any_value(array(i)), last(map(k, i)) FROM stock WHERE id > 9
----
["first(i): int","first(s): string","last(i): int","last_value(b): boolean","first(d): decimal(3,2)","any_value(array(i)): array<int>","last(map(k, i)): map<string,int>"]
[null,null,null,null,null,null,null]

SELECT min(x), max(x), count(DISTINCT x), count(DISTINCT array(x)), max(array(x)), max_by(1 / x, x) FROM VALUES (double('NaN')), (-0.0D), (0.0D), (double('inf')), (-double('NaN')) AS t(x)
----
["min(x): double","max(x): double","count(DISTINCT x): bigint","count(DISTINCT array(x)): bigint","max(array(x)): array<double>","max_by((1 / x), x): double"]
["-0.0","NaN","3","3","[NaN]","NaN"]

SELECT max(map(1, 2)) FROM stock
----
error: DATATYPE_MISMATCH

SELECT max_by(s, i, 0) FROM stock
----
error: DATATYPE_MISMATCH

SELECT max_by(s, i, id) FROM stock
----
error: DATATYPE_MISMATCH
