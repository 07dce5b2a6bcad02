import { checkInteger } from "../errors/arguments.js";
import { DenseVector } from "./dense-vector.js";
import type { Numbers } from "./numbers.js";
import { type SparseElements, SparseVector } from "./sparse-vector.js";
import { Vector } from "./vector.js";

const toVector = (given: Vector | Numbers) =>
  given instanceof Vector ? given : new DenseVector(given);

/** Makes and measures vectors. */
export const Vectors = Object.freeze({
  /** A dense vector of these numbers, spread or in one array. */
  dense(...elements: number[] | [Numbers]): DenseVector {
    const [first] = elements;
    return new DenseVector(
      elements.length === 1 && typeof first === "object"
        ? first
        : (elements as number[]),
    );
  },

  /** A sparse vector: `sparse(4, [1, 3], [1.0, 5.5])` or `sparse(4, { 1: 1.0, 3: 5.5 })`. */
  sparse(size: number, ...elements: SparseElements): SparseVector {
    return new SparseVector(size, ...elements);
  },

  /** A dense vector of zeros. */
  zeros(size: number): DenseVector {
    return new DenseVector(new Float64Array(checkInteger("size", size, 0)));
  },

  /** See {@link Vector.norm}. */
  norm(vector: Vector | Numbers, p: number): number {
    return toVector(vector).norm(p);
  },

  /** The square of the distance between two vectors. */
  squared_distance(v1: Vector | Numbers, v2: Vector | Numbers): number {
    return toVector(v1).squared_distance(v2);
  },
});
