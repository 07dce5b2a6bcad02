// `predictRow`: each model keeps what it has compiled, until one of its stages changes.
import { wrongType } from "../../errors/arguments.js";
import { isRecord } from "../../values/cells.js";
import type { Row } from "../../values/row.js";
import { INPUTS, PARTS, STATE } from "../stage/internal.js";
import { isBuiltIn } from "../stage/kind.js";
import type { Transformer } from "../stage/transformer.js";
import type { Inputs } from "./inputs.js";
import { Scorer } from "./scorer.js";

/** A client chooses a record's keys, so only this many shapes are kept. */
const MOST_SHAPES = 32;

/** SQL takes the time once, as it is resolved. */
const READS_CLOCK =
  /\b(current_(date|time|timestamp)|localtimestamp|curdate|now)\b|unix_timestamp\s*\(\s*\)/i;

/** A model that may be made of others. */
type Composite = Transformer & {
  readonly [PARTS]?: readonly Transformer[];
  readonly [INPUTS]?: Inputs | undefined;
};

interface Compiled {
  readonly steps: readonly Transformer[];
  readonly revisions: readonly number[];
  /** The newest first. */
  readonly scorers: Scorer[];
}

const compiled = new WeakMap<Transformer, Compiled>();

/** The stages that do a model's work, in order. */
export function stepsOf(
  model: Composite,
  steps: Transformer[] = [],
): Transformer[] {
  const parts = model[PARTS];
  if (parts && isBuiltIn(model)) for (const part of parts) stepsOf(part, steps);
  else steps.push(model);
  return steps;
}

function inputsIn(model: Composite | undefined): Inputs | undefined {
  return model && (model[INPUTS] ?? inputsIn(model[PARTS]?.[0]));
}

function scorersOf(
  model: Transformer,
  steps: readonly Transformer[],
): Scorer[] {
  const known = compiled.get(model);
  const isCurrent = (step: Transformer, i: number) =>
    step === known?.steps[i] && step[STATE].revision === known.revisions[i];
  if (known?.steps.length === steps.length && steps.every(isCurrent))
    return known.scorers;
  const scorers: Scorer[] = [];
  compiled.set(model, {
    steps,
    revisions: steps.map((step) => step[STATE].revision),
    scorers,
  });
  return scorers;
}

const readsClock = (step: Transformer) =>
  step.hasParam("statement") &&
  READS_CLOCK.test(step.getOrDefault("statement"));

/** The columns that a model adds to one record, or null if a stage skips it. */
export function predictRow(model: Transformer, given: unknown): Row | null {
  if (!isRecord(given)) throw wrongType("record", "an object or a Row", given);
  // Any getters run here, once.
  const record = { ...given };
  const [steps, keys] = [stepsOf(model), Object.keys(record).length];
  const scorers = scorersOf(model, steps);
  for (const scorer of scorers)
    if (scorer.suits(record, keys)) return scorer.score(record);

  const scorer = Scorer.of(steps, inputsIn(model), record);
  if (!scorer) return null;
  if (!steps.some(readsClock) && scorers.unshift(scorer) > MOST_SHAPES)
    scorers.pop();
  return scorer.score(record);
}
