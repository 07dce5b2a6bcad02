// Every release must open the stages kept in saved/, unchanged, and give the answers that they first gave.
// To add the missing ones: npx vitest run test/ml/saved.test.ts --mode keep
import * as fs from "node:fs";
import { join } from "node:path";
import type { DataFrame } from "tindra";
import { Estimator, Transformer } from "tindra/ml";
import { Evaluator } from "tindra/ml/evaluation";
import { type SparseVector, Vectors } from "tindra/ml/linalg";
import { beforeAll, expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { testSession } from "../session/fixtures.js";
import { CASES, type NamedCase } from "./every-stage.js";
import { sample } from "./fixtures.js";
import {
  answerOf,
  cellOf,
  load,
  metadataOf,
  nearly,
  type Stage,
  settingsOf,
} from "./saved-stage.js";

const KEPT = join(import.meta.dirname, "saved");
const spark = testSession();

/** A column of a kept input. */
interface Input {
  readonly name: string;
  readonly type: string;
  readonly metadata: Record<string, never>;
  readonly values: readonly unknown[];
}

/** What `sample.jsonl` holds beside a kept stage. An estimator has only settings. */
interface Sample {
  readonly settings: object;
  readonly input?: readonly Input[];
  readonly answer?: object;
}

/** The built-in stages' classes that the package exports, by name. */
const classes = new Map<string, object>();
for (const entry of Object.keys(manifest.exports)) {
  if (!entry.startsWith("./ml")) continue;
  const exported = await import(`tindra${entry.slice(1)}`);
  for (const [name, kind] of Object.entries<typeof Object>(exported)) {
    const isStage = [Estimator, Transformer, Evaluator].some(
      (base) => kind.prototype instanceof base,
    );
    if (isStage && name !== "Model") classes.set(name, kind);
  }
}

function frameOf(input: readonly Input[]): DataFrame {
  const cell = (type: string, value: unknown) => {
    if (value === null) return null;
    if (type === "double") return Number(value);
    if (type !== "vector") return value;
    const { size, indices, values } = value as SparseVector;
    const numbers = Array.from(values, Number);
    return indices
      ? Vectors.sparse(size, indices, numbers)
      : Vectors.dense(numbers);
  };
  const rows = input[0]?.values.map((_, row) =>
    input.map(({ type, values }) => cell(type, values[row])),
  );
  const schema = input.map(({ name, type }) => `${name} ${type}`).join(", ");
  return input.reduce(
    (frame, { name, metadata }) => frame.withMetadata(name, metadata),
    spark.createDataFrame(rows ?? [], schema),
  );
}

async function inputOf(table: DataFrame): Promise<Input[]> {
  const rows = await table.collect();
  return (await table.schema()).fields.map(({ name, dataType, metadata }) => ({
    name,
    type: dataType.simpleString(),
    metadata,
    values: rows.map((row) => cellOf(row.get(name))),
  }));
}

/** A few rows of the columns that the stage's answer depends on, and that answer. */
async function trial(stage: Transformer | Evaluator, table: DataFrame) {
  // These four rows have every level, both labels and both kinds of vector.
  const rows = stage instanceof Evaluator ? "id < 8" : "id IN (0, 4, 6, 17)";
  let input = await inputOf(table.filter(rows));
  const answer = await answerOf(stage, frameOf(input));
  for (const column of input) {
    const fewer = input.filter((each) => each !== column);
    const ask = async () => answerOf(stage, frameOf(fewer));
    const given = await ask().catch(() => undefined);
    if (JSON.stringify(given) === JSON.stringify(answer)) input = fewer;
  }
  return { input, answer };
}

/** Keeps a stage, unless one of its class is kept already. */
async function keep(stage: Stage, table: DataFrame): Promise<void> {
  const path = join(KEPT, stage.constructor.name);
  if (fs.existsSync(path)) return;
  const kept: Sample = {
    settings: settingsOf(stage),
    ...(stage instanceof Estimator ? {} : await trial(stage, table)),
  };
  await stage.save(path);
  fs.writeFileSync(join(path, "sample.jsonl"), `${JSON.stringify(kept)}\n`);
  for (const file of fs.readdirSync(path, { recursive: true }))
    if (`${file}`.endsWith("_SUCCESS")) fs.rmSync(join(path, `${file}`));
}

async function keepCase({ make, prepare = (rows) => rows }: NamedCase) {
  const [stage, table] = [make(), prepare(sample(spark, 60))];
  await keep(stage, table);
  if (stage instanceof Estimator) await keep(await stage.fit(table), table);
}

beforeAll(async () => {
  if (import.meta.env.MODE !== "keep") return;
  for (const each of CASES) await keepCase(each);
}, 600_000);

// A kept stage stays in the list if its class goes, and a new class joins it before it has a sample.
const names = [...new Set([...classes.keys(), ...fs.readdirSync(KEPT)])].sort();

test.for(names)("a kept %s opens, and answers as it did", async (name) => {
  const path = join(KEPT, name);
  expect(
    fs.existsSync(path),
    "Add a case to test/ml/stages, and run this file with `--mode keep`",
  ).toBe(true);
  const { settings, input, answer }: Sample = JSON.parse(
    fs.readFileSync(join(path, "sample.jsonl"), "utf8"),
  );
  const stage = await load(classes.get(name) ?? {}, path);
  expect([stage.uid, settingsOf(stage)]).toEqual([
    metadataOf(path).uid,
    settings,
  ]);
  if (!(stage instanceof Estimator))
    expect(await answerOf(stage, frameOf(input ?? []))).toEqual(nearly(answer));
});
