// Installs the dependencies if they are missing, then builds the addon and the TypeScript.
import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { npm, root, targetFolder, tool } from "./commands.mjs";

const read = (path) =>
  existsSync(path) ? readFileSync(path, "utf8") : undefined;

function install() {
  const stamp = join(root, "node_modules", ".tindra-lock");
  const lock = createHash("sha256")
    .update(read(join(root, "package-lock.json")))
    .digest("hex");
  if (read(stamp) === lock) return;
  npm("ci", "--include=dev", "--no-audit", "--no-fund");
  writeFileSync(stamp, lock);
}

/** Cargo judges our crates by file times, so it could take another checkout's build for this one's. */
function claimTargetFolder() {
  const stamp = join(targetFolder, "checkout");
  if (read(stamp) === root) return;
  mkdirSync(targetFolder, { recursive: true });
  for (const platform of ["", ...readdirSync(targetFolder)]) {
    const fingerprints = join(
      targetFolder,
      platform,
      "release",
      ".fingerprint",
    );
    if (!existsSync(fingerprints)) continue;
    for (const name of readdirSync(fingerprints).filter((name) =>
      name.startsWith("tindra-"),
    )) {
      rmSync(join(fingerprints, name), { recursive: true });
    }
  }
  writeFileSync(stamp, root);
}

function buildAddon() {
  if (!existsSync(targetFolder))
    console.log(
      "The first build compiles DataFusion and takes a while. Later ones reuse it.",
    );
  claimTargetFolder();
  const flags = [
    "--release",
    "--platform",
    "--no-js",
    "--manifest-path",
    "bindings/Cargo.toml",
    "--output-dir",
    ".",
  ];
  tool(
    "@napi-rs/cli",
    "napi",
    "build",
    ...flags,
    "--target-dir",
    targetFolder,
    "--dts",
    "dist/addon.d.ts",
    "--",
    "--locked",
  );
}

install();
mkdirSync(join(root, "dist"), { recursive: true });
buildAddon();
tool("typescript", "tsc");
