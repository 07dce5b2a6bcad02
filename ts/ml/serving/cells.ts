// The values of one record, as they cross to and from the engine. `crates/ml/src/cells.rs` has the layout.
import { readStream } from "../../arrow/read-stream.js";
import { writeStream } from "../../arrow/write-stream.js";
import { DenseVector, SparseVector } from "../../linalg/index.js";
import type { StructField } from "../../plan/generated/types.js";
import type { Cells } from "../../values/cells.js";
import { rows } from "../../values/read-columns.js";
import { writeField } from "../../values/write-columns.js";

const [NULL, NUMBER, FLAG, TEXT, TEXTS, NUMBERS, DENSE, SPARSE, STREAM] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8,
];
const SLOT = 8;
const USUAL_SLOTS = 1 << 13;

const isText = (item: unknown) => typeof item === "string";
const isNumber = (item: unknown) => typeof item === "number";

/** One value, as the code that handles whole columns takes it. */
export function oneCell(name: string, value: unknown): Cells {
  return { values: [value], path: name, rowOf: () => 0 };
}

/** Cells that are written in turn, and then read in turn. */
export class CellBuffer {
  bytes: Buffer;
  #slots: Float64Array;
  #at = 0;

  /** It starts with a copy of any bytes that are given. */
  constructor(content?: Uint8Array) {
    this.#slots = new Float64Array(
      content
        ? new Uint8Array(content).buffer
        : new ArrayBuffer(USUAL_SLOTS * SLOT),
    );
    this.bytes = Buffer.from(this.#slots.buffer);
  }

  /** Whether a large record has made it grow. */
  get isOversized(): boolean {
    return this.#slots.length > 64 * USUAL_SLOTS;
  }

  /** Goes back to the first cell. */
  rewind(): this {
    this.#at = 0;
    return this;
  }

  /** Adds a value, whose field is the one that `typeOf` chose for it. */
  write(field: StructField, value: unknown): void {
    const type = field.dataType;
    const element = type.kind === "array" && type.element.kind;
    if (value === null || value === undefined) this.#put(NULL);
    else if (typeof value === "number" && type.kind !== "decimal")
      this.#put(NUMBER).#put(value);
    else if (typeof value === "string" && type.kind === "string")
      this.#put(TEXT).#putText(value);
    else if (typeof value === "boolean") this.#put(FLAG).#put(Number(value));
    else if (value instanceof Date && !Number.isNaN(value.getTime()))
      this.#put(NUMBER).#put(value.getTime());
    else if (value instanceof DenseVector)
      this.#put(DENSE).#putAll(value.values);
    else if (value instanceof SparseVector)
      this.#put(SPARSE)
        .#put(value.size)
        .#putAll(value.indices)
        .#putAll(value.values);
    else if (
      element === "double" &&
      Array.isArray(value) &&
      !value.includes(undefined) &&
      value.every(isNumber)
    )
      this.#put(NUMBERS).#putAll(value);
    else if (
      element === "string" &&
      Array.isArray(value) &&
      !value.includes(undefined) &&
      value.every(isText)
    ) {
      this.#put(TEXTS).#put(value.length);
      for (const text of value) this.#putText(text);
    } else {
      const stream = writeStream(
        [writeField(field, oneCell(field.name, value))],
        1,
      );
      this.#put(STREAM)
        .#put(stream.length)
        .#reserve(stream.length / SLOT + 1);
      this.bytes.set(stream, this.#skipBytes(stream.length));
    }
  }

  /** The next value. */
  read(field: StructField, exact: boolean): unknown {
    switch (this.#next()) {
      case NUMBER:
        return this.#next();
      case FLAG:
        return this.#next() !== 0;
      case TEXT:
        return this.#nextText();
      case TEXTS:
        return Array.from({ length: this.#next() }, () => this.#nextText());
      case NUMBERS:
        return Array.from(this.#nextAll());
      case DENSE:
        return new DenseVector(this.#nextAll());
      case SPARSE:
        return new SparseVector(this.#next(), this.#nextAll(), this.#nextAll());
      case STREAM: {
        const length = this.#next();
        const start = this.#skipBytes(length);
        const [batch] = readStream(
          new Uint8Array(this.bytes.subarray(start, start + length)),
        );
        return batch && [...rows([field], exact)(batch, 1)(0)][0];
      }
      default:
        return null;
    }
  }

  #reserve(slots: number): void {
    if (this.#at + slots <= this.#slots.length) return;
    const grown = new Float64Array(2 * Math.ceil(this.#at + slots));
    grown.set(this.#slots);
    this.#slots = grown;
    this.bytes = Buffer.from(grown.buffer);
  }

  #put(value: number): this {
    this.#reserve(1);
    this.#slots[this.#at++] = value;
    return this;
  }

  #putAll(values: ArrayLike<number>): this {
    this.#put(values.length).#reserve(values.length);
    this.#slots.set(values, this.#at);
    this.#at += values.length;
    return this;
  }

  #putText(text: string): void {
    // A UTF-16 unit takes at most three bytes.
    this.#reserve((3 * text.length) / SLOT + 2);
    const length = this.bytes.write(text, (this.#at + 1) * SLOT);
    this.#put(length).#skipBytes(length);
  }

  /** Moves past a run of bytes, and gives its start. */
  #skipBytes(length: number): number {
    const start = this.#at * SLOT;
    this.#at += Math.ceil(length / SLOT);
    return start;
  }

  #next(): number {
    return this.#slots[this.#at++] as number;
  }

  #nextAll(): Float64Array {
    const length = this.#next();
    this.#at += length;
    return this.#slots.subarray(this.#at - length, this.#at);
  }

  #nextText(): string {
    const length = this.#next();
    const start = this.#skipBytes(length);
    return this.bytes.toString("utf8", start, start + length);
  }
}
