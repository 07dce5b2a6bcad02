SELECT upper(s), lower(s), initcap(s), reverse(s), length(s), octet_length(s), bit_length(s), ascii(s), quote(s), soundex(s)
FROM VALUES (''), (' '), ('  two  words '), ('Grüße aus KÖLN'), ('a😀b😀'), ('a value longer than twelve bytes, with a tail'), (NULL) t(s)
----
["upper(s): string","lower(s): string","initcap(s): string","reverse(s): string","length(s): int","octet_length(s): int","bit_length(s): int","ascii(s): int","quote(s): string","soundex(s): string"]
["  TWO  WORDS ","  two  words ","  Two  Words "," sdrow  owt  ","13","13","104","32","'  two  words '","  two  words "]
[" "," "," "," ","1","1","8","32","' '"," "]
["","","","","0","0","0","0","''",""]
["A VALUE LONGER THAN TWELVE BYTES, WITH A TAIL","a value longer than twelve bytes, with a tail","A Value Longer Than Twelve Bytes, With A Tail","liat a htiw ,setyb evlewt naht regnol eulav a","45","45","360","97","'a value longer than twelve bytes, with a tail'","A144"]
["A😀B😀","a😀b😀","A😀b😀","😀b😀a","4","10","80","97","'a😀b😀'","A100"]
["GRÜSSE AUS KÖLN","grüße aus köln","Grüße Aus Köln","NLÖK sua eßürG","14","17","136","71","'Grüße aus KÖLN'","G622"]
[null,null,null,null,null,null,null,null,null,null]

SELECT upper(s), lcase(s), initcap(s)
FROM VALUES ('ßß ǆungla'), ('ΟΔΟΣ ΑΣ. Σ'), ('İSTANBUL ıi'), ('ﬁne ŉa'), ('one-two\tthree o''neil'), ('ᾳδω აბ'), ('1st ÉTÉ'), ('(aB) .c') t(s)
----
["upper(s): string","lcase(s): string","initcap(s): string"]
["(AB) .C","(ab) .c","(ab) .c"]
["1ST ÉTÉ","1st été","1st Été"]
["FINE ʼNA","ﬁne ŉa","Fine ʼNa"]
["ONE-TWO\tTHREE O'NEIL","one-two\tthree o'neil","One-two\tthree O'neil"]
["SSSS ǄUNGLA","ßß ǆungla","Ssß ǅungla"]
["İSTANBUL II","i̇stanbul ıi","İstanbul Ii"]
["ΑΙΔΩ ᲐᲑ","ᾳδω აბ","ᾼδω აბ"]
["ΟΔΟΣ ΑΣ. Σ","οδος ας. σ","Οδος Ας. Σ"]

SELECT length(12.50), len(X'C3A9'), bit_length(true), upper(1E10), lower(DATE'2021-03-04'), ascii(7), reverse(120), reverse(X'01C3A9'), length(NULL)
----
["length(12.50): int","len(X'C3A9'): int","bit_length(true): int","upper(1.0E10): string","lower(DATE '2021-03-04'): string","ascii(7): int","reverse(120): string","reverse(X'01C3A9'): binary","length(NULL): int"]
["5","2","32","1.0E10","2021-03-04","55","021","A9C301",null]

SELECT upper(array('a'))
----
error: DATATYPE_MISMATCH

SELECT n, chr(n), char(n + 256), space(n % 7)
FROM VALUES (-1), (65), (233), (NULL) t(n)
----
["n: int","chr(n): string","char((n + 256)): string","space((n % 7)): string"]
["-1","","ÿ",""]
["233","é","é","  "]
["65","A","A","  "]
[null,null,null,null]

SELECT n, substring(s, n), substr(s, n, 2), substring(s, -3, n), substring(s, 2, n), substring(s, n, n), left(s, n), right(s, n)
FROM VALUES ('abcdef'), ('né😀 and more than twelve') a(s), VALUES (-2147483648), (-30), (-2), (0), (1), (3), (2147483647), (NULL) b(n)
----
["n: int","substring(s, n, 2147483647): string","substr(s, n, 2): string","substring(s, -3, n): string","substring(s, 2, n): string","substring(s, n, n): string","left(s, n): string","right(s, n): string"]
["-2","ef","ef","","","","",""]
["-2","ve","ve","","","","",""]
["-2147483648","abcde","","","","","",""]
["-2147483648","né😀 and more than twelv","","","","","",""]
["-30","abcdef","","","","","",""]
["-30","né😀 and more than twelve","","","","","",""]
["0","abcdef","ab","","","","",""]
["0","né😀 and more than twelve","né","","","","",""]
["1","abcdef","ab","d","b","a","a","f"]
["1","né😀 and more than twelve","né","l","é","n","n","e"]
["2147483647","","","def","bcdef","","abcdef","abcdef"]
["2147483647","","","lve","é😀 and more than twelve","","né😀 and more than twelve","né😀 and more than twelve"]
["3","cdef","cd","def","bcd","cde","abc","def"]
["3","😀 and more than twelve","😀 ","lve","é😀 ","😀 a","né😀","lve"]
[null,null,null,null,null,null,null,null]
[null,null,null,null,null,null,null,null]

SELECT n, substring(binary(s), n, 3), left(binary(s), n), overlay(s, '§§', n), overlay(s, 'x', 2, n), overlay(binary(s), X'FF', n, 1)
FROM VALUES ('abcdef'), ('né😀 and more than twelve') a(s), VALUES (-2147483648), (-30), (-2), (0), (1), (3), (2147483647), (NULL) b(n)
----
["n: int","substring(s, n, 3): binary","left(s, n): binary","overlay(s, §§, n, -1): string","overlay(s, x, 2, n): string","overlay(s, X'FF', n, 1): binary"]
["-2","6566","","§§abcdef","axcdef","FF66"]
["-2","7665","","§§né😀 and more than twelve","nx😀 and more than twelve","FF65"]
["-2147483648","","","§§abcdef","axcdef","FF616263646566"]
["-2147483648","","","§§né😀 and more than twelve","nx😀 and more than twelve","FF6EC3A9F09F988020616E64206D6F7265207468616E207477656C7665"]
["-30","","","§§abcdef","axcdef","FF616263646566"]
["-30","6E","","§§né😀 and more than twelve","nx😀 and more than twelve","FF6EC3A9F09F988020616E64206D6F7265207468616E207477656C7665"]
["0","616263","","§§bcdef","axbcdef","FF616263646566"]
["0","6EC3A9","","§§é😀 and more than twelve","nxé😀 and more than twelve","FF6EC3A9F09F988020616E64206D6F7265207468616E207477656C7665"]
["1","616263","61","§§cdef","axcdef","FF6263646566"]
["1","6EC3A9","6E","§§😀 and more than twelve","nx😀 and more than twelve","FFC3A9F09F988020616E64206D6F7265207468616E207477656C7665"]
["2147483647","","616263646566","abcdef§§","ax","616263646566FF"]
["2147483647","","6EC3A9F09F988020616E64206D6F7265207468616E207477656C7665","né😀 and more than twelve§§","nx","6EC3A9F09F988020616E64206D6F7265207468616E207477656C7665FF"]
["3","636465","616263","ab§§ef","axef","6162FF646566"]
["3","A9F09F","6EC3A9","né§§and more than twelve","nxand more than twelve","6EC3FFF09F988020616E64206D6F7265207468616E207477656C7665"]
[null,null,null,null,null,null]
[null,null,null,null,null,null]

SELECT overlay(X'61', 'b', 1)
----
error: DATATYPE_MISMATCH

SELECT substring(12345, '2', 2.9), substring('abc', 2L), left('abc', '2'), substring('abc', 'x')
----
["substring(12345, 2, 2.9): string","substring(abc, 2, 2147483647): string","left(abc, 2): string","substring(abc, x, 2147483647): string"]
["23","bc","ab",null]

SELECT n, substring_index('a..b...c.long enough to be shared', '..', n), substring_index('é.ü.ñ', '.', n), substring_index('abc', '', n)
FROM VALUES (-2147483648), (-3), (-2), (-1), (0), (1), (2), (3), (9), (NULL) t(n)
----
["n: int","substring_index(a..b...c.long enough to be shared, .., n): string","substring_index(é.ü.ñ, ., n): string","substring_index(abc, , n): string"]
["-1","c.long enough to be shared","ñ",""]
["-2",".c.long enough to be shared","ü.ñ",""]
["-2147483648","a..b...c.long enough to be shared","é.ü.ñ",""]
["-3","b...c.long enough to be shared","é.ü.ñ",""]
["0","","",""]
["1","a","é",""]
["2","a..b","é.ü",""]
["3","a..b.","é.ü.ñ",""]
["9","a..b...c.long enough to be shared","é.ü.ñ",""]
[null,null,null,null]

SELECT trim(s), ltrim(s), rtrim(s), btrim(s, ' al😀'), trim(BOTH 'a😀' FROM s), ltrim('Gr ü', s), rtrim('', s), trim(s, 'a bu')
FROM VALUES (''), (' '), ('  two  words '), ('Grüße aus KÖLN'), ('a😀b😀'), ('a value longer than twelve bytes, with a tail'), (NULL) t(s)
----
["trim(s): string","ltrim(s): string","rtrim(s): string","btrim(s,  al😀): string","TRIM(BOTH a😀 FROM s): string","TRIM(LEADING Gr ü FROM s): string","TRIM(TRAILING  FROM s): string","TRIM(BOTH s FROM a bu): string"]
["","","",""," ",""," ","a bu"]
["","","","","","","","a bu"]
["Grüße aus KÖLN","Grüße aus KÖLN","Grüße aus KÖLN","Grüße aus KÖLN","Grüße aus KÖLN","ße aus KÖLN","Grüße aus KÖLN","b"]
["a value longer than twelve bytes, with a tail","a value longer than twelve bytes, with a tail","a value longer than twelve bytes, with a tail","value longer than twelve bytes, with a tai"," value longer than twelve bytes, with a tail","a value longer than twelve bytes, with a tail","a value longer than twelve bytes, with a tail",""]
["a😀b😀","a😀b😀","a😀b😀","b","b","a😀b😀","a😀b😀"," bu"]
["two  words","two  words ","  two  words","two  words","  two  words ","two  words ","  two  words ","a bu"]
[null,null,null,null,null,null,null,null]

SELECT trim('\t a\n'), btrim('a', NULL), trim(LEADING FROM ' a '), trim(TRAILING 'x' FROM 'xax')
----
["trim(\t a\n): string","btrim(a, NULL): string","ltrim( a ): string","TRIM(TRAILING x FROM xax): string"]
["\t a\n",null,"a ","xa"]

SELECT n, lpad('né', n), rpad('né', n, '😀-'), lpad('né', n, 'abc'), lpad('né', n, ''), lpad(X'0102', n), rpad(X'01', n, X'AABB'), lpad(X'61', n, 'é'), repeat('é.', n)
FROM VALUES (-1), (0), (1), (2), (5), (14), (NULL) t(n)
----
["n: int","lpad(né, n,  ): string","rpad(né, n, 😀-): string","lpad(né, n, abc): string","lpad(né, n, ): string","lpad(X'0102', n, X'00'): binary","rpad(X'01', n, X'AABB'): binary","lpad(X'61', n, é): string","repeat(é., n): string"]
["-1","","","","","","","",""]
["0","","","","","","","",""]
["1","n","n","n","n","01","01","a","é."]
["14","            né","né😀-😀-😀-😀-😀-😀-","abcabcabcabcné","né","0000000000000000000000000102","01AABBAABBAABBAABBAABBAABBAA","éééééééééééééa","é.é.é.é.é.é.é.é.é.é.é.é.é.é."]
["2","né","né","né","né","0102","01AA","éa","é.é."]
["5","   né","né😀-😀","abcné","né","0000000102","01AABBAABB","ééééa","é.é.é.é.é."]
[null,null,null,null,null,null,null,null,null]

SELECT concat(s, '-', s), s || 1.50, concat(binary(s), X'00'), concat_ws(s, 'x', NULL, array('y', NULL, ''), 3), concat_ws('/', s, array(s, s), NULL)
FROM VALUES (''), (' '), ('  two  words '), ('Grüße aus KÖLN'), ('a😀b😀'), ('a value longer than twelve bytes, with a tail'), (NULL) t(s)
----
["concat(s, -, s): string","concat(s, 1.50): string","concat(s, X'00'): binary","concat_ws(s, x, NULL, array(y, NULL, ), 3): string","concat_ws(/, s, array(s, s), NULL): string"]
["  two  words -  two  words ","  two  words 1.50","202074776F2020776F7264732000","x  two  words y  two  words   two  words 3","  two  words /  two  words /  two  words "]
[" - "," 1.50","2000","x y  3"," / / "]
["-","1.50","00","xy3","//"]
["Grüße aus KÖLN-Grüße aus KÖLN","Grüße aus KÖLN1.50","4772C3BCC39F6520617573204BC3964C4E00","xGrüße aus KÖLNyGrüße aus KÖLNGrüße aus KÖLN3","Grüße aus KÖLN/Grüße aus KÖLN/Grüße aus KÖLN"]
["a value longer than twelve bytes, with a tail-a value longer than twelve bytes, with a tail","a value longer than twelve bytes, with a tail1.50","612076616C7565206C6F6E676572207468616E207477656C76652062797465732C20776974682061207461696C00","xa value longer than twelve bytes, with a tailya value longer than twelve bytes, with a taila value longer than twelve bytes, with a tail3","a value longer than twelve bytes, with a tail/a value longer than twelve bytes, with a tail/a value longer than twelve bytes, with a tail"]
["a😀b😀-a😀b😀","a😀b😀1.50","61F09F988062F09F988000","xa😀b😀ya😀b😀a😀b😀3","a😀b😀/a😀b😀/a😀b😀"]
[null,null,null,null,""]

SELECT concat(), concat(NULL), concat_ws('-'), concat_ws('-', array(1, 2), array(), CAST(NULL AS array<string>)), concat(X'61', 'b')
----
["concat(): string","concat(NULL): string","concat_ws(-): string","concat_ws(-, array(1, 2), array(), NULL): string","concat(X'61', b): string"]
["",null,"","1-2","ab"]

SELECT concat_ws('-', map(1, 2))
----
error: DATATYPE_MISMATCH

SELECT n, elt(n, 'a', NULL, 3), elt(n, X'01', X'02')
FROM VALUES (-1), (0), (1), (2), (3), (4), (NULL) t(n)
----
["n: int","elt(n, a, NULL, 3): string","elt(n, X'01', X'02'): binary"]
["-1",null,null]
["0",null,null]
["1","a","01"]
["2",null,"02"]
["3","3",null]
["4",null,null]
[null,null,null]

SELECT contains(s, '😀'), startswith(s, ''), endswith(s, 'tail'), contains('a  b', s), startswith(s, s), endswith(binary(s), X'80'), contains(s, NULL)
FROM VALUES (''), (' '), ('  two  words '), ('Grüße aus KÖLN'), ('a😀b😀'), ('a value longer than twelve bytes, with a tail'), (NULL) t(s)
----
["contains(s, 😀): boolean","startswith(s, ): boolean","endswith(s, tail): boolean","contains(a  b, s): boolean","startswith(s, s): boolean","endswith(s, X'80'): boolean","contains(s, NULL): boolean"]
["false","true","false","false","true","false",null]
["false","true","false","false","true","false",null]
["false","true","false","true","true","false",null]
["false","true","false","true","true","false",null]
["false","true","true","false","true","false",null]
["true","true","false","false","true","true",null]
[null,null,null,null,null,null,null]

SELECT n, instr('éaaéaa', 'a', n), instr('éaaaéaa', 'aa', n, 2), instr('éaé', 'é', n), instr('abc', '', n), locate('é', 'éaaéaa', n), position('', 'abc', n)
FROM VALUES (-2147483648), (-7), (-3), (-1), (0), (1), (2), (4), (7), (NULL) t(n)
----
["n: int","instr(éaaéaa, a, n, 1): int","instr(éaaaéaa, aa, n, 2): int","instr(éaé, é, n, 1): int","instr(abc, , n, 1): int","locate(é, éaaéaa, n): int","position(, abc, n): int"]
["-1","6","3","3","1","0","0"]
["-2147483648","0","0","0","1","0","0"]
["-3","3","2","1","1","0","0"]
["-7","0","0","0","1","0","0"]
["0","0","0","0","1","0","0"]
["1","2","3","1","1","1","1"]
["2","2","3","3","1","4","1"]
["4","5","0","0","1","4","1"]
["7","0","0","0","1","0","1"]
[null,null,null,null,null,"0","0"]

SELECT instr(s, 'b'), locate(' ', s), position('a' IN s), find_in_set(s, 'x, ,,a😀b😀'), find_in_set(' with a tail', s)
FROM VALUES (''), (' '), ('  two  words '), ('Grüße aus KÖLN'), ('a😀b😀'), ('a value longer than twelve bytes, with a tail'), (NULL) t(s)
----
["instr(s, b): int","locate( , s, 1): int","locate(a, s, 1): int","find_in_set(s, x, ,,a😀b😀): int","find_in_set( with a tail, s): int"]
["0","0","0","3","0"]
["0","1","0","0","0"]
["0","1","0","2","0"]
["0","6","7","0","0"]
["28","2","1","0","2"]
["3","0","1","4","0"]
[null,null,null,null,null]

SELECT instr('abc', 'a', 1, 0)
----
error: INVALID_PARAMETER_VALUE

SELECT replace(s, ' '), replace(s, '', 'x'), replace(s, '😀', '<>'), replace('a  b', s, '_'), translate(s, 'aaü😀 ', '1é2'), translate('abc Gr', s, 'XYZ'), mask(s), mask(s, NULL, '*', NULL, '_')
FROM VALUES (''), (' '), ('  two  words '), ('Grüße aus KÖLN'), ('a😀b😀'), ('a value longer than twelve bytes, with a tail'), (NULL) t(s)
----
["replace(s,  , ): string","replace(s, , x): string","replace(s, 😀, <>): string","replace(a  b, s, _): string","translate(s, aaü😀 , 1é2): string","translate(abc Gr, s, XYZ): string","mask(s, X, x, n, NULL): string","mask(s, NULL, *, NULL, _): string"]
[""," "," ","a__b","","abcXGr"," ","_"]
["","","","a  b","","abc Gr","",""]
["GrüßeausKÖLN","Grüße aus KÖLN","Grüße aus KÖLN","a  b","Gr2ße1usKÖLN","bcXY","Xxxxx xxx XXXX","G****_***_KÖLN"]
["avaluelongerthantwelvebytes,withatail","a value longer than twelve bytes, with a tail","a value longer than twelve bytes, with a tail","a  b","1v1luelongerth1ntwelvebytes,with1t1il","XcYG","x xxxxx xxxxxx xxxx xxxxxx xxxxx, xxxx x xxxx","*_*****_******_****_******_*****__****_*_****"]
["a😀b😀","a😀b😀","a<>b<>","a  b","1b","XZc Gr","x😀x😀","*_*_"]
["twowords","  two  words ","  two  words ","a  b","twowords","abcXG","  xxx  xxxxx ","__***__*****_"]
[null,null,null,null,null,null,null,null]

SELECT mask('Éé٣ǅª-7'), mask('Ab1', digitChar => '#'), mask(NULL), replace('aaaa', 'aa', 'a'), quote('it''s \\')
----
["mask(Éé٣ǅª-7, X, x, n, NULL): string","mask(Ab1, X, x, #, NULL): string","mask(NULL, X, x, n, NULL): string","replace(aaaa, aa, a): string","quote(it's \\): string"]
["Xxnǅª-n","Xx#",null,"aa","'it\\'s \\'"]

SELECT mask('a', 'XY')
----
error: DATATYPE_MISMATCH

SELECT mask(s, s)
FROM VALUES ('a') t(s)
----
error: DATATYPE_MISMATCH

SELECT n, split_part('a,,é,a field of more than twelve bytes', ',', n), split_part('a:::b::c', '::', n), split_part('abc', '', n)
FROM VALUES (-2147483648), (-4), (-2), (-1), (1), (2), (3), (4), (5), (NULL) t(n)
----
["n: int","split_part(a,,é,a field of more than twelve bytes, ,, n): string","split_part(a:::b::c, ::, n): string","split_part(abc, , n): string"]
["-1","a field of more than twelve bytes","c","abc"]
["-2","é",":b",""]
["-2147483648","","",""]
["-4","a","",""]
["1","a","a","abc"]
["2","",":b",""]
["3","é","c",""]
["4","a field of more than twelve bytes","",""]
["5","","",""]
[null,null,null,null]

SELECT split_part('a', ',', 0)
----
error: INVALID_INDEX_OF_ZERO

SELECT s LIKE '', s LIKE '%', s LIKE '_', s LIKE 'a%', s LIKE '%😀', s LIKE '%ü%', s LIKE 'a_b_', s LIKE '%a%e%t_il', s LIKE '%_o_%s%', s ILIKE 'gRÜ%köln', s LIKE s, s NOT LIKE NULL
FROM VALUES (''), (' '), ('  two  words '), ('Grüße aus KÖLN'), ('a😀b😀'), ('a value longer than twelve bytes, with a tail'), (NULL) t(s)
----
["s LIKE : boolean","s LIKE %: boolean","s LIKE _: boolean","s LIKE a%: boolean","s LIKE %😀: boolean","s LIKE %ü%: boolean","s LIKE a_b_: boolean","s LIKE %a%e%t_il: boolean","s LIKE %_o_%s%: boolean","ilike(s, gRÜ%köln): boolean","s LIKE s: boolean","(NOT s LIKE NULL): boolean"]
["false","true","false","false","false","false","false","false","true","false","true",null]
["false","true","false","false","false","true","false","false","false","true","true",null]
["false","true","false","true","false","false","false","true","true","false","true",null]
["false","true","false","true","true","false","true","false","false","false","true",null]
["false","true","true","false","false","false","false","false","false","false","true",null]
["true","true","false","false","false","false","false","false","false","false","true",null]
[null,null,null,null,null,null,null,null,null,null,null,null]

SELECT p, 'a%b_\\\nc' LIKE p
FROM VALUES (r'a\%b\_\\_c'), (r'a\%%'), (r'%\_%'), (r'%\\'), ('%c%c'), ('a%%%c'), ('_______'), ('%________'), (NULL) t(p)
----
["p: string","a%b_\\\nc LIKE p: boolean"]
["%\\\\","false"]
["%\\_%","true"]
["%________","false"]
["%c%c","false"]
["_______","true"]
["a%%%c","true"]
["a\\%%","true"]
["a\\%b\\_\\\\_c","true"]
[null,null]

SELECT '5%' LIKE '5!%' ESCAPE '!', like('a\\', 'a\\', '!'), ilike('A_', 'a/_', '/'), 'ab' LIKE ANY ('x', 'a%'), 'ab' NOT LIKE ALL ('x', NULL), 120 LIKE '1%'
----
["5% LIKE 5!% ESCAPE '!': boolean","a\\ LIKE a\\ ESCAPE '!': boolean","ilike(A_, a/_): boolean","likeany(ab): boolean","((NOT ab LIKE x) AND (NOT ab LIKE NULL)): boolean","120 LIKE 1%: boolean"]
["true","true","true","true",null,"true"]

SELECT 'a' LIKE r'\a'
----
error: INVALID_FORMAT

SELECT 'a' LIKE r'a\'
----
error: INVALID_FORMAT

SELECT like('a', 'a', 'ab')
----
error: INVALID_ESCAPE_CHAR

SELECT a, b, levenshtein(a, b), levenshtein(a, b, 0), levenshtein(a, b, 2), levenshtein(a, b, 4), levenshtein(a, b, -1), jaro_winkler_similarity(a, b)
FROM VALUES ('', ''), ('', 'ab'), ('ab', ''), ('flaw', 'lawn'), ('intention', 'execution'), ('dixon', 'dicksonx'), ('jellyfish', 'smelly'), ('abcdefgh', 'cdefghab'), ('é😀x', 'e😁x'), ('a', NULL) t(a, b)
----
["a: string","b: string","levenshtein(a, b): int","levenshtein(a, b, 0): int","levenshtein(a, b, 2): int","levenshtein(a, b, 4): int","levenshtein(a, b, -1): int","jaro_winkler_similarity(a, b): double"]
["","","0","0","0","0","-1","1.0"]
["","ab","2","-1","2","2","-1","0.0"]
["a",null,null,null,null,null,null,null]
["ab","","2","-1","2","2","-1","0.0"]
["abcdefgh","cdefghab","4","-1","-1","4","-1","0.8333333333333334"]
["dixon","dicksonx","4","-1","-1","4","-1","0.8133333333333332"]
["flaw","lawn","2","-1","2","2","-1","0.8333333333333334"]
["intention","execution","5","-1","-1","-1","-1","0.6370370370370371"]
["jellyfish","smelly","6","-1","-1","-1","-1","0.7037037037037037"]
["é😀x","e😁x","2","-1","2","2","-1","0.6666666666666666"]

SELECT s, soundex(s), luhn_check(s)
FROM VALUES ('Ashcraft'), ('Tymczak'), ('pfister'), ('Honeyman'), ('hw'), ('B-b b'), ('Lloyd'), ('4539148803436467'), ('4539148803436468'), ('59 '), ('٥٩'), ('0') t(s)
----
["s: string","soundex(s): string","luhn_check(s): boolean"]
["0","0","true"]
["4539148803436467","4539148803436467","true"]
["4539148803436468","4539148803436468","false"]
["59 ","59 ","false"]
["Ashcraft","A261","false"]
["B-b b","B110","false"]
["Honeyman","H555","false"]
["Lloyd","L300","false"]
["Tymczak","T522","false"]
["hw","H000","false"]
["pfister","P236","false"]
["٥٩","٥٩","true"]

SELECT sentences(s)
FROM VALUES (''), ('...'), ('Is it on? Yes! It is, e.g. today.'), ('Dr. Ng paid $3.50 for 1,000 well-made items. "Really." she asked.  2 left. (More) later'), ('it''s a_b x.y 50% #1 3rd B2B'), ('你好世界。ひらがなカタカナ'), ('One.Two. three. 4 Five\nSix'), (NULL) t(s)
----
["sentences(s, , ): array<array<string>>"]
["[[Dr], [Ng, paid, for, 1,000, well-made, items], [Really, she, asked, 2, left], [More, later]]"]
["[[Is, it, on], [Yes], [It, is, e.g, today]]"]
["[[One.Two, three, 4, Five, Six]]"]
["[[]]"]
["[[it's, a_b, x.y, 50%, 3rd, B2B]]"]
["[[你好世界], [ひらがな, カタカナ]]"]
["[]"]
[null]

SELECT sentences('Hei der. Ha det', 'nb', 'NO'), sentences('a b', NULL)
----
["sentences(Hei der. Ha det, nb, NO): array<array<string>>","sentences(a b, NULL, ): array<array<string>>"]
["[[Hei, der], [Ha, det]]","[[a, b]]"]

SET spark.sql.ansi.enabled=true
----
["key: string","value: string"]
["spark.sql.ansi.enabled","true"]

SELECT elt(3, 'a', 'b')
----
error: INVALID_ARRAY_INDEX

SELECT substring('abc', 'x')
----
error: CAST_INVALID_INPUT

SELECT split_part('a,b', ',', 3), elt(NULL, 'a'), length(12), concat('a', 1), lpad(1, '3', 0)
----
["split_part(a,b, ,, 3): string","elt(NULL, a): string","length(12): int","concat(a, 1): string","lpad(1, 3, 0): string"]
["",null,"2","a1","001"]
