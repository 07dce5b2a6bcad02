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

SELECT k, collect_list(i), array_agg(s), collect_list(i) RESPECT NULLS, collect_list(struct(i, s)), collect_list(map(id, s)) FROM stock GROUP BY k
----
["k: string","collect_list(i): array<int>","collect_list(s): array<string>","collect_list(i) RESPECT NULLS: array<int>","collect_list(struct(i, s)): array<struct<i:int,s:string>>","collect_list(map(id, s)): array<map<int,string>>"]
["a","[4, 4, 17]","[pear, a name of over twelve bytes, , pear]","[4, null, 4, 17]","[{4, pear}, {null, a name of over twelve bytes}, {4, }, {17, pear}]","[{1 -> pear}, {2 -> a name of over twelve bytes}, {4 -> }, {7 -> pear}]"]
["b","[-9, 21]","[fig]","[-9, 21]","[{-9, null}, {21, fig}]","[{3 -> null}, {6 -> fig}]"]
["c","[]","[]","[null]","[{null, null}]","[{5 -> null}]"]

SELECT k, sort_array(collect_list(DISTINCT s)) FROM stock GROUP BY k
----
["k: string","sort_array(collect_list(DISTINCT s), true): array<string>"]
["a","[, a name of over twelve bytes, pear]"]
["b","[fig]"]
["c","[]"]

SELECT collect_list(i), array_agg(s), collect_list(i) RESPECT NULLS, collect_list(struct(i, s)), collect_list(map(id, s)), sort_array(collect_list(DISTINCT s)) FROM stock WHERE id > 9
----
["collect_list(i): array<int>","collect_list(s): array<string>","collect_list(i) RESPECT NULLS: array<int>","collect_list(struct(i, s)): array<struct<i:int,s:string>>","collect_list(map(id, s)): array<map<int,string>>","sort_array(collect_list(DISTINCT s), true): array<string>"]
["[]","[]","[]","[]","[]","[]"]

SELECT k, collect_set(i), collect_set(s), collect_set(f), collect_set(d), collect_set(b), collect_set(day), collect_set(i) RESPECT NULLS, collect_union(array(i, id)), sort_array(collect_set(array(i))) FROM stock GROUP BY k
----
["k: string","collect_set(i): array<int>","collect_set(s): array<string>","collect_set(f): array<double>","collect_set(d): array<decimal(3,2)>","collect_set(b): array<boolean>","collect_set(day): array<date>","collect_set(i) RESPECT NULLS: array<int>","collect_union(array(i, id)): array<int>","sort_array(collect_set(array(i)), true): array<array<int>>"]
["a","[17, 4]","[, pear, a name of over twelve bytes]","[0.1, 5.5, 9.9, 2.7]","[1.25, 7.50, 0.01]","[false, true]","[2021-03-02, 2021-03-09, 2021-03-10, 2021-03-01]","[null, 17, 4]","[1, 17, 2, 4, 7]","[[null], [4], [17]]"]
["b","[21, -9]","[fig]","[0.7, -3.3]","[-2.22]","[true]","[2021-03-02, 2021-04-30]","[21, -9]","[3, 21, 6, -9]","[[-9], [21]]"]
["c","[]","[]","[]","[]","[]","[]","[null]","[5]","[[null]]"]

SELECT collect_set(i), collect_set(s), collect_set(f), collect_set(d), collect_set(b), collect_set(day), collect_set(i) RESPECT NULLS, collect_union(array(i, id)), sort_array(collect_set(array(i))) FROM stock WHERE id > 9
----
["collect_set(i): array<int>","collect_set(s): array<string>","collect_set(f): array<double>","collect_set(d): array<decimal(3,2)>","collect_set(b): array<boolean>","collect_set(day): array<date>","collect_set(i) RESPECT NULLS: array<int>","collect_union(array(i, id)): array<int>","sort_array(collect_set(array(i)), true): array<array<int>>"]
["[]","[]","[]","[]","[]","[]","[]","[]","[]"]

SELECT k, listagg(s), string_agg(s, '; '), listagg(i, '/') WITHIN GROUP (ORDER BY b DESC, f), listagg(binary(s), X'00') FROM stock GROUP BY k
----
["k: string","listagg(s, NULL): string","string_agg(s, ; ): string","listagg(i, /) WITHIN GROUP (ORDER BY b DESC NULLS LAST, f ASC NULLS FIRST): string","listagg(s, X'00'): binary"]
["a","peara name of over twelve bytespear","pear; a name of over twelve bytes; ; pear","4/17/4","706561720061206E616D65206F66206F766572207477656C7665206279746573000070656172"]
["b","fig","fig","-9/21","666967"]
["c",null,null,null,null]

SELECT k, listagg(DISTINCT s, '|') WITHIN GROUP (ORDER BY s DESC) FROM stock GROUP BY k
----
["k: string","listagg(DISTINCT s, |) WITHIN GROUP (ORDER BY s DESC NULLS LAST): string"]
["a","pear|a name of over twelve bytes|"]
["b","fig"]
["c",null]

SELECT listagg(s), string_agg(s, '; '), listagg(i, '/') WITHIN GROUP (ORDER BY b DESC, f), listagg(DISTINCT s, '|') WITHIN GROUP (ORDER BY s DESC), listagg(binary(s), X'00') FROM stock WHERE id > 9
----
["listagg(s, NULL): string","string_agg(s, ; ): string","listagg(i, /) WITHIN GROUP (ORDER BY b DESC NULLS LAST, f ASC NULLS FIRST): string","listagg(DISTINCT s, |) WITHIN GROUP (ORDER BY s DESC NULLS LAST): string","listagg(s, X'00'): binary"]
[null,null,null,null,null]

SELECT k, mode(i), mode(s), mode(f), mode(day), mode(f, true), mode() WITHIN GROUP (ORDER BY s DESC), mode(array(i), true) FROM stock GROUP BY k
----
["k: string","mode(i): int","mode(s): string","mode(f): double","mode(day): date","mode() WITHIN GROUP (ORDER BY f DESC): double","mode() WITHIN GROUP (ORDER BY s): string","mode() WITHIN GROUP (ORDER BY array(i) DESC): array<int>"]
["a","4","pear","2.7","2021-03-02","0.1","pear","[4]"]
["b","21","fig","0.7","2021-03-02","-3.3","fig","[-9]"]
["c",null,null,null,null,null,null,"[null]"]

SELECT mode(i), mode(s), mode(f), mode(day), mode(f, true), mode() WITHIN GROUP (ORDER BY s DESC), mode(array(i), true) FROM stock WHERE id > 9
----
["mode(i): int","mode(s): string","mode(f): double","mode(day): date","mode() WITHIN GROUP (ORDER BY f DESC): double","mode() WITHIN GROUP (ORDER BY s): string","mode() WITHIN GROUP (ORDER BY array(i) DESC): array<int>"]
[null,null,null,null,null,null,null]

SELECT collect_set(id * 37 - 200), collect_set(string(id % 12)), collect_set(float(id % 10)), mode(id * 37), mode(string(id)) FROM range(0, 30, 1, 1)
----
["collect_set(((id * 37) - 200)): array<bigint>","collect_set((id % 12)): array<string>","collect_set((id % 10)): array<float>","mode((id * 37)): bigint","mode(id): string"]
["[577, 836, 133, -200, 392, 651, -15, 207, 466, 725, 22, -89, 281, 540, 799, 96, -163, 355, 614, 873, 170, 429, 688, -52, 244, 503, 762, 59, -126, 318]","[3, 2, 11, 10, 1, 5, 9, 4, 7, 6, 8, 0]","[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0]","592","21"]

SELECT collect_set(x) FROM VALUES (double('NaN')), (-0.0D), (0.0D), (double('NaN')) AS t(x)
----
["collect_set(x): array<double>"]
["[0.0, NaN]"]

SELECT collect_set(map(1, 2)) FROM stock
----
error: DATATYPE_MISMATCH

SELECT listagg(DISTINCT s) WITHIN GROUP (ORDER BY i) FROM stock
----
error: INVALID_WITHIN_GROUP_EXPRESSION

SELECT listagg(s, k) FROM stock
----
error: DATATYPE_MISMATCH

SELECT mode(i) WITHIN GROUP (ORDER BY i) FROM stock
----
error: INVALID_WITHIN_GROUP_EXPRESSION
