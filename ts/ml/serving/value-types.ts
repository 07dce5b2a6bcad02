// The Spark type of a record's value. JavaScript has one kind of number, so the training data's type decides.
import { types } from "node:util";
import { describe } from "../../errors/arguments.js";
import { SparkError } from "../../errors/spark-error.js";
import { Vector } from "../../linalg/index.js";
import type { DataType } from "../../plan/generated/types.js";
import { isList } from "../../values/cells.js";
import { inferField } from "../../values/infer.js";
import { oneCell } from "./cells.js";

const listOf = (element: DataType): DataType => ({
  kind: "array",
  element,
  containsNull: true,
});

const BOOLEAN: DataType = { kind: "boolean" };
const DOUBLE: DataType = { kind: "double" };
const LONG: DataType = { kind: "long" };
const STRING: DataType = { kind: "string" };
const VECTOR: DataType = { kind: "vector" };
const [STRINGS, DOUBLES] = [listOf(STRING), listOf(DOUBLE)];

/** What a null may stand for where its column's type is not known, in the order to try them. */
export const NULL_TYPES: readonly DataType[] = [
  DOUBLE,
  STRING,
  VECTOR,
  STRINGS,
  DOUBLES,
];

const INTEGER_LIMITS = new Map([
  ["byte", 2 ** 7],
  ["short", 2 ** 15],
  ["integer", 2 ** 31],
  ["long", 2 ** 63],
]);
const FRACTIONS = new Set(["float", "double", "decimal"]);
const TIMES = new Set(["date", "timestamp", "timestampNtz"]);

const isNumeric = ({ kind }: DataType) =>
  INTEGER_LIMITS.has(kind) || FRACTIONS.has(kind);

function fits(value: unknown, { kind }: DataType): boolean {
  switch (typeof value) {
    case "number":
    case "bigint": {
      const limit = INTEGER_LIMITS.get(kind);
      if (limit === undefined) return FRACTIONS.has(kind);
      return (
        value >= -limit && value < limit && Number.isInteger(Number(value))
      );
    }
    case "string":
      return (
        kind === "string" ||
        kind === "decimal" ||
        TIMES.has(kind) ||
        kind.endsWith("Interval")
      );
    case "boolean":
      return kind === "boolean";
    default:
      if (value instanceof Vector) return kind === "vector";
      if (types.isDate(value)) return TIMES.has(kind);
      // Writing such a value checks it.
      return ["array", "map", "struct", "binary", "matrix"].includes(kind);
  }
}

/** The expected type if the value can have it, and otherwise the value's own. It throws for a value with none. */
export function typeOf(
  name: string,
  value: unknown,
  expected: DataType | undefined,
): DataType {
  if (value === null || value === undefined) return expected ?? DOUBLE;
  if (expected && fits(value, expected)) return expected;
  if (typeof value === "number") return DOUBLE;
  if (typeof value === "string") return STRING;
  if (typeof value === "boolean") return BOOLEAN;
  if (value instanceof Vector) return VECTOR;
  if (isList(value)) {
    const first: unknown = Array.prototype.find.call(
      value,
      (item) => item !== null && item !== undefined,
    );
    if (typeof first === "number") return DOUBLES;
    if (typeof first === "string" || first === undefined) return STRINGS;
  }
  return inferField(name, oneCell(name, value)).dataType;
}

/** Fails unless a value of one type may stand in a column that the model was fitted on with another. */
export function checkType(
  name: string,
  value: unknown,
  found: DataType,
  trained: DataType,
): void {
  if (
    found === trained ||
    trained.kind === "null" ||
    (isNumeric(found) && isNumeric(trained))
  )
    return;
  const advice =
    trained.kind === "vector"
      ? "Pass a Vector, as `Vectors.dense` makes."
      : "Convert it first.";
  throw new SparkError(
    "FIELD_DATA_TYPE_UNACCEPTABLE_WITH_NAME",
    `The column \`${name}\` was of type ${trained.kind} when the model was fitted, and the record has ${describe(value)}. ${advice}`,
  );
}

/** The type of a column whose values StringIndexer turned into these labels: 1 is `1` or `1.0` or `1.00`. */
export function typeOfLabels(labels: readonly string[]): DataType {
  if (labels.every((label) => /^-?\d+$/.test(label))) return LONG;
  if (labels.some((label) => Number.isNaN(Number(label)) && label !== "NaN"))
    return STRING;
  const scale = labels
    .find((label) => /\.\d+0$/.test(label))
    ?.split(".")[1]?.length;
  return scale && scale <= 38
    ? { kind: "decimal", precision: 38, scale }
    : DOUBLE;
}
