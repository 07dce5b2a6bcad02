CREATE OR REPLACE TEMP VIEW staff (id, name, dept, pay, boss) AS VALUES (1, 'Ann', 10, 500, NULL), (2, 'Bo', 10, 300, 1), (3, 'Cy', 20, 300, 1), (4, 'Di', 20, NULL, 3), (5, 'Ed', NULL, 100, 3), (6, 'Flo', 40, 700, 2)
----
[]

CREATE OR REPLACE TEMP VIEW depts (dept, title, site) AS VALUES (10, 'sales', 'N'), (20, 'legal', 'S'), (30, 'audit', 'N'), (NULL, 'limbo', NULL)
----
[]

CREATE OR REPLACE TEMP VIEW sites (site, city) AS VALUES ('N', 'Oslo'), ('W', 'Cork')
----
[]

SELECT * FROM staff JOIN depts USING (dept)
----
["dept: int","id: int","name: string","pay: int","boss: int","title: string","site: string"]
["10","1","Ann","500",null,"sales","N"]
["10","2","Bo","300","1","sales","N"]
["20","3","Cy","300","1","legal","S"]
["20","4","Di",null,"3","legal","S"]

SELECT * FROM staff FULL JOIN depts USING (dept) FULL JOIN sites USING (site)
----
["site: string","dept: int","id: int","name: string","pay: int","boss: int","title: string","city: string"]
["N","10","1","Ann","500",null,"sales","Oslo"]
["N","10","2","Bo","300","1","sales","Oslo"]
["N","30",null,null,null,null,"audit","Oslo"]
["S","20","3","Cy","300","1","legal",null]
["S","20","4","Di",null,"3","legal",null]
["W",null,null,null,null,null,null,"Cork"]
[null,"40","6","Flo","700","2",null,null]
[null,null,"5","Ed","100","3",null,null]
[null,null,null,null,null,null,"limbo",null]

SELECT * FROM staff NATURAL RIGHT JOIN depts NATURAL LEFT JOIN sites
----
["site: string","dept: int","id: int","name: string","pay: int","boss: int","title: string","city: string"]
["N","10","1","Ann","500",null,"sales","Oslo"]
["N","10","2","Bo","300","1","sales","Oslo"]
["N","30",null,null,null,null,"audit","Oslo"]
["S","20","3","Cy","300","1","legal",null]
["S","20","4","Di",null,"3","legal",null]
[null,null,null,null,null,null,"limbo",null]

SELECT dept, staff.dept, depts.dept FROM staff FULL JOIN depts USING (dept)
----
["dept: int","dept: int","dept: int"]
["10","10","10"]
["10","10","10"]
["20","20","20"]
["20","20","20"]
["30",null,"30"]
["40","40",null]
[null,null,null]
[null,null,null]

SELECT depts.*, staff.* FROM staff LEFT JOIN depts USING (dept)
----
["dept: int","title: string","site: string","dept: int","id: int","name: string","pay: int","boss: int"]
["10","sales","N","10","1","Ann","500",null]
["10","sales","N","10","2","Bo","300","1"]
["20","legal","S","20","3","Cy","300","1"]
["20","legal","S","20","4","Di",null,"3"]
[null,null,null,"40","6","Flo","700","2"]
[null,null,null,null,"5","Ed","100","3"]

SELECT s.* FROM staff s FULL JOIN depts d USING (dept) WHERE d.dept IS NULL ORDER BY s.id
----
["dept: int","id: int","name: string","pay: int","boss: int"]
[null,null,null,null,null]
[null,"5","Ed","100","3"]
["40","6","Flo","700","2"]

SELECT d.dept, count(*) FROM staff s RIGHT JOIN depts d USING (dept) GROUP BY d.dept
----
["dept: int","count(1): bigint"]
["10","2"]
["20","2"]
["30","1"]
[null,"1"]

SELECT dept, count(*) FROM staff s FULL JOIN depts d USING (dept) GROUP BY dept HAVING max(s.dept) > 10
----
["dept: int","count(1): bigint"]
["20","2"]
["40","1"]

SELECT * FROM staff NATURAL JOIN sites WHERE id = 1
----
["id: int","name: string","dept: int","pay: int","boss: int","site: string","city: string"]
["1","Ann","10","500",null,"N","Oslo"]
["1","Ann","10","500",null,"W","Cork"]

SELECT * FROM staff SEMI JOIN depts USING (dept)
----
["dept: int","id: int","name: string","pay: int","boss: int"]
["10","1","Ann","500",null]
["10","2","Bo","300","1"]
["20","3","Cy","300","1"]
["20","4","Di",null,"3"]

SELECT * FROM staff ANTI JOIN depts ON staff.dept <=> depts.dept
----
["id: int","name: string","dept: int","pay: int","boss: int"]
["6","Flo","40","700","2"]

SELECT title FROM staff SEMI JOIN depts USING (dept)
----
error: UNRESOLVED_COLUMN

SELECT id, title FROM staff LEFT JOIN depts ON staff.dept = depts.dept AND pay > 300 AND site = 'N'
----
["id: int","title: string"]
["1","sales"]
["2",null]
["3",null]
["4",null]
["5",null]
["6",null]

SELECT id, title FROM staff FULL JOIN depts ON staff.dept < depts.dept AND pay > 300
----
["id: int","title: string"]
["1","audit"]
["1","legal"]
["2",null]
["3",null]
["4",null]
["5",null]
["6",null]
[null,"limbo"]
[null,"sales"]

SELECT id, title FROM staff FULL JOIN depts ON false
----
["id: int","title: string"]
["1",null]
["2",null]
["3",null]
["4",null]
["5",null]
["6",null]
[null,"audit"]
[null,"legal"]
[null,"limbo"]
[null,"sales"]

SELECT id, title FROM staff RIGHT JOIN depts ON NULL
----
error: JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE

SELECT id, title FROM staff LEFT JOIN depts ON staff.dept = depts.dept OR id = 6 WHERE title IS NULL OR id > 4
----
["id: int","title: string"]
["5",null]
["6","audit"]
["6","legal"]
["6","limbo"]
["6","sales"]

SELECT id, title FROM staff FULL JOIN depts ON staff.dept = depts.dept WHERE pay > 100 OR site = 'N'
----
["id: int","title: string"]
["1","sales"]
["2","sales"]
["3","legal"]
["6",null]
[null,"audit"]

SELECT a.name, b.name, c.name FROM staff a LEFT JOIN staff b ON a.boss = b.id LEFT JOIN staff c ON b.boss = c.id
----
["name: string","name: string","name: string"]
["Ann",null,null]
["Bo","Ann",null]
["Cy","Ann",null]
["Di","Cy","Ann"]
["Ed","Cy","Ann"]
["Flo","Bo","Ann"]

SELECT name, city FROM staff, sites, depts WHERE staff.dept = depts.dept AND depts.site = sites.site
----
["name: string","city: string"]
["Ann","Oslo"]
["Bo","Oslo"]

SELECT name, city FROM staff LEFT JOIN (depts JOIN sites USING (site)) USING (dept)
----
["name: string","city: string"]
["Ann","Oslo"]
["Bo","Oslo"]
["Cy",null]
["Di",null]
["Ed",null]
["Flo",null]

SELECT id, one FROM staff LEFT JOIN (SELECT dept, 1 AS one FROM depts) d USING (dept) WHERE one IS NULL
----
["id: int","one: int"]
["5",null]
["6",null]

SELECT count(*) FROM staff LEFT JOIN (SELECT * FROM depts WHERE false) d ON true
----
["count(1): bigint"]
["6"]

SELECT count(*) FROM (SELECT * FROM depts WHERE false) d FULL JOIN staff ON d.dept = staff.dept
----
["count(1): bigint"]
["6"]

SELECT * FROM (SELECT '10' AS dept) t FULL JOIN depts USING (dept)
----
["dept: string","title: string","site: string"]
["10","sales","N"]
["20","legal","S"]
["30","audit","N"]
[null,"limbo",null]

SELECT * FROM (SELECT 10L AS DEPT) t JOIN depts USING (Dept)
----
["DEPT: bigint","title: string","site: string"]
["10","sales","N"]

SELECT * FROM (SELECT NULL AS dept) t FULL JOIN depts USING (dept)
----
["dept: int","title: string","site: string"]
["10","sales","N"]
["20","legal","S"]
["30","audit","N"]
[null,"limbo",null]
[null,null,null]

SELECT dept FROM staff JOIN depts ON staff.dept = depts.dept
----
error: AMBIGUOUS_REFERENCE

SELECT * FROM staff JOIN depts USING (title)
----
error: UNRESOLVED_USING_COLUMN_FOR_JOIN

SELECT * FROM staff JOIN depts ON pay
----
error: JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE

SELECT * FROM staff JOIN depts ON max(pay) > 1
----
error: UNSUPPORTED_EXPR_FOR_OPERATOR

SELECT count(*) FROM staff JOIN depts ON rand(1) < 2
----
error: INVALID_NON_DETERMINISTIC_EXPRESSIONS

SELECT * FROM staff a JOIN staff b USING (id) JOIN depts USING (dept)
----
["dept: int","id: int","name: string","pay: int","boss: int","name: string","dept: int","pay: int","boss: int","title: string","site: string"]
["10","1","Ann","500",null,"Ann","10","500",null,"sales","N"]
["10","2","Bo","300","1","Bo","10","300","1","sales","N"]
["20","3","Cy","300","1","Cy","20","300","1","legal","S"]
["20","4","Di",null,"3","Di","20",null,"3","legal","S"]

SELECT staff.id FROM staff JOIN staff ON true
----
error: AMBIGUOUS_REFERENCE

SELECT /*+ BROADCAST(d), REPARTITION(3), NONSENSE(x) */ id, title FROM staff JOIN depts d USING (dept)
----
["id: int","title: string"]
["1","sales"]
["2","sales"]
["3","legal"]
["4","legal"]

SELECT id, twice, more FROM staff, LATERAL (SELECT pay * 2 AS twice), LATERAL (SELECT twice + 1 AS more)
----
["id: int","twice: int","more: int"]
["1","1000","1001"]
["2","600","601"]
["3","600","601"]
["4",null,null]
["5","200","201"]
["6","1400","1401"]

SELECT title, name FROM depts d LEFT JOIN LATERAL (SELECT name FROM staff WHERE dept = d.dept ORDER BY id DESC LIMIT 1)
----
["title: string","name: string"]
["audit",null]
["legal","Di"]
["limbo",null]
["sales","Bo"]

SELECT title, n FROM depts d JOIN LATERAL (SELECT count(*) AS n FROM staff WHERE dept = d.dept) ON n < 2
----
["title: string","n: bigint"]
["audit","0"]
["limbo","0"]

SELECT * FROM sites s, LATERAL (SELECT s.*)
----
["site: string","city: string","site: string","city: string"]
["N","Oslo","N","Oslo"]
["W","Cork","W","Cork"]

SELECT * FROM sites s, LATERAL (SELECT city, lower(city), s.site)
----
["site: string","city: string","city: string","lower(outer(s.city)): string","site: string"]
["N","Oslo","Oslo","oslo","N"]
["W","Cork","Cork","cork","W"]

SELECT * FROM sites s, LATERAL (SELECT *)
----
["site: string","city: string"]
["N","Oslo"]
["W","Cork"]

SELECT * FROM sites, LATERAL (SELECT site AS v UNION ALL SELECT city)
----
["site: string","city: string","v: string"]
["N","Oslo","N"]
["N","Oslo","Oslo"]
["W","Cork","Cork"]
["W","Cork","W"]

SELECT * FROM sites, LATERAL (VALUES (site), (city)) t(v)
----
error: INVALID_INLINE_TABLE

SELECT * FROM sites RIGHT JOIN LATERAL (SELECT city AS c)
----
error: INVALID_LATERAL_JOIN_TYPE

SELECT * FROM sites, (SELECT city AS c)
----
error: UNRESOLVED_COLUMN

SELECT d.dept, x FROM depts d LEFT JOIN LATERAL (SELECT d.dept AS x FROM staff WHERE dept = d.dept AND id < 3)
----
["dept: int","x: int"]
["10","10"]
["10","10"]
["20",null]
["30",null]
[null,null]

SELECT site, x FROM sites LEFT JOIN LATERAL (SELECT city AS x WHERE site = 'N')
----
["site: string","x: string"]
["N","Oslo"]
["W",null]

SELECT site, x FROM sites LEFT JOIN LATERAL (SELECT city AS x) ON site = 'N'
----
["site: string","x: string"]
["N","Oslo"]
["W",null]

SELECT title, pay, n FROM depts d, LATERAL (SELECT pay, count(*) AS n FROM staff WHERE dept = d.dept GROUP BY pay)
----
["title: string","pay: int","n: bigint"]
["legal","300","1"]
["legal",null,"1"]
["sales","300","1"]
["sales","500","1"]

SELECT title, x FROM depts d, LATERAL (SELECT DISTINCT d.site AS x FROM staff)
----
["title: string","x: string"]
["audit","N"]
["legal","S"]
["limbo",null]
["sales","N"]

SELECT title, name, x FROM depts d, LATERAL (SELECT * FROM staff s, LATERAL (SELECT s.pay + 1 AS x) WHERE dept = d.dept)
----
["title: string","name: string","x: int"]
["legal","Cy","301"]
["legal","Di",null]
["sales","Ann","501"]
["sales","Bo","301"]

SELECT * FROM sites, LATERAL (SELECT max(city))
----
error: UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY

SELECT id, title FROM staff s FULL JOIN depts d USING (dept) ORDER BY d.dept, s.id NULLS LAST, title
----
["id: int","title: string"]
["5",null]
["6",null]
[null,"limbo"]
["1","sales"]
["2","sales"]
["3","legal"]
["4","legal"]
[null,"audit"]

SELECT * FROM (SELECT * FROM staff LEFT JOIN depts USING (dept)) t WHERE depts.dept = 10
----
error: UNRESOLVED_COLUMN

SELECT id FROM staff s ANTI JOIN depts d ON s.dept = d.dept AND s.pay > 300
----
["id: int"]
["2"]
["3"]
["4"]
["5"]
["6"]

SELECT id FROM staff s SEMI JOIN depts d ON s.dept > d.dept WHERE id > 1
----
["id: int"]
["3"]
["4"]
["6"]

SELECT id FROM staff LEFT JOIN sites ON grouping(id) = 0
----
error: UNSUPPORTED_GROUPING_EXPRESSION
