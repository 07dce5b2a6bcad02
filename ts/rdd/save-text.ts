// `saveAsTextFile`. The folder is filled under another name and then renamed, so it appears whole or not at all.
import { randomUUID } from "node:crypto";
import { createWriteStream } from "node:fs";
import { lstat, mkdir, rename, rm, writeFile } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { pipeline } from "node:stream/promises";
import { fileURLToPath } from "node:url";
import { types } from "node:util";
import { createGzip } from "node:zlib";
import { checkString, wrongValue } from "../errors/arguments.js";
import { unsupported } from "../errors/refusal.js";
import { SparkError } from "../errors/spark-error.js";
import type { Chunks, Run } from "./lineage.js";

const GZIP = /^(gzip|org\.apache\.hadoop\.io\.compress\.GzipCodec)$/;

/** What JSON would refuse or leave empty. */
function representable(_: string, value: unknown): unknown {
  if (typeof value === "bigint") return String(value);
  return types.isMap(value) || types.isSet(value) ? [...value] : value;
}

function lineOf(item: unknown): string {
  if (types.isDate(item)) return `${item.toJSON()}\n`;
  return `${typeof item === "object" ? JSON.stringify(item, representable) : String(item)}\n`;
}

async function* textOf(chunks: Chunks<unknown>): AsyncGenerator<string> {
  for await (const chunk of chunks) yield chunk.map(lineOf).join("");
}

function localPath(path: string): string {
  if (checkString("path", path) === "")
    throw wrongValue("path", "the name of a new folder", path);
  if (path.startsWith("file:")) return fileURLToPath(path);
  if (/^\w{2,}:\/\//.test(path))
    throw unsupported(`saving an RDD to \`${path}\``, "Give a local path.");
  return resolve(path);
}

async function checkFree(target: string): Promise<void> {
  if (!(await lstat(target).catch(() => undefined))) return;
  throw new SparkError(
    "PATH_ALREADY_EXISTS",
    `The path \`${target}\` exists already. Remove it, or choose another.`,
  );
}

/** Writes a file for each partition, and Hadoop's `_SUCCESS`. */
export async function saveText(
  partitions: AsyncIterable<[Chunks<unknown>, Run]>,
  path: string,
  codec: string | undefined,
): Promise<void> {
  const target = localPath(path);
  if (
    codec !== undefined &&
    !GZIP.test(checkString("compressionCodecClass", codec))
  )
    throw unsupported(`the codec \`${codec}\``, "Use `gzip`.");
  await checkFree(target);
  // Readers skip names that begin with a dot.
  const draft = join(dirname(target), `.${basename(target)}.${randomUUID()}`);
  try {
    await mkdir(draft, { recursive: true });
    let index = 0;
    for await (const [chunks] of partitions) {
      const name = join(draft, `part-${String(index++).padStart(5, "0")}`);
      if (codec)
        await pipeline(
          textOf(chunks),
          createGzip(),
          createWriteStream(`${name}.gz`),
        );
      else await pipeline(textOf(chunks), createWriteStream(name));
    }
    await writeFile(join(draft, "_SUCCESS"), "");
    await checkFree(target);
    await rename(draft, target);
  } catch (cause) {
    await rm(draft, { recursive: true, force: true }).catch(() => {});
    if (!(cause instanceof Error && "syscall" in cause)) throw cause;
    throw new SparkError(
      "TASK_WRITE_FAILED",
      `Cannot write \`${target}\`: ${cause.message}`,
      { cause },
    );
  }
}
