import { type DataFrame, SparkError, SparkSession } from "tindra";
import { afterAll, expect, vi } from "vitest";

/** A session in UTC that stops when the file's tests end. */
export function testSession(settings: Record<string, string | boolean> = {}) {
  const spark = SparkSession.builder
    .config({ "spark.sql.session.timeZone": "UTC", ...settings })
    .create();
  afterAll(() => spark.stop());
  return spark;
}

/** The rows as arrays, in the order that they come. */
export async function rowsOf(df: DataFrame): Promise<unknown[][]> {
  return (await df.collect()).map((row) => [...row]);
}

/** The rows as arrays, sorted by their JSON text. */
export async function sortedRowsOf(df: DataFrame): Promise<unknown[][]> {
  return (await rowsOf(df)).sort((a, b) =>
    JSON.stringify(a) < JSON.stringify(b) ? -1 : 1,
  );
}

/** The SparkError that a call throws or rejects with. */
export async function failure(call: () => unknown): Promise<SparkError> {
  const error = await (async () => call())().then(
    () => undefined,
    (caught) => caught,
  );
  expect(error).toBeInstanceOf(SparkError);
  return error;
}

/** What a call prints with `console.log`. */
export async function printed(call: () => Promise<void>): Promise<string> {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  try {
    await call();
    return log.mock.calls.join("\n");
  } finally {
    log.mockRestore();
  }
}
