// The types of JavaScript values. Every value is looked at, not a sample.
import { types } from "node:util";
import { isPlainObject } from "../errors/arguments.js";
import { SparkError } from "../errors/spark-error.js";
import { Matrix, Vector } from "../linalg/index.js";
import type { DataType, StructField } from "../plan/generated/types.js";
import {
  badValue,
  type Cells,
  flatten,
  isList,
  isRecord,
  keysOf,
  split,
  valuesOf,
} from "./cells.js";
import { contentOf, Row } from "./row.js";

const MAX_DEPTH = 100;

/** `object` is a plain object, which may turn out to be a map or a struct. */
type Kind =
  | "long"
  | "double"
  | "string"
  | "boolean"
  | "timestamp"
  | "binary"
  | "vector"
  | "matrix"
  | "array"
  | "map"
  | "struct"
  | "object";

/** The pairs of kinds that can share a column, with the wider second. PySpark lets text absorb other scalars. */
const WIDENINGS = new Set([
  "long double",
  "long string",
  "double string",
  "boolean string",
  "timestamp string",
  "object map",
  "object struct",
]);

function kindOf(value: unknown): Kind | undefined {
  if (typeof value === "number")
    return Number.isSafeInteger(value) ? "long" : "double";
  if (typeof value === "string") return "string";
  if (typeof value === "boolean") return "boolean";
  if (typeof value === "bigint") return "long";
  if (value instanceof Date) return "timestamp";
  if (isList(value)) return "array";
  if (isPlainObject(value)) return "object";
  if (value instanceof Vector) return "vector";
  if (value instanceof Matrix) return "matrix";
  if (types.isUint8Array(value)) return "binary";
  if (types.isMap(value)) return "map";
  if (types.isDate(value)) return "timestamp";
  return isRecord(value) ? "struct" : undefined;
}

function commonKind(cells: Cells): Kind | undefined {
  const { values } = cells;
  let common: Kind | undefined;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value === null || value === undefined) continue;
    const kind = kindOf(value);
    if (!kind)
      throw badValue(
        cells,
        i,
        "CANNOT_INFER_TYPE_FOR_FIELD",
        "has no type in Spark",
      );
    if (kind === common || (kind === "long" && common === "double")) continue;
    if (!common || WIDENINGS.has(`${common} ${kind}`)) common = kind;
    else if (!WIDENINGS.has(`${kind} ${common}`)) {
      const problem = `cannot share a column with the ${common} values before it. Convert them to one type`;
      throw badValue(cells, i, "CANNOT_MERGE_TYPE", problem);
    }
  }
  return common;
}

/** The names of the columns of objects and Rows, in the order that they first appear. */
export function namesOf(values: readonly unknown[]): string[] {
  const first = values.find(isRecord);
  const names = first instanceof Row ? [...contentOf(first).names] : [];
  const known = new Set(names);
  for (const value of values) {
    if (Array.isArray(value) || typeof value !== "object") continue;
    let position = 0;
    for (const name in value) {
      if (names[position++] === name || known.has(name)) continue;
      known.add(name);
      names.push(name);
    }
  }
  return names;
}

/** The field for a column's values. If they are only a part of it, what has no values yet is void and not an error. */
export function inferField(
  name: string,
  cells: Cells,
  partial = false,
  depth = 0,
): StructField {
  return { name, dataType: infer(cells, partial, depth), nullable: true };
}

/**
 * PySpark reads a dict as a map. So is a plain object read, unless its values are of different kinds: a map would
 * then fail or turn them into text, and a struct keeps them.
 */
function fitsMap({ values }: Cells): boolean {
  const kinds = new Set<Kind | undefined>();
  for (const value of values) {
    for (const item of Object.values(value ?? {})) {
      const kind = kindOf(item);
      if (item !== null && item !== undefined)
        kinds.add(kind === "long" ? "double" : kind);
    }
  }
  return kinds.size <= 1;
}

function infer(cells: Cells, partial: boolean, depth: number): DataType {
  const kind = commonKind(cells);
  if (!kind) {
    if (partial) return { kind: "null" };
    throw new SparkError(
      "CANNOT_DETERMINE_TYPE",
      `The column \`${cells.path}\` has only nulls or empty values, so its type cannot be inferred. Pass a schema.`,
    );
  }
  if (depth > MAX_DEPTH) {
    const column = cells.path.split(".")[0];
    throw new SparkError(
      "NESTING_TOO_DEEP",
      `The column \`${column}\` nests over ${MAX_DEPTH} deep, or contains itself.`,
    );
  }
  const inside = (itemsOf: (value: unknown) => unknown) =>
    infer(flatten(cells, itemsOf as () => unknown[]).items, partial, depth + 1);
  if (kind === "array") {
    const floats = cells.values.some(
      (value) => types.isFloat64Array(value) || types.isFloat32Array(value),
    );
    return {
      kind,
      element: floats ? { kind: "double" } : inside((list) => list),
      containsNull: true,
    };
  }
  if (kind === "map" || (kind === "object" && fitsMap(cells))) {
    return {
      kind: "map",
      key: inside(keysOf),
      value: inside(valuesOf),
      valueContainsNull: true,
    };
  }
  if (kind !== "struct" && kind !== "object") return { kind };
  const names = namesOf(cells.values);
  const fields = split(cells, names).map((field, i) =>
    inferField(names[i] as string, field, partial, depth + 1),
  );
  return { kind: "struct", fields };
}
