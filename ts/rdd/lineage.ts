// How an RDD is computed. A partition is a stream of chunks, so that a promise is paid for each chunk and not each item.
import type { CallOptions } from "../backend/backend.js";
import { breathe, Pace } from "../callback/pace.js";
import { checkCallOptions } from "../session/connection.js";

/** Some items of a partition at a time. A chunk may be shared, so it is never changed. */
export type Chunks<T> = AsyncIterable<readonly T[]>;

/** One action. */
export class Run {
  readonly signal: AbortSignal;
  /** What to do when the action ends. */
  readonly cleanups: (() => Promise<unknown>)[] = [];
  readonly #shared = new Map<object, unknown>();

  constructor(signal: AbortSignal = new AbortController().signal) {
    this.signal = signal;
  }

  /** What the partitions of a step share, such as the output of a shuffle. The key is the function that makes it. */
  once<T>(make: (run: Run) => T): T {
    if (!this.#shared.has(make)) this.#shared.set(make, make(this));
    return this.#shared.get(make) as T;
  }
}

let lastId = 0;

/** One step, and those that it reads. */
export class Lineage<T> {
  readonly id = ++lastId;
  readonly method: string;
  readonly parents: readonly Lineage<unknown>[];
  readonly partitions: number;
  /** While the step is cached, the partitions that have been read to their end. */
  cache: Map<number, (readonly T[])[]> | undefined;
  readonly #compute: (
    index: number,
    run: Run,
  ) => Chunks<T> | Iterable<readonly T[]>;

  constructor(
    method: string,
    parents: readonly Lineage<unknown>[],
    partitions: number,
    compute: (index: number, run: Run) => Chunks<T> | Iterable<readonly T[]>,
  ) {
    this.method = method;
    this.parents = parents;
    this.partitions = partitions;
    this.#compute = compute;
  }

  /** One partition. Waiting before each read of the parents also keeps a long chain off the stack. */
  async *read(index: number, run: Run): AsyncGenerator<readonly T[], void> {
    await breathe(run.signal);
    const { cache } = this;
    const cached = cache?.get(index);
    const kept = cache && !cached ? ([] as (readonly T[])[]) : undefined;
    for await (const chunk of cached ?? this.#compute(index, run)) {
      try {
        if (chunk.length === 0) continue;
        kept?.push(chunk);
        yield chunk;
      } finally {
        await breathe(run.signal);
      }
    }
    if (kept && !cache?.has(index)) cache?.set(index, kept);
  }

  /** Every partition, one after another. */
  async *readAll(run: Run): AsyncGenerator<readonly T[], void> {
    for (let index = 0; index < this.partitions; index++)
      yield* this.read(index, run);
  }

  /** The step that makes each partition from the same one of this. */
  derive<U>(
    method: string,
    transform: (chunks: Chunks<T>, run: Run, index: number) => Chunks<U>,
  ): Lineage<U> {
    return new Lineage(method, [this], this.partitions, (index, run) =>
      transform(this.read(index, run), run, index),
    );
  }
}

/** Starts an action, and yields its partitions in order. */
export async function* partitionsOf<T>(
  lineage: Lineage<T>,
  options: CallOptions = {},
): AsyncGenerator<[chunks: Chunks<T>, run: Run], void> {
  checkCallOptions(options);
  const [run, total] = [new Run(options.signal), lineage.partitions];
  try {
    for (let index = 0; index < total; index++) {
      yield [lineage.read(index, run), run];
      options.onProgress?.({ unit: "partitions", done: index + 1, total });
    }
  } finally {
    for (const cleanup of run.cleanups) await cleanup();
  }
}

/** Starts an action, and yields all its chunks. */
export async function* chunksOf<T>(
  lineage: Lineage<T>,
  options?: CallOptions,
): AsyncGenerator<readonly T[], void> {
  for await (const [chunks] of partitionsOf(lineage, options)) yield* chunks;
}

/** Shows each item to a function, with turns of the event loop between. */
export async function visit<T>(
  chunks: Chunks<T> | Iterable<readonly T[]>,
  { signal }: Run,
  see: (item: T) => void,
): Promise<void> {
  const pace = new Pace();
  for await (const chunk of chunks) {
    for (let from = 0; from < chunk.length; ) {
      const to = pace.end(from, chunk.length);
      pace.time(to - from, () => {
        for (let i = from; i < to; i++) see(chunk[i] as T);
      });
      from = to;
      await breathe(signal);
    }
  }
}

/** The items in one array, up to a limit. */
export async function gather<T>(
  chunks: Chunks<T>,
  limit = Number.POSITIVE_INFINITY,
): Promise<T[]> {
  const items: T[] = [];
  if (limit === 0) return items;
  for await (const chunk of chunks) {
    for (const item of chunk) if (items.push(item) === limit) return items;
  }
  return items;
}

/** The count of items. */
export async function countOf(chunks: Chunks<unknown>): Promise<number> {
  let count = 0;
  for await (const chunk of chunks) count += chunk.length;
  return count;
}

/** The same items in chunks of exactly this size, but for the last. */
export async function* inChunksOf<T>(
  size: number,
  chunks: Chunks<T>,
): AsyncGenerator<T[], void> {
  let full: T[] = [];
  for await (const chunk of chunks) {
    for (let i = 0; i < chunk.length; i++) {
      if (full.push(chunk[i] as T) < size) continue;
      yield full;
      full = [];
    }
  }
  if (full.length > 0) yield full;
}

/** The items one by one. */
export async function* itemsOf<T>(chunks: Chunks<T>): AsyncGenerator<T, void> {
  for await (const chunk of chunks) for (const item of chunk) yield item;
}
