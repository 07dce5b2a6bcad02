// The fast path of a function that returns doubles: its results go straight into the array that the engine reads.
import { threw } from "./failure.js";
import { breathe, type Calls, type Pace } from "./pace.js";

/** Fills a span, or stops at the first result that is not a number and gives it. */
function fill(
  { call, subject }: Calls,
  doubles: Float64Array,
  from: number,
  to: number,
): { at: number; result: unknown } | undefined {
  let at = from;
  try {
    for (; at < to; at++) {
      const result = call(at);
      if (typeof result !== "number") return { at, result };
      doubles[at] = result;
    }
  } catch (cause) {
    throw threw(subject(at), cause);
  }
  return undefined;
}

/** The results for as long as they are numbers, and the calls to go on with, which repeat none that was made. */
export async function whileNumbers(
  calls: Calls,
  rows: number,
  pace: Pace,
): Promise<{ doubles: Float64Array; calls: Calls }> {
  const doubles = new Float64Array(rows);
  for (let from = 0; from < rows; ) {
    const to = pace.end(from, rows);
    const other = pace.time(to - from, () => fill(calls, doubles, from, to));
    if (other) {
      const call = (i: number) =>
        i === other.at ? other.result : calls.call(i);
      return {
        doubles: doubles.subarray(0, other.at),
        calls: { ...calls, call },
      };
    }
    from = to;
    await breathe(calls.signal);
  }
  return { doubles, calls };
}
