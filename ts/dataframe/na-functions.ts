import { literal } from "../column/literal.js";
import {
  checkEntries,
  checkInteger,
  checkStrings,
  isPlainObject,
  nameArguments,
  wrongType,
  wrongValue,
} from "../errors/arguments.js";
import { SparkError } from "../errors/spark-error.js";
import { DERIVE, RELATION } from "../internal.js";
import type { Expression } from "../plan/generated/types.js";
import type { DataFrame } from "./dataframe.js";

/** A value that can fill or replace another. */
export type Scalar = string | number | bigint | boolean;

/** One column's name, or several. Without it, every column counts. */
export type Subset = string | readonly string[] | null;

/** The keyword arguments of `dropna`. */
export interface DropOptions {
  /** Whether one null drops a row, or only all of them do. */
  how?: "any" | "all";
  /** Keeps the rows with at least this many values that are not null. It overrides `how`. */
  thresh?: number | null;
  subset?: Subset;
}

/** The arguments of `dropna`, by position or by name. */
export type DropArguments =
  | [options: DropOptions]
  | [how: DropOptions["how"], options: DropOptions]
  | [how?: DropOptions["how"], thresh?: number | null, subset?: Subset];

/** One value for every column of its type, or a value for each named column. */
export type Filling =
  Scalar | Readonly<Record<string, Scalar>> | ReadonlyMap<string, Scalar>;

/** The arguments of `replace`: old and new values side by side, or as a mapping. */
export type ReplaceArguments =
  | [
      toReplace: Scalar | readonly Scalar[],
      value: Scalar | null | readonly (Scalar | null)[],
      subset?: Subset,
    ]
  | [
      toReplace:
        | Readonly<Record<string, Scalar | null>>
        | ReadonlyMap<Scalar, Scalar | null>,
      value?: null,
      subset?: Subset,
    ];

const isMapping = (value: unknown) =>
  value instanceof Map || isPlainObject(value);

function columnsOf(subset: unknown): string[] | null {
  return subset === undefined || subset === null
    ? null
    : checkStrings("subset", subset);
}

function kindOf(name: string, value: unknown): string {
  const kind = typeof value === "bigint" ? "number" : typeof value;
  if (["number", "string", "boolean"].includes(kind)) return kind;
  throw wrongType(name, "a number, a string or a boolean", value);
}

function pairs(toReplace: unknown, value: unknown): [unknown, unknown][] {
  if (isMapping(toReplace)) {
    if (value === undefined || value === null)
      return checkEntries("toReplace", toReplace);
    throw wrongValue(
      "value",
      "left out when `toReplace` is a mapping (`subset` comes third)",
      value,
    );
  }
  if (value === undefined) {
    throw new SparkError(
      "ARGUMENT_REQUIRED",
      "`replace` needs the new value, unless it is given a mapping.",
    );
  }
  const old = [toReplace].flat();
  if (!Array.isArray(value)) return old.map((item) => [item, value]);
  if (value.length === old.length)
    return old.map((item, i) => [item, value[i]]);
  throw wrongValue(
    "value",
    "as long as `toReplace`",
    value,
    "LENGTH_SHOULD_BE_THE_SAME",
  );
}

/** The ways to handle missing values, as `df.na`. NaN counts as missing. */
export class DataFrameNaFunctions {
  readonly #df: DataFrame;

  /** @internal */
  constructor(df: DataFrame) {
    this.#df = df;
  }

  /** Drops the rows that have missing values. */
  drop(...args: DropArguments): DataFrame {
    const {
      how = "any",
      thresh = null,
      subset,
    } = nameArguments("dropna", ["how", "thresh", "subset"], args);
    if (how !== "any" && how !== "all")
      throw wrongValue("how", '"any" or "all"', how);
    const threshold =
      thresh === null ? null : Math.max(0, checkInteger("thresh", thresh));
    const input = this.#df[RELATION];
    return this.#df[DERIVE]({
      dropNulls: {
        input,
        columns: columnsOf(subset),
        all: how === "all",
        threshold,
      },
    });
  }

  /** Fills missing values. A lone value goes only into columns of its own kind: numbers, text or booleans. */
  fill(value: Filling, subset?: Subset): DataFrame {
    const perColumn = isMapping(value);
    const entries = perColumn
      ? checkEntries("value", value)
      : [[undefined, value]];
    for (const [, filling] of entries) kindOf("value", filling);
    const columns = columnsOf(
      perColumn ? entries.map(([name]) => name) : subset,
    );
    const values = entries.map(([, filling]) => literal(filling));
    return this.#df[DERIVE]({
      fillNulls: { input: this.#df[RELATION], columns, values, perColumn },
    });
  }

  /** Replaces values with others of the same kind, or with null. An object's keys are text: use a Map for numbers. */
  replace(...[toReplace, value, subset]: ReplaceArguments): DataFrame {
    const given = pairs(toReplace, value);
    const kinds = given.flatMap(([from, to]) =>
      [
        kindOf("toReplace", from),
        to === null ? [] : kindOf("value", to),
      ].flat(),
    );
    if (new Set(kinds).size > 1) {
      throw new SparkError(
        "MIXED_TYPE_REPLACEMENT",
        "The old and new values must be all numbers, all strings or all booleans. An object's keys are strings; use a Map for others.",
      );
    }
    const replacements = given.map(([from, to]): [Expression, Expression] => [
      literal(from),
      literal(to),
    ]);
    return this.#df[DERIVE]({
      replace: {
        input: this.#df[RELATION],
        columns: columnsOf(subset),
        replacements,
      },
    });
  }
}
