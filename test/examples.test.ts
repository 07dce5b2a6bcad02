import { expect, test } from "vitest";
import { figure, run } from "./run-example.js";

test("the flight-delays example finds that the hour and the airport predict delays", async () => {
  const output = await run("flight-delays.mjs", "0.05");
  expect(output).toMatch(/\|\s+ORD\|\s+\d+\|\s+[\d.]+\|\s+Chicago\|/);
  expect(output).toMatch(
    /Best parameters: regParam [\d.]+, elasticNetParam [\d.]+/,
  );
  expect(figure(output, "held-out flights:")).toBeGreaterThan(0.6);
});
