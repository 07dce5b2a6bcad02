// Runs cargo in the project's target folder. Usage: cargo.mjs lint|test
import { execFileSync } from "node:child_process";
import { run } from "./commands.mjs";

if (process.argv[2] === "lint") {
  run("cargo", "fmt", "--all", "--check");
  run(
    "cargo",
    "clippy",
    "--release",
    "--locked",
    "--workspace",
    "--all-targets",
    "--",
    "-D",
    "warnings",
  );
} else {
  // With the addon's target and packages, the dependencies are the ones already built. Crates that link DataFusion
  // set `test = false`, and are tested through TypeScript.
  const host = execFileSync("rustc", ["--print", "host-tuple"], {
    encoding: "utf8",
  }).trim();
  run(
    "cargo",
    "test",
    "--release",
    "--locked",
    "--workspace",
    "--target",
    host,
    "--quiet",
  );
}
