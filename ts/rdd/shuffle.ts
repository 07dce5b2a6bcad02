// The steps that bring equal keys together. Each reads all its input once for an action, and holds its output in memory.
import { immediate } from "../callback/pace.js";
import { checkInteger, describe } from "../errors/arguments.js";
import { SparkError } from "../errors/spark-error.js";
import { pairs } from "./items.js";
import { hash, KeyTable } from "./keys.js";
import { Lineage, type Run, visit } from "./lineage.js";
import { sliced } from "./sources.js";

/** More partitions would only cost memory, as one thread computes them all. */
const MAX_PARTITIONS = 2 ** 20;

/** The last arguments of a shuffle: how many partitions it gives, and the whole number that picks a key's. */
export type Partitioning<K> = [
  numPartitions?: number | undefined,
  partitionFunc?: (key: K) => number,
];

/** How the values of a key become one. */
export interface Combiner<V, C> {
  readonly create: (value: V) => C;
  readonly merge: (combined: C, value: V) => C;
  /** Joins what two partitions made. */
  readonly join: (first: C, second: C) => C;
}

/** Checks a count of partitions. */
export function checkPartitions(name: string, value: unknown): number {
  return checkInteger(name, value, 1, MAX_PARTITIONS);
}

/** The step that deals pairs to partitions by their keys. */
export function shuffled<K, V>(
  method: string,
  parents: readonly Lineage<unknown>[],
  [numPartitions, partitionFunc]: Partitioning<K>,
  make: (run: Run) => Promise<readonly (readonly [K, V])[]>,
): Lineage<[K, V]> {
  const inherited = Math.max(1, ...parents.map((parent) => parent.partitions));
  const count = checkPartitions("numPartitions", numPartitions ?? inherited);
  const pick =
    partitionFunc === undefined ? hash : immediate(method, partitionFunc);
  const deal = async (run: Run) => {
    const entries = (await make(run)) as [K, V][];
    if (count === 1) return [entries];
    const buckets = Array.from({ length: count }, () => [] as [K, V][]);
    await visit([entries], run, (entry) => {
      const picked = pick(entry[0]);
      if (!Number.isInteger(picked)) {
        throw new SparkError(
          "UDF_RETURN_TYPE",
          `The \`partitionFunc\` of \`${method}\` must return a whole number, and returned ${describe(picked)}.`,
        );
      }
      buckets[((picked % count) + count) % count]?.push(entry);
    });
    return buckets;
  };
  return new Lineage(method, parents, count, async function* (index, run) {
    yield* sliced((await run.once(deal))[index] ?? []);
  });
}

/** One value for each key. As in Spark, each partition is combined alone, and then the partitions are joined. */
export function combined<K, V, C>(
  parent: Lineage<unknown>,
  method: string,
  { create, merge, join }: Combiner<V, C>,
  partitioning: Partitioning<K>,
): Lineage<[K, C]> {
  const input = pairs<K, V>(parent, method);
  return shuffled(method, [parent], partitioning, async (run) => {
    const all = new KeyTable<K, C>();
    for (let index = 0; index < input.partitions; index++) {
      const own = index === 0 ? all : new KeyTable<K, C>();
      await visit(input.read(index, run), run, (pair) =>
        own.update(pair[0], pair[1], create, merge),
      );
      if (own === all) continue;
      await visit([own.entries()], run, ([key, value]) =>
        all.update(key, value, (first) => first, join),
      );
    }
    return all.entries();
  });
}

/** For each key, a list of values from each of the steps. */
export function cogrouped<K, Lists extends unknown[][]>(
  parents: readonly Lineage<unknown>[],
  method: string,
  partitioning: Partitioning<K>,
): Lineage<[K, Lists]> {
  return shuffled(method, parents, partitioning, async (run) => {
    const table = new KeyTable<K, Lists>();
    for (const [side, parent] of parents.entries()) {
      const add = (lists: Lists, value: unknown) => {
        lists[side]?.push(value);
        return lists;
      };
      const create = (value: unknown) =>
        add(parents.map(() => []) as unknown[][] as Lists, value);
      await visit(pairs<K, unknown>(parent, method).readAll(run), run, (pair) =>
        table.update(pair[0], pair[1], create, add),
      );
    }
    return table.entries();
  });
}
