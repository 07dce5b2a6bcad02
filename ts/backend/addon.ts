import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { SparkError } from "../errors/spark-error.js";

/** Hears a `Question` of the engine's, as JSON, and replies through `answerCallback`. */
export type CallbackListener = (
  exchange: number,
  question: string,
  input: Uint8Array,
  call: object,
) => void;

/** The exports of `bindings/`. Sessions, attachments and jobs are opaque handles. */
export interface Addon {
  /** No threads means one for each core. */
  createSession(threads: number): object;
  stopSession(session: object): void;
  createAttachment(bytes?: Uint8Array): object;
  /** The listener hears exactly one reply or error, and hears it last. */
  request(
    session: object,
    json: string,
    attachments: object[],
    listener: (
      kind: "reply" | "error" | "warning" | "progress",
      json: string,
      attachments: object[],
      buffers: Uint8Array[],
    ) => void,
  ): object;
  cancel(job: object): void;
  compileScorer(
    message: string,
    attachments: object[],
    shape: string,
    cells: Uint8Array,
  ): object;
  describeScorer(scorer: object): string;
  scoreRecord(scorer: object, cells: Uint8Array): boolean | Uint8Array;
  /** An attachment that holds the listener for as long as the engine holds it, and does not keep Node alive. */
  createCallback(listener: CallbackListener): object;
  answerCallback(call: object, output?: Uint8Array, failure?: string): void;
}

const ABIS: Partial<Record<NodeJS.Platform, string[]>> = {
  linux: ["-gnu", "-musl"],
  win32: ["-msvc"],
};

let addon: Addon | undefined;

/** Loads the engine on first use. Trying each C library's build is quicker than asking which one runs. */
export function loadAddon(): Addon {
  const target = `${process.platform}-${process.arch}`;
  let cause: unknown;
  for (const abi of ABIS[process.platform] ?? [""]) {
    if (addon) break;
    const url = new URL(`../../tindra.${target}${abi}.node`, import.meta.url);
    try {
      if (existsSync(url)) addon = createRequire(url)(fileURLToPath(url));
    } catch (error) {
      cause = error;
    }
  }
  if (addon) return addon;
  const problem =
    cause instanceof Error ? `failed to load: ${cause.message}` : "is missing";
  throw new SparkError(
    "ENGINE_NOT_FOUND",
    `The native engine for ${target} ${problem}. Install the package again, or run \`npm run build\` in a clone.`,
    { cause },
  );
}
