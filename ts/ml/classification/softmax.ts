import { DenseVector } from "../../linalg/index.js";

/** Turns log-odds into probabilities. */
export function softmax({ values }: DenseVector): DenseVector {
  const largest = values.reduce((a, b) => Math.max(a, b));
  const odds = values.map((raw) =>
    raw === largest ? 1 : Math.exp(raw - largest),
  );
  const total = odds.reduce((a, b) => a + b);
  return new DenseVector(odds.map((each) => each / total));
}
