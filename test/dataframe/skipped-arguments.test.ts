import * as F from "tindra/functions";
import { expect, test } from "vitest";
import { rowsOf, testSession } from "../session/fixtures.js";

const df = testSession().createDataFrame(
  [["a=1,b=2", "abab"]],
  "m string, t string",
);

test.each([
  [
    "str_to_map(m, ,, =)",
    F.str_to_map("m", undefined, F.lit("=")),
    new Map([
      ["a", "1"],
      ["b", "2"],
    ]),
  ],
  ["instr(t, a, 1, 2)", F.instr("t", "a", undefined, 2), 3],
  ["sentences(t, , US)", F.sentences("t", undefined, F.lit("US")), [["abab"]]],
  ["mask(t, X, y, n, NULL)", F.mask("t", undefined, F.lit("y")), "yyyy"],
])("`undefined` takes PySpark's default in %s", async (name, column, value) => {
  expect(await df.select(column).columns()).toEqual([name]);
  expect(await rowsOf(df.select(column))).toEqual([[value]]);
});

test("without its text, unix_timestamp is the time now, whatever the format", async () => {
  const same = F.unix_timestamp(undefined, "yyyy").eq(F.unix_timestamp());
  expect(await rowsOf(df.select(same))).toEqual([[true]]);
});
