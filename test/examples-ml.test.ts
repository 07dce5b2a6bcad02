import { expect, test } from "vitest";
import { figure, run } from "./run-example.js";

test("the tour predicts penguins' weights and species, and finds the Gentoos unaided", async () => {
  const output = await run("ml-tour.mjs");
  expect(figure(output, "R² on held-out penguins:")).toBeGreaterThan(0.7);
  expect(figure(output, "Accuracy on held-out penguins:")).toBeGreaterThan(0.9);
  expect(output).toMatch(/Gentoo\|(\s*0\|)*\s*123\|/);
  expect(figure(output, "Silhouette:")).toBeGreaterThan(0.5);
});

test("the recommendations beat the mean, and follow genres that the model never saw", async () => {
  const output = await run("recommendations.mjs");
  // The ratings' noise alone is 0.71 stars.
  expect(figure(output, "with ALS:")).toBeLessThan(0.85);
  expect(figure(output, "guessing the mean:")).toBeGreaterThan(1);
  expect(figure(output, "favourite genre:")).toBeGreaterThan(0.9);
});

test("the text classifier routes held-out tickets, and new ones a row at a time", async () => {
  const output = await run("text-classifier.mjs");
  expect(figure(output, "held-out tickets:")).toBeGreaterThan(0.8);
  expect(output.match(/(?<=-> )\w+/g)).toEqual([
    "billing",
    "delivery",
    "login",
  ]);
});
