import { wrongType } from "../../../errors/arguments.js";
import { unsupported } from "../../../errors/refusal.js";
import { transformer } from "../../stage/declare.js";
import { LOAD } from "../../stage/internal.js";
import type { Saved } from "../../stage/persistence.js";
import * as shared from "../../stage/shared.js";
import * as p from "../../stage/spec.js";

const numFeatures = {
  numFeatures: p.int("The size of the vectors.", { default: 2 ** 18, min: 1 }),
};

const SEED = 42;

type Term = string | number | bigint | boolean | null;

/** A number is an int, a bigint or a double by the rule of `lit`. */
function bytesOf(term: Exclude<Term, null>): Buffer {
  if (typeof term === "string") return Buffer.from(term);
  const bytes = Buffer.alloc(8);
  if (
    typeof term === "boolean" ||
    (typeof term === "number" && term === (term | 0))
  ) {
    return bytes.subarray(0, bytes.writeInt32LE(Number(term)));
  }
  if (typeof term === "bigint" || Number.isSafeInteger(term))
    bytes.writeBigInt64LE(BigInt(term));
  else if (typeof term === "number") bytes.writeDoubleLE(term);
  else throw wrongType("term", "a string, a number or a boolean", term);
  return bytes;
}

/** The 32-bit MurmurHash3, as the engine computes it. */
function murmur3(bytes: Buffer): number {
  const rotate = (word: number, by: number) =>
    (word << by) | (word >>> (32 - by));
  let state = SEED;
  for (let at = 0; at < bytes.length; at += 4) {
    const width = Math.min(4, bytes.length - at);
    state ^= Math.imul(
      rotate(Math.imul(bytes.readUIntLE(at, width), 0xcc9e2d51), 15),
      0x1b873593,
    );
    if (width === 4) state = Math.imul(rotate(state, 13), 5) + 0xe6546b64;
  }
  state ^= bytes.length;
  state = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
  state = Math.imul(state ^ (state >>> 13), 0xc2b2ae35);
  return state ^ (state >>> 16);
}

/** Counts the terms of each array, at indices that their hashes give. It needs no fit, and terms can collide. */
export class HashingTF extends transformer("feature.HashingTF", {
  ...shared.oneColumn,
  ...numFeatures,
  binary: p.flag("Whether every count is given as 1.", { default: false }),
}) {
  /** The index that a term is counted at. */
  indexOf(term: Term): number {
    const size = this.getNumFeatures();
    return (
      (((term === null ? SEED : murmur3(bytesOf(term))) % size) + size) % size
    );
  }

  /** @internal */
  override async [LOAD]({ metadata }: Saved): Promise<void> {
    if (Number.parseInt(`${metadata.sparkVersion}`, 10) < 3) {
      throw unsupported(
        "a HashingTF saved before Spark 3",
        "It hashes terms differently. Fit the pipeline again.",
      );
    }
  }
}

/** Hashes numeric and categorical columns into one vector. Text and booleans are categorical, and nulls are left out. */
export class FeatureHasher extends transformer("feature.FeatureHasher", {
  ...shared.inputCols,
  ...shared.outputCol,
  ...numFeatures,
  categoricalCols: p.texts("The numeric inputs to take as categories."),
}) {}
