import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";

test("the README's program runs, and its model beats chance", async () => {
  const root = join(import.meta.dirname, "..");
  const [, program] = readFileSync(join(root, "README.md"), "utf8").match(
    /```ts\n(.*?)```/s,
  );
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ["--input-type=module", "--eval", program],
    { cwd: root },
  );
  expect(stdout).toContain("|origin|");
  expect(Number(stdout.trim().split("\n").at(-1))).toBeGreaterThan(0.6);
});
