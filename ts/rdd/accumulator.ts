import { inspect } from "node:util";
import { checkFunction } from "../callback/failure.js";
import { wrongType } from "../errors/arguments.js";
import { INSPECT } from "../internal.js";

/** How the values of an accumulator add up. */
export interface AccumulatorParam<T> {
  /** An empty value. There is only one copy of an accumulator here, so this is never needed. */
  zero?(value: T): T;
  /** The sum of two values. It may change the first and return it. */
  addInPlace(value1: T, value2: T): T;
}

/** A total that functions add to. It counts every call, so a step that is computed twice adds twice. */
export class Accumulator<T> {
  /** The total so far. */
  value: T;
  readonly #param: AccumulatorParam<T> | undefined;

  /** @internal */
  constructor(value: T, param: AccumulatorParam<T> | undefined) {
    if (param) checkFunction("accum_param.addInPlace", param.addInPlace);
    else if (typeof value !== "number" && typeof value !== "bigint")
      throw wrongType(
        "value",
        "a number, unless `accum_param` tells how to add",
        value,
      );
    this.value = value;
    this.#param = param;
  }

  /** Adds to the total. */
  add(term: T): void {
    if (this.#param) this.value = this.#param.addInPlace(this.value, term);
    else if (typeof term === typeof this.value)
      this.value = ((this.value as number) + (term as number)) as T;
    else throw wrongType("term", `a ${typeof this.value}`, term);
  }

  /** The total as text. */
  toString(): string {
    return String(this.value);
  }

  /** @internal */
  [INSPECT](): string {
    return `Accumulator<${inspect(this.value)}>`;
  }
}
