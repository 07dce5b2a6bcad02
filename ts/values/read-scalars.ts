// Readers for the Arrow arrays whose values need more than an index.
import { isAscii } from "node:buffer";
import type { Batch } from "../arrow/read-stream.js";
import { SparkError } from "../errors/spark-error.js";
import type { IntervalUnit } from "../plan/generated/types.js";
import type { Reader } from "./row-shape.js";

const HIGH_WORD = 2 ** 32;

/** Decoding a batch's text at once is fastest, but each value then keeps all of it alive. */
const MAX_SHARED_TEXT = 2 ** 22;

/** Reads 64-bit integers as the nearest doubles, without making a bigint for each. */
function nearest(words: Int32Array, stride: number): Reader<number> {
  return (i) =>
    (words[stride * i + 1] as number) * HIGH_WORD +
    ((words[stride * i] as number) >>> 0);
}

function longs({ buffer, byteOffset, length }: Int32Array): BigInt64Array {
  return new BigInt64Array(buffer, byteOffset, length / 2);
}

/** Reads bits. */
export function bits(bytes: Uint8Array): Reader<boolean> {
  return (i) => ((bytes[i >>> 3] as number) & (1 << (i & 7))) !== 0;
}

/** Reads a bigint column as numbers, and refuses to round one. */
export function safeIntegers(batch: Batch, column: string): Reader<number> {
  const words = batch.buffer(Int32Array);
  const read = nearest(words, 2);
  return (i) => {
    const value = read(i);
    if (Math.abs(value) < 2 ** 53) return value;
    const exact = longs(words)[i] as bigint;
    if (Math.abs(value) === 2 ** 53 && BigInt(value) === exact) return value;
    throw new SparkError(
      "INEXACT_NUMBER",
      `The column \`${column}\` holds ${exact}, which is past 2^53, so a JavaScript number cannot hold it exactly. Set \`tindra.exactNumbers\` to true to get bigints, or cast the column to double or string.`,
    );
  };
}

/** Reads microseconds as milliseconds, which are rounded down if they must be whole. */
export function milliseconds(batch: Batch, whole: boolean): Reader<number> {
  const words = batch.buffer(Int32Array);
  const read = nearest(words, 2);
  if (!whole) return (i) => read(i) / 1000;
  return (i) => {
    const micros = read(i);
    if (Math.abs(micros) < 2 ** 52) return Math.floor(micros / 1000);
    const exact = longs(words)[i] as bigint;
    return Number(exact / 1000n) - Number(exact % 1000n < 0n);
  };
}

function decimalText(unscaled: bigint, scale: number): string {
  if (scale <= 0) return String(unscaled * 10n ** BigInt(-scale));
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(
    scale + 1,
    "0",
  );
  return `${unscaled < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** Reads decimals as text with their full scale, or as the nearest numbers. */
export function decimals(batch: Batch, scale: number, exact: boolean): Reader {
  const words = batch.buffer(Int32Array);
  const halves = longs(words);
  const text = (i: number) =>
    decimalText(
      ((halves[2 * i + 1] as bigint) << 64n) +
        BigInt.asUintN(64, halves[2 * i] as bigint),
      scale,
    );
  if (exact) return text;
  // The quotient of two exact doubles is the nearest double, and powers of ten are exact up to 10^22.
  if (scale < 0 || scale > 22) return (i) => Number(text(i));
  const [low, divisor] = [nearest(words, 4), Number(`1e${scale}`)];
  return (i) => {
    const value = low(i);
    const sign = value < 0 ? -1 : 0;
    const small =
      words[4 * i + 2] === sign &&
      words[4 * i + 3] === sign &&
      Math.abs(value) < 2 ** 53;
    return small ? value / divisor : Number(text(i));
  };
}

/** Where each value starts in the decoded text, from where it starts in UTF-8. */
function textOffsets(offsets: Int32Array, bytes: Uint8Array): Int32Array {
  let [at, units] = [0, 0];
  return offsets.map((end) => {
    for (; at < end; at++) {
      const byte = bytes[at] as number;
      if ((byte & 0xc0) !== 0x80) units += byte >= 0xf0 ? 2 : 1;
    }
    return units;
  });
}

/** Reads UTF-8 text. */
export function strings(batch: Batch): Reader<string> {
  const offsets = batch.buffer(Int32Array);
  const { buffer, byteOffset, length } = batch.buffer(Uint8Array);
  const bytes = Buffer.from(buffer, byteOffset, length);
  if (length > MAX_SHARED_TEXT)
    return (i) => bytes.toString("utf8", offsets[i], offsets[i + 1]);
  const ascii = isAscii(bytes);
  const text = bytes.toString(ascii ? "latin1" : "utf8");
  const starts = ascii ? offsets : textOffsets(offsets, bytes);
  return (i) => text.slice(starts[i], starts[i + 1]);
}

/** Reads months as Spark's text, such as `INTERVAL '1-2' YEAR TO MONTH`. */
export function yearMonthIntervals(
  batch: Batch,
  start: IntervalUnit,
  end: IntervalUnit,
): Reader<string> {
  const values = batch.buffer(Int32Array);
  const units = (start === end ? start : `${start} to ${end}`).toUpperCase();
  return (i) => {
    const months = Math.abs(values[i] as number);
    const years = Math.floor(months / 12);
    const size =
      start === "month"
        ? months
        : end === "year"
          ? years
          : `${years}-${months % 12}`;
    return `INTERVAL '${(values[i] as number) < 0 ? "-" : ""}${size}' ${units}`;
  };
}

/** Reads months, days and nanoseconds as Spark's text, such as `1 years 2 days 3.5 seconds`. */
export function calendarIntervals(batch: Batch): Reader<string> {
  const words = batch.buffer(Int32Array);
  const halves = longs(words);
  return (i) => {
    const months = words[4 * i] as number;
    const micros = (halves[2 * i + 1] as bigint) / 1000n;
    const parts = Object.entries({
      years: Math.trunc(months / 12),
      months: months % 12,
      days: words[4 * i + 1],
      hours: Number(micros / 3_600_000_000n),
      minutes: Number((micros / 60_000_000n) % 60n),
      seconds: Number(micros % 60_000_000n) / 1e6,
    });
    return (
      parts
        .flatMap(([unit, size]) => (size === 0 ? [] : `${size} ${unit}`))
        .join(" ") || "0 seconds"
    );
  };
}
