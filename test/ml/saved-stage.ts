// Reading a saved stage, and what it answers, in forms that can be written down and compared.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { DataFrame } from "tindra";
import type { Transformer } from "tindra/ml";
import { Evaluator } from "tindra/ml/evaluation";
import { SparseVector, Vector } from "tindra/ml/linalg";
import { expect } from "vitest";
import type { Case } from "./contract.js";

/** An estimator, a transformer or an evaluator. */
export type Stage = ReturnType<Case["make"]>;

/** Loads a folder with the `load` of a stage's class. */
export function load<S extends Stage>(kind: object, path: string): Promise<S> {
  return (kind as { load(path: string): Promise<S> }).load(path);
}

/** A saved stage's line of metadata. */
export function metadataOf(path: string): Record<string, unknown> {
  const folder = join(path, "metadata");
  const part = readdirSync(folder).find((name) => name.startsWith("part-"));
  return JSON.parse(readFileSync(join(folder, `${part}`), "utf8"));
}

/** A value as JSON holds it. A vector is its size and its non-zero entries, however it is stored. */
export function plain(value: unknown): unknown {
  if (value instanceof Vector) {
    const entries = [...value.values].map((each, i) => [
      value instanceof SparseVector ? value.indices[i] : i,
      plain(each),
    ]);
    return { size: value.size, entries: entries.filter(([, x]) => x !== 0) };
  }
  if (value instanceof Map)
    return Object.fromEntries(
      [...value].map(([param, each]) => [param.name, plain(each)]),
    );
  if (Array.isArray(value)) return value.map(plain);
  if (value instanceof Object)
    return "uid" in value
      ? { [value.constructor.name]: settingsOf(value as Stage) }
      : JSON.parse(JSON.stringify(value));
  const lost =
    typeof value === "bigint" ||
    (typeof value === "number" && !Number.isFinite(value));
  return lost ? `${value}` : value;
}

/** An input value as Spark reads it from JSON. A vector keeps its storage. */
export function cellOf(value: unknown): unknown {
  if (!(value instanceof Vector)) return plain(value);
  const values = plain([...value.values]);
  return value instanceof SparseVector
    ? { type: 0, size: value.size, indices: [...value.indices], values }
    : { type: 1, values };
}

/** The parameters that were set, without the uids, which differ from one run to the next. */
export function settingsOf(stage: Stage): Record<string, unknown> {
  return Object.fromEntries(
    stage.params
      .filter((param) => stage.isSet(param))
      .map((param) => [param.name, plain(stage.getOrDefault(param))]),
  );
}

/** The columns that a stage added to `input`, each by its name and type. */
export async function addedTo(input: DataFrame, output: DataFrame) {
  const [known, rows] = [await input.columns(), await output.collect()];
  return Object.fromEntries(
    (await output.dtypes())
      .filter(([name]) => !known.includes(name))
      .map(([name, type]) => [
        `${name} ${type}`,
        rows.map((row) => plain(row.get(name))),
      ]),
  );
}

/** A stage's metric, or the columns that it adds. */
export async function answerOf(
  stage: Transformer | Evaluator,
  input: DataFrame,
): Promise<object> {
  return stage instanceof Evaluator
    ? { metric: plain(await stage.evaluate(input)) }
    : addedTo(input, stage.transform(input));
}

/** Matches an answer to within rounding: nine digits, or five in a column of floats. */
export function nearly(wanted: unknown, digits = 9): unknown {
  if (typeof wanted === "number")
    return expect.closeTo(
      wanted,
      digits - Math.log10(Math.max(1, Math.abs(wanted))),
    );
  if (Array.isArray(wanted)) return wanted.map((each) => nearly(each, digits));
  if (!(wanted instanceof Object)) return wanted;
  return Object.fromEntries(
    Object.entries(wanted).map(([key, each]) => [
      key,
      nearly(each, key.endsWith(" float") ? 5 : digits),
    ]),
  );
}
