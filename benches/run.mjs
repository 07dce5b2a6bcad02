// Runs benchmarks. Usage: npm run bench -- [NAME…] [--scale 0.1] [--runs 3] [--engines tindra,spark]
// `scaling` also takes [--races routes,text].
import { parseArgs } from "node:util";
import { BOUNDARY, boundary } from "./boundary/boundary.mjs";
import { LIMITS, limits } from "./limits/limits.mjs";
import { planning } from "./planning.mjs";
import { RACES, race } from "./races/race.mjs";
import { scaling } from "./races/scaling.mjs";
import { serving } from "./serving/serving.mjs";
import { simd } from "./simd.mjs";
import { startup } from "./startup/startup.mjs";
import { tpch } from "./tpch/tpch.mjs";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    scale: { type: "string", default: "1" },
    runs: { type: "string", default: "3" },
    engines: { type: "string" },
    races: { type: "string" },
  },
});
const options = {
  scale: Number(values.scale),
  runs: Number(values.runs),
  engines: values.engines?.split(","),
  races: values.races?.split(","),
};

const unknown = options.races?.find((name) => !Object.hasOwn(RACES, name));
if (unknown !== undefined) refuse("race", unknown, RACES);

function refuse(kind, name, known) {
  console.error(
    `There is no ${kind} "${name}". Choose from ${Object.keys(known).join(", ")}.`,
  );
  process.exit(2);
}

/** Each benchmark prints its figures, and answers whether its results were right. */
const benchmarks = {
  ...Object.fromEntries(
    Object.keys(RACES).map((name) => [name, () => race(name, options)]),
  ),
  ...Object.fromEntries(
    Object.keys(BOUNDARY).map((name) => [name, () => boundary(name, options)]),
  ),
  ...Object.fromEntries(
    LIMITS.map((name) => [name, () => limits(name, options)]),
  ),
  scaling: () => scaling(options),
  simd: () => simd(options),
  startup: () => startup(options),
  planning,
  serving: () => serving(options),
  tpch: () => tpch(options),
};

for (const name of positionals.length > 0
  ? positionals
  : Object.keys(benchmarks)) {
  if (!Object.hasOwn(benchmarks, name)) refuse("benchmark", name, benchmarks);
  if (!(await benchmarks[name]())) process.exitCode = 1;
}
