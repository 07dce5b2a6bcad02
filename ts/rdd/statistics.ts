import { checkInteger, describe, wrongValue } from "../errors/arguments.js";
import { SparkError } from "../errors/spark-error.js";
import { empty, RDDActions } from "./actions.js";
import { StatCounter } from "./stat-counter.js";

/** Bounds and counts are returned as arrays, so their number is limited. */
const MAX_BUCKETS = 2 ** 24;

function checkItem(method: string, item: unknown): number {
  if (typeof item === "number") return item;
  throw new SparkError(
    "NOT_EXPECTED_TYPE",
    `\`${method}\` needs numbers, and met ${describe(item)}. Convert the items with \`map(Number)\`, or filter them.`,
  );
}

/** The last bucket whose lower bound is not above the value. */
function bucketOf(bounds: readonly number[], value: number): number {
  let [low, high] = [0, bounds.length - 2];
  while (low < high) {
    const middle = (low + high + 1) >>> 1;
    if ((bounds[middle] as number) <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The part of `RDD` for items that are numbers. */
export abstract class RDDStatistics<T> extends RDDActions<T> {
  /** The sum, or 0 if there are no items. */
  async sum(this: RDDStatistics<number>): Promise<number> {
    let sum = 0;
    await this.each((item) => {
      sum += checkItem("sum", item);
    });
    return sum;
  }

  /** The count, mean, spread and range, from one pass. */
  stats(this: RDDStatistics<number>): Promise<StatCounter> {
    return this.#counter("stats");
  }

  /** The mean. */
  async mean(this: RDDStatistics<number>): Promise<number> {
    return (await this.#counter("mean")).mean();
  }

  /** The variance of the items as a whole population. */
  async variance(this: RDDStatistics<number>): Promise<number> {
    return (await this.#counter("variance")).variance();
  }

  /** The square root of {@link variance}. */
  async stdev(this: RDDStatistics<number>): Promise<number> {
    return (await this.#counter("stdev")).stdev();
  }

  /** The variance of a population that the items are a sample of. */
  async sampleVariance(this: RDDStatistics<number>): Promise<number> {
    return (await this.#counter("sampleVariance")).sampleVariance();
  }

  /** The square root of {@link sampleVariance}. */
  async sampleStdev(this: RDDStatistics<number>): Promise<number> {
    return (await this.#counter("sampleStdev")).sampleStdev();
  }

  /**
   * The bounds of buckets, and the count in each. Give the bounds, or how many even buckets should span the items.
   * A bucket includes its lower bound, and the last its upper one too. Nulls and NaN are left out.
   */
  async histogram(
    this: RDDStatistics<number>,
    buckets: number | readonly number[],
  ): Promise<[bounds: number[], counts: number[]]> {
    const even = !Array.isArray(buckets);
    const bounds = even
      ? await this.#evenBounds(checkInteger("buckets", buckets, 1, MAX_BUCKETS))
      : [...buckets];
    const rises = (bound: number, i: number) =>
      typeof bound === "number" &&
      (i === 0 || bound > (bounds[i - 1] as number));
    if (!even && (bounds.length < 2 || !bounds.every(rises)))
      throw wrongValue("buckets", "two or more rising numbers", buckets);
    const counts = bounds.slice(1).fill(0);
    await this.#eachPresent((value) => {
      if (value < (bounds[0] as number) || value > (bounds.at(-1) as number))
        return;
      const bucket = bucketOf(bounds, value);
      counts[bucket] = (counts[bucket] as number) + 1;
    });
    return [bounds, counts];
  }

  async #counter(method: string): Promise<StatCounter> {
    const counter = new StatCounter();
    await this.each((item) => counter.merge(checkItem(method, item)));
    return counter;
  }

  #eachPresent(see: (value: number) => void): Promise<void> {
    return this.each((item) => {
      const value = checkItem("histogram", item ?? Number.NaN);
      if (!Number.isNaN(value)) see(value);
    });
  }

  async #evenBounds(buckets: number): Promise<number[]> {
    const counter = new StatCounter();
    await this.#eachPresent((value) => counter.merge(value));
    if (counter.count() === 0) throw empty("histogram");
    const [min, max] = [counter.min(), counter.max()];
    if (min === max || buckets === 1) return [min, max];
    const width = (max - min) / buckets;
    if (!Number.isFinite(width))
      throw wrongValue(
        "buckets",
        "an array of bounds when an item is infinite",
        buckets,
      );
    return [...Array.from({ length: buckets }, (_, i) => min + i * width), max];
  }
}
