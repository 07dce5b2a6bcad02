// Errors in the user's functions, and their way through the engine, which carries only text.
import { describe, wrongType } from "../errors/arguments.js";
import { SparkError } from "../errors/spark-error.js";
import type { EngineError } from "../plan/generated/types.js";

const CONDITION = "FAILED_EXECUTE_UDF";

/** A query reports only its first failure, so the others are never claimed and must make room. */
const MAX_UNCLAIMED = 256;

const unclaimed = new Map<number, unknown>();
let lastTicket = 0;

/** What a message calls the function that a method was given. */
export function givenTo(method: string): string {
  return `The function given to \`${method}\``;
}

/** The error for a function that threw. The subject is what the message calls it. */
export function threw(subject: string, cause: unknown): SparkError {
  const reason = cause instanceof Error ? String(cause) : describe(cause);
  return new SparkError(CONDITION, `${subject} threw: ${reason}`, { cause });
}

/** Checks for a function. */
export function checkFunction<F>(name: string, value: F): F {
  if (typeof value !== "function") throw wrongType(name, "a function", value);
  return value;
}

/** Keeps an error, and gives the text that stands for it in the engine. */
export function deposit(error: unknown): string {
  unclaimed.set(++lastTicket, error);
  unclaimed.delete(lastTicket - MAX_UNCLAIMED);
  return `Failure ${lastTicket} in JavaScript: ${error instanceof Error ? error.message : describe(error)}`;
}

/** The error that an engine's report stands for, if it came from a callback. */
export function claim({ condition, message }: EngineError): unknown {
  if (condition !== CONDITION) return undefined;
  const ticket = Number(/Failure (\d+) in JavaScript/.exec(message)?.[1]);
  const error = unclaimed.get(ticket);
  unclaimed.delete(ticket);
  return error;
}
