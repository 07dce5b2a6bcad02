import { checkInteger } from "../errors/arguments.js";
import { DataType } from "./data-type.js";

/** Text with a declared length. As in Spark, a query treats it as a string. */
export abstract class BoundedTextType extends DataType {
  /** The declared count of characters. */
  readonly length: number;

  constructor(length: number) {
    super();
    this.length = checkInteger("length", length, 0);
  }

  override simpleString(): string {
    return `${this.typeName()}(${this.length})`;
  }

  override jsonValue(): string {
    return this.simpleString();
  }

  override toString(): string {
    return `${this.constructor.name}(${this.length})`;
  }
}

/** Text of a fixed length. */
export class CharType extends BoundedTextType {
  typeName(): "char" {
    return "char";
  }
}

/** Text of at most a given length. */
export class VarcharType extends BoundedTextType {
  typeName(): "varchar" {
    return "varchar";
  }
}
