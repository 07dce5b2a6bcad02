import { isPlainObject, wrongType } from "../errors/arguments.js";
import { INSPECT } from "../internal.js";

/** A type in Spark's JSON form: a name, or an object for a nested type. */
export type TypeJson = string | Record<string, unknown>;

/** JSON as PySpark writes a schema: compact, with sorted keys. */
export function sortedJson(value: unknown): string {
  return JSON.stringify(value, (_, item) =>
    isPlainObject(item)
      ? Object.fromEntries(
          Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1)),
        )
      : item,
  );
}

/** The base of Spark's data types. */
export abstract class DataType {
  /** Reads a type such as `array<int>`, or a list of fields such as `a int, b string`, which gives a StructType. */
  // Set in ddl-parser.ts: the parser needs the subclasses, which need this class first.
  declare static fromDDL: (ddl: string) => DataType;

  /** The name of the type without its parameters, such as `integer` or `array`. */
  abstract typeName(): string;

  /** The type as `dtypes()` gives it, such as `int` or `array<bigint>`. */
  simpleString(): string {
    return this.typeName();
  }

  /** The type in Spark's JSON form. */
  jsonValue(): TypeJson {
    return this.typeName();
  }

  /** {@link jsonValue} as text. */
  json(): string {
    return sortedJson(this.jsonValue());
  }

  /** Python's `==`: the same type, with the same nullability and metadata throughout. */
  equals(other: unknown): boolean {
    return other instanceof DataType && other.json() === this.json();
  }

  /** The type as PySpark prints it, such as `IntegerType()`. */
  toString(): string {
    return `${this.constructor.name}()`;
  }

  /** @internal */
  [INSPECT](): string {
    return this.toString();
  }
}

/** Checks for a DataType. */
export function checkType(name: string, value: unknown): DataType {
  if (value instanceof DataType) return value;
  throw wrongType(
    name,
    "a DataType, such as `new IntegerType()`, or DDL text",
    value,
  );
}

/** A boolean as Python prints it. */
export function pythonBoolean(value: boolean): string {
  return value ? "True" : "False";
}
