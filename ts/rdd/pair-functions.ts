import { checkFunction } from "../callback/failure.js";
import type { Feed } from "../callback/feed.js";
import { CHUNK, immediate } from "../callback/pace.js";
import {
  checkBoolean,
  checkEntries,
  describe,
  isPlainObject,
  wrongType,
} from "../errors/arguments.js";
import { SparkError } from "../errors/spark-error.js";
import { DERIVE, LINEAGE } from "../internal.js";
import {
  type Awaitable,
  calling,
  flattening,
  type Hint,
  pairs,
} from "./items.js";
import { identity } from "./keys.js";
import { gather, type Lineage } from "./lineage.js";
import type { RDD } from "./rdd.js";
import { checkFraction, type Seed, sampled } from "./sampling.js";
import {
  type Combiner,
  cogrouped,
  combined,
  type Partitioning,
  shuffled,
} from "./shuffle.js";
import { sortedEach, sortedWhole } from "./sorting.js";
import { RDDStatistics } from "./statistics.js";
import { copyOf } from "./zero.js";

/** An item that has a key and a value. */
export type Pair<K, V> = readonly [K, V];

/** The key of an item that is a pair. */
export type KeyOf<T> =
  T extends Pair<infer K, unknown>
    ? K
    : T extends readonly (infer Item)[]
      ? Item
      : unknown;

/** The value of an item that is a pair. */
export type ValueOf<T> =
  T extends Pair<unknown, infer V>
    ? V
    : T extends readonly (infer Item)[]
      ? Item
      : unknown;

/** The lineage of an argument that must be an RDD. */
export function lineageOf<T>(name: string, value: RDD<T>): Lineage<T> {
  if (value instanceof RDDPairFunctions) return value[LINEAGE];
  throw wrongType(name, "an RDD", value);
}

function* product<K, V, W>(
  key: K,
  left: readonly V[],
  right: readonly W[],
): Generator<[K, [V, W]]> {
  for (const v of left) for (const w of right) yield [key, [v, w]];
}

/** The part of `RDD` for items of the form `[key, value]`. Keys compare by value, so an array or a Row can be one. */
export abstract class RDDPairFunctions<T> extends RDDStatistics<T> {
  /** @internal */
  abstract [DERIVE]<U>(lineage: Lineage<U>): RDD<U>;

  /** The key of each pair. */
  keys(): RDD<KeyOf<T>> {
    return this[DERIVE](
      calling(
        this.#pairs("keys"),
        "keys",
        ([key]) => key,
        (_, keys) => keys,
      ),
    );
  }

  /** The value of each pair. */
  values(): RDD<ValueOf<T>> {
    return this[DERIVE](
      calling(
        this.#pairs("values"),
        "values",
        ([, value]) => value,
        (_, values) => values,
      ),
    );
  }

  /** Replaces each value, and keeps its key. */
  mapValues<U extends Hint>(
    f: (value: ValueOf<T>) => Awaitable<U>,
  ): RDD<[KeyOf<T>, U]> {
    checkFunction("f", f);
    return this[DERIVE](
      calling(
        this.#pairs("mapValues"),
        "mapValues",
        (pair) => f(pair[1]),
        (items, values) =>
          items.map(([key], i): [KeyOf<T>, U] => [key, values[i] as U]),
      ),
    );
  }

  /** Replaces each value with any number of them, and keeps its key for each. */
  flatMapValues<U>(
    f: (value: ValueOf<T>) => Awaitable<Feed<U>>,
  ): RDD<[KeyOf<T>, U]> {
    checkFunction("f", f);
    return this[DERIVE](
      flattening(
        this.#pairs("flatMapValues"),
        "flatMapValues",
        (pair) => f(pair[1]),
        (value, [key]): [KeyOf<T>, U] => [key, value],
      ),
    );
  }

  /** Combines the values of each key with an associative function. It holds one value for each key. */
  reduceByKey(
    func: (a: ValueOf<T>, b: ValueOf<T>) => ValueOf<T>,
    ...partitioning: Partitioning<KeyOf<T>>
  ): RDD<[KeyOf<T>, ValueOf<T>]> {
    const merge = immediate("reduceByKey", func);
    return this.#combine(
      "reduceByKey",
      { create: (value) => value, merge, join: merge },
      partitioning,
    );
  }

  /** As {@link reduceByKey}, from a copy of the zero value in each partition. */
  foldByKey(
    zeroValue: ValueOf<T>,
    func: (a: ValueOf<T>, b: ValueOf<T>) => ValueOf<T>,
    ...partitioning: Partitioning<KeyOf<T>>
  ): RDD<[KeyOf<T>, ValueOf<T>]> {
    return this.#fold("foldByKey", zeroValue, func, func, partitioning);
  }

  /** As {@link foldByKey}, to a result of another type. `seqFunc` adds a value, and `combFunc` joins two results. */
  aggregateByKey<U>(
    zeroValue: U,
    seqFunc: (result: U, value: ValueOf<T>) => U,
    combFunc: (a: U, b: U) => U,
    ...partitioning: Partitioning<KeyOf<T>>
  ): RDD<[KeyOf<T>, U]> {
    return this.#fold(
      "aggregateByKey",
      zeroValue,
      seqFunc,
      combFunc,
      partitioning,
    );
  }

  /** As {@link aggregateByKey}, where a function makes the result for a key's first value. */
  combineByKey<U>(
    createCombiner: (value: ValueOf<T>) => U,
    mergeValue: (result: U, value: ValueOf<T>) => U,
    mergeCombiners: (a: U, b: U) => U,
    ...partitioning: Partitioning<KeyOf<T>>
  ): RDD<[KeyOf<T>, U]> {
    const method = "combineByKey";
    const combiner = {
      create: immediate(method, createCombiner),
      merge: immediate(method, mergeValue),
      join: immediate(method, mergeCombiners),
    };
    return this.#combine(method, combiner, partitioning);
  }

  /** The values of each key, as an array. It holds them all, so prefer {@link reduceByKey} for totals. */
  groupByKey(
    ...partitioning: Partitioning<KeyOf<T>>
  ): RDD<[KeyOf<T>, ValueOf<T>[]]> {
    const groups = cogrouped<KeyOf<T>, [ValueOf<T>[]]>(
      [this[LINEAGE]],
      "groupByKey",
      partitioning,
    );
    return this[DERIVE](groups).map(([key, [values]]) => [key, values]);
  }

  /** For each key in either RDD, its values in this one and its values in the other. */
  cogroup<U>(
    other: RDD<U>,
    numPartitions?: number,
  ): RDD<[KeyOf<T>, [ValueOf<T>[], ValueOf<U>[]]]> {
    return this.#cogroup("cogroup", other, numPartitions);
  }

  /** As {@link cogroup}, with any number of others. */
  groupWith<Others extends unknown[]>(
    ...others: { [I in keyof Others]: RDD<Others[I]> }
  ): RDD<
    [KeyOf<T>, [ValueOf<T>[], ...{ [I in keyof Others]: ValueOf<Others[I]>[] }]]
  > {
    const parents = [
      this[LINEAGE],
      ...others.map((other) => lineageOf("other", other)),
    ];
    return this[DERIVE](cogrouped<KeyOf<T>, never>(parents, "groupWith", []));
  }

  /** `[key, [value, otherValue]]` for every two pairs with the same key. */
  join<U>(
    other: RDD<U>,
    numPartitions?: number,
  ): RDD<[KeyOf<T>, [ValueOf<T>, ValueOf<U>]]> {
    return this.#join("join", other, numPartitions, [], []);
  }

  /** As {@link join}, with null for the other's value where it lacks the key. */
  leftOuterJoin<U>(
    other: RDD<U>,
    numPartitions?: number,
  ): RDD<[KeyOf<T>, [ValueOf<T>, ValueOf<U> | null]]> {
    return this.#join("leftOuterJoin", other, numPartitions, [], [null]);
  }

  /** As {@link join}, with null for this one's value where it lacks the key. */
  rightOuterJoin<U>(
    other: RDD<U>,
    numPartitions?: number,
  ): RDD<[KeyOf<T>, [ValueOf<T> | null, ValueOf<U>]]> {
    return this.#join("rightOuterJoin", other, numPartitions, [null], []);
  }

  /** As {@link join}, with null for the value of whichever lacks the key. */
  fullOuterJoin<U>(
    other: RDD<U>,
    numPartitions?: number,
  ): RDD<[KeyOf<T>, [ValueOf<T> | null, ValueOf<U> | null]]> {
    return this.#join("fullOuterJoin", other, numPartitions, [null], [null]);
  }

  /** The pairs whose key is not in the other. */
  subtractByKey<U>(
    other: RDD<U>,
    numPartitions?: number,
  ): RDD<[KeyOf<T>, ValueOf<T>]> {
    return this.#cogroup("subtractByKey", other, numPartitions).flatMapValues(
      ([own, others]) => (others.length > 0 ? [] : own),
    );
  }

  /** Moves the pairs so that those with the same key share a partition. */
  partitionBy(
    ...partitioning: Partitioning<KeyOf<T>>
  ): RDD<[KeyOf<T>, ValueOf<T>]> {
    const input = this.#pairs("partitionBy");
    return this[DERIVE](
      shuffled("partitionBy", [this[LINEAGE]], partitioning, (run) =>
        gather(input.readAll(run)),
      ),
    );
  }

  /** Sorts the pairs by their keys, or by what a function makes of those. */
  sortByKey(
    ascending = true,
    numPartitions?: number,
    keyfunc: (key: KeyOf<T>) => unknown = (key) => key,
  ): RDD<[KeyOf<T>, ValueOf<T>]> {
    checkFunction("keyfunc", keyfunc);
    const input = this.#pairs("sortByKey");
    return this[DERIVE](
      sortedWhole(
        input,
        "sortByKey",
        ([key]) => keyfunc(key),
        ascending,
        numPartitions,
      ),
    );
  }

  /** As {@link partitionBy}, and then sorts each partition by key. */
  repartitionAndSortWithinPartitions(
    numPartitions?: number,
    partitionFunc?: (key: KeyOf<T>) => number,
    ascending = true,
    keyfunc: (key: KeyOf<T>) => unknown = (key) => key,
  ): RDD<[KeyOf<T>, ValueOf<T>]> {
    checkFunction("keyfunc", keyfunc);
    const input = this.partitionBy(numPartitions, partitionFunc)[LINEAGE];
    const method = "repartitionAndSortWithinPartitions";
    return this[DERIVE](
      sortedEach(
        input,
        method,
        ([key]) => keyfunc(key),
        checkBoolean("ascending", ascending),
      ),
    );
  }

  /** Samples each key at a rate of its own. Every key must have one. */
  sampleByKey(
    withReplacement: boolean,
    fractions: ReadonlyMap<KeyOf<T>, number> | Readonly<Record<string, number>>,
    seed?: Seed,
  ): RDD<[KeyOf<T>, ValueOf<T>]> {
    const rates = new Map(
      checkEntries("fractions", fractions).map(([key, rate]) => [
        identity(key),
        checkFraction("fractions", rate),
      ]),
    );
    // An object's keys are text, whatever they were written as.
    const lookedUp = isPlainObject(fractions) ? String : identity;
    const rateOf = ([key]: Pair<unknown, unknown>) => {
      const rate = rates.get(lookedUp(key));
      if (rate !== undefined) return rate;
      throw new SparkError(
        "KEY_NOT_EXISTS",
        `\`fractions\` has no rate for the key ${describe(key)}. Give it one, or 0.`,
      );
    };
    return this[DERIVE](
      sampled(this.#pairs("sampleByKey"), withReplacement, rateOf, seed),
    );
  }

  /** The values of one key. */
  async lookup(key: KeyOf<T>): Promise<ValueOf<T>[]> {
    const [wanted, found] = [identity(key), [] as ValueOf<T>[]];
    await this[DERIVE](this.#pairs("lookup")).each(([given, value]) => {
      const same = identity(given);
      if (same === wanted || Object.is(same, wanted)) found.push(value);
    });
    return found;
  }

  /** How many pairs each key has. */
  async countByKey(): Promise<Map<KeyOf<T>, number>> {
    return await this[DERIVE](this.#pairs("countByKey")).keys().countByValue();
  }

  /** The pairs as a Map. Of several values for a key, the last is kept. */
  async collectAsMap(): Promise<Map<KeyOf<T>, ValueOf<T>>> {
    const last = (_: ValueOf<T>, value: ValueOf<T>) => value;
    const combiner = {
      create: (value: ValueOf<T>) => value,
      merge: last,
      join: last,
    };
    return new Map(
      await this.#combine("collectAsMap", combiner, [1]).collect(),
    );
  }

  /** As {@link reduceByKey}, with the result as a Map. */
  async reduceByKeyLocally(
    func: (a: ValueOf<T>, b: ValueOf<T>) => ValueOf<T>,
  ): Promise<Map<KeyOf<T>, ValueOf<T>>> {
    return new Map(await this.reduceByKey(func, 1).collect());
  }

  #pairs(method: string): Lineage<[KeyOf<T>, ValueOf<T>]> {
    return pairs(this[LINEAGE], method);
  }

  #combine<U>(
    method: string,
    combiner: Combiner<ValueOf<T>, U>,
    partitioning: Partitioning<KeyOf<T>>,
  ): RDD<[KeyOf<T>, U]> {
    return this[DERIVE](
      combined(this[LINEAGE], method, combiner, partitioning),
    );
  }

  #fold<U>(
    method: string,
    zero: U,
    add: (result: U, value: ValueOf<T>) => U,
    join: (a: U, b: U) => U,
    partitioning: Partitioning<KeyOf<T>>,
  ): RDD<[KeyOf<T>, U]> {
    const merge = immediate(method, add);
    const create = (value: ValueOf<T>) => merge(copyOf(zero), value);
    return this.#combine(
      method,
      { create, merge, join: immediate(method, join) },
      partitioning,
    );
  }

  #cogroup<U>(
    method: string,
    other: RDD<U>,
    numPartitions: number | undefined,
  ): RDD<[KeyOf<T>, [ValueOf<T>[], ValueOf<U>[]]]> {
    return this[DERIVE](
      cogrouped<KeyOf<T>, [ValueOf<T>[], ValueOf<U>[]]>(
        [this[LINEAGE], lineageOf("other", other)],
        method,
        [numPartitions],
      ),
    );
  }

  /** The last arguments stand in for a side that lacks the key. */
  #join<U, Left, Right>(
    method: string,
    other: RDD<U>,
    numPartitions: number | undefined,
    noLeft: Left[],
    noRight: Right[],
  ): RDD<[KeyOf<T>, [ValueOf<T> | Left, ValueOf<U> | Right]]> {
    return this.#cogroup(method, other, numPartitions).flatMap(
      ([key, [own, others]]) => {
        const [left, right] = [
          own.length > 0 ? own : noLeft,
          others.length > 0 ? others : noRight,
        ];
        const joined = product<KeyOf<T>, ValueOf<T> | Left, ValueOf<U> | Right>(
          key,
          left,
          right,
        );
        // An array is cheaper to read than a generator, but one key can have more matches than memory holds.
        return left.length * right.length <= CHUNK ? [...joined] : joined;
      },
    );
  }
}
