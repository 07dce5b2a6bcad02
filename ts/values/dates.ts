import { SparkError } from "../errors/spark-error.js";

/** Milliseconds in a day. */
export const DAY = 86_400_000;

/** The Date of a time from the engine, whose range is wider than JavaScript's. */
export function dateAt(milliseconds: number): Date {
  if (Math.abs(milliseconds) <= 8.64e15) return new Date(milliseconds);
  throw new SparkError(
    "DATETIME_OVERFLOW",
    "A date is beyond the year 275760, or as far before 1970, so a JavaScript Date cannot hold it. Cast the column to string.",
  );
}

const ISO =
  /^([+-]?\d{4,6})-(\d\d?)-(\d\d?)(?:[T ](?:[01]?\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d+)?)?(?:Z|[+-]\d\d(?::?\d\d)?)?)?$/;

/** Whether the text is a day of the calendar in ISO form, with or without a time and an offset. */
export function isIsoText(text: string): boolean {
  const [, year, month, day] = ISO.exec(text) ?? [];
  const date = new Date(0);
  date.setUTCFullYear(Number(year), Number(month) - 1, Number(day));
  return date.getUTCMonth() === Number(month) - 1;
}
