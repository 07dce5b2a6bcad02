import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Formats TypeScript sources, given as a Map from path to text, in one run of Biome with the project's settings. */
export function format(root, sources) {
  const folder = mkdtempSync(join(tmpdir(), "tindra-generate-"));
  try {
    const { formatter, javascript } = JSON.parse(
      readFileSync(join(root, "biome.json"), "utf8"),
    );
    writeFileSync(
      join(folder, "biome.json"),
      JSON.stringify({ formatter, javascript }),
    );
    const names = [...sources.values()].map((text, i) => {
      writeFileSync(join(folder, `${i}.ts`), text);
      return `${i}.ts`;
    });
    const biome = createRequire(import.meta.url).resolve(
      "@biomejs/biome/bin/biome",
    );
    const options = { cwd: folder, stdio: "pipe" };
    execFileSync(
      process.execPath,
      [biome, "check", "--write", "--linter-enabled=false", ...names],
      options,
    );
    return new Map(
      [...sources.keys()].map((path, i) => [
        path,
        readFileSync(join(folder, names[i]), "utf8"),
      ]),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}
