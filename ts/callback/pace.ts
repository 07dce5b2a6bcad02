// Calling the user's functions many times without starving the event loop.
import { setImmediate } from "node:timers/promises";
import { SparkError } from "../errors/spark-error.js";
import { checkFunction, givenTo, threw } from "./failure.js";

/** Milliseconds of work between turns of the event loop. */
const TURN = 10;

/** The most items that are handled without a look at the clock. */
export const CHUNK = 4096;

let lastTurn = 0;

/** Gives the event loop a turn if one is due, and throws if the work is no longer wanted. */
export async function breathe(signal: AbortSignal): Promise<void> {
  if (performance.now() - lastTurn > TURN) {
    await setImmediate();
    lastTurn = performance.now();
  }
  signal.throwIfAborted();
}

/** Cuts a loop into spans of a few milliseconds. It starts with one item, as nothing tells what an item costs. */
export class Pace {
  #stride = 1;

  /** Where the span that starts here ends. */
  end(from: number, length: number): number {
    return Math.min(length, from + this.#stride);
  }

  /** Does the work for a span of this many items, and learns from how long it keeps the thread. */
  time<T>(items: number, work: () => T): T {
    const start = performance.now();
    const result = work();
    const spent = performance.now() - start;
    if (spent > TURN / 2) this.#stride = Math.ceil(this.#stride / 2);
    else if (spent < TURN / 5 && items >= this.#stride)
      this.#stride = Math.min(2 * this.#stride, CHUNK);
    return result;
  }
}

/** Whether `await` would wait for the value. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return (
    typeof value === "object" &&
    value !== null &&
    typeof (value as PromiseLike<unknown>).then === "function"
  );
}

/** Checks for a function whose result is used at once, and gives it with its failures named. */
export function immediate<A, B, R>(
  method: string,
  f: (a: A, b: B) => R,
): (a: A, b?: B) => R {
  checkFunction("f", f);
  return (a, b) => {
    let result: R;
    try {
      result = f(a, b as B);
    } catch (cause) {
      throw threw(givenTo(method), cause);
    }
    if (!isThenable(result)) return result;
    result.then(undefined, () => {});
    throw new SparkError(
      "UDF_RETURN_TYPE",
      `${givenTo(method)} returned a promise, and cannot be async. Do the waiting in an earlier \`map\`.`,
    );
  };
}

/** A function of the user's, by the position of its arguments. */
export interface Calls {
  readonly call: (index: number) => unknown;
  /** What a message calls the function, when it fails at this position. */
  readonly subject: (index: number) => string;
  /** How many of its promises may be pending at once. */
  readonly width: number;
  readonly signal: AbortSignal;
}

/**
 * Puts a span's results in `results`, which starts at the position `base`. A plain function costs no promise for each
 * call. At the first promise, the calls go on to the end of `results`, so that they overlap.
 */
export function callEach(
  calls: Calls,
  from: number,
  to: number,
  results = new Array<unknown>(to - from),
  base = from,
): unknown[] | Promise<unknown[]> {
  const { call } = calls;
  let i = from;
  try {
    for (; i < to; i++) {
      const result = call(i);
      if (isThenable(result)) return settle(calls, results, base, i, result);
      results[i - base] = result;
    }
  } catch (cause) {
    throw threw(calls.subject(i), cause);
  }
  return results;
}

async function settle(
  { call, subject, width, signal }: Calls,
  results: unknown[],
  from: number,
  first: number,
  started: PromiseLike<unknown>,
): Promise<unknown[]> {
  let [next, end] = [first, from + results.length];
  const lane = async () => {
    while (next < end) {
      const i = next++;
      try {
        results[i - from] = await (i === first ? started : call(i));
      } catch (cause) {
        end = 0;
        throw threw(subject(i), cause);
      }
      await breathe(signal);
    }
  };
  await Promise.all(Array.from({ length: width }, lane));
  return results;
}
