import type { Attachment } from "../plan/attachment.js";
import { decode, encode, type Message } from "../plan/wire.js";
import { loadAddon } from "./addon.js";
import type { Backend, Job, Progress } from "./backend.js";

/** A session of the engine in this process. */
export class NativeBackend implements Backend {
  readonly #addon = loadAddon();
  readonly #session: object;

  /** No threads means one for each core. */
  constructor(threads: number) {
    this.#session = this.#addon.createSession(threads);
  }

  start(message: Message, onProgress: (progress: Progress) => void): Job {
    const { json, attachments } = encode(message);
    let settle: (outcome: Awaited<Job["outcome"]>) => void;
    const outcome: Job["outcome"] = new Promise((resolve) => {
      settle = resolve;
    });
    const job = this.#addon.request(
      this.#session,
      json,
      attachments.map((attachment) => this.#handleOf(attachment)),
      (kind, text, handles, buffers) => {
        if (kind === "reply") settle({ value: decode(text, handles), buffers });
        else if (kind === "error") settle({ error: JSON.parse(text) });
        else if (kind === "progress") onProgress(JSON.parse(text));
        else {
          const { code, message } = JSON.parse(text);
          process.emitWarning(message, { type: "TindraWarning", code });
        }
      },
    );
    return { outcome, cancel: () => this.#addon.cancel(job) };
  }

  stop(): void {
    this.#addon.stopSession(this.#session);
  }

  #handleOf(attachment: Attachment): object {
    attachment.handle ??= this.#addon.createAttachment(attachment.bytes);
    attachment.bytes = undefined;
    return attachment.handle;
  }
}
