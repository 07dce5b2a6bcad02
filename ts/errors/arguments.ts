// Checks on what callers pass, for programs that TypeScript has not checked.
import { inspect } from "node:util";
import { SparkError } from "./spark-error.js";

/** The largest value of Spark's `int`. */
export const MAX_INT = 2 ** 31 - 1;

/** A short rendering of any value, for a message. */
export function describe(value: unknown): string {
  const text = inspect(value, {
    depth: 1,
    maxArrayLength: 5,
    maxStringLength: 60,
    breakLength: Number.POSITIVE_INFINITY,
  });
  return text.length > 120 ? `${text.slice(0, 120)}…` : text;
}

/** The error for an argument of the wrong type. */
export function wrongType(
  name: string,
  expected: string,
  value: unknown,
): SparkError {
  const found =
    value instanceof Promise
      ? "a promise. Is an `await` missing?"
      : `${describe(value)}.`;
  return new SparkError(
    "NOT_EXPECTED_TYPE",
    `\`${name}\` must be ${expected}, and is ${found}`,
  );
}

/** The error for an argument of the right type whose value is not allowed. */
export function wrongValue(
  name: string,
  expected: string,
  value: unknown,
  condition = "VALUE_NOT_ALLOWED",
): SparkError {
  return new SparkError(
    condition,
    `\`${name}\` must be ${expected}, and is ${describe(value)}.`,
  );
}

/** Whether the value is an object literal, the counterpart of Python's dict. */
export function isPlainObject(
  value: unknown,
): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  // Comparing with `Object.prototype` would miss objects from another realm, such as a test sandbox.
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Checks for a string. */
export function checkString(name: string, value: unknown): string {
  if (typeof value !== "string") throw wrongType(name, "a string", value);
  return value;
}

/** Checks for a boolean. */
export function checkBoolean(name: string, value: unknown): boolean {
  if (typeof value !== "boolean") throw wrongType(name, "true or false", value);
  return value;
}

/** Checks for a number between two bounds, both included. */
export function checkNumber(
  name: string,
  value: unknown,
  least = Number.NEGATIVE_INFINITY,
  most = Number.POSITIVE_INFINITY,
): number {
  if (typeof value !== "number") throw wrongType(name, "a number", value);
  if (value >= least && value <= most) return value;
  const range =
    most >= MAX_INT && value < least
      ? `at least ${least}`
      : `from ${least} to ${most}`;
  throw wrongValue(name, range, value, "VALUE_OUT_OF_BOUNDS");
}

/** Checks for a whole number between two bounds, by default those of Spark's `int`. */
export function checkInteger(
  name: string,
  value: unknown,
  least = -MAX_INT - 1,
  most = MAX_INT,
): number {
  if (!Number.isInteger(value)) throw wrongType(name, "a whole number", value);
  return checkNumber(name, value, least, most);
}

/** Checks for a whole number that fits Spark's `bigint`. */
export function checkLong(name: string, value: unknown): bigint {
  if (typeof value !== "bigint" && !Number.isInteger(value)) {
    throw wrongType(name, "a whole number", value);
  }
  const long = BigInt(value as number | bigint);
  if (BigInt.asIntN(64, long) === long) return long;
  throw wrongValue(name, "within 64 bits", value, "VALUE_OUT_OF_BOUNDS");
}

/** Checks for one string or an array of them. */
export function checkStrings(name: string, value: unknown): string[] {
  const items: unknown[] = Array.isArray(value) ? [...value] : [value];
  if (items.every((item) => typeof item === "string")) return items;
  throw wrongType(name, "a string or an array of strings", value);
}

/** Checks for a plain object or a Map, and gives its entries. */
export function checkEntries(
  name: string,
  value: unknown,
): [unknown, unknown][] {
  if (value instanceof Map) return [...value];
  if (isPlainObject(value)) return Object.entries(value);
  throw wrongType(name, "a plain object or a Map", value);
}

/** Python's `*cols`: the items themselves, or one array of them. */
export type Spread<T> = readonly T[] | readonly [readonly T[]];

/** The items of a {@link Spread}. */
export function spread<T>(items: Spread<T>): readonly T[] {
  return items.length === 1 && Array.isArray(items[0])
    ? items[0]
    : (items as readonly T[]);
}

/** Checks that an object of keyword arguments has only known names. */
export function checkKeywords(
  method: string,
  keywords: unknown,
  names: readonly string[],
): Record<string, unknown> {
  if (!isPlainObject(keywords)) {
    throw wrongType("options", `an object with ${names.join(", ")}`, keywords);
  }
  for (const name of Object.keys(keywords)) {
    if (names.includes(name)) continue;
    throw new SparkError(
      "UNRECOGNIZED_PARAMETER_NAME",
      `\`${method}\` has no option \`${name}\`. It takes \`${names.join("`, `")}\`.`,
    );
  }
  return keywords;
}

/** Names the arguments of a method that takes them by position, and also by name in one trailing object. */
export function nameArguments<Name extends string>(
  method: string,
  names: readonly Name[],
  given: readonly unknown[],
): Partial<Record<Name, unknown>> {
  const last = given.at(-1);
  const byName = isPlainObject(last);
  const named = byName ? { ...checkKeywords(method, last, names) } : {};
  for (const [i, value] of (byName ? given.slice(0, -1) : given).entries()) {
    if (value === undefined) continue;
    const name = names[i];
    if (name === undefined) {
      throw new SparkError(
        "WRONG_NUM_ARGS.WITHOUT_SUGGESTION",
        `\`${method}\` takes at most ${names.length} arguments.`,
      );
    }
    if (named[name] !== undefined) {
      throw new SparkError(
        "DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT",
        `\`${method}\` was given \`${name}\` both by position and by name.`,
      );
    }
    named[name] = value;
  }
  return named as Partial<Record<Name, unknown>>;
}
