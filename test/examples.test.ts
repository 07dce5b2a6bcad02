import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";

async function run(name, ...args) {
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [
    join(import.meta.dirname, "../examples", name),
    ...args,
  ]);
  expect(stderr).toBe("");
  return stdout;
}

/** The number that follows a label in the output. */
const figure = (output, label) =>
  Number(output.split(label)[1].match(/[\d.]+/)[0]);

test("the flight-delays example finds that the hour and the airport predict delays", async () => {
  const output = await run("flight-delays.mjs", "0.05");
  expect(output).toMatch(/\|\s+ORD\|\s+\d+\|\s+[\d.]+\|\s+Chicago\|/);
  expect(output).toMatch(
    /Best parameters: regParam [\d.]+, elasticNetParam [\d.]+/,
  );
  expect(figure(output, "held-out flights:")).toBeGreaterThan(0.6);
});
