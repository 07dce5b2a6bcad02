import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect } from "vitest";

/** Runs a program in examples/, which must not warn, and gives what it prints. */
export async function run(name: string, ...args: string[]): Promise<string> {
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [
    join(import.meta.dirname, "../examples", name),
    ...args,
  ]);
  expect(stderr).toBe("");
  return stdout;
}

/** The number that follows a label in the output. */
export const figure = (output: string, label: string) =>
  Number(output.split(label)[1]?.match(/-?[\d.]+/)?.[0]);
