// Putting items in order, by Python's rules.
import { types } from "node:util";
import { breathe, CHUNK } from "../callback/pace.js";
import { describe } from "../errors/arguments.js";
import { SparkError } from "../errors/spark-error.js";
import { Row } from "../values/row.js";
import { sliced } from "./sources.js";

/** An item beside the key that it is ordered by. */
export type Keyed<T> = readonly [key: unknown, item: T];

/** By code point. UTF-16 alone would put emoji before the last characters of the basic plane. */
function compareText(a: string, b: string): number {
  const length = Math.min(a.length, b.length);
  for (let i = 0; i < length; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i))
      return (a.codePointAt(i) as number) - (b.codePointAt(i) as number);
  }
  return a.length - b.length;
}

function isNumeric(value: unknown): value is number {
  return (
    typeof value === "number" ||
    typeof value === "bigint" ||
    typeof value === "boolean"
  );
}

function sequenceOf(value: unknown): ArrayLike<unknown> | undefined {
  if (value instanceof Row) return [...value];
  return Array.isArray(value) || types.isTypedArray(value) ? value : undefined;
}

/** Negative if the first comes first. Arrays and Rows go item by item; as in Spark, null is least and NaN greatest. */
export function compare(a: unknown, b: unknown): number {
  if (isNumeric(a) && isNumeric(b))
    return a < b
      ? -1
      : a > b
        ? 1
        : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  if (typeof a === "string" && typeof b === "string") return compareText(a, b);
  const [hasA, hasB] = [
    a !== null && a !== undefined,
    b !== null && b !== undefined,
  ];
  if (!hasA || !hasB) return Number(hasA) - Number(hasB);
  if (types.isDate(a) && types.isDate(b))
    return compare(a.getTime(), b.getTime());
  const [left, right] = [sequenceOf(a), sequenceOf(b)];
  if (!left || !right) {
    throw new SparkError(
      "INVALID_ORDERING_TYPE",
      `${describe(a)} and ${describe(b)} have no order. Give a key function that returns a number, a string, a Date or an array.`,
    );
  }
  for (let i = 0; i < Math.min(left.length, right.length); i++) {
    const order = compare(left[i], right[i]);
    if (order !== 0) return order;
  }
  return left.length - right.length;
}

/** The order of keyed items. */
export function byKey<T>(
  ascending: boolean,
): (a: Keyed<T>, b: Keyed<T>) => number {
  return ascending
    ? (a, b) => compare(a[0], b[0])
    : (a, b) => compare(b[0], a[0]);
}

/** A stable merge sort that gives the event loop its turns. */
export async function sorted<T>(
  items: readonly T[],
  order: (a: T, b: T) => number,
  signal: AbortSignal,
): Promise<T[]> {
  let runs: T[][] = [];
  for (const chunk of sliced(items)) {
    runs.push(chunk.sort(order));
    await breathe(signal);
  }
  while (runs.length > 1) {
    const merged: T[][] = [];
    for (let r = 0; r < runs.length; r += 2) {
      const [a, b, both] = [runs[r] as T[], runs[r + 1] ?? [], [] as T[]];
      for (let i = 0, k = 0; i < a.length || k < b.length; ) {
        const fromA =
          k === b.length || (i < a.length && order(a[i] as T, b[k] as T) <= 0);
        if (both.push((fromA ? a[i++] : b[k++]) as T) % CHUNK === 0)
          await breathe(signal);
      }
      merged.push(both);
    }
    runs = merged;
  }
  return runs[0] ?? [];
}
