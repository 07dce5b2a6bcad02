SELECT format_string('%s|%f|%.0f|%,.2f|%+010.1f|%(.1f|% .3f|%-9.1f|%#.0f', d, d, d, d, d, d, d, d, d), printf('%e|%.0e|%12.2E|%g|%.1g|%,.9G', d, d, d, d, d, d)
FROM VALUES (0D), (-0.0D), (0.5D), (2.5D), (1.005D), (0.015D), (-1234567.891D), (999.9996D), (0.00001234D), (2E23D), (double('NaN')), (double('-inf')), (NULL) t(d)
----
["format_string(%s|%f|%.0f|%,.2f|%+010.1f|%(.1f|% .3f|%-9.1f|%#.0f, d, d, d, d, d, d, d, d, d): string","printf(%e|%.0e|%12.2E|%g|%.1g|%,.9G, d, d, d, d, d, d): string"]
["-0.0|-0.000000|-0|-0.00|-0000000.0|(0.0)|-0.000|-0.0     |-0.","-0.000000e+00|-0e+00|   -0.00E+00|-0.00000|-0|-0.00000000"]
["-1234567.891|-1234567.891000|-1234568|-1,234,567.89|-1234567.9|(1234567.9)|-1234567.891|-1234567.9|-1234568.","-1.234568e+06|-1e+06|   -1.23E+06|-1.23457e+06|-1e+06|-1,234,567.89"]
["-Infinity|-Infinity|-Infinity|-Infinity| -Infinity|(Infinity)|-Infinity|-Infinity|-Infinity","-Infinity|-Infinity|   -INFINITY|-Infinity|-Infinity|-INFINITY"]
["0.015|0.015000|0|0.02|+0000000.0|0.0| 0.015|0.0      |0.","1.500000e-02|2e-02|    1.50E-02|0.0150000|0.02|0.0150000000"]
["0.0|0.000000|0|0.00|+0000000.0|0.0| 0.000|0.0      |0.","0.000000e+00|0e+00|    0.00E+00|0.00000|0|0.00000000"]
["0.5|0.500000|1|0.50|+0000000.5|0.5| 0.500|0.5      |1.","5.000000e-01|5e-01|    5.00E-01|0.500000|0.5|0.500000000"]
["1.005|1.005000|1|1.01|+0000001.0|1.0| 1.005|1.0      |1.","1.005000e+00|1e+00|    1.01E+00|1.00500|1|1.00500000"]
["1.234E-5|0.000012|0|0.00|+0000000.0|0.0| 0.000|0.0      |0.","1.234000e-05|1e-05|    1.23E-05|1.23400e-05|1e-05|1.23400000E-05"]
["1.9999999999999998E23|199999999999999980000000.000000|199999999999999980000000|199,999,999,999,999,980,000,000.00|+199999999999999980000000.0|199999999999999980000000.0| 199999999999999980000000.000|199999999999999980000000.0|199999999999999980000000.","2.000000e+23|2e+23|    2.00E+23|2.00000e+23|2e+23|2.00000000E+23"]
["2.5|2.500000|3|2.50|+0000002.5|2.5| 2.500|2.5      |3.","2.500000e+00|3e+00|    2.50E+00|2.50000|3|2.50000000"]
["999.9996|999.999600|1000|1,000.00|+0001000.0|1000.0| 1000.000|1000.0   |1000.","9.999996e+02|1e+03|    1.00E+03|1000.00|1e+03|999.999600"]
["NaN|NaN|NaN|NaN|       NaN|NaN|NaN|NaN      |NaN","NaN|NaN|         NAN|NaN|NaN|NAN"]
["null|null||nu|         n|n|nul|n        |","null||          NU|null|n|NULL"]

SELECT format_string('%d|%,d|%06d|%+d|%(,08d|%-5d|%x|%#010X|%#o|%s|%b', n, n, n, n, n, n, n, n, n, n, n)
FROM VALUES (0), (42), (-1234), (-2147483648), (NULL) t(n)
----
["format_string(%d|%,d|%06d|%+d|%(,08d|%-5d|%x|%#010X|%#o|%s|%b, n, n, n, n, n, n, n, n, n, n, n): string"]
["-1234|-1,234|-01234|-1234|(01,234)|-1234|fffffb2e|0XFFFFFB2E|037777775456|-1234|true"]
["-2147483648|-2,147,483,648|-2147483648|-2147483648|(2,147,483,648)|-2147483648|80000000|0X80000000|020000000000|-2147483648|true"]
["0|0|000000|+0|00000000|0    |0|0X00000000|00|0|true"]
["42|42|000042|+42|00000042|42   |2a|0X0000002A|052|42|true"]
["null|null|  null|null|    null|null |null|      NULL|null|null|false"]

SELECT format_string('[%s|%6s|%-6s|%.3s|%S|%B]', s, s, s, s, s, s)
FROM VALUES (''), (' '), ('  two  words '), ('Grüße aus KÖLN'), ('a😀b😀'), ('a value longer than twelve bytes, with a tail'), (NULL) t(s)
----
["format_string([%s|%6s|%-6s|%.3s|%S|%B], s, s, s, s, s, s): string"]
["[  two  words |  two  words |  two  words |  t|  TWO  WORDS |TRUE]"]
["[ |      |      | | |TRUE]"]
["[Grüße aus KÖLN|Grüße aus KÖLN|Grüße aus KÖLN|Grü|GRÜSSE AUS KÖLN|TRUE]"]
["[a value longer than twelve bytes, with a tail|a value longer than twelve bytes, with a tail|a value longer than twelve bytes, with a tail|a v|A VALUE LONGER THAN TWELVE BYTES, WITH A TAIL|TRUE]"]
["[a😀b😀|a😀b😀|a😀b😀|a😀|A😀B😀|TRUE]"]
["[null|  null|null  |nul|NULL|FALSE]"]
["[|      |      |||TRUE]"]

SELECT format_string('%2$s %s %<s %s %1$s%%%n', 'a', 'b'), format_string('%x %x %x %c', -1Y, -1S, -1L, 233), format_string('%s %s %s %.9f', 1.50, 0.1F, false, 0.1F), format_string('%s %d', DATE'1970-01-03', TIMESTAMP'1970-01-01 00:00:01'), format_string(NULL, 1), format_string('%3%', 1)
----
["format_string(%2$s %s %<s %s %1$s%%%n, a, b): string","format_string(%x %x %x %c, -1, -1, -1, 233): string","format_string(%s %s %s %.9f, 1.50, 0.1, false, 0.1): string","format_string(%s %d, DATE '1970-01-03', TIMESTAMP '1970-01-01 00:00:01'): string","format_string(NULL, 1): string","format_string(%3%, 1): string"]
["b a a b a%\n","ff ffff ffffffffffffffff é","1.50 0.1 false 0.100000001","2 1000000",null,"  %"]

SELECT format_string(f, 7)
FROM VALUES ('%d'), ('%03d'), ('none'), (NULL) t(f)
----
["format_string(f, 7): string"]
["007"]
["7"]
["none"]
[null]

SELECT format_string('%d', 1.5D)
----
error

SELECT format_string('%f', 1)
----
error

SELECT format_string('%.1f', 1.5)
----
error

SELECT format_string('%s %s', 1)
----
error

SELECT format_string('100%')
----
error

SELECT format_string('%-d', 1)
----
error

SELECT format_string('%0$s', 1)
----
error: INVALID_PARAMETER_VALUE

SELECT format_number(d, 0), format_number(d, 2), format_number(d, 3), format_number(d, 20), format_number(float(d), 4), format_number(d, -1)
FROM VALUES (0D), (-0.0D), (0.5D), (2.5D), (1.005D), (0.015D), (-1234567.891D), (999.9996D), (0.00001234D), (2E23D), (double('NaN')), (double('-inf')), (NULL) t(d)
----
["format_number(d, 0): string","format_number(d, 2): string","format_number(d, 3): string","format_number(d, 20): string","format_number(d, 4): string","format_number(d, -1): string"]
["-0","-0.00","-0.000","-0.00000000000000000000","-0.0000",null]
["-1,234,568","-1,234,567.89","-1,234,567.891","-1,234,567.89100000000000000000","-1,234,567.8750",null]
["-∞","-∞","-∞","-∞","-∞",null]
["0","0.00","0.000","0.00000000000000000000","0.0000",null]
["0","0.00","0.000","0.00001234000000000000","0.0000",null]
["0","0.01","0.015","0.01500000000000000000","0.0150",null]
["0","0.50","0.500","0.50000000000000000000","0.5000",null]
["1","1.00","1.005","1.00500000000000000000","1.0050",null]
["1,000","1,000.00","1,000.000","999.99960000000000000000","999.9996",null]
["199,999,999,999,999,980,000,000","199,999,999,999,999,980,000,000.00","199,999,999,999,999,980,000,000.000","199,999,999,999,999,980,000,000.00000000000000000000","199,999,995,563,926,170,000,000.0000",null]
["2","2.50","2.500","2.50000000000000000000","2.5000",null]
["NaN","NaN","NaN","NaN","NaN",null]
[null,null,null,null,null,null]

SELECT format_number(d, '#.##'), format_number(d, '000.0#'), format_number(d, '#,####.00;(#)'), format_number(d, '0.0%'), format_number(d, '0.00E00'), format_number(d, '##0.#E0'), format_number(d, '¤.## ''#''''s'''), format_number(d, ''), format_number(d, '#')
FROM VALUES (0D), (-0.0D), (0.5D), (2.5D), (1.005D), (0.015D), (-1234567.891D), (999.9996D), (0.00001234D), (2E23D), (double('NaN')), (double('-inf')), (NULL) t(d)
----
["format_number(d, #.##): string","format_number(d, 000.0#): string","format_number(d, #,####.00;(#)): string","format_number(d, 0.0%): string","format_number(d, 0.00E00): string","format_number(d, ##0.#E0): string","format_number(d, ¤.## '#''s'): string","format_number(d, ): string","format_number(d, #): string"]
["-0","-000.0","(.00)","-0.0%","-0.00E00","-0E0","-$.0 #'s","-0","-0"]
["-1234567.89","-1234567.89","(123,4567.89)","-123456789.1%","-1.23E06","-1.235E6","-$1234567.89 #'s","-1,234,568","-1234568"]
["-∞","-∞","(∞)","-∞%","-∞","-∞","-$∞ #'s","-∞","-∞"]
["0","000.0",".00","0.0%","0.00E00","0E0","$.0 #'s","0","0"]
["0","000.0",".00","0.0%","1.23E-05","12.34E-6","$.0 #'s","0","0"]
["0.01","000.01",".01","1.5%","1.50E-02","15E-3","$.01 #'s","0","0"]
["0.5","000.5",".50","50.0%","5.00E-01","500E-3","$.5 #'s","0","0"]
["1","001.0","1.00","100.5%","1.00E00","1.005E0","$1.0 #'s","1","1"]
["1000","1000.0","1000.00","100000.0%","1.00E03","1E3","$1000.0 #'s","1,000","1000"]
["199999999999999980000000","199999999999999980000000.0","1999,9999,9999,9999,8000,0000.00","19999999999999998000000000.0%","2.00E23","200E21","$199999999999999980000000.0 #'s","199,999,999,999,999,980,000,000","199999999999999980000000"]
["2.5","002.5","2.50","250.0%","2.50E00","2.5E0","$2.5 #'s","2","2"]
["NaN","NaN","NaN","NaN","NaN","NaN","NaN","NaN","NaN"]
[null,null,null,null,null,null,null,null,null]

SELECT format_number(9223372036854775807, 1), format_number(-5Y, 0), format_number(2.345, 2), format_number(2.355, 2), format_number(-0.004, 2), format_number(12345678901234567890123.456, 2), format_number(NULL, 1), format_number(1, NULL), format_number(12, 'n'), format_number(12, '0.')
----
["format_number(9223372036854775807, 1): string","format_number(-5, 0): string","format_number(2.345, 2): string","format_number(2.355, 2): string","format_number(-0.004, 2): string","format_number(12345678901234567890123.456, 2): string","format_number(NULL, 1): string","format_number(1, NULL): string","format_number(12, n): string","format_number(12, 0.): string"]
["9,223,372,036,854,775,807.0","-5","2.34","2.36","-0.00","12,345,678,901,234,567,890,123.46",null,null,"n12","12."]

SELECT format_number('1', 1)
----
error: DATATYPE_MISMATCH

SELECT format_number(1, '0.0.0')
----
error

SELECT n, to_char(n, '9999'), to_char(n, '0,000.00'), to_char(n, 'S9,999.99'), to_char(n, '$9G999D99MI'), to_char(n, '9999.99pr'), to_char(n, 'MI$99.'), to_varchar(n, '.99S'), to_char(n, '99,099.S')
FROM VALUES (0), (0.5), (-0.25), (7), (-42), (1234.5), (-1234.56), (12345), (0.125), (NULL) t(n)
----
["n: decimal(13,3)","to_char(n, 9999): string","to_char(n, 0,000.00): string","to_char(n, S9,999.99): string","to_char(n, $9G999D99MI): string","to_char(n, 9999.99pr): string","to_char(n, MI$99.): string","to_char(n, .99S): string","to_char(n, 99,099.S): string"]
["-0.250","####","0,000.25","     -.25","$    0.25-","    <.25>","-$## ",".25-","## ###- "]
["-1234.560","####","1,234.56","-1,234.56","$1,234.56-","<1234.56>","-$## ",".##-","## ###- "]
["-42.000","  42","0,042.00","   -42.00","$   42.00-","  <42.00>","-$42 ",".##-","   042- "]
["0.000","    ","0,000.00","     +.00","$    0.00 ","   0.00  "," $ 0 ",".00+","   000+ "]
["0.125","####","# ###.##","+# ###.##","$# ###.## ","####.##  "," $## ",".##+","## ###+ "]
["0.500","####","0,000.50","     +.50","$    0.50 ","   0.50  "," $## ",".50+","## ###+ "]
["1234.500","####","1,234.50","+1,234.50","$1,234.50 ","1234.50  "," $## ",".##+","## ###+ "]
["12345.000","####","# ###.##","+# ###.##","$# ###.## ","####.##  "," $## ",".##+","12,345+ "]
["7.000","   7","0,007.00","    +7.00","$    7.00 ","   7.00  "," $ 7 ",".##+","   007+ "]
[null,null,null,null,null,null,null,null,null]

SELECT to_char(12L, '999'), to_char(1.5D, '9.99'), to_char('3', '09'), to_char(1, NULL), to_char(DATE'2021-03-04', 'dd/MM'), to_char(X'C3A9', 'hex'), to_char(X'C3A9', 'base64'), to_varchar(X'C3A9', 'UTF-8')
----
["to_char(12, 999): string","to_char(1.5, 9.99): string","to_char(3, 09): string","to_char(1, NULL): string","date_format(DATE '2021-03-04', dd/MM): string","hex(X'C3A9'): string","base64(X'C3A9'): string","to_varchar(X'C3A9', UTF-8): string"]
[" 12","1.50","03",null,"04/03","C3A9","w6k=","é"]

SELECT to_char(X'00', 'octal')
----
error: INVALID_PARAMETER_VALUE

SELECT s, try_to_number(s, '9,999.99'), try_to_number(s, '000'), try_to_number(s, 'S$999'), try_to_number(s, '999.9MI'), try_to_number(s, '999PR'), try_to_number(s, '9.00'), try_to_number(s, '999.')
FROM VALUES (''), (' '), ('7'), ('007'), (' 1 2 '), ('1,234.5'), ('1234'), (',5'), ('1,2'), ('.25'), ('5.'), ('1.234'), ('-$12'), ('+$1'), ('$'), ('12.5-'), ('<12>'), ('<12'), ('12>'), ('x'), (NULL) t(s)
----
["s: string","try_to_number(s, 9,999.99): decimal(6,2)","try_to_number(s, 000): decimal(3,0)","try_to_number(s, S$999): decimal(3,0)","try_to_number(s, 999.9MI): decimal(4,1)","try_to_number(s, 999PR): decimal(3,0)","try_to_number(s, 9.00): decimal(3,2)","try_to_number(s, 999.): decimal(3,0)"]
[" ",null,null,null,null,null,null,null]
[" 1 2 ","12.00",null,null,"12.0","12",null,"12"]
["",null,null,null,null,null,null,null]
["$",null,null,null,null,null,null,null]
["+$1",null,null,"1",null,null,null,null]
[",5","5.00",null,null,null,null,null,null]
["-$12",null,null,"-12",null,null,null,null]
[".25","0.25",null,null,null,null,"0.25",null]
["007","7.00","7",null,"7.0","7",null,"7"]
["1,2","12.00",null,null,null,null,null,null]
["1,234.5","1234.50",null,null,null,null,null,null]
["1.234",null,null,null,null,null,null,null]
["12.5-",null,null,null,"-12.5",null,null,null]
["1234",null,null,null,null,null,null,null]
["12>",null,null,null,null,null,null,null]
["5.","5.00",null,null,"5.0",null,"5.00","5"]
["7","7.00",null,null,"7.0","7","7.00","7"]
["<12",null,null,null,null,null,null,null]
["<12>",null,null,null,null,"-12",null,null]
["x",null,null,null,null,null,null,null]
[null,null,null,null,null,null,null,null]

SELECT to_number('12', '99.99'), to_number('1', NULL), to_number(12, '99')
----
["to_number(12, 99.99): decimal(4,2)","to_number(1, NULL): decimal(10,0)","to_number(12, 99): decimal(2,0)"]
["12.00",null,"12"]

SELECT to_number('123', '99')
----
error: INVALID_FORMAT

SELECT to_number('1', '')
----
error: INVALID_FORMAT

SELECT to_number('1', '9$')
----
error: INVALID_FORMAT

SELECT try_to_number('1', '9,,9')
----
error: INVALID_FORMAT

SELECT to_char(1, '9.9.9')
----
error: INVALID_FORMAT

SELECT to_number('1', f)
FROM VALUES ('9') t(f)
----
error: DATATYPE_MISMATCH
