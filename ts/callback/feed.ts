// Functions of the user's that read a stream of ours and give one of their own.
import { describe } from "../errors/arguments.js";
import { SparkError } from "../errors/spark-error.js";
import { threw } from "./failure.js";

/** Items that come at once or over time. */
export type Feed<T> = Iterable<T> | AsyncIterable<T>;

/** Whether `for…of` can read the value. */
export function isIterable(value: unknown): value is Iterable<unknown> {
  return (
    typeof (value as Iterable<unknown> | null)?.[Symbol.iterator] === "function"
  );
}

/** Whether the value needs `for await`. */
export function isAsyncIterable(
  value: unknown,
): value is AsyncIterable<unknown> {
  return (
    typeof (value as AsyncIterable<unknown> | null)?.[Symbol.asyncIterator] ===
    "function"
  );
}

/** The error for a function whose result cannot be looped over. */
export function notIterable(subject: string, result: unknown): SparkError {
  return new SparkError(
    "UDF_RETURN_TYPE",
    `${subject} must return an array or another iterable, and returned ${describe(result)}.`,
  );
}

/** What a function yields when it is given a stream. A failure of that stream is not blamed on the function. */
export async function* feedTo<T, U>(
  subject: string,
  f: (input: AsyncGenerator<T, void>) => Feed<U> | PromiseLike<Feed<U>>,
  input: Feed<T> = [],
): AsyncGenerator<U, void> {
  let ours: unknown;
  const watched = (async function* () {
    try {
      yield* input;
    } catch (error) {
      ours = error;
      throw error;
    }
  })();
  try {
    const output = await f(watched);
    if (isIterable(output) || isAsyncIterable(output)) return yield* output;
    ours = notIterable(subject, output);
    throw ours;
  } catch (cause) {
    throw ours !== undefined && cause === ours ? cause : threw(subject, cause);
  } finally {
    await watched.return();
  }
}
