// Python's random numbers, so that a seeded sample of an RDD holds the items that PySpark's does.

const [SIZE, OFFSET] = [624, 397];

/** The Mersenne Twister MT19937, seeded as `random.Random(seed)` is. */
export class Twister {
  readonly #state = new Uint32Array(SIZE);
  #index = 0;

  constructor(seed: bigint) {
    const size = seed < 0n ? -seed : seed;
    const key = (size >> 32n ? [size & 0xffffffffn, size >> 32n] : [size]).map(
      Number,
    );
    const state = this.#state;
    const folded = (i: number) =>
      (state[i] as number) ^ ((state[i] as number) >>> 30);
    state[0] = 19650218;
    for (let i = 1; i < SIZE; i++)
      state[i] = Math.imul(1812433253, folded(i - 1)) + i;
    let i = 1;
    const stir = (factor: number, term: number) => {
      state[i] =
        ((state[i] as number) ^ Math.imul(folded(i - 1), factor)) + term;
      if (++i < SIZE) return;
      state[0] = state[SIZE - 1] as number;
      i = 1;
    };
    for (let k = 0; k < SIZE; k++)
      stir(1664525, (key[k % key.length] as number) + (k % key.length));
    for (let k = 1; k < SIZE; k++) stir(1566083941, -i);
    state[0] = 0x80000000;
  }

  /** The generator that PySpark gives a partition. It throws away ten draws of `randint(0, 1)`. */
  static forPartition(seed: bigint, index: number): Twister {
    const twister = new Twister(seed ^ BigInt(index));
    for (let drawn = 0; drawn < 10; ) if (twister.#word() >>> 30 < 2) drawn++;
    return twister;
  }

  /** A number from 0 up to but not including 1. */
  uniform(): number {
    return ((this.#word() >>> 5) * 2 ** 26 + (this.#word() >>> 6)) / 2 ** 53;
  }

  /** A count with this mean: by a product of draws, or by a sum of waiting times where that would underflow. */
  poisson(mean: number): number {
    let count = 0;
    if (mean < 20) {
      const floor = Math.exp(-mean);
      for (
        let product = this.uniform();
        product > floor;
        product *= this.uniform()
      )
        count++;
    } else {
      const wait = () => -Math.log(1 - this.uniform()) / mean;
      for (let time = wait(); time < 1; time += wait()) count++;
    }
    return count;
  }

  #word(): number {
    const [state, i] = [this.#state, this.#index];
    this.#index = (i + 1) % SIZE;
    const joined =
      ((state[i] as number) & 0x80000000) |
      ((state[this.#index] as number) & 0x7fffffff);
    let word =
      (state[(i + OFFSET) % SIZE] as number) ^
      (joined >>> 1) ^
      (joined & 1 ? 0x9908b0df : 0);
    state[i] = word;
    word ^= word >>> 11;
    word ^= (word << 7) & 0x9d2c5680;
    word ^= (word << 15) & 0xefc60000;
    return (word ^ (word >>> 18)) >>> 0;
  }
}
