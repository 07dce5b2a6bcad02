// JavaScript scalars to the buffers of Arrow arrays. Each writer skips nulls, and rejects what its type cannot hold.
import { types } from "node:util";
import { MAX_INT } from "../errors/arguments.js";
import { SparkError } from "../errors/spark-error.js";
import { badValue, type Cells } from "./cells.js";

const HIGH_WORD = 2 ** 32;

/** Copying a short ASCII string by hand is faster than a call into Node. */
const SHORT_TEXT = 48;

/** The error for a value of the wrong JavaScript type. */
export function unacceptable(
  cells: Cells,
  index: number,
  expected: string,
): SparkError {
  return badValue(
    cells,
    index,
    "FIELD_DATA_TYPE_UNACCEPTABLE_WITH_NAME",
    `must be ${expected}`,
  );
}

/** The error for a value that is too large for its type. */
export function outOfBounds(
  cells: Cells,
  index: number,
  type: string,
): SparkError {
  return badValue(
    cells,
    index,
    "VALUE_OUT_OF_BOUNDS",
    `is out of the range of ${type}`,
  );
}

/** The same cells with each value that is not null converted. */
export function converted(
  cells: Cells,
  convert: (value: unknown, index: number) => unknown,
): Cells {
  const values = cells.values.map((value, i) =>
    value === null || value === undefined ? null : convert(value, i),
  );
  return { ...cells, values };
}

/** Writes booleans as bits. */
export function booleans(cells: Cells): Uint8Array {
  const { values } = cells;
  const bits = new Uint8Array(Math.ceil(values.length / 8));
  for (let i = 0; i < values.length; i++) {
    const value = values[i] ?? false;
    if (typeof value !== "boolean")
      throw unacceptable(cells, i, "true or false");
    if (value) bits[i >>> 3] = (bits[i >>> 3] as number) | (1 << (i & 7));
  }
  return bits;
}

/** Writes whole numbers of up to 32 bits. */
export function integers<T extends Int8Array | Int16Array | Int32Array>(
  cells: Cells,
  out: T,
  type: string,
): T {
  const { values } = cells;
  for (let i = 0; i < values.length; i++) {
    const given = values[i] ?? 0;
    const value = typeof given === "bigint" ? Number(given) : given;
    if (!Number.isInteger(value))
      throw unacceptable(cells, i, `a whole number, for the type ${type}`);
    out[i] = value as number;
    if (out[i] !== value) throw outOfBounds(cells, i, type);
  }
  return out;
}

/** Writes whole numbers of 64 bits, without making a bigint for each. */
export function longs(cells: Cells, type: string): Int32Array {
  const { values } = cells;
  const words = new Int32Array(2 * values.length);
  const wide = new BigInt64Array(words.buffer);
  for (let i = 0; i < values.length; i++) {
    const value = values[i] ?? 0;
    if (typeof value === "bigint") {
      wide[i] = value;
      if (wide[i] !== value) throw outOfBounds(cells, i, type);
    } else if (typeof value === "number" && Number.isInteger(value)) {
      if (value >= 2 ** 63 || value < -(2 ** 63))
        throw outOfBounds(cells, i, type);
      words[2 * i] = value;
      words[2 * i + 1] = Math.floor(value / HIGH_WORD);
    } else {
      throw unacceptable(cells, i, `a whole number, for the type ${type}`);
    }
  }
  return words;
}

/** Writes floating-point numbers. */
export function floats<T extends Float32Array | Float64Array>(
  cells: Cells,
  out: T,
): T {
  const { values } = cells;
  for (let i = 0; i < values.length; i++) {
    const value = values[i] ?? 0;
    if (typeof value !== "number" && typeof value !== "bigint")
      throw unacceptable(cells, i, "a number");
    out[i] = Number(value);
  }
  return out;
}

/** The milliseconds since 1970 of a cell that must be a valid Date. */
export function timeOf(cells: Cells, index: number): number {
  const value = cells.values[index];
  const time =
    value instanceof Date || types.isDate(value) ? value.getTime() : Number.NaN;
  if (Number.isNaN(time))
    throw unacceptable(
      cells,
      index,
      "a valid Date, or ISO text such as `2020-01-31`",
    );
  return time;
}

function scalarText(cells: Cells, index: number): string {
  const value = cells.values[index];
  if (types.isDate(value)) return new Date(timeOf(cells, index)).toISOString();
  if (["number", "bigint", "boolean"].includes(typeof value))
    return String(value);
  throw unacceptable(cells, index, "a string");
}

function grown(
  bytes: Buffer,
  needed: number,
  cells: Cells,
): Buffer<ArrayBuffer> {
  if (needed <= MAX_INT)
    return Buffer.concat([bytes], Math.min(2 * needed, MAX_INT));
  throw new SparkError(
    "EXCEED_LIMIT_LENGTH",
    `The column \`${cells.path}\` holds over 2 GB. Make several DataFrames and join them with \`union\`, or read a file.`,
  );
}

/** Writes text as offsets and UTF-8. Other scalars become text, as in PySpark. */
export function strings(cells: Cells): [Int32Array, Uint8Array] {
  const { values } = cells;
  const offsets = new Int32Array(values.length + 1);
  let bytes = Buffer.allocUnsafe(8 * values.length);
  let end = 0;
  for (let i = 0; i < values.length; i++) {
    const value = values[i] ?? "";
    const text = typeof value === "string" ? value : scalarText(cells, i);
    const short = text.length <= SHORT_TEXT;
    const room = end + (short ? 3 * text.length : Buffer.byteLength(text));
    if (room > bytes.length) bytes = grown(bytes, room, cells);
    let seen = short ? 0 : 0x80;
    for (let k = 0; k < text.length && seen < 0x80; k++) {
      const unit = text.charCodeAt(k);
      bytes[end + k] = unit;
      seen |= unit;
    }
    end += seen < 0x80 ? text.length : bytes.write(text, end);
    offsets[i + 1] = end;
  }
  return [offsets, bytes.subarray(0, end)];
}

/** Writes binaries as offsets and bytes. */
export function binaries(cells: Cells): [Int32Array, Uint8Array] {
  const offsets = new Int32Array(cells.values.length + 1);
  let bytes = Buffer.alloc(0);
  let end = 0;
  for (const [i, value] of cells.values.entries()) {
    if (types.isUint8Array(value)) {
      if (end + value.length > bytes.length)
        bytes = grown(bytes, end + value.length, cells);
      bytes.set(value, end);
      end += value.length;
    } else if (value !== null && value !== undefined) {
      throw unacceptable(cells, i, "a Uint8Array or a Buffer");
    }
    offsets[i + 1] = end;
  }
  return [offsets, bytes.subarray(0, end)];
}
