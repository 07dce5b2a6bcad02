import { describe } from "../errors/arguments.js";
import { SparkError } from "../errors/spark-error.js";
import { INSPECT } from "../internal.js";

/** A value for functions to read. They run in this process, so it is the value itself and not a copy. */
export class Broadcast<T> {
  #held: { readonly value: T } | undefined;

  /** @internal */
  constructor(value: T) {
    this.#held = { value };
  }

  /** The value. */
  get value(): T {
    if (this.#held) return this.#held.value;
    throw new SparkError(
      "BROADCAST_VARIABLE_NOT_LOADED",
      "This broadcast has been destroyed. Call `destroy` only after the last action that reads it.",
    );
  }

  /** Frees the copies on a cluster's workers, of which there are none here. */
  unpersist(_blocking = false): void {}

  /** Lets go of the value. Reading it afterwards is an error. */
  destroy(_blocking = false): void {
    this.#held = undefined;
  }

  /** @internal */
  [INSPECT](): string {
    return `Broadcast<${this.#held ? describe(this.#held.value) : "destroyed"}>`;
  }
}
