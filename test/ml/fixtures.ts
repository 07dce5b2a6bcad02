import type { DataFrame, SparkSession } from "tindra";
import { Vectors } from "tindra/ml/linalg";
import { expect } from "vitest";

/** Repeatable draws on [0, 1). */
export function draws(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

const COLOURS = ["red", "green", "blue", "a colour with a long name"];
const WORDS = "the quick brown fox jumps over a lazy dog and runs".split(" ");

/** The columns of {@link sample}. */
export const SAMPLE_SCHEMA =
  "id int, x double, y double, level double, colour string, text string, words array<string>, " +
  "features vector, label double, kind double, amount double, weight double";

/** The rows of {@link sample}. Features are not negative; `label` has two classes, `kind` three, and `amount` is above 0. */
export function sampleRows(count: number) {
  const draw = draws(20_240_229);
  return Array.from({ length: count }, (_, id) => {
    const [x, y, level] = [4 * draw(), draw(), Math.floor(4 * draw() ** 2)];
    const signal = x - 3 * y + level / 2 + 4 * (draw() - draw());
    const words = Array.from(
      { length: 1 + (id % 5) },
      () => WORDS[Math.floor(draw() * WORDS.length)],
    );
    const dense = Vectors.dense([x, y, level]);
    return {
      id,
      x,
      y,
      level,
      colour: COLOURS[level],
      text: words.join(" "),
      words,
      features: level === 0 ? Vectors.sparse(3, [0, 1], [x, y]) : dense,
      label: Number(signal > 1),
      kind: Number(signal > 0) + Number(signal > 2),
      amount: Math.exp(signal / 4),
      weight: 0.5 + draw(),
    };
  });
}

/** A table with a column of every kind that a stage takes. */
export function sample(spark: SparkSession, count = 300): DataFrame {
  return spark.createDataFrame(sampleRows(count), SAMPLE_SCHEMA);
}

/** Expects lists of numbers to agree to so many decimals. */
export function expectClose(
  got: Iterable<number>,
  wanted: readonly number[],
  digits = 6,
): void {
  expect([...got]).toEqual(
    wanted.map((value) => expect.closeTo(value, digits)),
  );
}

/** The warning codes that a call gives rise to. */
export async function warningsOf(
  call: () => Promise<unknown>,
): Promise<string[]> {
  const codes: string[] = [];
  const listen = (warning: Error & { code?: string }) =>
    codes.push(`${warning.code}`);
  const settle = () => new Promise((resolve) => setImmediate(resolve));
  await settle();
  process.on("warning", listen);
  await call().finally(settle);
  process.off("warning", listen);
  return codes;
}
