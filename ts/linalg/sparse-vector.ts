import {
  checkInteger,
  isPlainObject,
  wrongType,
  wrongValue,
} from "../errors/arguments.js";
import { INSPECT } from "../internal.js";
import {
  abridged,
  checkSize,
  floatText,
  type Numbers,
  search,
  toDoubles,
  toPosition,
  toPositions,
} from "./numbers.js";
import { elementsOf, Vector } from "./vector.js";

/** A sparse vector's elements: indices and values apart, or as an object, a Map or an array of pairs. */
export type SparseElements =
  | [indices: Numbers, values: Numbers]
  | [
      entries:
        | Readonly<Record<number, number>>
        | Iterable<readonly [number, number]>,
    ];

function separate(entries: unknown): [unknown[], unknown[]] {
  const pairs = isPlainObject(entries)
    ? Object.entries(entries).map(([index, value]) => [Number(index), value])
    : entries instanceof Map || Array.isArray(entries)
      ? [...entries]
      : undefined;
  if (!pairs?.every((pair) => Array.isArray(pair) && pair.length === 2)) {
    throw wrongType(
      "entries",
      "an object, a Map or an array of [index, value] pairs",
      entries,
    );
  }
  pairs.sort((a, b) => a[0] - b[0]);
  return [pairs.map((pair) => pair[0]), pairs.map((pair) => pair[1])];
}

/** A vector that stores some elements by index. The others are zero. */
export class SparseVector extends Vector {
  readonly size: number;
  /** The positions of the stored elements, in increasing order. */
  readonly indices: Int32Array;
  readonly values: Float64Array;

  constructor(size: number, ...elements: SparseElements) {
    super();
    const [indices, values] =
      elements.length === 2 ? elements : separate(elements[0]);
    this.size = checkInteger("size", size, 0);
    this.indices = toPositions("indices", indices, size - 1);
    this.values = toDoubles("values", values);
    checkSize("The count of values", this.values.length, this.indices.length);
    if (
      this.indices.some(
        (index, i) => i > 0 && index <= (this.indices[i - 1] as number),
      )
    ) {
      throw wrongValue("indices", "in increasing order, without repeats", [
        ...this.indices,
      ]);
    }
  }

  toArray(): Float64Array {
    const elements = new Float64Array(this.size);
    for (const [i, index] of this.indices.entries())
      elements[index] = this.values[i] as number;
    return elements;
  }

  get(index: number): number {
    return (
      this.values[
        search(this.indices, toPosition("index", index, this.size))
      ] ?? 0
    );
  }

  dot(other: Vector | Numbers): number {
    const theirs =
      other instanceof Vector ? other : elementsOf(other, this.size);
    if (theirs instanceof Vector)
      checkSize("The other vector's size", theirs.size, this.size);
    const at = (index: number) =>
      theirs instanceof Vector ? theirs.get(index) : (theirs[index] as number);
    return this.indices.reduce(
      (total, index, i) => total + (this.values[i] as number) * at(index),
      0,
    );
  }

  /** The vector as Spark prints it: `(3,[1],[2.0])`. */
  override toString(): string {
    return `(${this.size},[${this.indices}],[${Array.from(this.values, floatText)}])`;
  }

  /** @internal */
  [INSPECT](): string {
    const entry = (i: number) =>
      `${this.indices[i]}: ${floatText(this.values[i] as number)}`;
    return `SparseVector(${this.size}, {${abridged(this.indices.length, entry)}})`;
  }
}
