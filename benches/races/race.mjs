// Races Tindra against the fastest peers, each in a process of its own. The clock runs from opening the input to
// having the result, and memory is the growth of peak resident size over that span.
import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { run } from "../../scripts/commands.mjs";
import { input, median, peers, report } from "../measure.mjs";

/** `tolerance` is how far apart, relatively, two right results may be. */
export const RACES = {
  flights: { file: "flights.csv", rivals: ["glum"], tolerance: 0.01 },
  routes: {
    file: "flights.csv",
    rivals: ["duckdb", "polars"],
    tolerance: 1e-9,
  },
  boosting: {
    file: "points.parquet",
    rivals: ["lightgbm", "xgboost"],
    tolerance: 0.005,
  },
  forest: { file: "points.parquet", rivals: ["xgboost"], tolerance: 0.015 },
  kmeans: { file: "points.parquet", rivals: ["sklearn"], tolerance: 0.03 },
  als: { file: "plays.parquet", rivals: ["implicit"], tolerance: 0.06 },
  text: { file: "messages.parquet", rivals: ["sklearn"], tolerance: 0.001 },
};

const here = (name) => join(import.meta.dirname, name);

/** The mean seconds of two processes that run a race at the same time, on one thread each. */
export async function sideBySide(name, path) {
  const start = () =>
    promisify(execFile)(process.execPath, [
      here("tindra.mjs"),
      name,
      path,
      "1",
    ]);
  const [first, second] = (await Promise.all([start(), start()])).map(
    ({ stdout }) => JSON.parse(stdout).seconds,
  );
  return (first + second) / 2;
}

/** `tindra-1` is Tindra on one thread. */
export function once(name, engine, path) {
  if (engine.startsWith("tindra"))
    return report(process.execPath, [
      here("tindra.mjs"),
      name,
      path,
      engine.split("-")[1] ?? "*",
    ]);
  // implicit runs its own threads, and asks for one BLAS thread.
  const env = engine === "implicit" ? { OPENBLAS_NUM_THREADS: "1" } : {};
  return report(
    peers(),
    [
      "-B",
      here(engine === "spark" ? "on_spark.py" : "native.py"),
      name,
      path,
      engine,
    ],
    env,
  );
}

/** The path of one of the races' files, at a scale. */
export function raceInput(file, scale) {
  return input(`${scale}-${file}`, (to) =>
    run(
      peers(),
      "-B",
      here("inputs.py"),
      file.split(".")[0],
      to,
      String(scale),
    ),
  );
}

export function race(name, { scale, runs, engines }) {
  const { file, rivals, tolerance } = RACES[name];
  const path = raceInput(file, scale);
  const entrants = engines ?? ["tindra", ...rivals];
  // Taking turns spreads the machine's noise over all of them.
  const rounds = Array.from({ length: runs }, () =>
    entrants.map((engine) => once(name, engine, path)),
  );
  const results = entrants.map((engine, i) => ({
    ...rounds[0][i],
    engine,
    seconds: median(rounds.map((round) => round[i].seconds)),
  }));

  const ours = results.find(({ engine }) => engine === "tindra");
  let agree = true;
  for (const { engine, seconds, megabytes, result } of results) {
    const same = !ours || Math.abs(ours.result / result - 1) <= tolerance;
    const memory = engine === "spark" ? "" : `${megabytes.toFixed(0)} MB`;
    const ratio =
      ours && engine !== "tindra"
        ? `  Tindra is ${(seconds / ours.seconds).toFixed(2)}× as fast`
        : "";
    console.log(
      `${name.padEnd(10)}${engine.padEnd(10)}${seconds.toFixed(2).padStart(8)} s${memory.padStart(9)}  result ${result.toPrecision(6)}${ratio}${same ? "" : ", but the results differ"}`,
    );
    agree &&= same;
  }
  return agree;
}
