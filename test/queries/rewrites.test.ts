// The optimizer moves conditions and unnests subqueries. Neither may change a result.
import { beforeAll, expect, test } from "vitest";
import { sortedRowsOf, testSession } from "../session/fixtures.js";

const spark = testSession();
const rows = (query: string) => sortedRowsOf(spark.sql(query));

beforeAll(async () => {
  const cell = (salt: number) => `nullif(pmod(hash(id, ${salt}), 5), 4)`;
  await spark.sql(
    `CREATE TEMP VIEW l AS SELECT ${cell(1)} AS a, ${cell(2)} AS b FROM range(14)`,
  );
  await spark.sql(
    `CREATE TEMP VIEW r AS SELECT ${cell(3)} + 1 AS c, ${cell(4)} AS d FROM range(9)`,
  );
});

/** Gives the same conditions on `a`, `b`, `c` and `d` in every run. */
function conditions(seed: number, count: number): string[] {
  let state = seed;
  const pick = (choices: readonly string[]) => {
    state = (state * 48271) % 2147483647;
    return choices[state % choices.length] as string;
  };
  const column = () => pick(["a", "b", "c", "d"]);
  const condition = (depth: number): string => {
    const form = pick(
      depth > 0 ? ["AND", "OR", "AND", "OR", "NOT", "test"] : ["test"],
    );
    if (form === "NOT") return `NOT (${condition(depth - 1)})`;
    if (form !== "test")
      return `(${condition(depth - 1)} ${form} ${condition(depth - 1)})`;
    const left = pick([column(), column(), `coalesce(${column()}, 1)`]);
    const comparison = `${pick(["=", "<=>", "<", ">=", "!="])} ${pick([column(), "1", "2"])}`;
    return `${left} ${pick([comparison, comparison, comparison, "IS NULL", "IS NOT NULL"])}`;
  };
  return Array.from({ length: count }, () => condition(2));
}

test.each([
  "SELECT * FROM l, r",
  "SELECT * FROM l JOIN r ON a = c",
  "SELECT * FROM l LEFT JOIN r ON a = c AND b > 0 AND d < 3",
  "SELECT * FROM l RIGHT JOIN r ON a = c AND b > 0 AND d < 3",
  "SELECT * FROM l FULL JOIN r ON a = c AND b <=> d",
  "SELECT a, b, c, s.d FROM l LEFT JOIN r ON a = c FULL JOIN (SELECT c AS e, d FROM r) s ON b = e",
  "SELECT a, b, count(*) AS c, grouping(a) AS d FROM l GROUP BY CUBE (a, b)",
  "SELECT a + 1 AS a, b, count(*) AS c, max(a) AS d FROM l GROUP BY 1, 2",
  "SELECT *, rank() OVER (PARTITION BY a ORDER BY b) AS c, count(*) OVER (PARTITION BY a, b) AS d FROM l",
  "SELECT *, a AS c, 1 AS d FROM l UNION ALL SELECT d, c, NULL, c FROM r",
  "SELECT *, b AS c, a AS d FROM (SELECT * FROM l EXCEPT ALL SELECT * FROM r)",
  "SELECT * FROM l, r ORDER BY a, b, c, d LIMIT 40",
  "SELECT * FROM l LATERAL VIEW OUTER posexplode(array_repeat(b, a)) AS c, d",
  "SELECT * FROM l LEFT JOIN LATERAL (SELECT * FROM r WHERE c > a ORDER BY c, d LIMIT 2)",
  "SELECT *, (SELECT count(*) FROM r WHERE c = a) AS c, int(EXISTS (SELECT 1 FROM r WHERE d > b)) AS d FROM l",
])(
  "a condition, its negation and its nulls partition %s",
  async (query) => {
    for (const p of conditions(query.length, 6)) {
      const parts = [p, `NOT (${p})`, `(${p}) IS NULL`].map(
        (part) => `SELECT *, boolean(${p}) AS p FROM t WHERE ${part}`,
      );
      expect(
        await rows(`WITH t AS (${query}) ${parts.join(" UNION ALL ")}`),
        p,
      ).toEqual(await rows(`SELECT *, ${p} FROM (${query})`));
    }
  },
  30_000,
);

test("a correlated subquery sees the rows that a product has", async () => {
  for (const p of conditions(1, 25)) {
    const [unnested, plain] = await Promise.all([
      rows(
        `SELECT DISTINCT a, b, (SELECT count(*) FROM r WHERE ${p}), EXISTS (SELECT 1 FROM r WHERE ${p}) FROM l`,
      ),
      rows(
        `SELECT a, b, count_if(${p}), count_if(${p}) > 0 FROM (SELECT DISTINCT * FROM l), r GROUP BY a, b`,
      ),
    ]);
    expect(unnested, p).toEqual(plain);
  }
}, 30_000);

test("columns are not computed for the rows past a limit", async () => {
  const query =
    "SELECT if(id < 2, id, raise_error('too far')) FROM range(9) LIMIT 2";
  expect(await rows(query)).toEqual([[0], [1]]);
});
