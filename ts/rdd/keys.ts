// Keys that are equal by value, as Python's tuples are and JavaScript's arrays are not.
import { types } from "node:util";
import { describe, isPlainObject } from "../errors/arguments.js";
import { SparkError } from "../errors/spark-error.js";
import { Vector } from "../linalg/index.js";
import { Row } from "../values/row.js";

const MAX_DEPTH = 100;

/** V8 makes a longer slice of a string a view, which keeps the whole string alive. */
const SHORTEST_VIEW = 13;

function unusable(key: unknown, reason: string): SparkError {
  return new SparkError(
    "UNHASHABLE_KEY",
    `${describe(key)} cannot be compared by value, because ${reason}. Use a string, a number or an array as the key.`,
  );
}

/** Text that is equal for equal values. A Row equals the array of its values, and an object's order does not count. */
function spelling(key: unknown, depth = 0): string {
  if (typeof key === "string") return JSON.stringify(key);
  if (typeof key === "function" || typeof key === "symbol")
    throw unusable(key, `it is a ${typeof key}`);
  if (typeof key !== "object" || key === null) return String(key ?? null);
  if (depth > MAX_DEPTH)
    throw unusable(key, `it nests over ${MAX_DEPTH} deep, or contains itself`);
  const each = (items: Iterable<unknown>) =>
    Array.from(items, (item) => spelling(item, depth + 1));
  if (Array.isArray(key) || key instanceof Row || types.isTypedArray(key))
    return `[${each(key)}]`;
  if (key instanceof Vector) return `Vector[${key.toArray()}]`;
  if (types.isDate(key)) return `Date(${key.getTime()})`;
  if (types.isMap(key) || types.isSet(key)) return `<${each(key).sort()}>`;
  const entries = Object.entries(key);
  if (entries.length > 0 || isPlainObject(key))
    return `{${each(entries).sort()}}`;
  if ("toJSON" in key) return JSON.stringify(key);
  throw unusable(key, "it shows no properties");
}

/** A value that a Map finds equal for equal keys. Text that could be taken for a spelling is spelled too. */
export function identity(key: unknown): unknown {
  switch (typeof key) {
    case "string":
      return key.charCodeAt(0) === 0 ? `\0${spelling(key)}` : key;
    case "bigint":
      return Number.isSafeInteger(Number(key)) ? Number(key) : key;
    case "object":
    case "undefined":
      return `\0${spelling(key)}`;
    default:
      return key;
  }
}

/** The default partitioner. A whole number is its own hash, as in Python; the rest is FNV-1a. */
export function hash(key: unknown): number {
  const same = identity(key);
  if (Number.isSafeInteger(same)) return same as number;
  const text = String(same);
  let value = 0x811c9dc5;
  for (let i = 0; i < text.length; i++)
    value = Math.imul(value ^ text.charCodeAt(i), 0x01000193);
  return value >>> 1;
}

/** A table of `[key, value]` in order of first appearance, whose keys compare by value. */
export class KeyTable<K, V> {
  readonly #entries = new Map<unknown, [K, V]>();

  /** Sets the value of a new key with `create`, and updates that of a known one with `merge`. */
  update<Given>(
    key: K,
    given: Given,
    create: (given: Given) => V,
    merge: (value: V, given: Given) => V,
  ): void {
    const entry = this.#entries.get(identity(key));
    if (entry) entry[1] = merge(entry[1], given);
    else {
      // A word that is kept would otherwise keep the batch of lines that it was cut from.
      const own =
        typeof key === "string" && key.length >= SHORTEST_VIEW
          ? (` ${key}`.slice(1) as K)
          : key;
      this.#entries.set(identity(own), [own, create(given)]);
    }
  }

  entries(): [K, V][] {
    return [...this.#entries.values()];
  }
}
