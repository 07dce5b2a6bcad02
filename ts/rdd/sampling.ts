// Seeded choices among an RDD's items.
import { CHUNK } from "../callback/pace.js";
import {
  checkBoolean,
  checkNumber,
  MAX_INT,
  wrongType,
  wrongValue,
} from "../errors/arguments.js";
import { seedOrRandom } from "../values/seed.js";
import type { Chunks, Lineage } from "./lineage.js";
import { Twister } from "./twister.js";

/** The seed of a random choice. Without one, it is drawn when the step is made. */
export type Seed = number | bigint;

/** Drawing a count takes time in proportion to its mean. */
const MAX_FRACTION = 1e6;

function drawing<T>(
  parent: Lineage<T>,
  method: string,
  seed: bigint,
  copies: (random: Twister, item: T) => number,
): Lineage<T> {
  return parent.derive(method, async function* (chunks, _, index) {
    const random = Twister.forPartition(seed, index);
    for await (const chunk of chunks) {
      let kept: T[] = [];
      for (const item of chunk) {
        for (let count = copies(random, item); count > 0; count--)
          kept.push(item);
        if (kept.length < CHUNK) continue;
        yield kept;
        kept = [];
      }
      yield kept;
    }
  });
}

/** Checks the chance that an item is kept, or how often it is on average. */
export function checkFraction(name: string, value: unknown): number {
  return checkNumber(name, value, 0, MAX_FRACTION);
}

/** Keeps each item with its chance, or with replacement, that many times on average. */
export function sampled<T>(
  parent: Lineage<T>,
  withReplacement: boolean,
  fractionOf: (item: T) => number,
  seed: Seed | undefined,
): Lineage<T> {
  checkBoolean("withReplacement", withReplacement);
  return drawing(parent, "sample", seedOrRandom(seed), (random, item) =>
    withReplacement
      ? random.poisson(fractionOf(item))
      : Number(random.uniform() < fractionOf(item)),
  );
}

/** Deals each item to exactly one of several steps. */
export function splitAtRandom<T>(
  parent: Lineage<T>,
  weights: readonly number[],
  seed: Seed | undefined,
): Lineage<T>[] {
  if (!Array.isArray(weights))
    throw wrongType("weights", "an array of numbers", weights);
  const total = weights.reduce(
    (sum, weight) => sum + checkNumber("weights", weight, 0, MAX_INT),
    0,
  );
  if (total === 0) throw wrongValue("weights", "above 0 in sum", weights);
  const fixed = seedOrRandom(seed);
  let bound = 0;
  return weights.map((weight, i) => {
    const from = bound;
    bound += weight / total;
    const to = i === weights.length - 1 ? 1 : bound;
    return drawing(parent, "randomSplit", fixed, (random) => {
      const draw = random.uniform();
      return Number(from <= draw && draw < to);
    });
  });
}

/** Up to this many different items, in random order, from one pass that holds no others. */
export async function reservoir<T>(
  chunks: Chunks<T>,
  size: number,
  random: Twister,
): Promise<T[]> {
  const kept: T[] = [];
  let seen = 0;
  for await (const chunk of chunks) {
    for (const item of chunk) {
      const place = Math.floor(random.uniform() * ++seen);
      if (seen <= size) kept.push(kept[place] as T);
      if (place < size) kept[place] = item;
    }
  }
  return kept;
}

/** This many independent choices among a known count of items. */
export async function withRepeats<T>(
  chunks: Chunks<T>,
  count: number,
  size: number,
  random: Twister,
): Promise<T[]> {
  const draws = Array.from({ length: size }, (_, place) => ({
    place,
    at: Math.floor(random.uniform() * count),
  }));
  draws.sort((a, b) => b.at - a.at);
  const kept = new Array<T>(size);
  let start = 0;
  for await (const chunk of chunks) {
    for (
      let draw = draws.at(-1);
      draw && draw.at < start + chunk.length;
      draw = draws.at(-1)
    ) {
      kept[draw.place] = chunk[draw.at - start] as T;
      draws.pop();
    }
    start += chunk.length;
  }
  return kept;
}
