// The steps that work on whole partitions, or put them together in another way.
import { types } from "node:util";
import { checkFunction, givenTo, threw } from "../callback/failure.js";
import { type Feed, feedTo } from "../callback/feed.js";
import { SparkError } from "../errors/spark-error.js";
import { type Awaitable, chunked } from "./items.js";
import {
  type Chunks,
  countOf,
  gather,
  itemsOf,
  Lineage,
  type Run,
} from "./lineage.js";
import { share, sliced } from "./sources.js";

/**
 * The items of a partition, which can be read once. An `async function*` must read them with `for await`, and they
 * stream. For any other function they are first gathered in memory, so `for…of`, spread and `next` work too.
 */
export type PartitionItems<T> = IterableIterator<T> & AsyncIterable<T>;

function streamed<T>(items: AsyncGenerator<T, void>): PartitionItems<T> {
  const refuse = (): never => {
    throw new TypeError(
      "An `async function*` gets its partition as a stream. Read it with `for await`.",
    );
  };
  return {
    next: refuse,
    [Symbol.iterator]: refuse,
    [Symbol.asyncIterator]: () => items,
  };
}

function gathered<T>(items: readonly T[]): PartitionItems<T> {
  const iterator = items.values();
  return Object.assign(iterator, {
    async *[Symbol.asyncIterator]() {
      for (const item of iterator) yield item;
    },
  });
}

/** The step with the items that a function gives for each partition. `given` is the function as the user wrote it. */
export function mappedPartitions<T, U>(
  parent: Lineage<T>,
  method: string,
  f: (index: number, items: PartitionItems<T>) => Awaitable<Feed<U>>,
  given: unknown = f,
): Lineage<U> {
  checkFunction("f", given);
  const streams =
    types.isGeneratorFunction(given) && types.isAsyncFunction(given);
  const subject = givenTo(method);
  return parent.derive(method, async function* (chunks, _, index) {
    if (streams) {
      const call = (items: AsyncGenerator<T, void>) =>
        f(index, streamed(items));
      for await (const item of feedTo(subject, call, itemsOf(chunks)))
        yield [item];
      return;
    }
    const items = gathered(await gather(chunks));
    const output = await (async () => f(index, items))().catch((cause) => {
      throw threw(subject, cause);
    });
    yield* chunked<U>(subject, output);
  });
}

/** The partitions of each step in turn. */
export function united<T>(parents: readonly Lineage<T>[]): Lineage<T> {
  const total = parents.reduce((sum, parent) => sum + parent.partitions, 0);
  return new Lineage("union", parents, total, (index, run) => {
    let rest = index;
    for (const parent of parents) {
      if (rest < parent.partitions) return parent.read(rest, run);
      rest -= parent.partitions;
    }
    return [];
  });
}

/** Neighbouring partitions joined, so that there are at most this many. */
export function coalesced<T>(parent: Lineage<T>, most: number): Lineage<T> {
  const partitions = Math.min(most, parent.partitions);
  return new Lineage(
    "coalesce",
    [parent],
    partitions,
    async function* (index, run) {
      const [from, to] = share(parent.partitions, index, partitions);
      for (let i = from; i < to; i++) yield* parent.read(i, run);
    },
  );
}

/** The items of an array that is made once for each action, in even shares. */
export function dealt<T>(
  method: string,
  parent: Lineage<unknown>,
  partitions: number,
  make: (run: Run) => Promise<readonly T[]>,
): Lineage<T> {
  return new Lineage(
    method,
    [parent],
    partitions,
    async function* (index, run) {
      const items = await run.once(make);
      yield* sliced(items, ...share(items.length, index, partitions));
    },
  );
}

/** Each item with every item of the other. A partition of the other is held in memory. */
export function crossed<T, U>(
  left: Lineage<T>,
  right: Lineage<U>,
): Lineage<[T, U]> {
  const partitions = left.partitions * right.partitions;
  return new Lineage(
    "cartesian",
    [left, right],
    partitions,
    async function* (index, run) {
      const others = await gather(right.read(index % right.partitions, run));
      for await (const item of itemsOf(
        left.read(Math.floor(index / right.partitions), run),
      )) {
        for (const chunk of sliced(others))
          yield chunk.map((other): [T, U] => [item, other]);
      }
    },
  );
}

function unequal(what: string): SparkError {
  return new SparkError(
    "CANNOT_ZIP_RDDS",
    `\`zip\` needs two RDDs with the same ${what}. Otherwise number both with \`zipWithIndex\`, and join them.`,
  );
}

/** Each item with the one at the same place in the other. */
export function zipped<T, U>(
  left: Lineage<T>,
  right: Lineage<U>,
): Lineage<[T, U]> {
  if (left.partitions !== right.partitions)
    throw unequal(
      `count of partitions, and they have ${left.partitions} and ${right.partitions}`,
    );
  return new Lineage(
    "zip",
    [left, right],
    left.partitions,
    async function* (index, run) {
      const uneven = () =>
        unequal(
          `count of items in each partition, and they differ in partition ${index}`,
        );
      const others = right.read(index, run);
      let [other, at]: [readonly U[], number] = [[], 0];
      try {
        for await (const chunk of left.read(index, run)) {
          for (let from = 0; from < chunk.length; ) {
            if (at === other.length)
              [other, at] = [(await others.next()).value ?? [], 0];
            if (other.length === 0) throw uneven();
            const span = chunk.slice(from, from + other.length - at);
            from += span.length;
            yield span.map((item): [T, U] => [item, other[at++] as U]);
          }
        }
        if (at < other.length || !(await others.next()).done) throw uneven();
      } finally {
        await others.return();
      }
    },
  );
}

/** Numbers the items of a partition, and gives the number that would come next. */
export async function* numbered<T>(
  chunks: Chunks<T>,
  first: number,
  step: number,
): AsyncGenerator<[T, number][], number> {
  let next = first;
  for await (const chunk of chunks) {
    const start = next;
    next += chunk.length * step;
    yield chunk.map((item, i) => [item, start + i * step]);
  }
  return next;
}

/** Each item with its position. Earlier partitions are counted only if the action has not read them. */
export function indexed<T>(parent: Lineage<T>): Lineage<[T, number]> {
  const known = () => [0];
  return parent.derive("zipWithIndex", async function* (chunks, run, index) {
    const starts = run.once(known);
    for (let i = starts.length - 1; i < index; i++)
      starts[i + 1] =
        (starts[i] as number) + (await countOf(parent.read(i, run)));
    starts[index + 1] = yield* numbered(chunks, starts[index] as number, 1);
  });
}
