// Between the public type classes and the plain data that plans carry.

import { unsupported } from "../errors/refusal.js";
import type * as wire from "../plan/generated/types.js";
import { ArrayType } from "./array-type.js";
import * as atomic from "./atomic-types.js";
import { BoundedTextType } from "./bounded-text-types.js";
import { checkType, type DataType } from "./data-type.js";
import { DecimalType } from "./decimal-type.js";
import {
  AnsiIntervalType,
  DayTimeIntervalType,
  intervalType,
} from "./interval-types.js";
import { MatrixUDT, VectorUDT } from "./linalg-types.js";
import { MapType } from "./map-type.js";
import { copyMetadata } from "./metadata.js";
import { StructField } from "./struct-field.js";
import { StructType } from "./struct-type.js";

const PLAIN = {
  null: atomic.NullType,
  boolean: atomic.BooleanType,
  byte: atomic.ByteType,
  short: atomic.ShortType,
  integer: atomic.IntegerType,
  long: atomic.LongType,
  float: atomic.FloatType,
  double: atomic.DoubleType,
  string: atomic.StringType,
  binary: atomic.BinaryType,
  date: atomic.DateType,
  timestamp: atomic.TimestampType,
  timestampNtz: atomic.TimestampNTZType,
  calendarInterval: atomic.CalendarIntervalType,
  vector: VectorUDT,
  matrix: MatrixUDT,
};

const PLAIN_KINDS = Object.keys(PLAIN) as (keyof typeof PLAIN)[];

/** A schema's fields as a plan carries them. */
export function toWireFields(schema: StructType): wire.StructField[] {
  return schema.fields.map(({ name, dataType, nullable, metadata }) => ({
    name,
    dataType: toWire(dataType),
    nullable,
    metadata:
      Object.keys(metadata).length > 0 ? copyMetadata(metadata) : undefined,
  }));
}

/** A type as a plan carries it. */
export function toWire(type: DataType): wire.DataType {
  if (type instanceof StructType)
    return { kind: "struct", fields: toWireFields(type) };
  if (type instanceof ArrayType) {
    return {
      kind: "array",
      element: toWire(type.elementType),
      containsNull: type.containsNull,
    };
  }
  if (type instanceof MapType) {
    const { keyType, valueType, valueContainsNull } = type;
    return {
      kind: "map",
      key: toWire(keyType),
      value: toWire(valueType),
      valueContainsNull,
    };
  }
  if (type instanceof DecimalType)
    return { kind: "decimal", precision: type.precision, scale: type.scale };
  if (type instanceof AnsiIntervalType) {
    return {
      kind:
        type instanceof DayTimeIntervalType
          ? "dayTimeInterval"
          : "yearMonthInterval",
      ...type.range,
    };
  }
  if (type instanceof BoundedTextType) return { kind: "string" };
  const kind = PLAIN_KINDS.find(
    (candidate) => type instanceof PLAIN[candidate],
  );
  if (!kind)
    throw unsupported(`user-defined types (\`${type.constructor.name}\`)`);
  return { kind };
}

/** An argument that is a DataType, or DDL text for the engine to read. */
export function toTypeSpec(name: string, value: unknown): wire.TypeSpec {
  return typeof value === "string" ? value : toWire(checkType(name, value));
}

/** The schema with the fields that the engine reported. */
export function fromWireFields(
  fields: readonly wire.StructField[],
): StructType {
  return new StructType(
    fields.map(
      (f) =>
        new StructField(f.name, fromWire(f.dataType), f.nullable, f.metadata),
    ),
  );
}

/** The type that the engine reported. */
export function fromWire(type: wire.DataType): DataType {
  switch (type.kind) {
    case "struct":
      return fromWireFields(type.fields);
    case "array":
      return new ArrayType(fromWire(type.element), type.containsNull);
    case "map":
      return new MapType(
        fromWire(type.key),
        fromWire(type.value),
        type.valueContainsNull,
      );
    case "decimal":
      return new DecimalType(type.precision, type.scale);
    case "dayTimeInterval":
    case "yearMonthInterval":
      return intervalType(type.start, type.end) as DataType;
    default:
      return new PLAIN[type.kind]();
  }
}

/** The fields of the struct that holds a vector or a matrix. */
export const STORAGE = {
  vector: toWireFields(new VectorUDT().sqlType()),
  matrix: toWireFields(new MatrixUDT().sqlType()),
};
