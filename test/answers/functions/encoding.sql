SELECT encode(s, 'utf-8'), encode(s, 'UTF-16'), encode(s, 'utf-16le'), encode(s, 'UTF-32'), decode(encode(s, 'UTF-16BE'), 'UTF-16'), decode(encode(s, 'utf-32'), 'utf-32')
FROM VALUES (''), (' '), ('  two  words '), ('Grüße aus KÖLN'), ('a😀b😀'), ('a value longer than twelve bytes, with a tail'), (NULL) t(s)
----
["encode(s, utf-8): binary","encode(s, UTF-16): binary","encode(s, utf-16le): binary","encode(s, UTF-32): binary","decode(encode(s, UTF-16BE), UTF-16): string","decode(encode(s, utf-32), utf-32): string"]
["","","","","",""]
["20","FEFF0020","2000","00000020"," "," "]
["202074776F2020776F72647320","FEFF0020002000740077006F002000200077006F0072006400730020","20002000740077006F002000200077006F007200640073002000","000000200000002000000074000000770000006F0000002000000020000000770000006F00000072000000640000007300000020","  two  words ","  two  words "]
["4772C3BCC39F6520617573204BC3964C4E","FEFF0047007200FC00DF006500200061007500730020004B00D6004C004E","47007200FC00DF006500200061007500730020004B00D6004C004E00","0000004700000072000000FC000000DF0000006500000020000000610000007500000073000000200000004B000000D60000004C0000004E","Grüße aus KÖLN","Grüße aus KÖLN"]
["612076616C7565206C6F6E676572207468616E207477656C76652062797465732C20776974682061207461696C","FEFF0061002000760061006C007500650020006C006F006E0067006500720020007400680061006E0020007400770065006C00760065002000620079007400650073002C00200077006900740068002000610020007400610069006C","61002000760061006C007500650020006C006F006E0067006500720020007400680061006E0020007400770065006C00760065002000620079007400650073002C00200077006900740068002000610020007400610069006C00","000000610000002000000076000000610000006C0000007500000065000000200000006C0000006F0000006E000000670000006500000072000000200000007400000068000000610000006E000000200000007400000077000000650000006C00000076000000650000002000000062000000790000007400000065000000730000002C00000020000000770000006900000074000000680000002000000061000000200000007400000061000000690000006C","a value longer than twelve bytes, with a tail","a value longer than twelve bytes, with a tail"]
["61F09F988062F09F9880","FEFF0061D83DDE000062D83DDE00","61003DD800DE62003DD800DE","000000610001F600000000620001F600","a😀b😀","a😀b😀"]
[null,null,null,null,null,null]

SELECT encode('é', 'iso-8859-1'), decode(X'E9', 'ISO-8859-1'), decode(X'FFFE6100', 'utf-16'), decode(X'FFFE000061000000', 'utf-32'), hex(decode(X'FEFF0061', 'utf-16be')), encode('a', NULL), decode('a', 'us-ascii')
----
["encode(é, iso-8859-1): binary","decode(X'E9', ISO-8859-1): string","decode(X'FFFE6100', utf-16): string","decode(X'FFFE000061000000', utf-32): string","hex(decode(X'FEFF0061', utf-16be)): string","encode(a, NULL): binary","decode(a, us-ascii): string"]
["E9","é","a","a","EFBBBF61",null,"a"]

SELECT encode('é', 'us-ascii')
----
error: MALFORMED_CHARACTER_CODING

SELECT decode(X'C3', 'utf-8')
----
error: MALFORMED_CHARACTER_CODING

SELECT decode(X'D800', 'utf-16')
----
error: MALFORMED_CHARACTER_CODING

SELECT encode('a', 'ebcdic')
----
error: INVALID_PARAMETER_VALUE

SELECT n, decode(n, 1, 'one', NULL, 'none'), decode(n, 1, 10, 2, 2.5, 0), decode(n, '2', 5)
FROM VALUES (1), (2), (3), (NULL) t(n)
----
["n: int","decode(n, 1, one, NULL, none): string","decode(n, 1, 10, 2, 2.5, 0): decimal(11,1)","decode(n, 2, 5): string"]
["1","one","10.0",null]
["2",null,"2.5","5"]
["3",null,"0.0",null]
[null,"none","0.0",null]

SELECT base64(s), string(unbase64(base64(s))), to_base32(s), string(from_base32(to_base32(s))), base64(repeat(s, 2))
FROM VALUES (''), (' '), ('  two  words '), ('Grüße aus KÖLN'), ('a😀b😀'), ('a value longer than twelve bytes, with a tail'), (NULL) t(s)
----
["base64(s): string","unbase64(base64(s)): string","to_base32(s): string","from_base32(to_base32(s)): string","base64(repeat(s, 2)): string"]
["","","","",""]
["IA=="," ","EA======"," ","ICA="]
["ICB0d28gIHdvcmRzIA==","  two  words ","EAQHI53PEAQHO33SMRZSA===","  two  words ","ICB0d28gIHdvcmRzICAgdHdvICB3b3JkcyA="]
["R3LDvMOfZSBhdXMgS8OWTE4=","Grüße aus KÖLN","I5ZMHPGDT5SSAYLVOMQEXQ4WJRHA====","Grüße aus KÖLN","R3LDvMOfZSBhdXMgS8OWTE5HcsO8w59lIGF1cyBLw5ZMTg=="]
["YSB2YWx1ZSBsb25nZXIgdGhhbiB0d2VsdmUgYnl0ZXMsIHdpdGggYSB0YWls","a value longer than twelve bytes, with a tail","MEQHMYLMOVSSA3DPNZTWK4RAORUGC3RAOR3WK3DWMUQGE6LUMVZSYIDXNF2GQIDBEB2GC2LM","a value longer than twelve bytes, with a tail","YSB2YWx1ZSBsb25nZXIgdGhhbiB0d2VsdmUgYnl0ZXMsIHdpdGggYSB0YWlsYSB2YWx1ZSBsb25n\r\nZXIgdGhhbiB0d2VsdmUgYnl0ZXMsIHdpdGggYSB0YWls"]
["YfCfmIBi8J+YgA==","a😀b😀","MHYJ7GEAMLYJ7GEA","a😀b😀","YfCfmIBi8J+YgGHwn5iAYvCfmIA="]
[null,null,null,null,null]

SELECT s, unbase64(s)
FROM VALUES ('QQ'), ('QUI'), ('QUI='), ('QUI=='), ('Q Q!=='), ('QQ===\n'), ('é') t(s)
----
["s: string","unbase64(s): binary"]
["Q Q!==","41"]
["QQ","41"]
["QQ===\n","41"]
["QUI","4142"]
["QUI=","4142"]
["QUI==","4142"]
["é",""]

SELECT unbase64('Q')
----
error

SELECT unbase64('QQ=')
----
error

SELECT unbase64('QQ==QQ==')
----
error

SELECT s, from_base32(s)
FROM VALUES ('ie'), ('I E!'), ('IE==IE'), ('Z'), ('MZX'), ('MZXW6Y'), ('MZXW6YTBZ') t(s)
----
["s: string","from_base32(s): binary"]
["I E!","41"]
["IE==IE","41"]
["MZX","66"]
["MZXW6Y","666F6F"]
["MZXW6YTBZ","666F6F62610E"]
["Z","06"]
["ie","41"]

SELECT s, try_to_binary(s), try_to_binary(s, 'BASE64'), to_binary(s, 'utf8')
FROM VALUES (''), ('f'), ('aBc'), ('0aFF'), ('QQ=='), ('QQ='), ('QUI=='), ('Q Q\n=='), ('QUJD='), ('Q!Q'), ('é'), (NULL) t(s)
----
["s: string","try_to_binary(s): binary","try_to_binary(s, BASE64): binary","to_binary(s, utf8): binary"]
["","","",""]
["0aFF","0AFF","D1A145","30614646"]
["Q Q\n==",null,"41","5120510A3D3D"]
["Q!Q",null,null,"512151"]
["QQ=",null,null,"51513D"]
["QQ==",null,"41","51513D3D"]
["QUI==",null,null,"5155493D3D"]
["QUJD=",null,null,"51554A443D"]
["aBc","0ABC","6817","614263"]
["f","0F",null,"66"]
["é",null,null,"C3A9"]
[null,null,null,null]

SELECT to_binary('61', NULL), try_to_binary('61', 'octal'), to_binary(61)
----
["to_binary(61, NULL): binary","try_to_binary(61, octal): binary","to_binary(61): binary"]
[null,null,"61"]

SELECT to_binary('xy')
----
error: CONVERSION_INVALID_INPUT

SELECT to_binary('61', 'octal')
----
error: DATATYPE_MISMATCH

SELECT is_valid_utf8(b), make_valid_utf8(b), try_validate_utf8(b)
FROM VALUES (X''), (X'C3A9'), (X'61C3'), (X'FF62FE'), (X'F09F98'), (X'C080'), (NULL) t(b)
----
["is_valid_utf8(b): boolean","make_valid_utf8(b): string","try_validate_utf8(b): string"]
["false","a�",null]
["false","�",null]
["false","�b�",null]
["false","��",null]
["true","",""]
["true","é","é"]
[null,null,null]

SELECT is_valid_utf8('é'), validate_utf8('é'), make_valid_utf8(12)
----
["is_valid_utf8(é): boolean","validate_utf8(é): string","make_valid_utf8(12): string"]
["true","é","12"]

SELECT validate_utf8(X'80')
----
error: INVALID_UTF8_STRING

SET spark.sql.chunkBase64String.enabled=false
----
["key: string","value: string"]
["spark.sql.chunkBase64String.enabled","false"]

SELECT base64(repeat('ab', 40))
----
["base64(repeat(ab, 40)): string"]
["YWJhYmFiYWJhYmFiYWJhYmFiYWJhYmFiYWJhYmFiYWJhYmFiYWJhYmFiYWJhYmFiYWJhYmFiYWJhYmFiYWJhYmFiYWJhYmFiYWJhYmFiYWI="]
