import { checkInteger } from "../errors/arguments.js";
import { FractionalType } from "./atomic-types.js";

/** Exact numbers with a fixed count of digits. */
export class DecimalType extends FractionalType {
  /** The count of digits in all, at most 38. */
  readonly precision: number;
  /** The count of digits after the point. */
  readonly scale: number;

  constructor(precision = 10, scale = 0) {
    super();
    this.precision = checkInteger("precision", precision, 1, 38);
    this.scale = checkInteger("scale", scale, 0, precision);
  }

  typeName(): "decimal" {
    return "decimal";
  }

  override simpleString(): string {
    return `decimal(${this.precision},${this.scale})`;
  }

  override jsonValue(): string {
    return this.simpleString();
  }

  override toString(): string {
    return `DecimalType(${this.precision},${this.scale})`;
  }
}
