import { INSPECT } from "../internal.js";
import {
  abridged,
  floatText,
  type Numbers,
  toDoubles,
  toPosition,
} from "./numbers.js";
import { elementsOf, Vector } from "./vector.js";

/** A vector that stores every element. */
export class DenseVector extends Vector {
  readonly values: Float64Array;

  constructor(values: Numbers) {
    super();
    this.values = toDoubles("values", values);
  }

  get size(): number {
    return this.values.length;
  }

  toArray(): Float64Array {
    return this.values.slice();
  }

  get(index: number): number {
    return this.values[toPosition("index", index, this.size)] as number;
  }

  dot(other: Vector | Numbers): number {
    const theirs = elementsOf(other, this.size);
    return this.values.reduce(
      (total, value, i) => total + value * (theirs[i] as number),
      0,
    );
  }

  /** Python's `+`, with a number or element by element. */
  plus(other: Vector | Numbers | number): DenseVector {
    return this.#combine(other, (a, b) => a + b);
  }

  /** Python's `-`, with a number or element by element. */
  minus(other: Vector | Numbers | number): DenseVector {
    return this.#combine(other, (a, b) => a - b);
  }

  /** Python's `*`, with a number or element by element. */
  times(other: Vector | Numbers | number): DenseVector {
    return this.#combine(other, (a, b) => a * b);
  }

  /** Python's `/`, with a number or element by element. */
  div(other: Vector | Numbers | number): DenseVector {
    return this.#combine(other, (a, b) => a / b);
  }

  /** Python's `%`, with a number or element by element. The result has the sign of the right side. */
  mod(other: Vector | Numbers | number): DenseVector {
    return this.#combine(other, (a, b) => a - b * Math.floor(a / b));
  }

  /** Python's unary `-`. */
  neg(): DenseVector {
    return this.times(-1);
  }

  /** The vector as Spark prints it: `[1.0,2.0]`. */
  override toString(): string {
    return `[${Array.from(this.values, floatText)}]`;
  }

  /** @internal */
  [INSPECT](): string {
    return `DenseVector([${abridged(this.size, (i) => floatText(this.get(i)))}])`;
  }

  #combine(
    other: Vector | Numbers | number,
    operation: (a: number, b: number) => number,
  ): DenseVector {
    const theirs =
      typeof other === "number"
        ? this.toArray().fill(other)
        : elementsOf(other, this.size);
    return new DenseVector(
      this.values.map((value, i) => operation(value, theirs[i] as number)),
    );
  }
}
