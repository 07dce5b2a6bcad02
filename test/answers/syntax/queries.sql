CREATE OR REPLACE TEMP VIEW pets (id, kind, age) AS VALUES (1, 'cat', 3), (2, 'cat', 5), (3, 'dog', 5), (4, NULL, NULL)
----
[]

TABLE pets
----
["id: int","kind: string","age: int"]
["1","cat","3"]
["2","cat","5"]
["3","dog","5"]
["4",null,null]

FROM pets
----
["id: int","kind: string","age: int"]
["1","cat","3"]
["2","cat","5"]
["3","dog","5"]
["4",null,null]

FROM pets SELECT DISTINCT kind WHERE id < 4 ORDER BY 1 DESC
----
["kind: string"]
["dog"]
["cat"]

VALUES 1, 2 + 1
----
["col1: int"]
["1"]
["3"]

VALUES (2, 'b'), (1, 'a') AS t(n, s) ORDER BY n
----
["n: int","s: string"]
["1","a"]
["2","b"]

SELECT * FROM VALUES struct(1, 2), (3, 4)
----
["col1: int","col2: int"]
["1","2"]
["3","4"]

SELECT 1 WHERE FALSE
----
["1: int"]

SELECT ALL id FROM pets ORDER BY age DESC NULLS FIRST, kind NULLS LAST LIMIT 1 + 1 OFFSET 1
----
["id: int"]
["2"]
["3"]

SELECT kind, age FROM pets ORDER BY ALL DESC LIMIT ALL
----
["kind: string","age: int"]
["dog","5"]
["cat","5"]
["cat","3"]
[null,null]

(SELECT id FROM pets ORDER BY id LIMIT 3) ORDER BY id DESC OFFSET 1
----
["id: int"]
["2"]
["1"]

SELECT id FROM pets DISTRIBUTE BY kind SORT BY age
----
["id: int"]
["1"]
["2"]
["3"]
["4"]

SELECT kind FROM pets GROUP BY kind HAVING count(*) > 1 CLUSTER BY kind
----
["kind: string"]
["cat"]

SELECT id FROM pets ORDER BY id SORT BY id
----
error: UNSUPPORTED_FEATURE

SELECT /*+ BROADCAST(pets), COALESCE(1) */ /*+ REPARTITION(2, id) */ id FROM pets
----
["id: int"]
["1"]
["2"]
["3"]
["4"]

SELECT id FROM pets QUALIFY row_number() OVER (PARTITION BY kind ORDER BY id) = 1
----
["id: int"]
["1"]
["3"]
["4"]

SELECT 1 a UNION ALL SELECT 1 INTERSECT SELECT 2
----
["a: int"]
["1"]

SELECT 1 a UNION DISTINCT SELECT 2 MINUS (SELECT 1) UNION ALL VALUES 2 ORDER BY a
----
["a: int"]
["2"]
["2"]

SELECT age FROM pets EXCEPT ALL SELECT 5
----
["age: int"]
["3"]
["5"]
[null]

SELECT * FROM pets EXCEPT (TABLE pets)
----
["id: int","kind: string","age: int"]

SELECT ((SELECT 1) + 1) a, ((SELECT 1) INTERSECT (SELECT 1)) b, EXISTS (TABLE pets) c, (WITH w AS (SELECT 3) TABLE w) d
----
["a: int","b: int","c: boolean","d: int"]
["2","1","true","3"]

SELECT id FROM pets WHERE (kind, age) IN (SELECT 'cat', 5 FROM pets) OR id NOT IN (VALUES 1, 2, 3)
----
["id: int"]
["2"]
["4"]

WITH a(x) AS (SELECT 1), b (SELECT x + 1 y FROM a) SELECT * FROM a, b
----
["x: int","y: int"]
["1","2"]

WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 3) TABLE n
----
["i: int"]
["1"]
["2"]
["3"]

WITH a AS (SELECT 1), A AS (SELECT 2) TABLE a
----
error: DUPLICATED_CTE_NAMES

SELECT kind, count(*) FROM pets GROUP BY 1
----
["kind: string","count(1): bigint"]
["cat","2"]
["dog","1"]
[null,"1"]

SELECT kind, age, count(*) FROM pets GROUP BY ALL
----
["kind: string","age: int","count(1): bigint"]
["cat","3","1"]
["cat","5","1"]
["dog","5","1"]
[null,null,"1"]

SELECT kind, age, grouping_id() g FROM pets GROUP BY ROLLUP (1, 2)
----
["kind: string","age: int","g: bigint"]
["cat","3","0"]
["cat","5","0"]
["cat",null,"1"]
["dog","5","0"]
["dog",null,"1"]
[null,null,"0"]
[null,null,"1"]
[null,null,"3"]

SELECT kind, age, grouping_id() g FROM pets GROUP BY kind, age WITH CUBE
----
["kind: string","age: int","g: bigint"]
["cat","3","0"]
["cat","5","0"]
["cat",null,"1"]
["dog","5","0"]
["dog",null,"1"]
[null,"3","2"]
[null,"5","2"]
[null,null,"0"]
[null,null,"1"]
[null,null,"2"]
[null,null,"3"]

SELECT kind, age, grouping_id() g FROM pets GROUP BY age, kind GROUPING SETS (kind, (kind, age), ())
----
["kind: string","age: int","g: bigint"]
["cat","3","0"]
["cat","5","0"]
["cat",null,"2"]
["dog","5","0"]
["dog",null,"2"]
[null,null,"0"]
[null,null,"2"]
[null,null,"3"]

SELECT kind, age, count(*) FROM pets GROUP BY kind, GROUPING SETS (ROLLUP (age), ((id) + 1))
----
["kind: string","age: int","count(1): bigint"]
["cat","3","1"]
["cat","5","1"]
["cat",null,"1"]
["cat",null,"1"]
["cat",null,"2"]
["dog","5","1"]
["dog",null,"1"]
["dog",null,"1"]
[null,null,"1"]
[null,null,"1"]
[null,null,"1"]

SELECT kind, age, count(*) FROM pets GROUP BY CUBE ((kind, age))
----
["kind: string","age: int","count(1): bigint"]
["cat","3","1"]
["cat","5","1"]
["dog","5","1"]
[null,null,"1"]
[null,null,"4"]

FROM pets |> WHERE age > 3 |> EXTEND age * 7 AS human |> SET id = -id, age = id |> DROP kind |> AS p |> SELECT p.* |> ORDER BY id |> LIMIT 1
----
["id: int","age: int","human: int"]
["-3","-3","35"]

FROM pets |> AGGREGATE count(*) n, max(age) GROUP BY upper(kind) AS k
----
["k: string","n: bigint","max(age): int"]
["CAT","2","5"]
["DOG","1","5"]
[null,"1",null]

TABLE pets |> AGGREGATE sum(id) GROUP BY 2
----
["kind: string","sum(id): bigint"]
["cat","3"]
["dog","3"]
[null,"4"]

SELECT 1 id |> LEFT JOIN pets USING (id) |> UNION ALL TABLE pets
----
["id: int","kind: string","age: int"]
["1","cat","3"]
["1","cat","3"]
["2","cat","5"]
["3","dog","5"]
["4",null,null]

FROM pets |> SET weight = 1
----
error: UNRESOLVED_COLUMN

DROP VIEW IF EXISTS pets
----
[]
