import { truncateSync } from "node:fs";
import { SparkSession } from "tindra";
import { expect, test } from "vitest";
import { failure, file, rows, spark } from "./scratch.js";

const scalar = SparkSession.builder.config("tindra.simd", "false").create();

/** Picks from a list, by the generator of Park and Miller. */
function picker(seed: number): <T>(choices: readonly T[]) => T {
  let state = seed;
  return (choices) => {
    state = (state * 48271) % 2147483647;
    return choices[state % choices.length] as (typeof choices)[number];
  };
}

test.each([
  ["vector", spark],
  ["scalar", scalar],
])(
  "the %s scanner gives back the cells that were written",
  async (_, session) => {
    const pick = picker(7);
    const parts = [
      "",
      "1",
      "word",
      "a longer piece of text",
      "é",
      "😀",
      "x",
      "y",
      ",",
      " ",
      "z",
      '"',
      "\n",
    ];
    const table = Array.from({ length: 9000 }, (_, row) => [
      `${row}`,
      ...[1, 2, 3].map(() => pick(parts) + pick(parts)),
    ]);
    const spell = (cell: string) =>
      /[",\n]/.test(cell) || pick([true, false])
        ? `"${cell.replaceAll('"', '""')}"`
        : cell;
    const text = table
      .map((cells) => cells.map(spell).join(",") + pick(["\n", "\r\n", "\r"]))
      .join("");
    expect(await rows(session.read.csv(file(text)))).toEqual(
      table.map((cells) => cells.map((cell) => cell || null)),
    );
  },
);

test("the fast path agrees with the whole grammar on broken text", async () => {
  const pick = picker(11);
  const parts = [
    "a",
    "bc",
    "def",
    ",",
    ",",
    ",",
    ",",
    "\n",
    "\r\n",
    '"q"',
    '"r,s"',
    '"',
    "\\",
    "#",
  ];
  const text = Array.from({ length: 60_000 }, () => pick(parts)).join("");
  const options = { schema: "a string, b string, c string", comment: "#" };
  // The text has no blanks, so trimming changes nothing but the path that reads it.
  const whole = await rows(
    spark.read.csv(file(text), { ...options, ignoreTrailingWhiteSpace: true }),
  );
  expect(whole.length).toBeGreaterThan(5000);
  expect(await rows(spark.read.csv(file(text), options))).toEqual(whole);
});

test.each([
  ["plain lines", `${"x".repeat(900)}`],
  ["quoted lines that look like records", `"${"\n0,inner".repeat(110)}"`],
  ["quotes that stand alone on their lines", `"\n${"y".repeat(900)}\n"`],
])("ranges of a large file neither lose nor repeat %s", async (_, cell) => {
  const count = 20_000;
  const path = file(
    `\uFEFFid,text\r\n${Array.from({ length: count }, (_, id) => `${id},${cell}\r\n`).join("")}`,
  );
  const frame = spark.read.csv(path, {
    header: true,
    schema: "id int, text string",
    mode: "FAILFAST",
  });
  expect((await rows(frame.select("id"))).flat()).toEqual([
    ...Array(count).keys(),
  ]);
});

test("a record wider than one pass of the scanner is read whole", async () => {
  const line = Array.from({ length: 9000 }, (_, at) => at).join(",");
  expect(
    await rows(spark.read.csv(file(`${line}\n${line}\n`)).select("_c8999")),
  ).toEqual([["8999"], ["8999"]]);
});

test("a file that is cut short after it was listed is refused", async () => {
  const path = file("a\nb\nc\n");
  const frame = spark.read.csv(path);
  expect(await frame.count()).toBe(3);
  truncateSync(path, 2);
  await expect(frame.count()).rejects.toSatisfy(
    failure("FAILED_READ_FILE.NO_HINT", "changed"),
  );
});
