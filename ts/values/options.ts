import { checkEntries, checkString, wrongType } from "../errors/arguments.js";

/** The value of a setting or of a reader's option. Spark holds each as text. Null and undefined leave it unset. */
export type OptionValue = string | number | bigint | boolean | null | undefined;

/** Settings or options by name. */
export type Options =
  Readonly<Record<string, OptionValue>> | ReadonlyMap<string, OptionValue>;

/** The text of an option's value, or null if it is unset. */
export function optionText(name: string, value: unknown): string | null {
  if (value === null || value === undefined) return null;
  if (["string", "number", "bigint", "boolean"].includes(typeof value)) {
    return String(value);
  }
  throw wrongType(name, "a string, a number or a boolean", value);
}

/** Each option's name and text. */
export function optionEntries(
  name: string,
  options: unknown,
): [string, string | null][] {
  return checkEntries(name, options).map(([key, value]) => [
    checkString("key", key),
    optionText(key as string, value),
  ]);
}
