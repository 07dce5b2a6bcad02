// The types that have no parameters.
import { unsupported } from "../errors/refusal.js";
import { DataType } from "./data-type.js";

/** The base of the types of numbers. */
export abstract class NumericType extends DataType {}

/** The base of the types of whole numbers. */
export abstract class IntegralType extends NumericType {}

/** The base of the types of numbers with a fraction. */
export abstract class FractionalType extends NumericType {}

/** The type of a bare null. */
export class NullType extends DataType {
  typeName(): "void" {
    return "void";
  }
}

/** True or false. */
export class BooleanType extends DataType {
  typeName(): "boolean" {
    return "boolean";
  }
}

/** Whole numbers of 8 bits. */
export class ByteType extends IntegralType {
  typeName(): "byte" {
    return "byte";
  }

  override simpleString(): string {
    return "tinyint";
  }
}

/** Whole numbers of 16 bits. */
export class ShortType extends IntegralType {
  typeName(): "short" {
    return "short";
  }

  override simpleString(): string {
    return "smallint";
  }
}

/** Whole numbers of 32 bits. */
export class IntegerType extends IntegralType {
  typeName(): "integer" {
    return "integer";
  }

  override simpleString(): string {
    return "int";
  }
}

/** Whole numbers of 64 bits. */
export class LongType extends IntegralType {
  typeName(): "long" {
    return "long";
  }

  override simpleString(): string {
    return "bigint";
  }
}

/** Floating-point numbers of 32 bits. */
export class FloatType extends FractionalType {
  typeName(): "float" {
    return "float";
  }
}

/** Floating-point numbers of 64 bits, as JavaScript's are. */
export class DoubleType extends FractionalType {
  typeName(): "double" {
    return "double";
  }
}

/** Text. */
export class StringType extends DataType {
  constructor(collation = "UTF8_BINARY") {
    super();
    if (String(collation).toUpperCase() !== "UTF8_BINARY")
      throw unsupported(`collations (${collation})`);
  }

  typeName(): "string" {
    return "string";
  }
}

/** Bytes. */
export class BinaryType extends DataType {
  typeName(): "binary" {
    return "binary";
  }
}

/** A day of the calendar. */
export class DateType extends DataType {
  typeName(): "date" {
    return "date";
  }
}

/** An instant, to the microsecond, shown in the session's time zone. */
export class TimestampType extends DataType {
  typeName(): "timestamp" {
    return "timestamp";
  }
}

/** A date and a time of day, in no time zone. */
export class TimestampNTZType extends DataType {
  typeName(): "timestamp_ntz" {
    return "timestamp_ntz";
  }
}

/** A span of months, days and microseconds. */
export class CalendarIntervalType extends DataType {
  typeName(): "interval" {
    return "interval";
  }
}
