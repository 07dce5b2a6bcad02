// The steps that call a function for each item. An async one is awaited before the next call.
import { checkFunction, givenTo, threw } from "../callback/failure.js";
import {
  type Feed,
  feedTo,
  isAsyncIterable,
  isIterable,
  notIterable,
} from "../callback/feed.js";
import { CHUNK, callEach, Pace } from "../callback/pace.js";
import { describe } from "../errors/arguments.js";
import { SparkError } from "../errors/spark-error.js";
import { Row } from "../values/row.js";
import type { Chunks, Lineage, Run } from "./lineage.js";

/** A value, or a promise of one. */
export type Awaitable<T> = T | PromiseLike<T>;

/** Any value. Naming a tuple makes TypeScript read `[word, 1]` as `[string, number]`, and not as an array of either. */
export type Hint =
  readonly [unknown, unknown] | NonNullable<unknown> | null | undefined;

/** Spans of the items, each with the function's results for it. */
async function* results<T, R>(
  method: string,
  f: (item: T) => Awaitable<R>,
  chunks: Chunks<T>,
  { signal }: Run,
): AsyncGenerator<[items: readonly T[], results: R[]]> {
  const pace = new Pace();
  for await (const chunk of chunks) {
    const calls = {
      call: (i: number) => f(chunk[i] as T),
      subject: (i: number) =>
        `${givenTo(method)}, called with ${describe(chunk[i])},`,
      width: 1,
      signal,
    };
    for (let from = 0; from < chunk.length; ) {
      const to = pace.end(from, chunk.length);
      const span = await pace.time(to - from, () => callEach(calls, from, to));
      yield [
        to - from === chunk.length ? chunk : chunk.slice(from, to),
        span as R[],
      ];
      from = to;
    }
  }
}

/** The step whose chunks are made from each span of items and the function's results for it. */
export function calling<T, R, U>(
  parent: Lineage<T>,
  method: string,
  f: (item: T) => Awaitable<R>,
  make: (items: readonly T[], results: R[]) => readonly U[],
): Lineage<U> {
  checkFunction("f", f);
  return parent.derive(method, async function* (chunks, run) {
    for await (const span of results(method, f, chunks, run))
      yield make(...span);
  });
}

/** The items of an iterable of the user's, in chunks. It may be endless, and is read only as far as it is wanted. */
export async function* chunked<T>(
  subject: string,
  feed: unknown,
): AsyncGenerator<T[], void> {
  if (isAsyncIterable(feed)) {
    // Holding an item back for a chunk could hold it for ever.
    for await (const item of feedTo(subject, () => feed as AsyncIterable<T>))
      yield [item];
    return;
  }
  if (!isIterable(feed)) throw notIterable(subject, feed);
  const [pace, iterator] = [new Pace(), feed[Symbol.iterator]() as Iterator<T>];
  let done = false;
  const pull = (size: number) => {
    const chunk: T[] = [];
    while (!done && chunk.length < size) {
      const next = iterator.next();
      if (next.done) done = true;
      else chunk.push(next.value);
    }
    return chunk;
  };
  try {
    while (!done) {
      const size = pace.end(0, CHUNK);
      yield pace.time(size, () => pull(size));
    }
  } catch (cause) {
    throw threw(subject, cause);
  } finally {
    if (!done) iterator.return?.();
  }
}

/** The step with every item of each result. `wrap` makes the new item from the old one and one of those. */
export function flattening<T, R, U>(
  parent: Lineage<T>,
  method: string,
  f: (item: T) => Awaitable<Feed<R>>,
  wrap: (part: R, item: T) => U,
): Lineage<U> {
  checkFunction("f", f);
  return parent.derive(method, async function* (chunks, run) {
    for await (const [items, feeds] of results(method, f, chunks, run)) {
      let chunk: U[] = [];
      for (let i = 0; i < feeds.length; i++) {
        const [item, feed] = [items[i] as T, feeds[i]];
        const short = Array.isArray(feed) && feed.length <= CHUNK;
        if (short)
          for (let k = 0; k < feed.length; k++) chunk.push(wrap(feed[k], item));
        if (short && chunk.length < CHUNK) continue;
        yield chunk;
        chunk = [];
        if (short) continue;
        for await (const parts of chunked<R>(givenTo(method), feed))
          yield parts.map((part) => wrap(part, item));
      }
      yield chunk;
    }
  });
}

/** The same items, which must be pairs. */
export function pairs<K, V>(
  parent: Lineage<unknown>,
  method: string,
): Lineage<[K, V]> {
  return parent.derive("pairs", async function* (chunks) {
    for await (const chunk of chunks) {
      if (chunk.every((item) => Array.isArray(item) && item.length === 2))
        yield chunk as [K, V][];
      else yield chunk.map((item) => asPair<K, V>(method, item));
    }
  });
}

/** A Row of two columns is a pair too, as it is in PySpark. */
function asPair<K, V>(method: string, item: unknown): [K, V] {
  const values = item instanceof Row ? [...item] : item;
  if (Array.isArray(values) && values.length === 2) return values as [K, V];
  throw new SparkError(
    "NOT_A_PAIR",
    `\`${method}\` needs items of the form \`[key, value]\`, and met ${describe(item)}. Make them with \`map\` or \`keyBy\`.`,
  );
}
