// The steps that sort. Each item's key is computed once.
import { checkBoolean } from "../errors/arguments.js";
import { calling } from "./items.js";
import { type Chunks, gather, type Lineage, type Run } from "./lineage.js";
import { byKey, type Keyed, sorted } from "./order.js";
import { dealt } from "./partitions.js";
import { checkPartitions } from "./shuffle.js";
import { sliced } from "./sources.js";

/** Each item after the key that a function gives it. */
export function keyed<T, K>(
  parent: Lineage<T>,
  method: string,
  f: (item: T) => K | PromiseLike<K>,
): Lineage<[K, T]> {
  return calling(parent, method, f, (items, keys) =>
    items.map((item, i): [K, T] => [keys[i] as K, item]),
  );
}

async function inOrder<T>(
  chunks: Chunks<Keyed<T>>,
  ascending: boolean,
  { signal }: Run,
): Promise<T[]> {
  return (await sorted(await gather(chunks), byKey<T>(ascending), signal)).map(
    ([, item]) => item,
  );
}

/** All the items in order, in even shares. */
export function sortedWhole<T>(
  parent: Lineage<T>,
  method: string,
  keyOf: (item: T) => unknown,
  ascending: boolean,
  numPartitions = Math.max(1, parent.partitions),
): Lineage<T> {
  checkBoolean("ascending", ascending);
  const input = keyed(parent, method, keyOf);
  return dealt(
    method,
    parent,
    checkPartitions("numPartitions", numPartitions),
    (run) => inOrder(input.readAll(run), ascending, run),
  );
}

/** Each partition in order. */
export function sortedEach<T>(
  parent: Lineage<T>,
  method: string,
  keyOf: (item: T) => unknown,
  ascending: boolean,
): Lineage<T> {
  return keyed(parent, method, keyOf).derive(
    method,
    async function* (chunks, run) {
      yield* sliced(await inOrder(chunks, ascending, run));
    },
  );
}
