import { wrongType } from "../errors/arguments.js";
import { INSPECT } from "../internal.js";

/** The count, mean, spread and range of numbers, gathered in one pass by Welford's method. */
export class StatCounter {
  #count = 0;
  #mean = 0;
  /** The sum of squared distances from the mean. */
  #squares = 0;
  #min = Number.POSITIVE_INFINITY;
  #max = Number.NEGATIVE_INFINITY;

  constructor(values: Iterable<number> = []) {
    for (const value of values) this.merge(value);
  }

  /** Adds a number. */
  merge(value: number): this {
    if (typeof value !== "number") throw wrongType("value", "a number", value);
    const distance = value - this.#mean;
    this.#mean += distance / ++this.#count;
    this.#squares += distance * (value - this.#mean);
    this.#min = Math.min(this.#min, value);
    this.#max = Math.max(this.#max, value);
    return this;
  }

  /** Adds the numbers of another counter. */
  mergeStats(other: StatCounter): this {
    if (!(other instanceof StatCounter))
      throw wrongType("other", "a StatCounter", other);
    if (other.#count === 0) return this;
    const [count, distance] = [
      this.#count + other.#count,
      other.#mean - this.#mean,
    ];
    const part = other.#count / count;
    this.#squares += other.#squares + distance * this.#count * part * distance;
    this.#mean += distance * part;
    this.#count = count;
    this.#min = Math.min(this.#min, other.#min);
    this.#max = Math.max(this.#max, other.#max);
    return this;
  }

  /** A counter with the same numbers. */
  copy(): StatCounter {
    return new StatCounter().mergeStats(this);
  }

  /** How many numbers there are. */
  count(): number {
    return this.#count;
  }

  /** The mean, or 0 if there are no numbers. */
  mean(): number {
    return this.#mean;
  }

  /** The sum, as the count times the mean. */
  sum(): number {
    return this.#count * this.#mean;
  }

  /** The least number. */
  min(): number {
    return this.#min;
  }

  /** The greatest number. */
  max(): number {
    return this.#max;
  }

  /** The variance of the numbers as a whole population. */
  variance(): number {
    return this.#squares / this.#count;
  }

  /** The variance of a population that the numbers are a sample of. */
  sampleVariance(): number {
    return this.#count > 1 ? this.#squares / (this.#count - 1) : Number.NaN;
  }

  /** The square root of {@link variance}. */
  stdev(): number {
    return Math.sqrt(this.variance());
  }

  /** The square root of {@link sampleVariance}. */
  sampleStdev(): number {
    return Math.sqrt(this.sampleVariance());
  }

  /** The figures as an object. As in PySpark, the spread is the sample's unless `sample` is true. */
  asDict(
    sample = false,
  ): Record<
    "count" | "mean" | "sum" | "min" | "max" | "stdev" | "variance",
    number
  > {
    const variance = sample ? this.variance() : this.sampleVariance();
    const [count, mean, min, max] = [
      this.#count,
      this.#mean,
      this.#min,
      this.#max,
    ];
    return {
      count,
      mean,
      sum: this.sum(),
      min,
      max,
      stdev: Math.sqrt(variance),
      variance,
    };
  }

  /** The figures as `(count: 3, mean: 2, …)`. */
  toString(): string {
    return `(count: ${this.#count}, mean: ${this.#mean}, stdev: ${this.stdev()}, max: ${this.#max}, min: ${this.#min})`;
  }

  /** @internal */
  [INSPECT](): string {
    return this.toString();
  }
}
