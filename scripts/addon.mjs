// Builds the addon, or takes it from the target folder if these same sources have been built before.
import { createHash } from "node:crypto";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { parseTriple } from "@napi-rs/cli";
import { output, root, targetFolder, tool } from "./commands.mjs";
import { claimTargetFolder, hostTriple } from "./target-folder.mjs";

const SOURCES = [".cargo", "Cargo.toml", "Cargo.lock", "bindings", "crates"];
const FLAGS = /^(RUSTFLAGS|CFLAGS|CARGO_(PROFILE_.*|.*_RUSTFLAGS))$/;
const KEPT = 4;
const builds = join(targetFolder, "addons");

/** The addon's name in a clone, such as `tindra.linux-x64-gnu.node`. */
export const addonName = () =>
  `tindra.${parseTriple(hostTriple()).platformArchABI}.node`;

function filesUnder(path) {
  if (statSync(join(root, path)).isFile()) return [path];
  return readdirSync(join(root, path))
    .filter((name) => !name.startsWith("."))
    .sort()
    .flatMap((name) => filesUnder(`${path}/${name}`));
}

/** Where the build of the present sources, compiler and flags is kept. */
export function keptAddon() {
  const hash = createHash("sha256").update(output("rustc", "-vV"));
  for (const [name, value] of Object.entries(process.env).sort())
    if (FLAGS.test(name)) hash.update(`${name}=${value}\0`);
  for (const path of SOURCES.flatMap(filesUnder)) {
    const bytes = readFileSync(join(root, path));
    hash.update(`${path}\0${bytes.length}\0`).update(bytes);
  }
  return join(builds, hash.digest("hex").slice(0, 20), addonName());
}

/** Renames into place, so that nobody loads half a file, and a process that has the old one mapped keeps it. */
function place(from, to) {
  mkdirSync(dirname(to), { recursive: true });
  copyFileSync(from, `${to}.${process.pid}`);
  renameSync(`${to}.${process.pid}`, to);
}

function compile() {
  if (!existsSync(targetFolder))
    console.log(
      "The first build compiles DataFusion and takes a while. Later ones reuse it.",
    );
  claimTargetFolder();
  mkdirSync(join(root, "dist"), { recursive: true });
  tool(
    "@napi-rs/cli",
    "napi",
    "build",
    ...["--release", "--platform", "--no-js"],
    ...["--manifest-path", "bindings/Cargo.toml"],
    ...["--output-dir", ".", "--target-dir", targetFolder],
    ...["--dts", "dist/addon.d.ts"],
    ...["--", "--locked"],
  );
}

function dropLeastRecent() {
  const folders = readdirSync(builds)
    .map((name) => join(builds, name))
    .sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
  for (const folder of folders.slice(KEPT))
    rmSync(folder, { recursive: true, force: true });
}

/** Puts the addon for the present sources in the checkout's root, and gives its path. */
export function buildAddon() {
  const [kept, own] = [keptAddon(), join(root, addonName())];
  if (existsSync(kept)) {
    utimesSync(dirname(kept), new Date(), new Date());
    place(kept, own);
  } else {
    compile();
    // A source that was edited meanwhile may or may not be in this build.
    if (keptAddon() !== kept) return own;
    place(own, kept);
    dropLeastRecent();
  }
  return own;
}
