// The kinds of parameter. A stage declares each of its parameters once, with one of these.
import {
  checkBoolean,
  checkInteger,
  checkLong,
  checkString,
  wrongType,
  wrongValue,
} from "../../errors/arguments.js";
import { unsupported } from "../../errors/refusal.js";
import {
  DenseMatrix,
  DenseVector,
  Matrix,
  Vector,
} from "../../linalg/index.js";

/** The stage that a default is made for. */
export interface Owner {
  readonly uid: string;
  /** Spark's full class name. */
  readonly sparkClass: string;
}

/** One parameter's declaration. Getters give `T`, and setters take `In`. */
export interface ParamSpec<T = unknown, In = T> {
  readonly doc: string;
  /** Gives the value to keep, or throws an error that names the parameter. */
  check(name: string, value: In): T;
  default?(owner: Owner): T | undefined;
  /** Another parameter that says the same thing: setting one clears the other, and the getter converts. */
  readonly twin?: { readonly name: string; convert(value: never): T };
  /** The value as the engine reads it, where that is not the value itself. */
  toEngine?(value: T): unknown;
  /** The JSON text that Spark saves. A parameter without it is saved by its stage, or not at all. */
  toSaved?(value: T): string;
  /** The inverse of `toSaved`, after parsing, where the parsed value is not already one to set. */
  fromSaved?(saved: never): unknown;
}

/** A stage's parameters by name. */
export type ParamSpecs = Readonly<Record<string, ParamSpec<unknown, never>>>;

/** Limits on a number. `min` and `max` are allowed; `above` and `below` are not. */
export interface Bounds {
  readonly min?: number;
  readonly max?: number;
  readonly above?: number;
  readonly below?: number;
}

/** What every kind of parameter takes. */
export interface Common<T> {
  readonly default?: T;
  /** A further rule, with the words that complete "must be …". */
  readonly rule?: readonly [string, (value: T) => boolean];
}

/** A parameter of any other type. */
export function custom<T, In = T>(
  doc: string,
  convert: (name: string, value: In) => T,
  common: Common<T> = {},
  toSaved?: (value: T) => string,
): ParamSpec<T, In> {
  return {
    doc,
    default: () => common.default,
    check(name, given) {
      const value = convert(name, given);
      if (!common.rule || common.rule[1](value)) return value;
      throw wrongValue(name, common.rule[0], given);
    },
    ...(toSaved && { toSaved }),
  };
}

function bounded(name: string, value: unknown, bounds: Bounds): number {
  if (typeof value !== "number") throw wrongType(name, "a number", value);
  const { min, max, above, below } = bounds;
  const limits = [
    [min, "at least", value >= Number(min)],
    [above, "above", value > Number(above)],
    [max, "at most", value <= Number(max)],
    [below, "below", value < Number(below)],
  ].filter(([limit]) => limit !== undefined);
  if (limits.every(([, , holds]) => holds)) return value;
  const expected = limits.map(([limit, words]) => `${words} ${limit}`);
  throw wrongValue(name, expected.join(" and "), value, "VALUE_OUT_OF_BOUNDS");
}

/** Checks an array item by item. The copy is frozen, so that a getter cannot leak a way to change it. */
export function listOf<T>(
  name: string,
  value: unknown,
  item: (name: string, value: never) => T,
): readonly T[] {
  if (!Array.isArray(value) && !ArrayBuffer.isView(value)) {
    throw wrongType(name, "an array", value);
  }
  const items = Array.from(value as never[]);
  return Object.freeze(items.map((each, i) => item(`${name}[${i}]`, each)));
}

/** A double as Spark saves it. Its reader rejects one with no decimal point. */
export function savedDouble(value: number): string {
  if (!Number.isFinite(value)) return `"${`${value}`.replace("inity", "")}"`;
  return /[.e]/.test(`${value}`) ? `${value}` : `${value}.0`;
}

/** The inverse of {@link savedDouble}, after parsing. */
export function loadedDouble(saved: number | string): number {
  return typeof saved === "string"
    ? Number(saved.replace(/Inf$/, "Infinity"))
    : saved;
}

const savedDoubles = (values: Iterable<number>) =>
  `[${Array.from(values, savedDouble)}]`;

/** True or false. */
export function flag(
  doc: string,
  common: Common<boolean> = {},
): ParamSpec<boolean> {
  return custom<boolean>(doc, checkBoolean, common, JSON.stringify);
}

/** A double. */
export function float(
  doc: string,
  limits: Common<number> & Bounds = {},
): ParamSpec<number> {
  const check = (name: string, value: number) => bounded(name, value, limits);
  return {
    ...custom(doc, check, limits, savedDouble),
    fromSaved: loadedDouble,
  };
}

/** A 32-bit integer. */
export function int(
  doc: string,
  limits: Common<number> & Bounds = {},
): ParamSpec<number> {
  const check = (name: string, value: number) =>
    bounded(name, checkInteger(name, value), limits);
  return custom(doc, check, limits, JSON.stringify);
}

/** A string. */
export function text(
  doc: string,
  common: Common<string> = {},
): ParamSpec<string> {
  return custom<string>(doc, checkString, common, JSON.stringify);
}

/** One of a few strings. With `anyCase`, as where Spark allows it, other letter cases are accepted at run time. */
export function choice<const T extends string>(
  doc: string,
  choices: readonly T[],
  common: Common<NoInfer<T>> & { readonly anyCase?: boolean } = {},
): ParamSpec<T> {
  const listed = choices.map((each) => `"${each}"`).join(", ");
  const fold = (each: string) => (common.anyCase ? each.toLowerCase() : each);
  const check = (name: string, value: T) => {
    const wanted = fold(checkString(name, value));
    const found = choices.find((each) => fold(each) === wanted);
    if (found === undefined) throw wrongValue(name, `one of ${listed}`, value);
    return found;
  };
  return custom<T>(`${doc} One of ${listed}.`, check, common, JSON.stringify);
}

/** An array of strings. */
export function texts(
  doc: string,
  common: Common<readonly string[]> = {},
): ParamSpec<readonly string[]> {
  return custom<readonly string[]>(
    doc,
    (name, value) => listOf(name, value, checkString),
    common,
    JSON.stringify,
  );
}

/** An array of 32-bit integers, each within the bounds. */
export function ints(
  doc: string,
  limits: Common<readonly number[]> & Bounds = {},
): ParamSpec<readonly number[]> {
  const item = (name: string, value: number) =>
    bounded(name, checkInteger(name, value), limits);
  return custom<readonly number[]>(
    doc,
    (name, value) => listOf(name, value, item),
    limits,
    JSON.stringify,
  );
}

/** An array of doubles, each within the bounds. */
export function floats(
  doc: string,
  limits: Common<readonly number[]> & Bounds = {},
): ParamSpec<readonly number[]> {
  const item = (name: string, value: number) => bounded(name, value, limits);
  return {
    ...custom<readonly number[]>(
      doc,
      (name, value) => listOf(name, value, item),
      limits,
      savedDoubles,
    ),
    fromSaved: (saved: (number | string)[]) => saved.map(loadedDouble),
  };
}

/** An array of what another declaration takes, such as `splitsArray`. */
export function arrays<T>(
  doc: string,
  item: ParamSpec<T>,
): ParamSpec<readonly T[]> {
  return {
    doc,
    check: (name, value) => listOf(name, value, item.check),
    toSaved: (value) => `[${value.map((each) => item.toSaved?.(each))}]`,
    fromSaved: (saved: never[]) =>
      saved.map((each) => item.fromSaved?.(each) ?? each),
  };
}

interface SavedVector {
  readonly size?: number;
  readonly indices?: readonly number[];
  readonly values: readonly number[];
}

/** A vector, which may be given as an array of numbers. */
export function vector(
  doc: string,
): ParamSpec<Vector, Vector | readonly number[]> {
  const numbers = floats("").check;
  return {
    doc,
    check: (name, value) =>
      value instanceof Vector ? value : new DenseVector(numbers(name, value)),
    toEngine: (value) => value.toArray(),
    toSaved: (value) => `{"type":1,"values":${savedDoubles(value.toArray())}}`,
    fromSaved({ size = 0, indices, values }: SavedVector) {
      const dense = new Array<number>(size).fill(0);
      for (const [i, value] of values.entries())
        dense[indices?.[i] ?? i] = loadedDouble(value);
      return dense;
    },
  };
}

interface SavedMatrix {
  readonly numRows: number;
  readonly numCols: number;
  readonly values: readonly number[];
  readonly isTransposed: boolean;
}

/** A matrix. */
export function matrix(doc: string): ParamSpec<Matrix> {
  return {
    doc,
    check(name, value) {
      if (value instanceof Matrix) return value;
      throw wrongType(name, "a Matrix", value);
    },
    toEngine: (value) => value.toArray(),
    toSaved(value) {
      const values = savedDoubles(value.toArray().flatMap((row) => [...row]));
      const shape = `"numRows":${value.numRows},"numCols":${value.numCols}`;
      return `{"class":"matrix","type":1,${shape},"values":${values},"isTransposed":true}`;
    },
    fromSaved: (saved: SavedMatrix) =>
      new DenseMatrix(
        saved.numRows,
        saved.numCols,
        saved.values.map(loadedDouble),
        saved.isTransposed,
      ),
  };
}

/** A 64-bit integer. */
export function long(
  doc: string,
  common: Common<number | bigint> = {},
): ParamSpec<number | bigint> {
  const check = (name: string, value: number | bigint) => {
    checkLong(name, value);
    return value;
  };
  return {
    ...custom(doc, check, common, (value) => `${BigInt(value)}`),
    toEngine: BigInt,
    fromSaved: (saved: number | string) =>
      typeof saved === "string" ? BigInt(saved) : saved,
  };
}

/** A parameter of Spark's that we cannot honour. It can be set to its default and nothing else. */
export function refused<T, In>(
  spec: ParamSpec<T, In>,
  advice = "",
): ParamSpec<T, In> {
  return {
    ...spec,
    check(name, given) {
      const value = spec.check(name, given);
      if (value === spec.default?.({ uid: "", sparkClass: "" })) return value;
      throw unsupported(`the parameter \`${name}\``, advice);
    },
  };
}

/** A parameter that says the same as another one does. `convert` gives its value from the other's. */
export function twinned<T, In>(
  spec: ParamSpec<T, In>,
  name: string,
  convert: (value: never) => NoInfer<T>,
): ParamSpec<T, In> {
  return { ...spec, twin: { name, convert } };
}
