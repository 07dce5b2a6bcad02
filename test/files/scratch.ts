import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { type DataFrame, SparkSession } from "tindra";
import { onTestFinished } from "vitest";

/** The session that the tests of one file share. */
export const spark = SparkSession.builder
  .config("spark.sql.session.timeZone", "UTC")
  .create();

/** Writes files into a folder that lasts for the test, and gives the folder. */
export function folder(files: Record<string, string | Uint8Array>): string {
  const root = mkdtempSync(join(tmpdir(), "tindra-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
  return root;
}

/** Writes one file that lasts for the test, and gives its path. */
export function file(content: string | Uint8Array, name = "data.txt"): string {
  return join(folder({ [name]: content }), name);
}

/** The rows as arrays. */
export async function rows(frame: DataFrame): Promise<unknown[][]> {
  return (await frame.collect()).map((row) => [...row]);
}

/** The columns as `name type`. */
export async function types(frame: DataFrame): Promise<string[]> {
  return (await frame.dtypes()).map((column) => column.join(" "));
}

/** The rows, and the warnings that reading them gave as `CODE: message`. */
export async function warned(
  frame: DataFrame,
): Promise<{ rows: unknown[][]; warnings: string[] }> {
  // Warnings of earlier queries may still be on their way.
  await setImmediate();
  const warnings: string[] = [];
  const listen = (warning: Error & { code?: string }) =>
    warnings.push(`${warning.code}: ${warning.message}`);
  process.on("warning", listen);
  try {
    const result = await rows(frame);
    await setImmediate();
    return { rows: result, warnings };
  } finally {
    process.off("warning", listen);
  }
}

/** Matches an error by its condition and a part of its message. */
export function failure(
  errorClass: string,
  text: string | RegExp = "",
): (error: unknown) => boolean {
  return (error) =>
    error instanceof Error &&
    "errorClass" in error &&
    error.errorClass === errorClass &&
    (typeof text === "string"
      ? error.message.includes(text)
      : text.test(error.message));
}
