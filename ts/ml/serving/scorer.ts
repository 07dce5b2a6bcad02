// A pipeline, compiled for records with the same keys and types.
import { isDeepStrictEqual } from "node:util";
import { NativeScorer, type Shape } from "../../backend/native-scorer.js";
import { DataFrame } from "../../dataframe/dataframe.js";
import { AnalysisError } from "../../errors/analysis-error.js";
import { unsupported } from "../../errors/refusal.js";
import { SparkError } from "../../errors/spark-error.js";
import { RELATION } from "../../internal.js";
import { Vector } from "../../linalg/index.js";
import { Attachment } from "../../plan/attachment.js";
import type { DataType, StructField } from "../../plan/generated/types.js";
import { Relation } from "../../plan/relation.js";
import type { SparkSession } from "../../session/spark-session.js";
import { fill, fitsProperties, Row } from "../../values/row.js";
import { StringIndexerModel } from "../feature/string-indexer.js";
import type { Values } from "../stage/engine.js";
import { isBuiltIn } from "../stage/kind.js";
import type { Transformer } from "../stage/transformer.js";
import { CellBuffer } from "./cells.js";
import type { Inputs } from "./inputs.js";
import { checkType, NULL_TYPES, typeOf, typeOfLabels } from "./value-types.js";

/** One key of a record. */
interface Slot {
  readonly field: StructField;
  /** The type in the training data, or else a guess at it. */
  readonly expected: DataType | undefined;
  readonly value: unknown;
  /** Why the value cannot be used. That matters only if a stage reads it. */
  readonly problem?: unknown;
}

/** What decides whether a later record's value suits the same plan. */
interface Read extends Pick<Slot, "field" | "expected"> {
  readonly wasNull: boolean;
  /** A stage may have taken a vector's size from the first record. */
  readonly size: number | undefined;
}

const isNull = (value: unknown) => value === null || value === undefined;
const sizeOf = (value: unknown) =>
  value instanceof Vector ? value.size : undefined;
const mentions = (error: unknown, name: string) =>
  error instanceof SparkError && error.message.includes(`\`${name}\``);

function refusal(stage: Transformer, reason: string): SparkError {
  return unsupported(
    `\`predictRow\` through ${stage.constructor.name} (${stage.uid}), ${reason}`,
    "Use `transform`.",
  );
}

/** Each column that a StringIndexer reads, with its output and its labels. */
function indexedColumns(steps: readonly Transformer[]) {
  return steps
    .filter((step) => step instanceof StringIndexerModel)
    .flatMap((step) => {
      const names = (one: string) =>
        [
          step.getOrDefault<string>(step.isSet(`${one}s`) ? `${one}s` : one),
        ].flat();
      const outputs = names("outputCol");
      return names("inputCol").map((input, i) => ({
        input,
        output: `${outputs[i]}`,
        labels: step.labelsArray[i] ?? [],
      }));
    });
}

function slotsOf(
  record: Values,
  steps: readonly Transformer[],
  inputs: Inputs | undefined,
): Slot[] {
  const indexed = indexedColumns(steps);
  return Object.entries(record).map(([name, value]) => {
    const trained = inputs?.fields.find((field) => field.name === name);
    const labels =
      trained || typeof value === "string"
        ? undefined
        : indexed.find(({ input }) => input === name)?.labels;
    const expected = trained?.dataType ?? (labels && typeOfLabels(labels));
    try {
      const field = {
        ...trained,
        name,
        dataType: typeOf(name, value, expected),
        nullable: true,
      };
      if (trained) checkType(name, value, field.dataType, trained.dataType);
      scratch.rewind().write(field, value);
      return { field, expected, value };
    } catch (problem) {
      const field = {
        ...trained,
        name,
        dataType: typeOf(name, null, expected),
        nullable: true,
      };
      return { field, expected, value: null, problem };
    }
  });
}

/** The plan after each step. A built-in stage only describes its work, so the DataFrame needs no session. */
function plansOf(steps: readonly Transformer[]): Relation[] {
  const record = new Relation({
    local: { data: new Attachment(), schema: null },
  });
  let frame = new DataFrame(undefined as unknown as SparkSession, record);
  return [
    record,
    ...steps.map((step) => {
      if (!isBuiltIn(step))
        throw refusal(
          step,
          "a stage of your own that works on whole DataFrames",
        );
      frame = step.transform(frame);
      return frame[RELATION];
    }),
  ];
}

/** Every call writes and reads its cells without running a user's code in between, so all can share one buffer. */
let scratch = new CellBuffer();

function compile(
  plan: Relation,
  slots: readonly Slot[],
  shape: Omit<Shape, "fields">,
): NativeScorer {
  scratch.rewind();
  for (const { field, value } of slots) scratch.write(field, value);
  return new NativeScorer(
    plan,
    { ...shape, fields: slots.map(({ field }) => field) },
    scratch.bytes,
  );
}

/** Gives a null of unknown type, which a stage has rejected, the next type to try. False if there is none. */
function retyped(slots: Slot[], error: unknown): boolean {
  const at = slots.findIndex(
    ({ field, value, expected }) =>
      isNull(value) && !expected && mentions(error, field.name),
  );
  const slot = slots[at];
  const dataType =
    slot &&
    error instanceof AnalysisError &&
    NULL_TYPES[NULL_TYPES.indexOf(slot.field.dataType) + 1];
  if (dataType) slots[at] = { ...slot, field: { ...slot.field, dataType } };
  return Boolean(dataType);
}

/** Scores records that have the keys of the one that it was made from, and values of the same types. */
export class Scorer {
  readonly #keys: readonly string[];
  readonly #reads: readonly Read[];
  readonly #native: NativeScorer;
  readonly #exact: boolean;
  readonly #names: readonly string[];
  readonly #fits: boolean;

  private constructor(
    native: NativeScorer,
    slots: readonly Slot[],
    exact: boolean,
  ) {
    this.#native = native;
    this.#exact = exact;
    this.#keys = slots.map(({ field }) => field.name);
    this.#reads = native.reads.map((position) => {
      const { field, expected, value, problem } = slots[position] as Slot;
      if (problem) throw problem;
      return { field, expected, wasNull: isNull(value), size: sizeOf(value) };
    });
    this.#names = native.outputs.map(({ name }) => name);
    this.#fits = fitsProperties(this.#names);
  }

  /** Compiles the steps. Undefined if the record is skipped before the later steps can be resolved. */
  static of(
    steps: readonly Transformer[],
    inputs: Inputs | undefined,
    record: Values,
  ): Scorer | undefined {
    const { "tindra.exactNumbers": exact, ...settings } =
      inputs?.settings ?? {};
    const shape = { settings, exact: exact?.trim().toLowerCase() === "true" };
    const [plans, slots] = [plansOf(steps), slotsOf(record, steps, inputs)];
    for (;;) {
      try {
        return new Scorer(
          compile(plans.at(-1) as Relation, slots, shape),
          slots,
          shape.exact,
        );
      } catch (error) {
        if (
          !(error instanceof SparkError) ||
          slots.some(({ problem }) => problem === error)
        )
          throw error;
        const problem = slots.find(
          (slot) => slot.problem && mentions(error, slot.field.name),
        )?.problem;
        if (problem) throw problem;
        if (error.errorClass === "RECORD_SKIPPED") return undefined;
        if (retyped(slots, error)) continue;
        throw explained(error, steps, record, (step) =>
          compile(plans[step + 1] as Relation, slots, shape),
        );
      }
    }
  }

  /** Whether it can score the record, which has this many keys. */
  suits(record: Values, keys: number): boolean {
    if (keys !== this.#keys.length) return false;
    for (const key of this.#keys) if (!Object.hasOwn(record, key)) return false;
    for (const { field, expected, wasNull, size } of this.#reads) {
      const value = record[field.name];
      if (wasNull && isNull(value)) continue;
      const type = typeOf(field.name, value, expected);
      if (
        sizeOf(value) !== size ||
        (type !== field.dataType && !isDeepStrictEqual(type, field.dataType))
      )
        return false;
    }
    return true;
  }

  /** The columns that the steps add, or null if one skips the record. */
  score(record: Values): Row | null {
    const cells = scratch.rewind();
    for (const { field } of this.#reads) cells.write(field, record[field.name]);
    if (cells.isOversized) scratch = new CellBuffer();
    const outcome = this.#native.score(cells.bytes);
    if (outcome === false) return null;
    const outputs = outcome === true ? cells.rewind() : new CellBuffer(outcome);
    const values = this.#native.outputs.map((field) =>
      outputs.read(field, this.#exact),
    );
    return fill(
      Object.create(Row.prototype),
      { names: this.#names, values },
      this.#fits,
    );
  }
}

/** The conditions of a step that needs other rows, or a session's views or functions. */
const NEEDS_MORE = /^(NEEDS_QUERY|TABLE_OR_VIEW_NOT_FOUND|UNRESOLVED_ROUTINE)/;

/** Puts a failure to compile in the caller's terms. `compileUpTo` tries the steps up to one of them. */
function explained(
  error: SparkError,
  steps: readonly Transformer[],
  record: Values,
  compileUpTo: (step: number) => void,
): SparkError {
  if (NEEDS_MORE.test(error.errorClass)) {
    const culprit = steps.find((_, step) => {
      try {
        compileUpTo(step);
        return false;
      } catch {
        return true;
      }
    });
    if (culprit)
      return refusal(
        culprit,
        "which needs other rows, views, registered functions or too deep an expression",
      );
  }
  // StringIndexer passes over a missing input, so it is a later stage that fails, on the output.
  const unresolved =
    error.errorClass.startsWith("UNRESOLVED_COLUMN") &&
    /`([^`]*)`/.exec(error.message)?.[1];
  const missing = indexedColumns(steps).find(
    ({ input, output }) =>
      output === unresolved && !Object.hasOwn(record, input),
  );
  if (!missing) return error;
  return new AnalysisError(
    error.errorClass,
    `The record has no \`${missing.input}\`, which StringIndexer needs to make \`${missing.output}\`. Add it.`,
  );
}
