// The arrays of numbers inside vectors and matrices.
import { types } from "node:util";
import { checkInteger, wrongType } from "../errors/arguments.js";
import { SparkError } from "../errors/spark-error.js";

/** Numbers in an array, a typed array or any other iterable. */
export type Numbers = Iterable<number>;

/** A checked copy of the numbers. */
export function toDoubles(name: string, numbers: unknown): Float64Array {
  if (types.isFloat64Array(numbers)) return new Float64Array(numbers);
  if (
    typeof numbers === "object" &&
    numbers !== null &&
    Symbol.iterator in numbers
  ) {
    const items = [...(numbers as Iterable<unknown>)];
    if (items.every((item) => typeof item === "number"))
      return new Float64Array(items);
  }
  throw wrongType(name, "an array of numbers", numbers);
}

/** A copy of the numbers, each checked to be a position from 0 to `last`. */
export function toPositions(
  name: string,
  numbers: unknown,
  last: number,
): Int32Array {
  const given = types.isInt32Array(numbers)
    ? numbers
    : toDoubles(name, numbers);
  for (const position of given) checkInteger(name, position, 0, last);
  return new Int32Array(given);
}

/** Checks that two sizes agree. */
export function checkSize(what: string, found: number, expected: number): void {
  if (found === expected) return;
  throw new SparkError(
    "DIMENSION_MISMATCH",
    `${what} must be ${expected}, and is ${found}.`,
  );
}

/** A position that may count back from the end, as Python's do. */
export function toPosition(name: string, index: unknown, size: number): number {
  const position = checkInteger(name, index, -size, size - 1);
  return position < 0 ? position + size : position;
}

/** Where a value stands in an increasing array, or -1. */
export function search(sorted: Int32Array, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] as number) < value) low = middle + 1;
    else high = middle;
  }
  return sorted[low] === value ? low : -1;
}

/** A number as Python prints a float. */
export function floatText(value: number): string {
  const text = String(value);
  return /^-?\d+$/.test(text) ? `${text}.0` : text;
}

/** A list for a log, without the middle of a long one. */
export function abridged(
  count: number,
  item: (index: number) => string,
): string {
  const range = (start: number, length: number) =>
    Array.from({ length }, (_, i) => item(start + i));
  return (
    count > 100
      ? [...range(0, 50), "...", ...range(count - 50, 50)]
      : range(0, count)
  ).join(", ");
}
