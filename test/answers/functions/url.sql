SELECT u, parse_url(u, 'PROTOCOL'), parse_url(u, 'AUTHORITY'), parse_url(u, 'USERINFO'), parse_url(u, 'HOST'), parse_url(u, 'PATH'), parse_url(u, 'FILE'), parse_url(u, 'QUERY'), parse_url(u, 'REF'), parse_url(u, 'QUERY', 'k')
FROM VALUES ('HTTPS://me:pw@Example.org:8443/a%20b/é?kk=1&k=2+3&k=4#top'), ('http://example.org'), ('http://example.org?k=#'), ('http://my_host/x'), ('http://192.0.2.1:/'), ('http://192.0.2.256/'), ('http://[2001:db8::1]:80/'), ('http://a@b@c/'), ('http://bücher.example/'), ('http://a:b/'), ('file:///tmp/x'), ('mailto:a@example.org?k=1#f'), ('example.org/a:b?k=[1]'), ('//example.org./'), (''), ('http://'), ('http://example.org/a b'), ('http://example.org/%zz'), ('http://example.org/a|b'), ('1http://x'), ('a#b#c'), (NULL) t(u)
----
["u: string","parse_url(u, PROTOCOL): string","parse_url(u, AUTHORITY): string","parse_url(u, USERINFO): string","parse_url(u, HOST): string","parse_url(u, PATH): string","parse_url(u, FILE): string","parse_url(u, QUERY): string","parse_url(u, REF): string","parse_url(u, QUERY, k): string"]
["",null,null,null,null,"","",null,null,null]
["//example.org./",null,"example.org.",null,"example.org.","/","/",null,null,null]
["1http://x",null,null,null,null,null,null,null,null,null]
["HTTPS://me:pw@Example.org:8443/a%20b/é?kk=1&k=2+3&k=4#top","HTTPS","me:pw@Example.org:8443","me:pw","Example.org","/a%20b/é","/a%20b/é?kk=1&k=2+3&k=4","kk=1&k=2+3&k=4","top","2+3"]
["a#b#c",null,null,null,null,null,null,null,null,null]
["example.org/a:b?k=[1]",null,null,null,null,"example.org/a:b","example.org/a:b?k=[1]","k=[1]",null,"[1]"]
["file:///tmp/x","file",null,null,null,"/tmp/x","/tmp/x",null,null,null]
["http://",null,null,null,null,null,null,null,null,null]
["http://192.0.2.1:/","http","192.0.2.1:",null,"192.0.2.1","/","/",null,null,null]
["http://192.0.2.256/","http","192.0.2.256",null,null,"/","/",null,null,null]
["http://[2001:db8::1]:80/","http","[2001:db8::1]:80",null,"[2001:db8::1]","/","/",null,null,null]
["http://a:b/","http","a:b",null,null,"/","/",null,null,null]
["http://a@b@c/","http","a@b@c",null,null,"/","/",null,null,null]
["http://bücher.example/","http","bücher.example",null,null,"/","/",null,null,null]
["http://example.org","http","example.org",null,"example.org","","",null,null,null]
["http://example.org/%zz",null,null,null,null,null,null,null,null,null]
["http://example.org/a b",null,null,null,null,null,null,null,null,null]
["http://example.org/a|b",null,null,null,null,null,null,null,null,null]
["http://example.org?k=#","http","example.org",null,"example.org","","?k=","k=","",""]
["http://my_host/x","http","my_host",null,null,"/x","/x",null,null,null]
["mailto:a@example.org?k=1#f","mailto",null,null,null,null,null,null,"f",null]
[null,null,null,null,null,null,null,null,null,null]

SELECT parse_url('http://example.org/?ab=1', 'host'), parse_url('http://example.org/?ab=1', 'PATH', 'ab'), parse_url('http://example.org/?ab=1', 'QUERY', 'a.'), parse_url('http://example.org/?ab=1', 'QUERY', NULL), parse_url('http://example.org/', 'QUERY', 'a')
----
["parse_url(http://example.org/?ab=1, host): string","parse_url(http://example.org/?ab=1, PATH, ab): string","parse_url(http://example.org/?ab=1, QUERY, a.): string","parse_url(http://example.org/?ab=1, QUERY, NULL): string","parse_url(http://example.org/, QUERY, a): string"]
[null,null,"1",null,null]

SELECT url_encode(s), url_decode(url_encode(s))
FROM VALUES (''), (' '), ('  two  words '), ('Grüße aus KÖLN'), ('a😀b😀'), ('a value longer than twelve bytes, with a tail'), (NULL) t(s)
----
["url_encode(s): string","url_decode(url_encode(s)): string"]
["",""]
["+"," "]
["++two++words+","  two  words "]
["Gr%C3%BC%C3%9Fe+aus+K%C3%96LN","Grüße aus KÖLN"]
["a%F0%9F%98%80b%F0%9F%98%80","a😀b😀"]
["a+value+longer+than+twelve+bytes%2C+with+a+tail","a value longer than twelve bytes, with a tail"]
[null,null]

SELECT s, url_encode(s), try_url_decode(s)
FROM VALUES ('a+b%2Bc'), ('%c3%A9'), ('%FFx'), ('100%'), ('%4'), ('%zz'), ('*-._~!/') t(s)
----
["s: string","url_encode(s): string","try_url_decode(s): string"]
["%4","%254",null]
["%FFx","%25FFx","�x"]
["%c3%A9","%25c3%25A9","é"]
["%zz","%25zz",null]
["*-._~!/","*-._%7E%21%2F","*-._~!/"]
["100%","100%25",null]
["a+b%2Bc","a%2Bb%252Bc","a b+c"]

SELECT url_decode('100%')
----
error: CANNOT_DECODE_URL

SET spark.sql.ansi.enabled=true
----
["key: string","value: string"]
["spark.sql.ansi.enabled","true"]

SELECT parse_url('a b', 'HOST')
----
error: INVALID_URL

SELECT try_parse_url('a b', 'HOST')
----
["try_parse_url(a b, HOST): string"]
[null]
